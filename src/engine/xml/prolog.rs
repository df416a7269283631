//! What stands before and after the root element.

use super::declaration::Declaration;
use super::document::{Document, Phase};
use super::{Handler, Origin, entities};
use crate::common::error::{CodePoint, Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::scan;
use crate::{Code, Error, Limit};

pub(super) const WORD: &str = "text outside the root element";

pub(super) fn word_end(text: &str) -> Option<usize> {
    text.bytes()
        .position(|byte| byte == b'<' || scan::is_space(byte))
}

fn is_web_iri(word: &str) -> bool {
    word.starts_with("http://") || word.starts_with("https://")
}

impl<H: Handler> Document<H> {
    /// Steps from `from` to the next markup, or to a word that `text` cuts.
    #[cold]
    pub(super) fn outside_root(
        &mut self,
        text: &str,
        mut from: usize,
        origin: Origin,
        out: &mut Output<'_>,
    ) -> Result<usize> {
        self.in_word = false;
        loop {
            let at = scan::skip_space(text.as_bytes(), from);
            let offset = origin.at(at);
            let c = match text[at..].chars().next() {
                None | Some('<') => return Ok(at),
                Some(c) => c,
            };
            if c == '\u{FEFF}' && self.phase == Phase::Root {
                self.next_document("a byte-order mark", offset, out)?;
                from = at + c.len_utf8();
                continue;
            }
            if c == 'h' && !matches!(self.phase, Phase::AfterDeclaration | Phase::AfterDoctype) {
                let Some(length) = word_end(&text[at..]) else {
                    self.in_word = true;
                    return Ok(at);
                };
                out.check_limit(Limit::TokenSize, length, offset, WORD)?;
                from = at + length;
                if is_web_iri(&text[at..from]) && text[from..].starts_with(['\n', '\r']) {
                    self.iri_line(offset, out)?;
                    continue;
                }
            }
            return Err(self.stray_text(c, offset, out));
        }
    }

    fn stray_text(&self, first: char, offset: u64, out: &mut Output<'_>) -> Error {
        let side = if self.phase == Phase::Root {
            "after"
        } else {
            "before"
        };
        let message = format!(
            "text {side} the root element, starting with {}",
            CodePoint(first)
        );
        if self.phase == Phase::Start
            && let Some(better) = self.handler.wrong_format(&first.to_string(), offset, out)
        {
            return better;
        }
        out.error(Code::XmlSyntax, offset, message)
    }

    /// GeoNames puts a line with an IRI before each of its documents.
    fn iri_line(&mut self, offset: u64, out: &mut Output<'_>) -> Result {
        let message = "a line with an IRI stands outside the root element";
        let error = out.error(Code::XmlSyntax, offset, message);
        out.mend_or_fail(error, "it is passed over, and a document starts after it")?;
        self.start_anew();
        Ok(())
    }

    fn start_anew(&mut self) {
        if self.phase == Phase::Root {
            self.dtd = super::dtd::Dtd::new(H::UNDECLARED_ENTITY);
            self.dtd_size = 0;
            self.handler.next_document();
        }
        self.phase = Phase::NextStart;
    }

    /// Starts on another document if the root is over, because `what` can only begin one.
    fn next_document(&mut self, what: &str, offset: u64, out: &mut Output<'_>) -> Result {
        if self.phase == Phase::Root {
            let message = format!("{what} follows the end of the root element");
            let error = out.error(Code::MultipleDocuments, offset, message);
            out.mend_or_fail(
                error,
                "it starts another document, with its own blank nodes",
            )?;
            self.start_anew();
        }
        Ok(())
    }

    #[cold]
    pub(super) fn root(&mut self, tag: &str, offset: u64, out: &mut Output<'_>) -> Result {
        if self.phase == Phase::Start
            && let Some(error) = self.handler.wrong_format(tag, offset, out)
        {
            return Err(error);
        }
        self.next_document("a second root element", offset, out)?;
        self.phase = Phase::Root;
        self.root = (offset, (tag.len() as u64).saturating_add(self.dtd_size));
        Ok(())
    }

    #[cold]
    pub(super) fn declaration(
        &mut self,
        markup: &str,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        if self.elements.depth() > 0
            || matches!(self.phase, Phase::AfterDeclaration | Phase::AfterDoctype)
        {
            let message = "an XML declaration is only allowed at the start of the document";
            return out.fail(Code::XmlDeclaration, offset, message);
        }
        self.next_document("a second XML declaration", offset, out)?;
        let declaration = Declaration::parse(markup, offset, out)?;
        if self.phase == Phase::Start {
            let position = out.position(offset);
            if (position.line(), position.column()) != (1, 1) {
                let message = "the XML declaration should be the very first thing in the document";
                out.warn(Code::XmlDeclaration, offset, message);
            }
            self.version = declaration.version;
        }
        declaration.apply_encoding(offset, out)?;
        self.phase = Phase::AfterDeclaration;
        Ok(())
    }

    /// Markup that quick-xml gave no event for: a document type declaration, or a fault.
    #[cold]
    pub(super) fn other_markup(
        &mut self,
        markup: &str,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        let message = match markup.as_bytes() {
            [b'<', b'!', b'D' | b'd', ..] => return self.doctype(markup, offset, out),
            [b'&', ..] => return entities::stray_ampersand(offset, out),
            [b'<', b'?', ..] => "a processing instruction needs a name",
            _ if markup.starts_with("<![CDATA[") => {
                "a CDATA section is only allowed inside an element"
            }
            _ => "\"<!\" starts no comment, CDATA section or document type declaration here",
        };
        out.fail(Code::XmlSyntax, offset, message)
    }

    fn doctype(&mut self, markup: &str, offset: u64, out: &mut Output<'_>) -> Result {
        if self.elements.depth() > 0 || self.phase == Phase::AfterDoctype {
            let message =
                "a document type declaration is only allowed once, before the root element";
            return out.fail(Code::XmlDtd, offset, message);
        }
        if let Some(error) = self.handler.wrong_format(markup, offset, out) {
            return Err(error);
        }
        self.next_document("a second document type declaration", offset, out)?;
        self.phase = Phase::AfterDoctype;
        self.dtd_size = markup.len() as u64;
        self.handler.doctype(markup);
        self.dtd.read(markup, offset, self.version, out)
    }

    pub(super) fn finish(&mut self, tail: &str, out: &mut Output<'_>) -> Result {
        if self.in_word {
            if !is_web_iri(tail) {
                return Err(self.stray_text('h', out.offset(0), out));
            }
            let message = "the input ends with an IRI, and no document after it";
            return out.fail(Code::Truncated, out.offset(0), message);
        }
        if !tail.is_empty() {
            let message = format!("the input ends inside {}", self.unfinished.description());
            return out.fail(Code::Truncated, out.offset(0), message);
        }
        let end = out.offset(0);
        let open = |n| self.elements.open().nth(n).map(Excerpt);
        let message = match (open(0), open(1), self.elements.depth()) {
            (Some(only), None, _) => format!("{only} is"),
            (Some(inner), Some(outer), 2) => format!("{inner} and {outer} are"),
            (Some(inner), Some(outer), depth) => {
                format!("{inner}, {outer} and {} more are", depth - 2)
            }
            (None, ..) => {
                return match self.phase {
                    Phase::Root => self.handler.finish(out),
                    Phase::Start => out.fail(
                        Code::EmptyInput,
                        end,
                        "the input is empty: it has no root element",
                    ),
                    _ => out.fail(
                        Code::Truncated,
                        end,
                        "the input ends before its root element",
                    ),
                };
            }
        };
        out.fail(
            Code::Truncated,
            end,
            format!("the input ends while {message} still open"),
        )
    }
}
