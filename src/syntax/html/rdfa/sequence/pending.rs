//! Literals whose elements have yet to end.

use std::sync::Arc;

use crate::common::error::Result;
use crate::common::output::Output;
use crate::syntax::html::rdfa::element::check_held;
use crate::syntax::html::rdfa::markup::Markup;
use crate::syntax::html::rdfa::term::{Checked, Node};

/// The content so far of the elements whose literals are pending.
#[derive(Default)]
pub(super) struct Literals {
    /// That of an inner one is the end of that of an outer one.
    pub text: String,
    pub open: usize,
    pub markups: Vec<Markup>,
}

/// All of a literal's statements but its value.
pub(super) struct Pending {
    /// Subjects and predicates. A list's cell is made at the start tag, which keeps the order.
    pub places: Vec<(Node, Arc<str>)>,
    pub datatype: Option<Arc<str>>,
    pub language: Option<Checked>,
    pub is_time: bool,
    /// Where its text starts, unless it is markup.
    pub start: Option<usize>,
}

impl Pending {
    pub fn size(&self) -> usize {
        let places = self.places.iter().map(|place| place.1.len());
        places.sum::<usize>() + self.datatype.as_deref().map_or(0, str::len)
    }
}

impl Literals {
    pub fn text(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        if self.open > 0 {
            self.text.push_str(text);
            check_held(self.text.len(), out)?;
        }
        self.markup(|markup| markup.characters(text), out)
    }

    #[inline]
    pub fn markup(&mut self, write: impl Fn(&mut Markup), out: &mut Output<'_>) -> Result {
        let mut size = self.text.len();
        for markup in &mut self.markups {
            write(markup);
            size += markup.text.len();
            check_held(size, out)?;
        }
        Ok(())
    }
}
