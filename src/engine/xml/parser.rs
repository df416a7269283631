//! XML as a syntax: it takes text, checks its characters, and reads it in windows.

use std::any::Any;

use super::chars::{self, Version};
use super::document::{Document, Handler, Phase, TextState, XmlParser};
use super::dtd::Dtd;
use super::markup_end::MarkupEnd;
use super::open::Elements;
use super::prolog;
use crate::Code;
use crate::common::error::{CodePoint, Result};
use crate::common::output::Output;
use crate::common::terms::Base;
use crate::engine::input::{Split, Syntax, Tail, Tokenizer};

impl<H: Handler> XmlParser<H> {
    pub fn new(handler: H) -> Self {
        let document = Document {
            handler,
            phase: Phase::default(),
            version: Version::default(),
            elements: Elements::default(),
            dtd: Dtd::new(H::UNDECLARED_ENTITY),
            unfinished: MarkupEnd::default(),
            in_word: false,
            dtd_size: 0,
            paused_reference: None,
            root: (0, 0),
            text: TextState::default(),
        };
        Self {
            tail: Tail::default(),
            document,
        }
    }

    #[cfg(feature = "html")]
    pub fn handler(&self) -> &H {
        &self.document.handler
    }

    #[cfg(feature = "html")]
    pub fn handler_mut(&mut self) -> &mut H {
        &mut self.document.handler
    }

    /// The root's offset and size, and the handler, if just the root is open and nothing is unfinished.
    pub fn in_root(&self) -> Option<((u64, u64), &H)> {
        let document = &self.document;
        let is_there = self.tail.as_str().is_empty() && document.elements.depth() == 1;
        (is_there && document.version == Version::V1_0)
            .then_some((document.root, &document.handler))
    }

    fn feed_checked(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        let text = self.document.version.unify_line_ends(text);
        let checked = chars::check(&text, self.document.version);
        let (legal, rest) = text.split_at(checked.legal_length);
        self.document.text.plain = checked.plain && !out.is_paused();
        self.tail.feed(legal, &mut self.document, out)?;
        let Some(illegal) = rest.chars().next() else {
            return Ok(());
        };
        let message = format!("XML does not allow the character {}", CodePoint(illegal));
        out.over(self.tail.as_str())
            .fail(Code::XmlCharacter, u64::MAX, message)
    }
}

impl<H: Handler> Syntax for XmlParser<H> {
    fn feed(&mut self, mut text: &str, out: &mut Output<'_>) -> Result {
        // The declared version says which characters may follow the declaration.
        let starts_with_root = self.tail.as_str().is_empty()
            && matches!(text.as_bytes(), [b'<', first, ..] if first.is_ascii_alphabetic());
        while self.document.phase.may_declare()
            && !starts_with_root
            && let Some(end) = text.find('>')
        {
            self.feed_checked(&text[..=end], out)?;
            text = &text[end + 1..];
        }
        if text.is_empty() {
            Ok(())
        } else {
            self.feed_checked(text, out)
        }
    }

    fn proceed(&mut self, out: &mut Output<'_>) -> Result {
        self.tail.proceed(&mut self.document, out)
    }

    fn recycle(&mut self, earlier: &mut dyn Any) {
        let Some(Self { document, .. }) = earlier.downcast_mut() else {
            return;
        };
        // A large document may have left large buffers, which the next need not keep.
        if document.elements.is_small() {
            document.elements.close_all();
            std::mem::swap(&mut self.document.elements, &mut document.elements);
            self.document.handler.recycle(&mut document.handler);
        }
    }

    fn base(&self) -> Option<&Base> {
        self.document.handler.base()
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.document
            .finish(self.tail.as_str(), &mut out.over(self.tail.as_str()))
    }

    fn tail(&self) -> &str {
        self.tail.as_str()
    }

    fn split(&self) -> Option<&dyn Split> {
        H::split(self)
    }

    fn may_declare_encoding(&self, lenient: bool) -> bool {
        lenient || self.document.phase.may_declare()
    }
}

impl<H: Handler> Tokenizer for Document<H> {
    fn read(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize> {
        let result = self.read_window(window, out);
        // A handler may have paused in the same token, but there is no going on after a fault.
        out.input.meter.is_paused &= result.is_ok();
        let read = result?;
        self.elements.settle_starts(out);
        Ok(read)
    }

    fn find_end(&mut self, more: &str) -> Option<usize> {
        if self.in_word {
            return prolog::word_end(more).map(|end| end + 1);
        }
        self.unfinished.find(more.as_bytes())
    }

    fn unfinished(&self) -> &'static str {
        if self.in_word {
            return prolog::WORD;
        }
        "a tag, comment or other piece of markup"
    }
}
