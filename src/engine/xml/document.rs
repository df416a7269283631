//! The state of the parser, and the handler that is a part of it.

use super::chars::Version;
use super::dtd::Dtd;
use super::markup_end::MarkupEnd;
use super::open::{Ancestors, Elements};
use super::{Name, Origin, StartTag};
use crate::Error;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::Base;
use crate::engine::input::{Split, Tail};

/// Takes the events of well-formed XML.
pub(crate) trait Handler: Sized + Send + Sync + 'static {
    /// What the handler wants to know of a name. It is worked out once, and cached with the name.
    type Class: Copy + Default + Send + Sync;

    /// Gives the characters of an entity that needs no declaration, as XHTML's do not.
    const UNDECLARED_ENTITY: Option<fn(&str) -> Option<String>> = None;

    /// The document type declaration, as written.
    fn doctype(&mut self, _: &str) {}

    fn classify(name: &Name<Self::Class>) -> Self::Class;

    fn start(&mut self, tag: &StartTag<'_, Self::Class>, out: &mut Output<'_>) -> Result;

    fn end(&mut self, qname: &str, offset: u64, out: &mut Output<'_>) -> Result;

    /// A piece of character data. Pieces may be cut anywhere.
    fn text(
        &mut self,
        text: &str,
        at: Origin,
        ancestors: Ancestors<'_, Self::Class>,
        out: &mut Output<'_>,
    ) -> Result;

    /// A comment or processing instruction inside the root element, in canonical form.
    fn aside(&mut self, markup: &str, out: &mut Output<'_>) -> Result;

    fn whitespace(&self) -> Whitespace;

    /// Another document follows, in lenient mode.
    fn next_document(&mut self);

    fn finish(&mut self, out: &mut Output<'_>) -> Result;

    /// A better message, if `start` shows that the input is not meant for this handler. It is the
    /// first character of text before the root, a document type declaration, or a malformed root.
    fn wrong_format(&self, start: &str, offset: u64, out: &mut Output<'_>) -> Option<Error>;

    /// As [`Syntax::recycle`](crate::engine::input::Syntax::recycle).
    fn recycle(&mut self, _earlier: &mut Self) {}

    /// The base that is in force.
    fn base(&self) -> Option<&Base> {
        None
    }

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

#[derive(Clone)]
pub(crate) struct XmlParser<H: Handler> {
    pub(super) tail: Tail,
    pub(super) document: Document<H>,
}

/// All that is known between two events.
#[derive(Clone)]
pub(super) struct Document<H: Handler> {
    pub handler: H,
    pub phase: Phase,
    pub version: Version,
    pub elements: Elements<H::Class>,
    pub dtd: Dtd,
    pub unfinished: MarkupEnd,
    /// What is unfinished is no markup, but a word outside the root element.
    pub in_word: bool,
    pub dtd_size: u64,
    /// The length of the reference that the window starts with, during a pause in its entity.
    pub paused_reference: Option<usize>,
    /// The offset of the root's tag, and the bytes in that tag and the DTD.
    pub root: (u64, u64),
    pub text: TextState,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Phase {
    /// Nothing yet but white space, comments and processing instructions.
    #[default]
    Start,
    /// The same, in a document that follows another.
    NextStart,
    AfterDeclaration,
    AfterDoctype,
    /// In the root element, or after it.
    Root,
}

impl Phase {
    pub fn may_declare(self) -> bool {
        self == Self::Start
    }
}

/// What character data needs to know across events and windows.
#[derive(Clone, Default)]
pub(super) struct TextState {
    /// The window has no CR and no `]]`.
    pub plain: bool,
    /// Where the last piece that reached a window's end stopped, and what it ended in.
    pub cut: Option<u64>,
    pub after_cr: bool,
    pub brackets: usize,
}
