//! The syntax `rdfa-xml`: XHTML, SVG or any other XML.

use std::mem;

use super::page::Page;
use super::token::named_character;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::Base;
use crate::engine::input::Syntax;
use crate::engine::xml::{Ancestors, Handler, Name, Origin, StartTag, Whitespace, XmlParser};
use crate::syntax::html::rdfa::{Host, Tag};
use crate::{Code, Error};

const XHTML: &str = "http://www.w3.org/1999/xhtml";

pub(crate) struct XmlPageParser {
    xml: XmlParser<Events>,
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
        }
    }

    fn page(&mut self) -> &mut Page {
        &mut self.xml.handler_mut().page
    }
}

impl Syntax for XmlPageParser {
    fn feed(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        self.xml.feed(text, out)?;
        let size = self.xml.tail().len();
        self.page().agenda.check_wait(size, out)
    }

    fn proceed(&mut self, out: &mut Output<'_>) -> Result {
        let agenda = &mut self.page().agenda;
        agenda.work(out)?;
        if agenda.is_winding_up || out.is_paused() {
            return Ok(());
        }
        self.xml.proceed(out)
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.page().agenda.refuse_to_wait(out)?;
        self.xml.finish(out)
    }

    fn wind_up(&mut self, error: &mut Error, out: &mut Output<'_>) -> Result {
        if matches!(
            error.code(),
            Code::XmlSyntax | Code::XmlMismatchedTag | Code::XmlDtd
        ) {
            *error = error
                .clone()
                .also_hint("if it is HTML that is not well-formed, use `from=html`");
        }
        self.page().wind_up(error, out)
    }

    fn base(&self) -> Option<&Base> {
        self.xml.handler().page.base()
    }

    fn tail(&self) -> &str {
        self.xml.tail()
    }

    fn awaited(&self) -> Option<&str> {
        self.xml.handler().page.agenda.awaited()
    }

    fn resume(&mut self, document: Result<(&str, &[u8]), &str>, out: &mut Output<'_>) -> Result {
        self.page().agenda.resume(document, out)?;
        self.proceed(out)
    }

    fn may_declare_encoding(&self, lenient: bool) -> bool {
        self.xml.may_declare_encoding(lenient)
    }
}
