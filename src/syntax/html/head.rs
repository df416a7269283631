//! `<base>` holds for the whole page, so RDFa waits here until that is found or the head is over.

use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::text::Lines;
use crate::syntax::html::rdfa::{Foreign, Rdfa, Tag};
use crate::{Limit, Position};

/// A head that needs more than this is taken to have no `<base>`.
pub(super) fn patience(out: &Output<'_>) -> usize {
    out.options.limit(Limit::HeldSize).min(1 << 20)
}

#[derive(Default)]
pub(super) struct Head {
    events: Vec<Event>,
    size: usize,
    depth: usize,
    /// The depth of the outermost open element with a `property`. Other text is in no literal.
    literal: Option<usize>,
}

enum Event {
    Start(HeldTag, Position),
    End,
    Text(String),
    Aside(String),
}

struct HeldTag {
    name: Box<str>,
    html_name: Box<str>,
    foreign: Option<Foreign>,
    attributes: Vec<(Box<str>, Box<str>)>,
}

impl Tag for HeldTag {
    fn name(&self) -> &str {
        &self.name
    }

    fn html_name(&self) -> &str {
        &self.html_name
    }

    fn foreign(&self) -> Option<Foreign> {
        self.foreign
    }

    fn attribute(&self, index: usize) -> Option<(&str, &str)> {
        self.attributes
            .get(index)
            .map(|(name, value)| (&**name, &**value))
    }
}

impl Head {
    pub fn is_full(&self, out: &Output<'_>) -> bool {
        self.size > patience(out)
    }

    fn push(&mut self, event: Event, size: usize) {
        self.size += size_of::<Event>() + size;
        self.events.push(event);
    }

    pub fn start(&mut self, tag: &dyn Tag, out: &mut Output<'_>) {
        self.depth += 1;
        self.literal = self.literal.or(tag.get("property").map(|_| self.depth));
        let held = HeldTag {
            name: tag.name().into(),
            html_name: tag.html_name().into(),
            foreign: tag.foreign(),
            attributes: tag
                .attributes()
                .map(|(n, v)| (n.into(), v.into()))
                .collect(),
        };
        let sizes = tag
            .attributes()
            .map(|(n, v)| n.len() + v.len() + size_of::<[Box<str>; 2]>());
        let size = 2 * tag.name().len() + sizes.sum::<usize>();
        self.push(Event::Start(held, out.position(out.marked())), size);
    }

    pub fn end(&mut self) {
        self.literal.take_if(|depth| *depth == self.depth);
        self.depth = self.depth.saturating_sub(1);
        self.push(Event::End, 0);
    }

    pub fn text(&mut self, text: &str) {
        match self.events.last_mut() {
            _ if self.literal.is_none() || text.is_empty() => {}
            Some(Event::Text(before)) => {
                before.push_str(text);
                self.size += text.len();
            }
            _ => self.push(Event::Text(text.into()), text.len()),
        }
    }

    pub fn aside(&mut self, markup: &str) {
        if self.literal.is_some() {
            self.push(Event::Aside(markup.into()), markup.len());
        }
    }

    /// Passes the events on, each in its own place.
    pub fn replay(self, rdfa: &mut Rdfa, out: &mut Output<'_>) -> Result {
        let mut lines = Lines::default();
        for event in self.events {
            if let Event::Start(_, position) = event {
                lines = Lines::at(position);
            }
            out.elsewhere(&mut lines, |out| match &event {
                Event::Start(tag, _) => rdfa.start(tag, out),
                Event::End => rdfa.end(out),
                Event::Text(text) => rdfa.text(text, out),
                Event::Aside(markup) => rdfa.aside(markup, out),
            })?;
        }
        Ok(())
    }
}
