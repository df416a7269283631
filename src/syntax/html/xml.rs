//! The syntax `rdfa-xml`: XHTML, SVG or any other XML.

use std::mem;

use memchr::{memchr, memmem};

use super::page::Page;
use super::token::named_character;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::engine::input::Syntax;
use crate::engine::xml::{Ancestors, Handler, Name, Origin, StartTag, Whitespace, XmlParser};
use crate::syntax::html::rdfa::{Host, Tag};
use crate::{Code, Error};

const XHTML: &str = "http://www.w3.org/1999/xhtml";

pub(crate) struct XmlPageParser {
    xml: XmlParser<Events>,
    /// The text that came during a pause.
    held: String,
    /// A fault in the bytes after that.
    malformed: Option<Error>,
}

struct Events {
    page: Page,
    has_rdfa_doctype: bool,
}

impl Tag for StartTag<'_, bool> {
    fn name(&self) -> &str {
        &self.name.qname
    }

    fn html_name(&self) -> &str {
        if self.name.class {
            self.name.local()
        } else {
            ""
        }
    }

    fn attribute(&self, index: usize) -> Option<(&str, &str)> {
        let attribute = (index < self.attribute_count()).then(|| self.attribute(index))?;
        Some((&attribute.name.qname, attribute.value))
    }
}

impl Handler for Events {
    /// Whether the name is XHTML's.
    type Class = bool;

    const UNDECLARED_ENTITY: Option<fn(&str) -> Option<String>> = Some(named_character);

    fn classify(name: &Name<bool>) -> bool {
        name.namespace() == XHTML
    }

    fn doctype(&mut self, markup: &str) {
        self.has_rdfa_doctype = markup.contains("//DTD XHTML+RDFa");
    }

    fn start(&mut self, tag: &StartTag<'_, bool>, out: &mut Output<'_>) -> Result {
        out.mark(tag.offset);
        if tag.is_root() {
            let version = (tag as &dyn Tag).get("version").unwrap_or_default();
            let is_xhtml1 =
                mem::take(&mut self.has_rdfa_doctype) || version.starts_with("XHTML+RDFa");
            let host = match tag.html_name() {
                "html" if is_xhtml1 => Host::Xhtml1,
                "html" => Host::Xhtml5,
                _ => Host::Xml,
            };
            self.page.open(host, out)?;
        }
        self.page.start(tag, out)
    }

    fn end(&mut self, qname: &str, _: u64, out: &mut Output<'_>) -> Result {
        self.page.end(qname, out)
    }

    fn text(
        &mut self,
        text: &str,
        at: Origin,
        _: Ancestors<'_, Self::Class>,
        out: &mut Output<'_>,
    ) -> Result {
        self.page.text(text, out)?;
        self.page.source(text, at.at(0), out)
    }

    fn aside(&mut self, markup: &str, out: &mut Output<'_>) -> Result {
        self.page.aside(markup, out)
    }

    fn whitespace(&self) -> Whitespace {
        Whitespace::Keep
    }

    fn next_document(&mut self) {
        self.page.next_document();
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.page.finish(out);
        Ok(())
    }

    fn wrong_format(&self, _: &str, _: u64, _: &mut Output<'_>) -> Option<Error> {
        None
    }
}

impl XmlPageParser {
    pub fn new(page: Page) -> Self {
        let events = Events {
            page,
            has_rdfa_doctype: false,
        };
        Self {
            xml: XmlParser::new(events),
            held: String::new(),
            malformed: None,
        }
    }

    fn page(&mut self) -> &mut Page {
        &mut self.xml.handler_mut().page
    }

    #[cold]
    fn fail(&mut self, error: Error, out: &mut Output<'_>) -> Error {
        let error = self.page().fail(error, out);
        match error.code() {
            Code::XmlSyntax | Code::XmlMismatchedTag | Code::XmlDtd => {
                error.also_hint("if it is HTML that is not well-formed, use --from html")
            }
            _ => error,
        }
    }

    /// The XML layer cannot pause, so it is fed up to each place where a script may be read: the end
    /// of a script or of `<base>`, and any tag while scripts wait for that. The first `>` is such a
    /// place too, since its tag may have started in the text before.
    fn read(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        let (bytes, mut read, mut name) = (text.as_bytes(), 0, Some(0));
        while read < text.len() && self.awaited().is_none() {
            let end = name.and_then(|name| Some(name + memchr(b'>', &bytes[name..])? + 1));
            let end = end.unwrap_or(text.len());
            self.xml.feed(&text[read..end], out)?;
            read = end;
            name = if self.page().scripts.held_size() > 0 {
                Some(read)
            } else {
                memmem::find(&bytes[read..], b"script").map(|at| read + at)
            };
        }
        self.held.push_str(&text[read..]);
        let size = self.held.len();
        self.page().scripts.check_pause(size, out)
    }
}

impl Syntax for XmlPageParser {
    fn feed(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        self.read(text, out).map_err(|error| self.fail(error, out))
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        let finished = self
            .page()
            .scripts
            .finish(out)
            .and_then(|()| self.xml.finish(out));
        finished.map_err(|error| self.fail(error, out))
    }

    fn tail(&self) -> &str {
        if self.held.is_empty() {
            self.xml.tail()
        } else {
            &self.held
        }
    }

    fn skip_malformed(&mut self, error: Error, out: &mut Output<'_>) -> Result {
        if self.awaited().is_none() {
            return Err(self.fail(error, out));
        }
        Err(self.malformed.insert(error).clone())
    }

    fn awaited(&self) -> Option<&str> {
        self.xml.handler().page.scripts.awaited()
    }

    fn resume(&mut self, document: Result<(&str, &[u8]), &str>, out: &mut Output<'_>) -> Result {
        let held = mem::take(&mut self.held);
        let read = self
            .page()
            .scripts
            .resume(document, out)
            .and_then(|()| self.read(&held, out));
        let result = match &self.malformed {
            Some(error) if read.is_ok() && self.awaited().is_none() => Err(error.clone()),
            _ => read,
        };
        result.map_err(|error| self.fail(error, out))
    }
}
