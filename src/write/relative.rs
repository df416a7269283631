//! Relative references, in just the forms that readers agree on.
//!
//! Several readers resolve with a library for URLs, which normalises paths, drops an empty query or
//! parameter, and knows only some schemes. An IRI that any of that would change is written in full.

use std::borrow::Cow;

use crate::common::error::Result;
use crate::common::terms::Base;

const SCHEMES: [&str; 4] = ["file://", "ftp://", "http://", "https://"];

/// The IRI that the reader of a document will resolve against.
#[derive(Clone)]
pub(super) struct OutputBase {
    /// It has no fragment.
    iri: String,
    /// Where its path starts, unless readers disagree on how to resolve against it.
    path_start: Option<usize>,
    /// The document declares it. Otherwise it is where the document is stored.
    pub is_declared: bool,
}

impl OutputBase {
    pub fn new(iri: &str, is_declared: bool) -> Result<Self> {
        let iri = iri.split_once('#').map_or(iri, |(document, _)| document);
        Base::given(iri)?;
        Ok(Self {
            iri: iri.into(),
            path_start: plain_path_start(iri),
            is_declared,
        })
    }

    pub fn as_str(&self) -> &str {
        &self.iri
    }

    /// A reference to `iri`, if that is in the base's document or under its folder. From where a
    /// document is stored, a reference may also go up to any folder but the root.
    pub fn reference<'i>(&self, iri: &'i str) -> Option<Cow<'i, str>> {
        let path_start = self.path_start?;
        if let Some(rest) = iri.strip_prefix(&self.iri)
            && (rest.is_empty() || rest.starts_with('#'))
        {
            return is_plain_reference(rest).then_some(rest.into());
        }
        let mut folder_ends = self.iri.rmatch_indices('/').map(|(slash, _)| slash + 1);
        if let Some(rest) = iri.strip_prefix(&self.iri[..folder_ends.next()?]) {
            if rest.is_empty() && !self.is_declared {
                return Some("./".into());
            }
            // JSON-LD would take a reference that starts with `@` for a keyword.
            let has_path = rest.starts_with(|c| !"?#@".contains(c));
            return (has_path && is_plain_reference(rest)).then_some(rest.into());
        }
        if self.is_declared {
            return None;
        }
        let mut steps = String::new();
        for end in folder_ends.take_while(|&end| end > path_start + 1) {
            steps.push_str("../");
            if let Some(rest) = iri.strip_prefix(&self.iri[..end]) {
                return is_plain_reference(rest).then(|| (steps + rest).into());
            }
        }
        None
    }
}

fn plain_path_start(iri: &str) -> Option<usize> {
    let scheme = SCHEMES.iter().find(|scheme| iri.starts_with(**scheme))?;
    let start = scheme.len() + iri[scheme.len()..].find('/')?;
    (!iri.contains('?') && is_plain_path(&iri[start + 1..])).then_some(start)
}

/// Whether a path that follows a slash has no empty segment, no dot segment and no parameter.
fn is_plain_path(path: &str) -> bool {
    !path.starts_with('/')
        && !path.contains("//")
        && !path.contains(';')
        && !path.split('/').any(|segment| matches!(segment, "." | ".."))
}

fn is_plain_reference(reference: &str) -> bool {
    let document = reference.split('#').next().unwrap_or_default();
    let path = document.split('?').next().unwrap_or_default();
    // Some readers look for dot segments and schemes in the query and the fragment too.
    is_plain_path(path)
        && !document.ends_with('?')
        && !reference.contains(':')
        && !reference[path.len()..].contains("/.")
}
