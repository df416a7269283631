//! `<base>` holds for the whole page, so RDFa and Microdata wait here until that is found or the head is over.

use super::event::Event;
use super::rdfa::Tag;
use crate::common::output::Output;
use crate::{Limit, Position};

/// A head that needs more than this is taken to have no `<base>`.
pub(super) fn patience(out: &Output<'_>) -> usize {
    out.options.limit(Limit::HeldSize).min(1 << 20)
}

#[derive(Default)]
pub(super) struct Head {
    /// Each with the place of the latest start tag.
    pub events: Vec<(Event, Position)>,
    size: usize,
    depth: usize,
    /// The depth of the outermost open element with a property. Other text is in no literal.
    literal: Option<usize>,
}

impl Head {
    pub fn is_full(&self, out: &Output<'_>) -> bool {
        self.size > patience(out)
    }

    fn push(&mut self, event: Event, position: Position) {
        self.size += event.size();
        self.events.push((event, position));
    }

    fn latest_tag(&self) -> Position {
        self.events.last().map_or(Position::START, |last| last.1)
    }

    pub fn start(&mut self, tag: &dyn Tag, out: &mut Output<'_>) {
        self.depth += 1;
        let property = tag.get("property").or_else(|| tag.get("itemprop"));
        self.literal = self.literal.or(property.map(|_| self.depth));
        self.push(Event::start(tag), out.position(out.marked()));
    }

    pub fn end(&mut self) {
        self.literal.take_if(|depth| *depth == self.depth);
        self.depth = self.depth.saturating_sub(1);
        self.push(Event::End, self.latest_tag());
    }

    pub fn text(&mut self, text: &str) {
        match self.events.last_mut() {
            _ if self.literal.is_none() || text.is_empty() => {}
            Some((Event::Text(before), _)) => {
                before.push_str(text);
                self.size += text.len();
            }
            _ => self.push(Event::Text(text.into()), self.latest_tag()),
        }
    }

    pub fn aside(&mut self, markup: &str) {
        if self.literal.is_some() {
            self.push(Event::Aside(markup.into()), self.latest_tag());
        }
    }
}
