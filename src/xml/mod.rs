//! A non-validating XML processor with namespaces, pushed text and built on quick-xml. It knows
//! nothing of RDF, and loads nothing external.
//!
//! quick-xml cuts a window of text into events: tags with its `ElementParser`, and all else with
//! its `Reader`. It cannot resume inside a construct, and leaves most of well-formedness and all
//! of the DTD to its caller, so the rest is here.

mod attributes;
mod bindings;
mod canonical;
mod chars;
mod content;
mod cursor;
mod declaration;
mod dtd;
mod element;
mod entities;
mod markup_end;
mod names;
mod prolog;

pub(crate) use crate::text::name_chars::is_ncname;
#[allow(unused_imports, reason = "the threaded benchmark keeps these")]
pub(crate) use attributes::Attributes;
#[cfg(feature = "annotated")]
pub(crate) use bindings::XML;
pub(crate) use canonical::Canonical;
pub(crate) use chars::why_not_ncname;
pub(crate) use element::{Attribute, StartTag};
pub(crate) use names::Name;

use self::chars::Version;
use self::element::Elements;
use self::markup_end::MarkupEnd;
use self::prolog::Phase;
use crate::error::{CodePoint, Result};
use crate::input::{Split, Syntax, Tail, Tokenizer};
use crate::output::Output;
use crate::{Code, Error};

/// Takes the events of well-formed XML.
pub(crate) trait Handler: Sized + Send + Sync {
    /// What the handler wants to know of a name. It is worked out once, and cached with the name.
    type Class: Copy + Default + Send + Sync;

    /// Gives the characters of an entity that needs no declaration, as XHTML's do not.
    const UNDECLARED_ENTITY: Option<fn(&str) -> Option<String>> = None;

    /// The document type declaration, as written.
    fn doctype(&mut self, _: &str) {}

    fn classify(name: &Name<Self::Class>) -> Self::Class;

    fn start(&mut self, tag: &StartTag<'_, Self::Class>, out: &mut Output<'_>) -> Result;

    fn end(&mut self, qname: &str, offset: u64, out: &mut Output<'_>) -> Result;

    /// A piece of character data in the element `parent`. Pieces may be cut anywhere.
    fn text(&mut self, text: &str, at: Origin, parent: &str, out: &mut Output<'_>) -> Result;

    /// A comment or processing instruction inside the root element, in canonical form.
    fn aside(&mut self, markup: &str, out: &mut Output<'_>) -> Result;

    fn whitespace(&self) -> Whitespace;

    /// Another document follows, in lenient mode.
    fn next_document(&mut self);

    fn finish(&mut self, out: &mut Output<'_>) -> Result;

    /// A better message, if `start` shows that the input is not meant for this handler. It is the
    /// first character of text before the root, a document type declaration, or a malformed root.
    fn wrong_format(&self, start: &str, offset: u64, out: &mut Output<'_>) -> Option<Error>;

    /// The parser, if its documents can be split.
    fn split(_: &XmlParser<Self>) -> Option<&dyn Split> {
        None
    }
}

/// Which white space a handler can do without. It may still be given some.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Whitespace {
    Keep,
    DropBeforeStartTag,
    Drop,
}

/// Maps an index into some text to an offset in the input.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    start: u64,
    /// The text is an entity's, so all of it stands at the reference.
    pinned: bool,
}

impl Origin {
    fn new(start: u64) -> Self {
        Self {
            start,
            pinned: false,
        }
    }

    fn pinned(start: u64) -> Self {
        Self {
            start,
            pinned: true,
        }
    }

    #[inline]
    pub fn at(self, index: usize) -> u64 {
        if self.pinned {
            self.start
        } else {
            self.start + index as u64
        }
    }

    #[inline]
    fn skip(self, index: usize) -> Self {
        Self {
            start: self.at(index),
            ..self
        }
    }
}

#[derive(Clone)]
pub(crate) struct XmlParser<H: Handler> {
    tail: Tail,
    document: Document<H>,
}

/// All that is known between two events.
#[derive(Clone)]
struct Document<H: Handler> {
    handler: H,
    phase: Phase,
    version: Version,
    elements: Elements<H::Class>,
    dtd: dtd::Dtd,
    unfinished: MarkupEnd,
    /// What is unfinished is no markup, but a word outside the root element.
    in_word: bool,
    dtd_size: u64,
    /// The offset of the root's tag, and the bytes in that tag and the DTD.
    root: (u64, u64),
    text: content::TextState,
}

impl<H: Handler> XmlParser<H> {
    pub fn new(handler: H) -> Self {
        let document = Document {
            handler,
            phase: Phase::default(),
            version: Version::default(),
            elements: Elements::default(),
            dtd: dtd::Dtd::new::<H>(),
            unfinished: MarkupEnd::default(),
            in_word: false,
            dtd_size: 0,
            root: (0, 0),
            text: content::TextState::default(),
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
        let survey = chars::survey(&text, self.document.version);
        let (legal, rest) = text.split_at(survey.legal_length);
        self.document.text.plain = survey.plain;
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
        while self.document.phase.may_declare()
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
        self.read_window(window, out)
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
