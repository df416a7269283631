//! The remote documents that one parser has been given.

use std::sync::Arc;

use hashbrown::HashMap;

use super::shared::Id;
use super::{Failure, Processed, invalid};
use crate::common::error::Excerpt;
use crate::common::terms::{Base, iri};
use crate::engine::json::Json;
use crate::syntax::jsonld::Settings;

#[derive(Clone)]
pub(super) struct Document {
    pub id: Id,
    /// After redirects.
    pub url: Arc<str>,
    pub context: Json,
}

/// Why there is no document.
#[derive(Clone)]
struct Refusal {
    spec_code: &'static str,
    cause: String,
}

#[derive(Clone, Default)]
pub(super) struct Documents {
    by_url: HashMap<Arc<str>, Result<Document, Refusal>>,
    /// The bytes in them.
    pub size: usize,
}

impl Documents {
    pub fn len(&self) -> usize {
        self.by_url.len()
    }

    /// Takes the document at `url` with the URL that it was found at, or the reason that there is none.
    pub fn supply(
        &mut self,
        url: Arc<str>,
        answer: Result<(&str, &[u8]), &str>,
        settings: &Settings,
    ) {
        self.size += url.len() + answer.map_or(0, |(_, bytes)| bytes.len());
        let document = read(&url, answer, settings);
        self.by_url.insert(url, document);
    }

    pub fn get(&mut self, url: &Arc<str>, settings: &Settings) -> Processed<Document> {
        if !self.by_url.contains_key(url) {
            let Some(given) = settings.documents.get(url) else {
                return Err(Failure::Needs(url.clone()));
            };
            self.supply(url.clone(), Ok((url, given)), settings);
        }
        match &self.by_url[url] {
            Ok(document) => Ok(document.clone()),
            Err(refusal) => invalid(refusal.spec_code, &refusal.cause),
        }
    }
}

fn read(
    url: &str,
    answer: Result<(&str, &[u8]), &str>,
    settings: &Settings,
) -> Result<Document, Refusal> {
    let failed = |why: String| Refusal {
        spec_code: "loading remote context failed",
        cause: format!("<{}>: {why}", in_full(url)),
    };
    let (found_at, bytes) = answer.map_err(|why| failed(in_full(why)))?;
    let found_at: Arc<str> = if iri::has_scheme(found_at) {
        found_at.into()
    } else {
        Base::new(url).resolve_unchecked(found_at).into()
    };
    if let Some(document) = settings.shared.document(&found_at, bytes) {
        return Ok(document);
    }
    match Json::parse(bytes).map_err(failed)?.get("@context") {
        Some(context) => Ok(settings
            .shared
            .add_document(found_at, bytes, context.clone())),
        None => Err(Refusal {
            spec_code: "invalid remote context",
            cause: format!("<{}> has no @context", Excerpt(url)),
        }),
    }
}

/// An excerpt with room for any usual URL, which the user has to copy to map it.
fn in_full(text: &str) -> String {
    const ROOM: usize = 1000;
    let (start, rest) = text.split_at(text.floor_char_boundary(ROOM));
    let characters = start
        .split_inclusive(|_| true)
        .map(|c| Excerpt(c).to_string());
    characters.chain([Excerpt(rest).to_string()]).collect()
}
