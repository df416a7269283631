//! Statements are sorted as lines of canonical N-Quads, each with its line feed. This takes them apart
//! again. It is no parser: it knows only the one spelling that our writer has.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr2};
use oxrdf::{
    BlankNodeRef, GraphNameRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, QuadRef, Term,
    TermRef,
};

use crate::common::error::{Excerpt, Result};
use crate::common::text::unescape::{echar, uchar};
use crate::{Code, Error};

/// The lines of `text`.
pub(crate) fn split(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text).map(move |end| {
        let line = &text[start..=end];
        start = end + 1;
        line
    })
}

/// The labels of the blank nodes in `text`, without their `_:`. Those in triple terms are among them.
pub(crate) fn blank_labels(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            match *text.get(at..)? {
                [] => return None,
                [b'<', b'<', b'(', ..] => at += 3,
                [b'<', ..] => at += memchr(b'>', &text[at..])? + 1,
                [b'"', ..] => at = string_end(text, at)? + 1,
                [b'_', b':', ..] => {
                    let start = at + 2;
                    at = start + memchr(b' ', &text[start..])?;
                    return Some(start..at);
                }
                _ => at += 1,
            }
        }
    })
}

#[inline]
pub(crate) fn has_blank_node(line: &[u8]) -> bool {
    // Few lines have a colon after an underscore, and this search is the quicker one.
    memchr::memchr_iter(b'_', line).any(|at| line.get(at + 1) == Some(&b':'))
        && blank_labels(line).next().is_some()
}

/// Appends `text`, but lets `write` append what stands for each blank node's label.
pub(crate) fn relabel(text: &[u8], out: &mut Vec<u8>, mut write: impl FnMut(&[u8], &mut Vec<u8>)) {
    let mut copied = 0;
    for label in blank_labels(text) {
        out.extend_from_slice(&text[copied..label.start]);
        copied = label.end;
        write(&text[label], out);
    }
    out.extend_from_slice(&text[copied..]);
}

/// The index of the quote that closes the one at `opening`.
fn string_end(text: &[u8], opening: usize) -> Option<usize> {
    let mut at = opening + 1;
    loop {
        at += memchr2(b'"', b'\\', text.get(at..)?)?;
        if text[at] == b'"' {
            return Some(at);
        }
        at += 2;
    }
}

/// The statement of a line.
pub(crate) struct Statement<'l> {
    subject: NamedOrBlankNodeRef<'l>,
    predicate: NamedNodeRef<'l>,
    object: Object<'l>,
    graph: GraphNameRef<'l>,
}

enum Object<'l> {
    Borrowed(TermRef<'l>),
    Owned(Term),
}

impl<'l> Statement<'l> {
    /// It fails only if a term was made with no check, and holds what N-Quads cannot carry.
    pub fn read(line: &'l [u8]) -> Result<Self> {
        let text = simdutf8::basic::from_utf8(line).ok();
        text.and_then(|rest| Reader { rest }.statement())
            .ok_or_else(|| {
                let line = String::from_utf8_lossy(line);
                let message = format!("a term of \"{}\" is not valid", Excerpt(line.trim_end()));
                Error::placeless(Code::Inexpressible, message)
            })
    }

    pub fn quad(&self) -> QuadRef<'_> {
        let object = match &self.object {
            Object::Borrowed(term) => *term,
            Object::Owned(term) => term.as_ref(),
        };
        QuadRef::new(self.subject, self.predicate, object, self.graph)
    }
}

struct Reader<'l> {
    rest: &'l str,
}

impl<'l> Reader<'l> {
    fn statement(mut self) -> Option<Statement<'l>> {
        let mut statement = self.triple()?;
        if self.rest != ".\n" {
            statement.graph = self.node()?.into();
        }
        (self.rest == ".\n").then_some(statement)
    }

    fn triple(&mut self) -> Option<Statement<'l>> {
        Some(Statement {
            subject: self.node()?,
            predicate: self.iri()?,
            object: self.object()?,
            graph: GraphNameRef::DefaultGraph,
        })
    }

    fn skip(&mut self, start: &str) -> bool {
        let rest = self.rest.strip_prefix(start);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    /// The text before `end`, which is skipped.
    fn until(&mut self, end: char) -> Option<&'l str> {
        let text;
        (text, self.rest) = self.rest.split_once(end)?;
        Some(text)
    }

    fn iri(&mut self) -> Option<NamedNodeRef<'l>> {
        let iri = self.until('>')?.strip_prefix('<')?;
        self.skip(" ").then_some(NamedNodeRef::new_unchecked(iri))
    }

    fn node(&mut self) -> Option<NamedOrBlankNodeRef<'l>> {
        if self.skip("_:") {
            return Some(BlankNodeRef::new_unchecked(self.until(' ')?).into());
        }
        Some(self.iri()?.into())
    }

    /// The recursion is as deep as the writer's was.
    fn object(&mut self) -> Option<Object<'l>> {
        #[cfg(feature = "rdf-12")]
        if self.skip("<<( ") {
            let inner = self.triple()?;
            let object = match inner.object {
                Object::Borrowed(term) => term.into_owned(),
                Object::Owned(term) => term,
            };
            let triple = oxrdf::Triple::new(inner.subject, inner.predicate, object);
            return self.skip(")>> ").then(|| Object::Owned(triple.into()));
        }
        if !self.rest.starts_with('"') {
            return Some(Object::Borrowed(self.node()?.into()));
        }
        let end = string_end(self.rest.as_bytes(), 0)?;
        let escaped = &self.rest[1..end];
        self.rest = &self.rest[end + 1..];
        Some(match unescape(escaped)? {
            Cow::Borrowed(value) => Object::Borrowed(self.literal(value)?.into()),
            Cow::Owned(value) => Object::Owned(self.literal(&value)?.into_owned().into()),
        })
    }

    /// Reads what follows a literal's value.
    fn literal<'v>(&mut self, value: &'v str) -> Option<LiteralRef<'v>>
    where
        'l: 'v,
    {
        if self.skip("^^") {
            return Some(LiteralRef::new_typed_literal(value, self.iri()?));
        }
        if !self.skip("@") {
            return self
                .skip(" ")
                .then_some(LiteralRef::new_simple_literal(value));
        }
        let tag = self.until(' ')?;
        #[cfg(feature = "rdf-12")]
        for (name, direction) in [
            ("ltr", oxrdf::BaseDirection::Ltr),
            ("rtl", oxrdf::BaseDirection::Rtl),
        ] {
            if let Some(tag) = tag.strip_suffix(name).and_then(|it| it.strip_suffix("--")) {
                return Some(
                    LiteralRef::new_directional_language_tagged_literal_unchecked(
                        value, tag, direction,
                    ),
                );
            }
        }
        Some(LiteralRef::new_language_tagged_literal_unchecked(
            value, tag,
        ))
    }
}

fn unescape(mut rest: &str) -> Option<Cow<'_, str>> {
    if !rest.contains('\\') {
        return Some(rest.into());
    }
    let mut value = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        let (c, length) = match uchar(&rest[at..]) {
            Some((number, length)) => (char::from_u32(number)?, length),
            None => (echar(&rest[at..])?, 2),
        };
        value.push_str(&rest[..at]);
        value.push(c);
        rest = &rest[at + length..];
    }
    Some((value + rest).into())
}
