//! Takes the events of a page, whose elements nest properly, and passes them to its readers.

use std::sync::Arc;

use super::Extract;
use super::agenda::{Agenda, Task};
use super::elements::belongs_in_head;
use super::event::Event;
use super::head::{self, Head};
use super::rdfa::{Checked, Host, Tag, check_held};
use super::readers::Readers;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes, iri};
use crate::syntax::jsonld::{Script, ScriptReader, Settings};
use crate::{Code, Error, Position};

pub(crate) struct Page {
    extract: Extract,
    host: Host,
    pub(super) agenda: Agenda,
    head: Option<Head>,
    /// The scripts of the head, and the bytes in them.
    held_scripts: Vec<Script>,
    held_size: usize,
    /// A `<base>` may yet come in time.
    is_in_head: bool,
    /// The open JSON-LD script, and the depth around it.
    script: Option<(Script, usize)>,
    depth: usize,
    /// Where the page is.
    location: Option<Arc<Base>>,
    /// What its first `<base>` says.
    base: Option<Arc<Base>>,
    /// The first item, if Microdata is not wanted.
    unread_item: Option<Position>,
    has_scripts: bool,
}

/// Where the next event for RDFa and Microdata goes.
enum Route<'a> {
    Head(&'a mut Head),
    Direct(&'a mut Readers),
    Agenda,
    /// Neither is wanted.
    Nowhere,
}

pub(super) fn is_jsonld(tag: &dyn Tag) -> bool {
    let essence = tag.get("type").and_then(|value| value.split(';').next());
    essence.is_some_and(|name| {
        name.trim_ascii()
            .eq_ignore_ascii_case("application/ld+json")
    })
}

impl Page {
    pub fn new(
        base: Option<Base>,
        blank_nodes: BlankNodes,
        settings: Arc<Settings>,
        extract: Extract,
    ) -> Self {
        let location = base.map(Arc::new);
        let scripts = ScriptReader::new(&blank_nodes, settings);
        Self {
            extract,
            host: Host::Xml,
            agenda: Agenda::new(
                Readers::new(location.clone(), blank_nodes, extract),
                scripts,
            ),
            head: None,
            held_scripts: Vec::new(),
            held_size: 0,
            is_in_head: false,
            script: None,
            depth: 0,
            location,
            base: None,
            unread_item: None,
            has_scripts: false,
        }
    }

    pub(super) fn base(&self) -> Option<&Base> {
        self.base.as_deref()
    }

    fn base_in_force(&self) -> Option<Arc<Base>> {
        self.base.clone().or_else(|| self.location.clone())
    }

    /// Comes before the root element.
    pub(super) fn open(&mut self, host: Host, out: &mut Output<'_>) -> Result {
        self.host = host;
        self.agenda.readers.set_host(host);
        self.is_in_head = host != Host::Xml;
        self.head = (self.is_in_head && self.extract != Extract::JsonLd).then(Head::default);
        match self.base.take() {
            Some(_) => self.agenda.readers.rebase(self.location.clone(), out),
            None => Ok(()),
        }
    }

    pub(super) fn next_document(&mut self) {
        self.agenda.readers.rdfa.next_document();
    }

    /// The output's mark is at the tag.
    pub(super) fn start(&mut self, tag: &dyn Tag, out: &mut Output<'_>) -> Result {
        match tag.html_name() {
            "base" if self.base.is_none() && self.host != Host::Xml => self.set_base(tag, out)?,
            "script" if self.script.is_none() && is_jsonld(tag) => {
                self.has_scripts = true;
                let script = Script {
                    text: String::new(),
                    start: out.position(out.marked()),
                    base: self.base_in_force(),
                };
                self.script = self
                    .extract
                    .has(Extract::JsonLd)
                    .then_some((script, self.depth));
            }
            name if self.depth == 1 && name != "head" && !belongs_in_head(name) => self.end_head(),
            _ => {}
        }
        if self.unread_item.is_none()
            && !self.extract.has(Extract::Microdata)
            && tag.get("itemscope").is_some()
        {
            self.unread_item = Some(out.position(out.marked()));
        }
        self.depth += 1;
        match self.route(out) {
            Route::Head(head) => head.start(tag, out),
            Route::Direct(readers) => return readers.start(tag, out),
            Route::Agenda => self.defer(Event::start(tag), out),
            Route::Nowhere => {}
        }
        self.work(out)
    }

    /// `name` is as written.
    pub(super) fn end(&mut self, name: &str, out: &mut Output<'_>) -> Result {
        self.depth = self.depth.saturating_sub(1);
        match self.route(out) {
            Route::Head(head) => head.end(),
            Route::Direct(readers) => readers.end(out)?,
            Route::Agenda => self.defer(Event::End, out),
            Route::Nowhere => {}
        }
        if let Some((script, _)) = self.script.take_if(|open| open.1 == self.depth) {
            self.end_script(script, out);
        }
        match self.depth {
            0 => self.end_page(out.position(out.marked())),
            1 if name == "head" => self.end_head(),
            _ => {}
        }
        self.work(out)
    }

    fn end_script(&mut self, script: Script, out: &Output<'_>) {
        self.held_size += size_of::<Script>() + script.text.len();
        if self.is_in_head && self.held_size <= head::patience(out) {
            self.agenda.add(Task::Rehearsal(script.clone()));
            self.held_scripts.push(script);
        } else {
            self.release_scripts();
            self.agenda.add(Task::Script(script));
        }
    }

    fn release_scripts(&mut self) {
        self.is_in_head = false;
        self.held_size = 0;
        for script in std::mem::take(&mut self.held_scripts) {
            let base = self.base_in_force();
            self.agenda.add(Task::Script(Script { base, ..script }));
        }
    }

    /// Takes a script whose encoding is not known yet, with stand-ins for what is not ASCII.
    pub(super) fn foresee_script(&mut self, text: String, out: &mut Output<'_>) {
        if self.extract.has(Extract::JsonLd) {
            let (start, base) = (Position::START, self.base_in_force());
            self.agenda
                .add(Task::Rehearsal(Script { text, start, base }));
            // The rehearsal is done when the parser goes on.
            out.force_pause();
        }
    }

    pub(super) fn text(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        match self.route(out) {
            Route::Head(head) => head.text(text),
            Route::Direct(readers) => return readers.text(text, out),
            Route::Agenda => self.defer(Event::Text(text.into()), out),
            Route::Nowhere => {}
        }
        self.work(out)
    }

    /// Comes beside [`text`](Self::text), with the line ends as written if they can be had.
    pub(super) fn source(&mut self, text: &str, offset: u64, out: &mut Output<'_>) -> Result {
        let Some((script, _)) = &mut self.script else {
            return Ok(());
        };
        if script.text.is_empty() {
            script.start = out.position(offset);
        }
        script.text.push_str(text);
        check_held(script.text.len(), out)
    }

    /// A comment or processing instruction.
    pub(super) fn aside(&mut self, markup: &str, out: &mut Output<'_>) -> Result {
        match self.route(out) {
            Route::Head(head) => head.aside(markup),
            Route::Direct(readers) => return readers.aside(markup, out),
            Route::Agenda => self.defer(Event::Aside(markup.into()), out),
            Route::Nowhere => {}
        }
        self.work(out)
    }

    #[inline]
    fn route(&mut self, out: &Output<'_>) -> Route<'_> {
        match &mut self.head {
            Some(head) => Route::Head(head),
            None if self.extract == Extract::JsonLd => Route::Nowhere,
            None if self.agenda.is_clear(out) => Route::Direct(&mut self.agenda.readers),
            None => Route::Agenda,
        }
    }

    fn defer(&mut self, event: Event, out: &mut Output<'_>) {
        self.agenda
            .add(Task::Event(event, out.position(out.marked())));
    }

    fn work(&mut self, out: &mut Output<'_>) -> Result {
        if self.head.as_ref().is_some_and(|head| head.is_full(out)) {
            self.end_head();
        }
        self.agenda.work(out)
    }

    fn end_head(&mut self) {
        self.release_scripts();
        for (event, position) in self.head.take().unwrap_or_default().events {
            self.agenda.add(Task::Head(event, position));
        }
    }

    fn end_page(&mut self, position: Position) {
        self.end_head();
        self.agenda.add(Task::Finish(position));
    }

    /// States what was read before a fatal fault.
    pub(super) fn wind_up(&mut self, error: &Error, out: &mut Output<'_>) -> Result {
        self.agenda.is_winding_up = true;
        self.end_page(error.position());
        self.agenda.work(out)
    }

    fn set_base(&mut self, tag: &dyn Tag, out: &mut Output<'_>) -> Result {
        // What this tag has closed was read under the old base.
        out.without_pausing(|out| self.agenda.work(out))?;
        let Some(href) = tag.get("href") else {
            return Ok(());
        };
        let iri = Checked::iri(href, self.location.as_deref(), "the base", out)?;
        // The page may need no base, and a relative IRI that does will say so.
        if self.location.is_none() && !iri::has_scheme(href.trim_ascii()) {
            return Ok(());
        }
        let Some(iri) = iri.settle(self.host, out)? else {
            return Ok(());
        };
        if self.agenda.has_stated()
            && self
                .location
                .as_ref()
                .is_some_and(|own| own.as_str() != &**iri)
        {
            let message = "<base> comes after statements, which were read without it";
            let warning = out.error(Code::LateBase, out.marked(), message);
            out.warn_of(warning.with_hint("if they have relative IRIs, give its IRI with `base`"));
        }
        self.base = Some(Base::new(iri).into());
        self.agenda.readers.rebase(self.base.clone(), out)?;
        self.end_head();
        Ok(())
    }

    pub(super) fn finish(&mut self, out: &mut Output<'_>) {
        const READS_MICRODATA: &str = "`extract=rdfa,jsonld,microdata` reads it";
        if self.agenda.has_stated() {
            // Any other choice than the default shows that the user wants no more.
            if let Some(position) = self.unread_item.filter(|_| self.extract == Extract::Both) {
                let message = "the page has Microdata, which is passed over";
                let warning = Error::new(Code::UnreadMicrodata, position, message);
                out.warn_of(warning.with_hint(READS_MICRODATA));
            }
            return;
        }
        let what = match self.extract {
            Extract::Rdfa => "RDFa",
            Extract::JsonLd => "JSON-LD",
            Extract::Both => "RDFa or JSON-LD",
            Extract::Microdata => "Microdata",
            Extract::RdfaAndMicrodata => "RDFa or Microdata",
            Extract::JsonLdAndMicrodata => "JSON-LD or Microdata",
            Extract::All => "RDFa, JSON-LD or Microdata",
        };
        let mut message = format!("the page has no statements in {what}");
        if self.unread_item.is_some() {
            message.push_str("; it has Microdata, which is passed over");
        }
        let warning = Error::new(Code::NoStatements, Position::START, message);
        out.warn_of(if self.unread_item.is_some() {
            warning.with_hint(READS_MICRODATA)
        } else if self.has_scripts && !self.extract.has(Extract::JsonLd) {
            warning.with_hint("it has JSON-LD, which `extract=rdfa,jsonld` reads")
        } else {
            warning
        });
    }
}
