//! The XML declaration, and what it says about the encoding.

use super::Origin;
use super::chars::Version;
use super::cursor::Cursor;
use crate::Code;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::{Charset, Evidence};

pub(super) struct Declaration<'a> {
    pub version: Version,
    encoding: Option<&'a str>,
}

impl<'a> Declaration<'a> {
    pub fn parse(markup: &'a str, offset: u64, out: &mut Output<'_>) -> Result<Self> {
        let origin = Origin::new(offset);
        let mut cursor = Cursor {
            text: markup,
            at: "<?xml".len(),
            origin,
            code: Code::XmlDeclaration,
        };
        let is_version = |v: &str| {
            v.strip_prefix("1.")
                .is_some_and(|v| !v.is_empty() && v.bytes().all(|b| b.is_ascii_digit()))
        };
        let version = match field(&mut cursor, "version", is_version, out)? {
            Some("1.1") => Version::V1_1,
            Some(_) => Version::V1_0,
            None => return cursor.expected("version=\"1.0\" first in the XML declaration", out),
        };
        let encoding = field(&mut cursor, "encoding", |_| true, out)?;
        field(
            &mut cursor,
            "standalone",
            |value| matches!(value, "yes" | "no"),
            out,
        )?;
        cursor.eat_space();
        cursor.expect("?>", out)?;
        Ok(Self { version, encoding })
    }

    pub fn apply_encoding(&self, offset: u64, out: &mut Output<'_>) -> Result {
        let (actual, evidence) = (out.input.charset, out.input.evidence);
        let declared = self.encoding.and_then(Charset::for_label);
        let says = format!(
            "the declaration says {}",
            Excerpt(self.encoding.unwrap_or(""))
        );
        let known = evidence == Evidence::FirstBytes;
        let charset = match declared {
            _ if evidence == Evidence::Forced => return Ok(()),
            _ if self.encoding.is_none() && known => return Ok(()),
            _ if self.encoding.is_none() => {
                out.input.charset = Charset::Utf8;
                out.input.evidence = Evidence::None;
                return Ok(());
            }
            Some(charset)
                if known && (charset == actual || charset.is_utf16() && actual.is_utf16()) =>
            {
                return Ok(());
            }
            // An editor that saves in Unicode leaves the declaration as it was. As in RFC 7303,
            // the byte-order mark wins.
            _ if known => {
                let message = format!("{says}, but the first bytes show {actual}, which is used");
                out.warn(Code::EncodingMismatch, offset, message);
                return Ok(());
            }
            Some(charset) if !charset.is_utf16() => charset,
            _ => {
                let error = match declared {
                    Some(_) => {
                        let message = format!("{says}, but the bytes are in an 8-bit encoding");
                        out.error(Code::EncodingMismatch, offset, message)
                    }
                    None => out.error(
                        Code::UnknownEncoding,
                        offset,
                        format!("{says}, which is not a known encoding"),
                    ),
                };
                let error = error.with_hint("give the real encoding with `encoding`");
                out.mend_or_fail(error, "the input is read as UTF-8")?;
                out.input.charset = Charset::Utf8;
                out.input.evidence = Evidence::None;
                return Ok(());
            }
        };
        out.input.charset = charset;
        out.input.evidence = Evidence::Declared;
        Ok(())
    }
}

/// Reads ` name="value"`, if that is what comes next.
fn field<'a>(
    cursor: &mut Cursor<'a>,
    name: &str,
    is_valid: impl Fn(&str) -> bool,
    out: &mut Output<'_>,
) -> Result<Option<&'a str>> {
    let start = cursor.at;
    if !(cursor.eat_space() && cursor.eat(name)) {
        cursor.at = start;
        return Ok(None);
    }
    cursor.eat_space();
    cursor.expect("=", out)?;
    cursor.eat_space();
    let (value, origin) = cursor.quoted(out)?;
    if !is_valid(value) {
        let message = format!("\"{}\" is not a possible {name} value", Excerpt(value));
        return out.fail(Code::XmlDeclaration, origin.at(0), message);
    }
    Ok(Some(value))
}
