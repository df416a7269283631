//! Context processing outside any document, for the writer.

use std::sync::Arc;

use super::processor::{Call, Processor};
use super::{Context, Contexts, Failure, Processed, Scope, Term};
use crate::engine::json::Json;
use crate::{Code, Error};

/// The most bytes of definitions that one context may have.
const MAX_SIZE: usize = 256 << 20;

/// The most remote documents that one context may draw in.
const MAX_DOCUMENTS: usize = 1000;

/// Gives the URL at which a document was found and its bytes, or the reason that there is none.
pub(crate) type Load<'a> = &'a mut dyn FnMut(&str) -> Result<(String, Vec<u8>), String>;

/// A processor, with the remote documents that it has loaded.
pub(crate) struct Standalone(Contexts);

impl Standalone {
    /// Processes `json`. That loads the documents of its scoped contexts too, as they are checked.
    pub fn new(json: &Json, load: Load<'_>) -> Result<(Self, Arc<Context>), Error> {
        let mut this = Self(Contexts::new(None, Arc::default()));
        let empty = this.0.empty();
        for _ in 0..=MAX_DOCUMENTS {
            match this.process(&empty, json, Scope::Embedded, None) {
                Ok(context) => return Ok((this, context)),
                Err(Failure::Needs(url)) => match load(&url) {
                    Ok((found_at, bytes)) => this.0.supply(url, Ok((&found_at, &bytes))),
                    Err(reason) => this.0.supply(url, Err(&reason)),
                },
                Err(Failure::Invalid(spec_code, cause)) => {
                    return Err(Self::fault(spec_code, &cause));
                }
                Err(Failure::TooCostly) => break,
            }
        }
        let message = format!(
            "the context has over {} MiB of definitions, or over {MAX_DOCUMENTS} remote documents",
            MAX_SIZE >> 20
        );
        Err(Error::placeless(Code::LimitExceeded, message))
    }

    pub fn fault(spec_code: &'static str, cause: &str) -> Error {
        let code = match spec_code {
            "loading remote context failed" => Code::RemoteContext,
            _ => Code::InvalidContext,
        };
        Error::placeless(code, format!("{spec_code}: {cause}")).with_spec_code(spec_code)
    }

    /// Applies the context of `term`. `None` if a reader would fail at that.
    pub fn scoped(
        &mut self,
        active: &Arc<Context>,
        term: &Term,
        scope: Scope,
    ) -> Option<Arc<Context>> {
        let json = term.context.as_ref()?;
        self.process(active, json, scope, term.base_url.as_ref())
            .ok()
    }

    fn process(
        &mut self,
        active: &Arc<Context>,
        json: &Json,
        scope: Scope,
        base_url: Option<&Arc<str>>,
    ) -> Processed<Arc<Context>> {
        let mut processor = Processor::new(&mut self.0, MAX_SIZE, MAX_SIZE, MAX_SIZE);
        processor.process(active, json, Call::new(scope, base_url))
    }
}
