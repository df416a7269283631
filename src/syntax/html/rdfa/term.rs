//! Terms whose faults count only once a statement needs them. Most links of a page are in none.

use std::sync::{Arc, OnceLock};

use oxrdf::{BlankNodeRef, NamedNodeRef, NamedOrBlankNodeRef, QuadRef};

use super::element::Host;
use crate::common::error::{Excerpt, Result};
use crate::common::input_state::InputState;
use crate::common::options::Options;
use crate::common::output::Output;
use crate::common::terms::{Base, iri, language};
use crate::{Code, Error};

/// An IRI or a language tag.
#[derive(Clone)]
pub(crate) enum Checked {
    Sound(Arc<str>),
    Faulty(Arc<Fault>),
}

pub(crate) struct Fault {
    error: Error,
    /// What lenient mode makes of it.
    mended: Option<Arc<str>>,
    /// Whether `mended` is used, once the fault has been reported.
    verdict: OnceLock<bool>,
}

impl Checked {
    /// `what` names the attribute.
    pub fn iri(
        reference: &str,
        base: Option<&Base>,
        what: &str,
        out: &mut Output<'_>,
    ) -> Result<Self> {
        let offset = out.marked();
        let reference = reference.trim_ascii();
        iri::charge(reference, base, offset, out)?;
        let append = |text: &mut String, out: &mut Output<'_>| {
            iri::append(reference, base, (what, offset), text, out)
        };
        Ok(Self::new(&append, out))
    }

    pub fn language(tag: &str, out: &mut Output<'_>) -> Self {
        let offset = out.marked();
        Self::new(&|text, out| language::append(tag, offset, text, out), out)
    }

    fn new(append: &dyn Fn(&mut String, &mut Output<'_>) -> Result, out: &mut Output<'_>) -> Self {
        let mut options: Options = out.options.clone();
        options.lenient = false;
        let mut text = String::new();
        let Err(error) = append(&mut text, &mut out.with_options(&options)) else {
            return Self::Sound(text.into());
        };
        options.lenient = true;
        let (mut nowhere, mut input) = (|_: QuadRef<'_>| {}, InputState::new(None));
        let mended = append(
            &mut text,
            &mut Output::new(&mut nowhere, &options, &mut input),
        );
        Self::Faulty(Arc::new(Fault {
            error,
            mended: mended.ok().map(|()| text.into()),
            verdict: OnceLock::new(),
        }))
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Sound(text) => text.len(),
            Self::Faulty(fault) => fault.mended.as_deref().map_or(0, str::len),
        }
    }

    /// The text to use, or `None` if it is dropped. A fault is reported the first time.
    #[inline]
    pub fn settle(&self, host: Host, out: &mut Output<'_>) -> Result<Option<&Arc<str>>> {
        match self {
            Self::Sound(text) => Ok(Some(text)),
            Self::Faulty(fault) => fault.settle(host, out),
        }
    }
}

impl Fault {
    #[cold]
    fn settle(&self, host: Host, out: &mut Output<'_>) -> Result<Option<&Arc<str>>> {
        if self.verdict.get().is_none() {
            let _ = self.verdict.set(self.report(host, out)?);
        }
        Ok(self
            .mended
            .as_ref()
            .filter(|_| self.verdict.get() == Some(&true)))
    }

    /// HTML is never refused for its markup, and a missing base is no fault of that.
    fn report(&self, host: Host, out: &mut Output<'_>) -> Result<bool> {
        let error = self.error.clone();
        let is_soup = host == Host::Html && error.code() != Code::RelativeIri;
        let is_language = error.code() == Code::InvalidLanguage;
        let is_sound = |text: &str| {
            if is_language {
                oxilangtag::LanguageTag::parse(text).is_ok()
            } else {
                iri::is_valid(text)
            }
        };
        match &self.mended {
            Some(text) if out.options.lenient || is_soup && is_sound(text) => {
                out.warn_of(error.mended(&format!("it is read as \"{}\"", Excerpt(text))));
                return Ok(true);
            }
            _ if is_soup && is_language => out.warn_of(error.mended("its text has no language")),
            _ if is_soup => out.warn_of(error.mended("the statements with it are dropped")),
            _ => out.skip(error)?,
        }
        Ok(false)
    }
}

impl PartialEq for Checked {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Sound(a), Self::Sound(b)) => a == b,
            (Self::Faulty(a), Self::Faulty(b)) => {
                Arc::ptr_eq(a, b) || a.mended.is_some() && a.mended == b.mended
            }
            _ => false,
        }
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum Node {
    Iri(Checked),
    Blank(Arc<str>),
}

impl Node {
    pub fn size(&self) -> usize {
        match self {
            Self::Iri(iri) => iri.size(),
            Self::Blank(label) => label.len(),
        }
    }

    #[inline]
    pub fn settle(
        &self,
        host: Host,
        out: &mut Output<'_>,
    ) -> Result<Option<NamedOrBlankNodeRef<'_>>> {
        Ok(match self {
            Self::Iri(iri) => iri
                .settle(host, out)?
                .map(|iri| NamedNodeRef::new_unchecked(iri).into()),
            Self::Blank(label) => Some(BlankNodeRef::new_unchecked(label).into()),
        })
    }
}
