//! Answers a parser's pauses for remote JSON-LD contexts, in async code.

use std::fmt::Display;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use super::Pump;

type Loading = Pin<Box<dyn Future<Output = Result<(String, Vec<u8>), String>> + Send>>;

pub(super) struct Loader {
    load: Box<dyn FnMut(String) -> Loading + Send>,
    /// Kept here and not in a poll, so that cancelling one loses nothing.
    loading: Option<Loading>,
}

impl Loader {
    pub fn new<F, D, E>(mut load: impl FnMut(String) -> F + Send + 'static) -> Self
    where
        F: Future<Output = Result<(String, D), E>> + Send + 'static,
        D: Into<Vec<u8>>,
        E: Display,
    {
        let load = move |url| -> Loading {
            let loading = load(url);
            Box::pin(async move {
                loading
                    .await
                    .map(|(url, document)| (url, document.into()))
                    .map_err(|error| error.to_string())
            })
        };
        Self {
            load: Box::new(load),
            loading: None,
        }
    }

    /// Loads the context that the pump's parser waits for.
    pub fn poll(&mut self, pump: &mut Pump, context: &mut Context<'_>) -> Poll<()> {
        let url = || pump.parser.needed_context().unwrap_or_default().to_owned();
        let loading = self.loading.get_or_insert_with(|| (self.load)(url()));
        let loaded = ready!(loading.as_mut().poll(context));
        self.loading = None;
        pump.answer(loaded);
        Poll::Ready(())
    }
}
