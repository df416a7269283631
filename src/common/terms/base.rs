//! Reference resolution, by RFC 3986. oxiri only parses: its own resolution keeps the dot segments
//! of a base and those after a reference's authority, and can lose the root of `file:/a`.

use std::borrow::Cow;

use oxiri::{Iri, IriParseError, IriRef};

use super::plain_path::plain_path_end;
use crate::common::error::Excerpt;
use crate::{Code, Error, Position};

/// An absolute IRI to resolve against.
#[derive(Clone, Debug)]
pub(crate) struct Base {
    iri: Iri<String>,
    /// Where the fragment starts, or else the length.
    document_end: usize,
    /// Where the path's last segment starts, if a segment can simply be put there.
    folder_end: Option<usize>,
}

impl Base {
    pub fn parse(iri: &str) -> Result<Self, IriParseError> {
        Iri::parse(iri).map(|_| Self::new(iri))
    }

    /// A base that the host gives.
    pub fn given(iri: &str) -> Result<Self, Error> {
        Self::parse(iri).map_err(|cause| {
            let message = format!(
                "the base \"{}\" is not an absolute IRI: {cause}",
                Excerpt(iri)
            );
            Error::new(Code::InvalidIri, Position::START, message)
        })
    }

    /// `iri` is the result of [`append`](super::iri::append).
    pub fn new(iri: &str) -> Self {
        let document_end = iri.find('#').unwrap_or(iri.len());
        let parsed = Iri::parse_unchecked(iri.to_owned());
        let path_end = iri.find(['?', '#']).unwrap_or(iri.len());
        let path = parsed.path();
        let folder_end = path
            .rfind('/')
            .filter(|_| parsed.authority().is_some() && !path.contains("/."))
            .and_then(|slash| path_end.checked_sub(path.len() - slash - 1));
        Self {
            iri: parsed,
            document_end,
            folder_end,
        }
    }

    pub fn as_str(&self) -> &str {
        &self.iri
    }

    pub fn len(&self) -> usize {
        self.iri.len()
    }

    /// The part of the base that a plain relative `reference` is appended to.
    #[inline]
    pub fn stem(&self, reference: &str) -> Option<&str> {
        let bytes = reference.as_bytes();
        let end = match bytes.first() {
            None | Some(b'#') => self.document_end,
            Some(b'/' | b'?' | b'.') => return None,
            Some(_) => {
                // A colon may end a scheme, and a dot after a slash may start a dot segment.
                let plain = !bytes.contains(&b':') && !reference.contains("/.");
                self.folder_end.filter(|_| plain)?
            }
        };
        (plain_path_end(bytes, 0) == bytes.len()).then(|| self.iri.get(..end))?
    }

    /// `reference` has no scheme.
    pub(crate) fn resolve(&self, reference: &str) -> Result<String, IriParseError> {
        IriRef::parse(reference)?;
        let target = self.resolve_unchecked(reference);
        if self.iri.authority().is_none()
            && !reference.starts_with("//")
            && target[self.iri.scheme().len()..].starts_with("://")
        {
            // The path would be read as an authority. Only oxiri can make the error for that.
            self.iri.resolve("/.//")?;
        }
        Ok(target)
    }

    /// `reference` has no scheme, and may be any text.
    pub(crate) fn resolve_unchecked(&self, reference: &str) -> String {
        let (path, suffix) =
            reference.split_at(reference.find(['?', '#']).unwrap_or(reference.len()));
        let mut target = String::with_capacity(self.len() + reference.len() + 1);
        if path.is_empty() {
            let document = &self.iri[..self.document_end];
            let query = document.find('?').filter(|_| suffix.starts_with('?'));
            target.extend([&document[..query.unwrap_or(document.len())], suffix]);
            return target;
        }
        let (authority, path) = match path.strip_prefix("//") {
            Some(rest) => {
                let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
                (Some(authority), Cow::Borrowed(path))
            }
            None if path.starts_with('/') => (self.iri.authority(), path.into()),
            None => (self.iri.authority(), [self.folder(), path].concat().into()),
        };
        target.extend([self.iri.scheme(), ":"]);
        if let Some(authority) = authority {
            target.extend(["//", authority]);
        }
        append_without_dot_segments(&path, &mut target);
        target + suffix
    }

    /// What a relative path is appended to.
    fn folder(&self) -> &str {
        match self.iri.path() {
            "" if self.iri.authority().is_some() => "/",
            path => &path[..path.rfind('/').map_or(0, |slash| slash + 1)],
        }
    }
}

/// Section 5.2.4 of the RFC.
fn append_without_dot_segments(mut path: &str, target: &mut String) {
    let root = target.len();
    while !path.is_empty() {
        let slash = path.bytes().skip(1).position(|byte| byte == b'/');
        let (segment, rest) = path.split_at(slash.map_or(path.len(), |at| at + 1));
        path = rest;
        match segment {
            "." | ".." => path = rest.get(1..).unwrap_or(""),
            "/." | "/.." => {
                if segment == "/.." {
                    target.truncate(root + target[root..].rfind('/').unwrap_or(0));
                }
                target.extend(rest.is_empty().then_some('/'));
            }
            _ => target.push_str(segment),
        }
    }
}
