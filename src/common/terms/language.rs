//! Language tags: checked against BCP 47 and by default lower-cased, as oxrdf keeps them.

use oxilangtag::LanguageTag;

use crate::common::error::{CodePoint, Excerpt, Result};
use crate::common::options::Options;
use crate::common::output::Output;
use crate::{Code, Error};

/// Appends `tag`, mended if the mode allows. An error is not fatal yet: the caller decides when
/// it matters, and [skips](Output::skip) it then.
#[inline]
pub(crate) fn append(tag: &str, offset: u64, buffer: &mut String, out: &mut Output<'_>) -> Result {
    let start = buffer.len();
    if is_plain(tag) || !out.options.check_language_tags || LanguageTag::parse(tag).is_ok() {
        buffer.push_str(tag);
    } else {
        buffer.push_str(&mend(tag, offset, out)?);
    }
    if !out.options.keep_language_case {
        buffer[start..].make_ascii_lowercase();
    }
    Ok(())
}

/// `tag` as [`append`] would give it, if it is well-formed.
#[inline]
pub(crate) fn sound<'a>(
    tag: &'a str,
    buffer: &'a mut String,
    options: &Options,
) -> Option<&'a str> {
    if let [b'a'..=b'z', b'a'..=b'z'] = tag.as_bytes() {
        return Some(tag);
    }
    if !is_plain(tag) && LanguageTag::parse(tag).is_err() {
        return None;
    }
    if options.keep_language_case {
        return Some(tag);
    }
    tag.clone_into(buffer);
    buffer.make_ascii_lowercase();
    Some(buffer)
}

/// The shapes of nearly all tags in use: `en` and `en-GB`.
#[inline]
fn is_plain(tag: &str) -> bool {
    match *tag.as_bytes() {
        [a, b] => a.is_ascii_alphabetic() && b.is_ascii_alphabetic(),
        [a, b, b'-', c, d] => [a, b, c, d].iter().all(u8::is_ascii_alphabetic),
        _ => false,
    }
}

#[cold]
fn mend(tag: &str, offset: u64, out: &mut Output<'_>) -> Result<String> {
    let error = fault(tag, offset, out);
    let subtags: Vec<_> = tag
        .split(|c: char| !c.is_alphanumeric())
        .filter(|s| !s.is_empty())
        .collect();
    let mut mended = subtags.join("-");
    if !out.options.keep_language_case {
        mended.make_ascii_lowercase();
    }
    let starts_with_letters = subtags
        .first()
        .is_some_and(|s| s.bytes().all(|b| b.is_ascii_alphabetic()));
    if !starts_with_letters || !mended.is_ascii() {
        return Err(error);
    }
    let remedy = if mended.eq_ignore_ascii_case(tag) {
        "it is kept as written".into()
    } else {
        format!("it is read as \"{}\"", Excerpt(&mended))
    };
    out.mend_or_fail(error, &remedy)?;
    Ok(mended)
}

fn fault(tag: &str, offset: u64, out: &mut Output<'_>) -> Error {
    let cause = if tag.contains('_') {
        "subtags are joined by \"-\", not \"_\"".into()
    } else if let Some(c) = tag
        .chars()
        .find(|&c| !c.is_ascii_alphanumeric() && c != '-')
    {
        format!("it contains {}", CodePoint(c))
    } else if tag.split('-').any(|subtag| subtag.chars().count() > 8) {
        "a subtag has over 8 characters".into()
    } else {
        LanguageTag::parse(tag)
            .err()
            .map_or(String::new(), |error| error.to_string())
    };
    let message = format!(
        "\"{}\" is not a well-formed BCP 47 language tag: {cause}",
        Excerpt(tag)
    );
    out.error(Code::InvalidLanguage, offset, message)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::common::testing::{matching, seeded};

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn the_fast_path_only_accepts_well_formed_tags(tag in matching("[a-zA-Z1_]{2}(-[a-zA-Z1-]{2})?")) {
            prop_assert!(!is_plain(&tag) || LanguageTag::parse(tag.as_str()).is_ok());
        }
    }
}
