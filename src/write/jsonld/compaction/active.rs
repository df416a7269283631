//! An active context with its inverse, and IRI Compaction: sections 4.3 and 6.2.

use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

use super::selection::{Wish, select};
use crate::syntax::jsonld::context::{self, Context, Expanded, Mapping, Relative};
use crate::syntax::jsonld::keyword::Keyword;
use crate::write::relative::OutputBase;
use crate::write::terms::Term;

pub(super) struct Active {
    pub context: Arc<Context>,
    /// What nested nodes go back to, if this context does not propagate.
    pub previous: Option<Arc<Active>>,
    inverse: OnceLock<Inverse>,
}

#[derive(Default)]
struct Inverse {
    /// The terms for each IRI and keyword, the shortest first.
    terms: HashMap<Arc<str>, Vec<Arc<context::Term>>>,
    /// The distinct lengths of the prefixes' IRIs.
    prefix_lengths: Vec<usize>,
    base: Option<OutputBase>,
}

impl Inverse {
    fn new(context: &Context) -> Self {
        let mut terms: Vec<_> = context.terms().filter(|term| !term.is_reverse).collect();
        terms.sort_by_key(|&term| (term.name.len(), &term.name));
        let mut inverse = Self::default();
        for term in terms {
            let target = match &term.mapping {
                Mapping::Null => continue,
                Mapping::Keyword(keyword) => keyword.name().into(),
                Mapping::Iri(iri) => iri.clone(),
            };
            if term.is_prefix {
                inverse.prefix_lengths.push(target.len());
            }
            inverse.terms.entry(target).or_default().push(term.clone());
        }
        inverse.prefix_lengths.sort_unstable();
        inverse.prefix_lengths.dedup();
        if let Some(base) = context.base() {
            inverse.base = OutputBase::new(base.as_str(), true).ok();
        }
        inverse
    }
}

impl Active {
    /// `origin` is the context that it was made from.
    pub fn new(context: Arc<Context>, origin: Option<&Arc<Self>>) -> Arc<Self> {
        let previous = context.previous.as_ref().map(|previous| {
            match origin.map(|origin| origin.reverted()) {
                Some(known) if Arc::ptr_eq(&known.context, previous) => known.clone(),
                _ => Self::new(previous.clone(), None),
            }
        });
        Arc::new(Self {
            context,
            previous,
            inverse: OnceLock::new(),
        })
    }

    pub fn reverted(self: &Arc<Self>) -> &Arc<Self> {
        self.previous.as_ref().unwrap_or(self)
    }

    fn inverse(&self) -> &Inverse {
        self.inverse.get_or_init(|| Inverse::new(&self.context))
    }

    pub fn terms_for(&self, iri: &str) -> &[Arc<context::Term>] {
        self.inverse().terms.get(iri).map_or(&[], Vec::as_slice)
    }

    pub fn expands(&self, text: &str, relative: Relative, iri: &str) -> bool {
        let mut found = String::with_capacity(iri.len());
        self.context.expand(text, relative, &mut found) == Expanded::Iri && found == iri
    }

    /// The keyword's alias, if that means the same in the `others` that a reader looks it up in.
    pub fn alias(&self, keyword: Keyword, others: &[&Self]) -> String {
        let is_safe = |term: &&Arc<context::Term>| {
            let agrees = |other: &&Self| other.context.keyword(&term.name) == Some(keyword);
            term.context.is_none() && others.iter().all(agrees)
        };
        match self.terms_for(keyword.name()).iter().find(is_safe) {
            Some(term) => term.name.to_string(),
            None => keyword.name().into(),
        }
    }

    /// The value of `@id`.
    pub fn id(&self, node: Term<'_>) -> Option<String> {
        let iri = match node {
            Term::Iri(iri) => iri,
            Term::Blank(label) => {
                let id = format!("_:{label}");
                return self.expands(&id, Relative::Document, &id).then_some(id);
            }
            Term::Literal(_) | Term::Triple(_) => return None,
        };
        let is_sound = |text: &str| self.expands(text, Relative::Document, iri);
        if let Some(compact) = self.compact_iri(iri, &is_sound) {
            return Some(compact);
        }
        let base = self.inverse().base.as_ref();
        let reference = base.and_then(|base| base.reference(iri));
        let candidates = match reference.as_deref() {
            Some("") => ["./", "", iri],
            Some(reference) => [reference, iri, iri],
            None => [iri; 3],
        };
        candidates
            .into_iter()
            .find(|it| is_sound(it))
            .map(Into::into)
    }

    /// A class, a datatype, or a value of a term whose type is `@vocab`. `fits` may pass over terms.
    pub fn name(&self, iri: &str, fits: &dyn Fn(&Arc<context::Term>) -> bool) -> Option<String> {
        if let Some(term) = select(self, iri, &Wish::name(), fits) {
            return Some(term.name.to_string());
        }
        self.without_selection(iri, &|text| self.context.term(text).is_none_or(fits))
    }

    /// Steps 5 to 11: relative to the vocabulary, compact, or in full, whichever first `fits`.
    pub fn without_selection(&self, iri: &str, fits: &dyn Fn(&str) -> bool) -> Option<String> {
        let is_sound = |text: &str| self.expands(text, Relative::Vocabulary, iri) && fits(text);
        if let Some(vocabulary) = self.context.vocabulary()
            && let Some(suffix) = iri.strip_prefix(vocabulary)
            && !suffix.is_empty()
            && !suffix.starts_with(':')
            && self.context.term(suffix).is_none()
            && is_sound(suffix)
        {
            return Some(suffix.into());
        }
        self.compact_iri(iri, &is_sound)
            .or_else(|| is_sound(iri).then(|| iri.into()))
    }

    /// The shortest compact IRI that `is_sound`.
    fn compact_iri(&self, iri: &str, is_sound: &dyn Fn(&str) -> bool) -> Option<String> {
        let mut best: Option<String> = None;
        for &length in &self.inverse().prefix_lengths {
            if length >= iri.len() {
                break;
            }
            let Some((start, suffix)) = iri.split_at_checked(length) else {
                continue;
            };
            for prefix in self.terms_for(start).iter().filter(|term| term.is_prefix) {
                let text = [&prefix.name, ":", suffix].concat();
                let is_better = |best: &String| (text.len(), &text) < (best.len(), best);
                if best.as_ref().is_none_or(is_better) && is_sound(&text) {
                    best = Some(text);
                }
            }
        }
        best
    }
}
