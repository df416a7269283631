//! Terms from tokens. Each function gives `None` or `Skipped` after a skipped fault.

use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, Triple, TripleRef};

use super::actions::Actions;
use super::escapes::{self, Within};
use super::state::State;
use super::token::Token;
use super::value::Value;
use super::{messages, words};
use crate::common::error::{CodePoint, Excerpt, Result};
use crate::common::terms::literal::{self, Direction, Kind};
use crate::common::terms::{Node, Span, iri, language};
use crate::{Code, Error, Limit};

impl Actions<'_, '_> {
    #[inline]
    pub(super) fn keep(&mut self, term: impl Into<Value>) {
        self.state.kept = term.into();
    }

    #[inline]
    pub(super) fn kept(&self) -> Value {
        self.state.kept
    }

    pub(super) fn hold(&mut self, term: impl Into<Value>) {
        self.state.held.push(term.into());
    }

    pub(super) fn release(&mut self) -> Value {
        self.state.held.pop().unwrap_or(Value::Skipped)
    }

    /// Gives the kept string, unless it was skipped, its language or datatype.
    #[inline]
    fn qualify(&mut self, new: Kind) {
        if let Value::Literal(_, kind) = &mut self.state.kept {
            *kind = new;
        }
    }

    /// Skips the kept string.
    #[cold]
    fn skip_literal(&mut self, error: Error) -> Result {
        self.keep(Value::Skipped);
        self.out.skip(error)
    }

    /// Makes the token the position of the statements that follow. A line has one position.
    #[inline]
    fn mark(&mut self) {
        if !self.state.is_lines() {
            self.out.mark(self.lexeme.offset);
        }
    }

    // Inlining this and `string` saves 2% of the instructions for Turtle.
    #[inline(always)]
    pub(super) fn iri_ref(&mut self) -> Result<Option<Span>> {
        self.mark();
        let reference = &self.lexeme.text[1..self.lexeme.text.len() - 1];
        if self.lexeme.plain {
            return self.state.arena.push(reference, self.out).map(Some);
        }
        self.odd_iri_ref(reference)
    }

    /// The IRI of a directive.
    pub(super) fn declared_iri(&mut self) -> Result<Option<Span>> {
        let (reference, base) = (&self.lexeme.text[1..], self.state.base.as_ref());
        iri::charge(reference, base, self.lexeme.offset, self.out)?;
        self.iri_ref()
    }

    #[inline(never)]
    fn odd_iri_ref(&mut self, reference: &str) -> Result<Option<Span>> {
        let offset = self.lexeme.offset;
        if self.state.arena.len() == 0
            && reference.contains(' ')
            && let Some(error) = messages::other_syntax(self.lexeme, self.state.format, self.out)
            && self.out.is_on_first_line(error.position())
        {
            return Err(error);
        }
        if !reference.contains('\\') {
            return self.resolve(reference);
        }
        let mut unescaped = std::mem::take(&mut self.state.scratch);
        unescaped.clear();
        let sound =
            escapes::unescape(reference, offset + 1, Within::Iri, &mut unescaped, self.out)?;
        let iri = if sound {
            self.resolve(&unescaped)
        } else {
            Ok(None)
        };
        self.state.scratch = unescaped;
        iri
    }

    fn resolve(&mut self, reference: &str) -> Result<Option<Span>> {
        let is_lines = self.state.is_lines();
        let State { arena, base, .. } = self.state;
        let (start, place) = (arena.len(), ("the term", self.lexeme.offset));
        let usual = base.as_ref().filter(|_| !is_lines);
        let mut appended = iri::append(reference, usual, place, &mut arena.text, self.out);
        if is_lines && matches!(&appended, Err(error) if error.code() == Code::RelativeIri) {
            let message = format!(
                "the term \"{}\" is relative, and {} has only absolute IRIs",
                Excerpt(reference),
                self.state.format
            );
            let error = self.out.error(Code::RelativeIri, place.1, message);
            // Where a dump lies says nothing of what its IRIs meant.
            appended = match base.as_ref().filter(|_| self.out.options.base_is_given) {
                None => Err(error.with_hint("to resolve it, use `lenient base:IRI`")),
                base => self
                    .out
                    .mend_or_fail(error, "it is resolved against the base")
                    .and_then(|()| iri::append(reference, base, place, &mut arena.text, self.out)),
            };
        }
        match appended {
            Ok(()) => arena.close(start, self.out).map(Some),
            Err(error) => self.out.skip(error).map(|()| None),
        }
    }

    /// Whether a local name or a label is sound, or may be read all the same.
    fn check_name(&mut self, start: usize) -> Result<bool> {
        let Some((at, c)) = words::stray(&self.lexeme.text[start..]) else {
            return Ok(true);
        };
        let offset = self.lexeme.offset + (start + at) as u64;
        let (name, shown) = (Excerpt(self.lexeme.text), CodePoint(c));
        let message = if c.is_ascii() {
            format!("the name {name} has an escape of {shown}, which names do not allow")
        } else {
            format!("the name {name} has {shown} where names do not allow it")
        };
        let error = self.out.error(Code::InvalidToken, offset, message);
        self.out
            .mend(error, "the character is read as part of the name")
    }

    #[inline]
    pub(super) fn prefixed_name(&mut self) -> Result<Option<Span>> {
        self.out.mark(self.lexeme.offset);
        let State { arena, recent, .. } = self.state;
        if self.lexeme.plain
            && let Some((namespace, local)) = recent.expand(self.lexeme.text)
        {
            let start = arena.len();
            arena.text.push_str(namespace);
            arena.text.push_str(local);
            return arena.close(start, self.out).map(Some);
        }
        self.look_up_name()
    }

    #[inline(never)]
    fn look_up_name(&mut self) -> Result<Option<Span>> {
        let text = self.lexeme.text;
        let colon = text.bytes().position(|byte| byte == b':').unwrap_or(0);
        if !self.lexeme.plain && !self.check_name(colon + 1)? {
            return Ok(None);
        }
        let (prefix, local) = (&text[..colon], &text[colon + 1..]);
        let State {
            arena,
            prefixes,
            recent,
            ..
        } = self.state;
        let Some(namespace) = prefixes.get(prefix) else {
            let prefix = Excerpt(prefix);
            let message = format!(
                "the prefix \"{prefix}:\" is not declared: @prefix {prefix}: <...> . is missing"
            );
            let error = self
                .out
                .error(Code::UndefinedPrefix, self.lexeme.offset, message);
            return self.out.skip(error).map(|()| None);
        };
        if namespace.takes_any_name {
            recent.remember(text, &namespace.iri);
        }
        let start = arena.len();
        arena.text.push_str(&namespace.iri);
        if self.lexeme.escaped {
            arena.text.extend(local.split('\\'));
        } else {
            arena.text.push_str(local);
        }
        if self.lexeme.plain && namespace.takes_any_name || iri::is_plain(&arena.text[start..]) {
            return arena.close(start, self.out).map(Some);
        }
        let expanded = arena.text.split_off(start);
        self.resolve(&expanded)
    }

    pub(super) fn rdf_type(&mut self) -> Result<Option<Span>> {
        self.state
            .arena
            .push(rdf::TYPE.as_str(), self.out)
            .map(Some)
    }

    #[inline]
    pub(super) fn blank_node(&mut self) -> Result<Option<Node>> {
        self.mark();
        let label = &self.lexeme.text["_:".len()..];
        let is_ascii = label.is_ascii();
        if !is_ascii && !self.check_name("_:".len())? {
            return Ok(None);
        }
        let State {
            arena, blank_nodes, ..
        } = self.state;
        let start = arena.len();
        if is_ascii || words::stray(label).is_none() {
            blank_nodes.append_legal(label, &mut arena.text);
        } else {
            blank_nodes.append(label, &mut arena.text);
        }
        Ok(Some(Node::Blank(arena.close(start, self.out)?)))
    }

    pub(super) fn fresh_node(&mut self) -> Result<Node> {
        let number = self.state.blank_nodes.generate_at(self.lexeme.offset);
        self.state
            .arena
            .generated_node(number, &self.state.blank_nodes, self.out)
    }

    #[inline(always)]
    pub(super) fn string(&mut self) -> Result {
        self.mark();
        let quotes = if self.lexeme.token == Token::StringLong {
            3
        } else {
            1
        };
        let text = &self.lexeme.text[quotes..self.lexeme.text.len() - quotes];
        let arena = &mut self.state.arena;
        if !self.lexeme.escaped {
            self.state.kept = Value::Literal(arena.push(text, self.out)?, Kind::Simple);
            return Ok(());
        }
        let start = arena.len();
        let sound = escapes::unescape(
            text,
            self.lexeme.offset + quotes as u64,
            Within::String,
            &mut arena.text,
            self.out,
        )?;
        let literal = Value::Literal(arena.close(start, self.out)?, Kind::Simple);
        self.keep(if sound { literal } else { Value::Skipped });
        Ok(())
    }

    #[inline]
    pub(super) fn tagged(&mut self) -> Result {
        if !self.lexeme.plain {
            return self.odd_tagged();
        }
        let tag = self.state.arena.push(&self.lexeme.text[1..], self.out)?;
        self.qualify(Kind::Tagged(tag, None));
        Ok(())
    }

    #[inline(never)]
    fn odd_tagged(&mut self) -> Result {
        let (mut tag, offset) = (&self.lexeme.text[1..], self.lexeme.offset);
        let mut direction = None;
        if tag.len() > 2
            && let Some((language, written)) = tag.split_once("--")
        {
            tag = language;
            direction = Direction::parse(written);
            if direction.is_none() {
                let message = format!(
                    "the base direction is \"{}\", but must be \"ltr\" or \"rtl\"",
                    Excerpt(written)
                );
                let error = self.out.error(Code::InvalidDirection, offset, message);
                return self.skip_literal(error);
            }
            literal::require_rdf_12("a base direction", offset, self.out)?;
        }
        let arena = &mut self.state.arena;
        let start = arena.len();
        if let Err(error) = language::append(tag, offset, &mut arena.text, self.out) {
            return self.skip_literal(error);
        }
        let kind = Kind::Tagged(arena.close(start, self.out)?, direction);
        self.qualify(kind);
        Ok(())
    }

    #[inline]
    pub(super) fn typed(&mut self, datatype: Option<Span>) -> Result {
        let (Value::Literal(..), Some(datatype)) = (self.kept(), datatype) else {
            self.keep(Value::Skipped);
            return Ok(());
        };
        if !literal::needs_language(self.state.arena.get(datatype)) {
            let kind = Kind::written(datatype, &mut self.state.arena, self.out)?;
            self.qualify(kind);
            return Ok(());
        }
        let message =
            "a literal with the datatype rdf:langString or rdf:dirLangString needs a language tag";
        let error = self
            .out
            .error(Code::LangStringDatatype, self.lexeme.offset, message);
        if !self.out.mend(error, "the datatype is ignored")? {
            self.keep(Value::Skipped);
        }
        Ok(())
    }

    /// A number or a boolean.
    pub(super) fn bare_literal(&mut self, datatype: NamedNodeRef<'static>) -> Result {
        self.mark();
        let arena = &mut self.state.arena;
        self.state.kept = Value::Literal(
            arena.push(self.lexeme.text, self.out)?,
            Kind::Typed(arena.push(datatype.as_str(), self.out)?),
        );
        Ok(())
    }

    /// At `<<(` or `<<`.
    pub(super) fn open_triple(&mut self) -> Result {
        self.check_triple_term(self.state.triple_depth)?;
        self.state.triple_depth += 1;
        Ok(())
    }

    /// Whether triple terms may nest one deeper than `depth`.
    pub(super) fn check_triple_term(&mut self, depth: usize) -> Result {
        let offset = self.lexeme.offset;
        literal::require_rdf_12("a triple term, reifier or annotation", offset, self.out)?;
        self.out.check_limit(
            Limit::TripleDepth,
            depth + 1,
            offset,
            "the nesting of triple terms",
        )
    }

    /// Closes what [`open_triple`](Self::open_triple) opened.
    pub(super) fn close_triple(&mut self, object: Value) -> Option<Triple> {
        let predicate = match self.release() {
            Value::Node(Node::Iri(iri)) => Some(iri),
            _ => None,
        };
        let subject = self.release().node();
        self.state.triple_depth -= 1;
        let triple = self
            .state
            .triple(subject, predicate, object)
            .map(TripleRef::into_owned);
        if let Value::Triple(index) = object {
            self.state.triples.truncate(index as usize);
        }
        triple
    }

    /// Makes a triple term of two held terms and the kept one.
    pub(super) fn triple_term(&mut self) {
        let Some(triple) = self.close_triple(self.kept()) else {
            return self.keep(Value::Skipped);
        };
        self.state.triples.push(triple);
        self.keep(Value::Triple(self.state.triples.len() as u32 - 1));
    }
}
