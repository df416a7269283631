//! Comments and processing instructions, which both content and the DTD may hold.

use super::{Origin, is_ncname};
use crate::Code;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::scan;

/// Checks a comment or a processing instruction, and returns the latter's target and data.
pub(super) fn check_aside<'a>(
    markup: &'a str,
    at: Origin,
    out: &mut Output<'_>,
) -> Result<Option<(&'a str, &'a str)>> {
    if let Some(comment) = markup.strip_prefix("<!--") {
        let mut hyphens = memchr::memchr_iter(b'-', comment.as_bytes());
        return match hyphens.find(|&i| comment[i + 1..].starts_with('-')) {
            Some(i) if i + 3 < comment.len() => out.fail(
                Code::XmlSyntax,
                at.at(4 + i),
                "\"--\" is not allowed inside a comment",
            ),
            _ => Ok(None),
        };
    }
    let content = markup.get(2..markup.len() - 2).unwrap_or("");
    let (target, data) = content.split_at(scan::find(content.as_bytes(), 0, scan::Block::is_space));
    if !is_ncname(target) || target.eq_ignore_ascii_case("xml") {
        let message = format!(
            "\"{}\" cannot name a processing instruction",
            Excerpt(target)
        );
        return out.fail(Code::XmlName, at.at(0), message);
    }
    Ok(Some((
        target,
        &data[scan::skip_space(data.as_bytes(), 0)..],
    )))
}
