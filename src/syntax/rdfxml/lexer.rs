//! Turns each XML event into at most one token, and pushes it into the grammar.

use super::actions::{Actions, State};
use super::grammar::{Stacks, tables};
use super::messages::Expected;
use super::scope::recycle_text;
use super::token::{Tag, Token};
use super::vocabulary::{self, Class, Term, Terms};
use super::{messages, mixups};
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::Base;
use crate::common::text::scan;
use crate::engine::input::Split;
use crate::engine::lalr::Pushed;
use crate::engine::xml::{
    Ancestors, Canonical, Handler, Name, Origin, StartTag, Whitespace, XmlParser,
};
use crate::{Code, Error, Limit};

/// What has been read since the last tag.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    /// A start tag and white space, which is a literal if the end tag comes next.
    Blank,
    /// The same, but too much to keep.
    HugeBlank,
    /// An end tag and white space.
    Between,
    Text,
    /// Text that was skipped, or that is not RDF.
    Ignored,
    /// The content of an XML literal, tags and all.
    Literal,
    /// The content of a skipped element, with this many open elements in it.
    Skipped(usize),
}

#[derive(Clone)]
pub(super) struct Lexer {
    stacks: Stacks,
    state: State,
    content: Content,
    /// The literal being read.
    text: String,
    canonical: Canonical,
    /// How many elements are open in embedded `rdf:RDF`, itself included.
    rdf_depth: usize,
    found_rdf: bool,
    /// The root element is `rdf:RDF`.
    has_rdf_root: bool,
    root: mixups::Root,
}

impl Lexer {
    pub fn new(state: State) -> Self {
        Self {
            stacks: Stacks::default(),
            state,
            content: Content::Between,
            text: String::new(),
            canonical: Canonical::default(),
            rdf_depth: 0,
            found_rdf: false,
            has_rdf_root: false,
            root: mixups::Root::default(),
        }
    }

    /// Given that just the root is open, whether all that is known is what the root's tag said.
    pub fn is_between_nodes(&self, offset: u64) -> bool {
        self.has_rdf_root
            && self.content == Content::Between
            && self.state.statements.blank_nodes.has_caught_up(offset)
    }

    #[inline(never)]
    fn push(
        &mut self,
        token: Token,
        tag: Option<&Tag<'_>>,
        out: &mut Output<'_>,
    ) -> Result<Pushed> {
        let mut actions = Actions {
            state: &mut self.state,
            tag,
            text: &self.text,
            out,
        };
        self.stacks.push(&mut tables(&mut actions), token)
    }

    #[inline]
    fn push_text(&mut self, out: &mut Output<'_>) -> Result<Pushed> {
        let mut actions = Actions {
            state: &mut self.state,
            tag: None,
            text: "",
            out,
        };
        if self.stacks.try_shift(&tables(&mut actions), Token::Text) {
            return Ok(Pushed::Accepted);
        }
        self.push(Token::Text, None, out)
    }

    /// For a token that the grammar takes wherever it is pushed.
    #[inline]
    fn push_expected(
        &mut self,
        token: Token,
        tag: Option<&Tag<'_>>,
        out: &mut Output<'_>,
    ) -> Result {
        let pushed = self.push(token, tag, out)?;
        debug_assert!(
            pushed == Pushed::Accepted,
            "the grammar has no place for {token:?}"
        );
        Ok(())
    }

    fn expected(&mut self, out: &mut Output<'_>) -> Expected {
        let in_triple_term = self.state.scopes.top().is_triple_term;
        let mut actions = Actions {
            state: &mut self.state,
            tag: None,
            text: "",
            out,
        };
        let tables = tables(&mut actions);
        Expected::new(
            |token| self.stacks.expects(&tables, &token),
            self.content == Content::Text,
            in_triple_term,
        )
    }

    /// The token of a tag that may be the root, may not be RDF, or may show that the document is not.
    #[inline(never)]
    fn outer_token(&mut self, tag: &Tag<'_>, out: &mut Output<'_>) -> Result<Token> {
        let in_host = out.options.embedded && self.rdf_depth == 0;
        let token = if in_host && tag.name() != Term::Rdf {
            Token::Foreign
        } else {
            tag.token()
        };
        if !out.options.embedded {
            self.root.check(tag, out)?;
        }
        if in_host && token != Token::Foreign && self.found_rdf && out.options.separate_blank_nodes
        {
            // The set of `rdf:ID`s stays, since an ID that is used again still makes the same IRI.
            self.state.statements.blank_nodes.next_document();
        }
        if tag.xml.is_root() {
            self.has_rdf_root = token == Token::Rdf;
        }
        Ok(token)
    }

    /// Reports a start tag that the grammar has no place for, and goes on if the mode allows.
    #[cold]
    fn unexpected_tag(&mut self, token: Token, tag: &Tag<'_>, out: &mut Output<'_>) -> Result {
        let expected = self.expected(out);
        let is_node = matches!(token, Token::Bare | Token::Described | Token::NodeOnly);
        if expected.another && is_node {
            let error = messages::second_node(tag, out);
            let error = messages::suggest_cause(error, tag, &expected, out);
            if out.mend(error, "each node is a value of the property")? {
                self.push_expected(Token::Another, None, out)?;
                self.content = Content::Blank;
                return self.push_expected(token, Some(tag), out);
            }
        } else {
            let error = messages::unexpected_element(tag, &expected, out);
            let error = messages::suggest_cause(error, tag, &expected, out);
            if !expected.recovers {
                return Err(error);
            }
            out.skip(error)?;
        }
        self.content = Content::Skipped(0);
        self.push_expected(Token::Dropped, Some(tag), out)
    }

    #[cold]
    fn unexpected_text(
        &mut self,
        offset: u64,
        ancestors: Ancestors<'_, Class>,
        out: &mut Output<'_>,
    ) -> Result {
        let error = messages::unexpected_text(&ancestors, &self.expected(out), offset, out);
        out.skip(error)?;
        self.content = Content::Ignored;
        self.push_expected(Token::Dropped, None, out)
    }

    /// White space before an end tag is over the limit, unless it is only layout.
    #[cold]
    fn end_huge_blank(&mut self, out: &mut Output<'_>) -> Result {
        if self.expected(out).only_elements() {
            return Ok(());
        }
        Self::check_size(usize::MAX, out)
    }

    #[inline]
    fn check_size(size: usize, out: &mut Output<'_>) -> Result {
        out.check_limit(Limit::TokenSize, size, out.marked(), "a literal")
    }
}

impl Handler for Lexer {
    type Class = Class;

    fn classify(name: &Name<Class>) -> Class {
        vocabulary::classify(name)
    }

    #[inline]
    fn start(&mut self, xml: &StartTag<'_, Class>, out: &mut Output<'_>) -> Result {
        match &mut self.content {
            Content::Skipped(depth) => {
                *depth += 1;
                return Ok(());
            }
            Content::Literal => {
                self.canonical.start(xml, &mut self.text);
                return Self::check_size(self.text.len(), out);
            }
            _ => {}
        }
        out.mark(xml.offset);
        let tag = Tag::new(xml);
        if tag.attributes.has(Term::Declaration) {
            for declaration in tag.all(Terms::of(&[Term::Declaration])) {
                if crate::common::terms::iri::is_valid(declaration.value) {
                    out.prefix(declaration.name.declared_prefix(), declaration.value);
                }
            }
        }
        let is_outer = out.options.embedded || xml.is_root() || self.root.is_suspect();
        let mut token = if is_outer {
            self.outer_token(&tag, out)?
        } else {
            tag.token()
        };
        if token == Token::ParseStatements && !out.options.statements_as_graphs {
            token = Token::ParseOther;
        }
        self.text.clear();
        if self.push(token, Some(&tag), out)? == Pushed::Unexpected {
            self.unexpected_tag(token, &tag, out)?;
        } else {
            self.content = match token {
                Token::ParseLiteral | Token::ParseOther => Content::Literal,
                Token::Foreign => Content::Ignored,
                _ => Content::Blank,
            };
        }
        if is_outer && token != Token::Foreign && !matches!(self.content, Content::Skipped(_)) {
            self.rdf_depth += 1;
            self.found_rdf = true;
        }
        Ok(())
    }

    #[inline(always)]
    fn end(&mut self, qname: &str, _: u64, out: &mut Output<'_>) -> Result {
        match self.content {
            Content::Skipped(depth) => {
                self.content = depth
                    .checked_sub(1)
                    .map_or(Content::Between, Content::Skipped);
                return Ok(());
            }
            Content::Literal if self.canonical.depth() > 0 => {
                self.canonical.end(qname, &mut self.text);
                return Self::check_size(self.text.len(), out);
            }
            Content::Literal => self.push_expected(Token::Literal, None, out)?,
            Content::HugeBlank => self.end_huge_blank(out)?,
            _ => {}
        }
        self.content = Content::Between;
        if out.options.embedded {
            self.rdf_depth = self.rdf_depth.saturating_sub(1);
            if self.rdf_depth == 0 {
                self.content = Content::Ignored;
            }
        }
        self.push_expected(Token::End, None, out)
    }

    #[inline(always)]
    fn text(
        &mut self,
        text: &str,
        at: Origin,
        ancestors: Ancestors<'_, Class>,
        out: &mut Output<'_>,
    ) -> Result {
        let size = self.text.len() + text.len();
        match self.content {
            Content::Ignored | Content::Skipped(_) => return Ok(()),
            Content::Literal => {
                Canonical::text(text, &mut self.text);
                return Self::check_size(self.text.len(), out);
            }
            Content::Text => {}
            Content::Blank | Content::HugeBlank | Content::Between => {
                let first = scan::skip_space(text.as_bytes(), 0);
                if first == text.len() {
                    // Whether white space is a literal, and so under the limit, shows later.
                    match self.content {
                        Content::Blank if size > out.options.limit(Limit::TokenSize) => {
                            self.content = Content::HugeBlank
                        }
                        Content::Blank => self.text.push_str(text),
                        _ => {}
                    }
                    return Ok(());
                }
                if self.push_text(out)? == Pushed::Unexpected {
                    return self.unexpected_text(at.at(first), ancestors, out);
                }
                match self.content {
                    Content::HugeBlank => Self::check_size(usize::MAX, out)?,
                    // Only a faulty element has text after a child.
                    Content::Between => {
                        self.content = Content::Ignored;
                        return Ok(());
                    }
                    _ => self.content = Content::Text,
                }
            }
        }
        Self::check_size(size, out)?;
        self.text.push_str(text);
        Ok(())
    }

    fn aside(&mut self, markup: &str, out: &mut Output<'_>) -> Result {
        if self.content == Content::Literal {
            Self::check_size(self.text.len() + markup.len(), out)?;
            self.text.push_str(markup);
        }
        Ok(())
    }

    #[inline]
    fn whitespace(&self) -> Whitespace {
        match self.content {
            Content::Literal | Content::Text => Whitespace::Keep,
            Content::Blank | Content::HugeBlank => Whitespace::DropBeforeStartTag,
            Content::Between | Content::Ignored | Content::Skipped(_) => Whitespace::Drop,
        }
    }

    fn recycle(&mut self, earlier: &mut Self) {
        recycle_text(&mut self.text, &mut earlier.text);
        recycle_text(&mut self.state.scratch, &mut earlier.state.scratch);
        self.state.scopes.recycle(&mut earlier.state.scopes);
    }

    fn next_document(&mut self) {
        self.state.next_document();
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        if !self.found_rdf {
            out.warn(
                Code::NoEmbeddedRdf,
                u64::MAX,
                "the document has no rdf:RDF element",
            );
        }
        Ok(())
    }

    fn wrong_format(&self, start: &str, offset: u64, out: &mut Output<'_>) -> Option<Error> {
        mixups::other_syntax(start, offset, out)
    }

    fn base(&self) -> Option<&Base> {
        self.state.scopes.base_for("").ok()?
    }

    fn split(parser: &XmlParser<Self>) -> Option<&dyn Split> {
        Some(parser)
    }
}
