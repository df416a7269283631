//! Takes the events of a page, whose elements nest properly, and passes them to RDFa and JSON-LD.

use std::sync::Arc;

use super::Extract;
use super::elements::belongs_in_head;
use super::head::{self, Head};
use super::scripts::Scripts;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes, iri};
use crate::common::text::Lines;
use crate::syntax::html::rdfa::{Checked, Host, Rdfa, Tag, check_held};
use crate::syntax::jsonld::{Script, Settings};
use crate::{Code, Error, Position};

pub(crate) struct Page {
    extract: Extract,
    host: Host,
    rdfa: Rdfa,
    pub(super) scripts: Scripts,
    head: Option<Head>,
    /// A `<base>` may yet come in time.
    is_in_head: bool,
    /// The open JSON-LD script, and the depth around it.
    script: Option<(Script, usize)>,
    depth: usize,
    /// Where the page is.
    location: Option<Arc<Base>>,
    /// What its first `<base>` says.
    base: Option<Arc<Base>>,
    has_microdata: bool,
    has_scripts: bool,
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
        Self {
            extract,
            host: Host::Xml,
            scripts: Scripts::new(&blank_nodes, settings),
            rdfa: Rdfa::new(location.clone(), blank_nodes),
            head: None,
            is_in_head: false,
            script: None,
            depth: 0,
            location,
            base: None,
            has_microdata: false,
            has_scripts: false,
        }
    }

    /// Comes before the root element.
    pub(super) fn open(&mut self, host: Host, out: &mut Output<'_>) -> Result {
        self.host = host;
        self.rdfa.set_host(host);
        self.is_in_head = host != Host::Xml;
        self.head = (self.is_in_head && self.extract != Extract::JsonLd).then(Head::default);
        match self.base.take() {
            Some(_) => self.rdfa.rebase(self.location.clone(), out),
            None => Ok(()),
        }
    }

    pub(super) fn next_document(&mut self) {
        self.rdfa.next_document();
    }

    /// The output's mark is at the tag.
    pub(super) fn start(&mut self, tag: &dyn Tag, out: &mut Output<'_>) -> Result {
        match tag.html_name() {
            "base" if self.base.is_none() && self.host != Host::Xml => self.base(tag, out)?,
            "script" if self.script.is_none() && is_jsonld(tag) => {
                self.has_scripts = true;
                let script = Script {
                    text: String::new(),
                    start: out.position(out.marked()),
                    base: self.base.clone().or(self.location.clone()),
                };
                self.script = (self.extract != Extract::Rdfa).then_some((script, self.depth));
            }
            name if self.depth == 1 && name != "head" && !belongs_in_head(name) => {
                self.end_head(out)?
            }
            _ => {}
        }
        self.has_microdata =
            self.has_microdata || !self.has_stated() && tag.get("itemscope").is_some();
        self.depth += 1;
        self.pass(
            |head, out| head.start(tag, out),
            |rdfa, out| rdfa.start(tag, out),
            out,
        )
    }

    /// `name` is as written.
    pub(super) fn end(&mut self, name: &str, out: &mut Output<'_>) -> Result {
        self.depth = self.depth.saturating_sub(1);
        self.pass(|head, _| head.end(), |rdfa, out| rdfa.end(out), out)?;
        if let Some((script, _)) = self.script.take_if(|open| open.1 == self.depth) {
            self.end_script(script, out)?;
        }
        // Under the new base a script may need another context, so this is the last thing to do.
        if self.base.is_some() {
            self.scripts.release(self.base.as_ref(), out)?;
        }
        match self.depth {
            0 => self.flush(out),
            1 if name == "head" => self.end_head(out),
            _ => Ok(()),
        }
    }

    fn end_script(&mut self, script: Script, out: &mut Output<'_>) -> Result {
        if self.is_in_head && self.scripts.held_size() + script.text.len() <= head::patience(out) {
            self.scripts.hold(script, out);
            return Ok(());
        }
        self.release_scripts(out)?;
        self.scripts.read(script, out)
    }

    fn release_scripts(&mut self, out: &mut Output<'_>) -> Result {
        self.is_in_head = false;
        let base = self.base.as_ref().or(self.location.as_ref());
        self.scripts.release(base, out)
    }

    /// Takes a script whose encoding is not known yet, with stand-ins for what is not ASCII.
    pub(super) fn foresee_script(&mut self, text: String, out: &Output<'_>) {
        if self.extract != Extract::Rdfa {
            let base = self.base.clone().or(self.location.clone());
            let start = Position::START;
            self.scripts.rehearse(Script { text, start, base }, out);
        }
    }

    pub(super) fn text(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        self.pass(
            |head, _| head.text(text),
            |rdfa, out| rdfa.text(text, out),
            out,
        )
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
        self.pass(
            |head, _| head.aside(markup),
            |rdfa, out| rdfa.aside(markup, out),
            out,
        )
    }

    #[inline]
    fn pass(
        &mut self,
        hold: impl FnOnce(&mut Head, &mut Output<'_>),
        read: impl FnOnce(&mut Rdfa, &mut Output<'_>) -> Result,
        out: &mut Output<'_>,
    ) -> Result {
        match &mut self.head {
            Some(head) => {
                hold(head, out);
                if head.is_full(out) {
                    self.end_head(out)
                } else {
                    Ok(())
                }
            }
            None if self.extract == Extract::JsonLd => Ok(()),
            None => read(&mut self.rdfa, out),
        }
    }

    fn end_head(&mut self, out: &mut Output<'_>) -> Result {
        self.release_scripts(out)?;
        self.replay_head(out)
    }

    fn replay_head(&mut self, out: &mut Output<'_>) -> Result {
        match self.head.take() {
            Some(head) => head.replay(&mut self.rdfa, out),
            None => Ok(()),
        }
    }

    fn flush(&mut self, out: &mut Output<'_>) -> Result {
        self.end_head(out)?;
        self.rdfa.finish(out)
    }

    /// States what was read before a fatal fault, and gives the first fault of all.
    pub(super) fn fail(&mut self, error: Error, out: &mut Output<'_>) -> Error {
        if error.code() == Code::Stopped {
            return error;
        }
        let flushed = out.elsewhere(&mut Lines::at(error.position()), |out| {
            let released = self.release_scripts(out);
            if released
                .as_ref()
                .is_err_and(|error| error.code() == Code::Stopped)
            {
                return released;
            }
            released.and(self.flush(out))
        });
        flushed.err().unwrap_or(error)
    }

    fn base(&mut self, tag: &dyn Tag, out: &mut Output<'_>) -> Result {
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
        if self.has_stated()
            && self
                .location
                .as_ref()
                .is_some_and(|own| own.as_str() != &**iri)
        {
            let message = "<base> comes after statements, which were read without it";
            let warning = out.error(Code::LateBase, out.marked(), message);
            out.warn_of(warning.with_hint("if they have relative IRIs, give its IRI with --base"));
        }
        self.base = Some(Base::new(iri).into());
        self.rdfa.rebase(self.base.clone(), out)?;
        self.is_in_head = false;
        self.replay_head(out)
    }

    fn has_stated(&self) -> bool {
        self.rdfa.has_stated() || self.scripts.has_stated()
    }

    pub(super) fn finish(&mut self, out: &mut Output<'_>) {
        if self.has_stated() {
            return;
        }
        let what = match self.extract {
            Extract::Rdfa => "RDFa",
            Extract::JsonLd => "JSON-LD",
            Extract::Both => "RDFa or JSON-LD",
        };
        let mut message = format!("the page has no statements in {what}");
        if self.has_microdata {
            message.push_str("; it has Microdata, which is not read");
        }
        let warning = Error::new(Code::NoStatements, Position::START, message);
        out.warn_of(if self.has_scripts && self.extract == Extract::Rdfa {
            warning.with_hint("it has JSON-LD, which --extract rdfa,jsonld reads")
        } else {
            warning
        });
    }
}
