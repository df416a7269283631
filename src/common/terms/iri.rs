//! IRIs: resolved by RFC 3986 and checked against RFC 3987. oxiri has the last word on what is
//! an IRI; the fast paths in front of it only accept what it would accept.

use oxiri::{Iri, IriParseError, IriRef};

use super::Base;
use super::plain_path::{is_escape, plain_path_end};
use crate::common::error::{CodePoint, Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::name_chars::ascii_name_end;
use crate::common::text::percent::percent_encode;
use crate::common::text::scan::{self, Block, Hits};
use crate::{Code, Error};

/// Appends `reference`, resolved, checked, and mended if the mode allows. `what` names its place
/// in a message. An error is not fatal yet: the caller [skips](Output::skip) it.
#[inline]
pub(crate) fn append(
    reference: &str,
    base: Option<&Base>,
    (what, offset): (&str, u64),
    buffer: &mut String,
    out: &mut Output<'_>,
) -> Result {
    if is_plain(reference) {
        buffer.push_str(reference);
    } else if let Some(stem) = base.and_then(|base| base.stem(reference)) {
        buffer.push_str(stem);
        buffer.push_str(reference);
    } else {
        buffer.push_str(&resolve(reference, base, what, offset, out)?);
    }
    Ok(())
}

/// Counts the cost of resolving a base or a prefix. It gives no output, so nothing else keeps a
/// chain of relative bases from taking quadratic time.
pub(crate) fn charge(
    reference: &str,
    base: Option<&Base>,
    offset: u64,
    out: &mut Output<'_>,
) -> Result {
    let Some(base) = base.filter(|_| !has_scheme(reference)) else {
        return Ok(());
    };
    out.input.rebased = out.input.rebased.saturating_add(base.len() as u64);
    out.check_expansion(
        out.input.rebased,
        offset,
        "what relative bases and prefixes add",
    )
}

#[inline(never)]
fn resolve<'r>(
    reference: &'r str,
    base: Option<&Base>,
    what: &str,
    offset: u64,
    out: &mut Output<'_>,
) -> Result<std::borrow::Cow<'r, str>> {
    let check = out.options.check_iris;
    let what = Excerpt(what);
    let length = reference.len() + base.map_or(0, Base::len);
    out.charge_term(length)?;
    let cause = match base {
        _ if has_scheme(reference) && !check => return Ok(reference.into()),
        _ if has_scheme(reference) => match Iri::parse(reference) {
            Ok(_) => return Ok(reference.into()),
            Err(cause) => cause,
        },
        Some(base) if !check => return Ok(base.resolve_unchecked(reference).into()),
        Some(base) => match base.resolve(reference) {
            Ok(iri) => return Ok(iri.into()),
            Err(cause) => cause,
        },
        None => match IriRef::parse(reference) {
            Err(cause) if has_scheme(reference.trim()) => cause,
            _ => return Err(no_base(reference, what, offset, out)),
        },
    };
    // Explaining and mending it take two more passes.
    out.charge_term(2 * length)?;
    let message = format!(
        "{what} \"{}\" is not an IRI: {}",
        Excerpt(reference),
        explain(reference, &cause)
    );
    let error = out.error(Code::InvalidIri, offset, message);
    let Some(mended) = mend(reference, base) else {
        return Err(error);
    };
    let remedy = if mended == reference {
        "it is kept as written".into()
    } else {
        format!("it is read as <{}>", Excerpt(&mended))
    };
    out.mend_or_fail(error, &remedy)?;
    Ok(mended.into())
}

/// Makes an IRI that N-Triples can carry: trimmed, and percent-encoded where it has to be.
pub(crate) fn mend(reference: &str, base: Option<&Base>) -> Option<String> {
    let mut encoded = reference.trim_matches(|c| c <= ' ').to_owned();
    percent_encode(&mut encoded, 0, |text, at| {
        !breaks_n_triples(text[at].into())
    });
    if has_scheme(&encoded) {
        Some(encoded)
    } else {
        Some(base?.resolve_unchecked(&encoded))
    }
}

fn breaks_n_triples(c: char) -> bool {
    matches!(
        c,
        '\0'..=' ' | '<' | '>' | '"' | '{' | '}' | '|' | '^' | '`' | '\\'
    )
}

/// Whether the byte at `at` is ASCII that no IRI can have there, wherever that is in the IRI.
#[cfg(feature = "annotated")]
pub(crate) fn is_never_allowed(bytes: &[u8], at: usize) -> bool {
    breaks_n_triples(bytes[at].into())
        || bytes[at] == 0x7F
        || bytes[at] == b'%' && !is_escape(bytes, at)
}

fn explain(reference: &str, cause: &IriParseError) -> String {
    let stray_percent = |(at, _): (usize, &str)| !is_escape(reference.as_bytes(), at);
    if let Some(c) = reference
        .chars()
        .find(|&c| breaks_n_triples(c) || c.is_control())
    {
        format!("it contains {}", CodePoint(c))
    } else if reference.matches('#').count() > 1 {
        "it has a second \"#\"".into()
    } else if reference.match_indices('%').any(stray_percent) {
        "it has a \"%\" that two hexadecimal digits do not follow".into()
    } else {
        Excerpt(&cause.to_string()).to_string()
    }
}

#[cold]
fn no_base(reference: &str, what: Excerpt<'_>, offset: u64, out: &mut Output<'_>) -> Error {
    let message = format!(
        "{what} \"{}\" is relative, and there is no base IRI",
        Excerpt(reference)
    );
    out.error(Code::RelativeIri, offset, message)
        .with_hint("give one with `base`")
}

/// The index after the scheme's colon.
#[inline]
fn scheme_end(bytes: &[u8]) -> Option<usize> {
    let end = bytes
        .iter()
        .position(|b| !b.is_ascii_alphanumeric() && !b"+-.".contains(b))?;
    (bytes[0].is_ascii_alphabetic() && bytes[end] == b':').then_some(end + 1)
}

pub(crate) fn has_scheme(reference: &str) -> bool {
    scheme_end(reference.as_bytes()).is_some()
}

/// Whether `iri` is an absolute IRI.
pub(crate) fn is_valid(iri: &str) -> bool {
    is_plain(iri) || Iri::parse(iri).is_ok()
}

/// Whether `iri` is an absolute IRI of the usual kind. `false` says nothing.
#[inline]
pub(crate) fn is_plain(iri: &str) -> bool {
    let (bytes, whole) = (iri.as_bytes(), Some(iri.len()));
    web_length(bytes) == whole || !iri.starts_with('#') && plain_length(bytes) == whole
}

/// The length of the [plain](is_plain) IRI that `bytes` start with, if a `>` follows it.
#[inline]
pub(crate) fn closed_length(bytes: &[u8]) -> Option<usize> {
    // Nearly all IRIs end within 64 bytes of their scheme. Testing those at once leaves no branch
    // that depends on the length, which saves a seventh of the mispredictions.
    if let Some(head) = bytes.first_chunk::<{ HTTP.len() + 64 + 1 }>()
        && is_web(head)
    {
        let mut stops = scan::bits::<64>(head[HTTP.len()..].first_chunk()?, is_unusual);
        let next = |stops: u64| HTTP.len() + stops.trailing_zeros() as usize;
        // This clears the lowest bit if it is that of a `#`.
        stops &= stops.wrapping_sub(u64::from(head[next(stops)] == b'#'));
        if head[next(stops)] == b'>' {
            return Some(next(stops));
        }
    }
    plain_length(bytes).filter(|&length| bytes.get(length) == Some(&b'>'))
}

const HTTP: &str = "http://";

/// Whether `bytes` start with `http://` or `https://`, and are at least eight.
#[inline]
fn is_web(bytes: &[u8]) -> bool {
    // Documents mix the two, so no branch tells them apart.
    bytes.first_chunk::<8>().is_some_and(|first| {
        let colon = 4 + usize::from(first[4] == b's');
        first.starts_with(b"http") && first[colon..].starts_with(b"://")
    })
}

/// All other bytes are sound in a host, a path and a fragment alike, so those need no telling apart.
#[inline]
fn is_unusual(b: Block) -> Hits {
    !(b.within(b'&', b'9') | b.is_letter() | b.is(b'_'))
}

/// The length of a sound `http` or `https` IRI that `bytes` start with, which may stop short.
#[inline]
pub(crate) fn web_length(bytes: &[u8]) -> Option<usize> {
    if !is_web(bytes) {
        return None;
    }
    let end = scan::find(bytes, HTTP.len(), is_unusual);
    Some(match bytes.get(end) {
        Some(b'#') => scan::find(bytes, end + 1, is_unusual),
        _ => end,
    })
}

/// The length of the [plain](is_plain) IRI that `bytes` start with, so that a lexer can check an
/// IRI while it looks for the end.
#[inline(never)]
pub(crate) fn plain_length(bytes: &[u8]) -> Option<usize> {
    let host = match bytes {
        [b'h', b't', b't', b'p', b':', b'/', b'/', ..] => 7,
        _ => match scheme_end(bytes)? {
            end if bytes[end..].starts_with(b"//") => end + 2,
            end => return Some(plain_path_end(bytes, end)),
        },
    };
    let mut end = ascii_name_end(bytes, host);
    if bytes.get(end) == Some(&b':') {
        end = scan::find(bytes, end + 1, |b| !b.within(b'0', b'9'));
    }
    Some(match bytes.get(end) {
        Some(b'/' | b'?' | b'#') => plain_path_end(bytes, end),
        _ => end,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::common::testing::{matching, seeded};

    const REFERENCE: &str = "(https?://|urn:|a\\+1:/?/?|#|)([a-c./]{0,9}|[ -~]|%[0-9g]{2}|[#?:@/]|\\PC|[\u{7f}-\u{a1}]){0,6}";

    proptest! {
        #![proptest_config(seeded(10_000))]
        #[test]
        fn the_fast_check_only_accepts_iris(iri in matching(REFERENCE)) {
            prop_assert!(!is_plain(&iri) || Iri::parse(iri.as_str()).is_ok());
        }

        #[test]
        fn the_search_for_the_end_only_accepts_iris(
            iri in matching("https?:/?/([a-c./]{0,30}[ -~é#]?){0,4}"),
            room in 0..80usize,
        ) {
            let text = format!("{iri}>{}", " ".repeat(room));
            if let Some(length) = closed_length(text.as_bytes()) {
                prop_assert_eq!(text.find('>'), Some(length));
                prop_assert!(is_plain(&text[..length]) && Iri::parse(&text[..length]).is_ok());
            }
        }

        #[test]
        fn the_fast_resolution_agrees_with_the_full_one(
            base in matching("(http://h|urn:|x:/|file://)(/?[a-c.]{0,2}){0,3}(\\?q/r)?(#f/g)?"),
            reference in matching(REFERENCE),
        ) {
            if let Ok(base) = Base::parse(&base) && let Some(stem) = base.stem(&reference) {
                let resolved = base.resolve(&reference).unwrap();
                prop_assert_eq!(resolved, format!("{stem}{reference}"));
            }
        }

        #[test]
        fn resolution_agrees_with_oxiri_where_that_follows_the_rfc(
            base in matching("http://h(/[a-c]{0,2}){0,3}(\\?q/r)?(#f/g)?"),
            reference in matching(REFERENCE),
        ) {
            if !has_scheme(&reference) && !reference.starts_with("//") {
                let theirs = Iri::parse(base.as_str()).unwrap().resolve(&reference);
                let ours = Base::new(&base).resolve(&reference);
                prop_assert_eq!(ours.ok(), theirs.ok().map(Iri::into_inner));
            }
        }

        // oxiri promises nothing for what is not an IRI, and unchecked bases may be anything.
        #[test]
        fn any_base_keeps_its_scheme(
            rest in matching("[/.:@\\[\\]?#% aé]{0,8}"),
            reference in matching("[/.:@\\[\\]?#% 1é]{0,8}"),
        ) {
            let target = Base::new(&format!("x:{rest}")).resolve_unchecked(&reference);
            prop_assert!(target.starts_with("x:"), "{}", target);
        }
    }

    #[test]
    fn the_fast_check_agrees_on_each_ascii_byte_in_each_part() {
        for c in '\0'..='\x7F' {
            for form in ["http://?", "https://a?b/", "http://a/?", "http://a#?"] {
                let iri = form.replace('?', c.encode_utf8(&mut [0; 4]));
                assert!(!is_plain(&iri) || Iri::parse(&*iri).is_ok(), "{iri}");
            }
        }
    }

    #[test]
    fn the_fast_check_takes_the_usual_iris() {
        for iri in [
            "http://example.org:80/a%20b?c=d#e",
            "urn:uuid:1-2",
            "https://example.org/café",
        ] {
            assert!(is_plain(iri), "{iri}");
        }
    }
}
