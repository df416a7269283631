//! The text of a draft, with the gaps between tokens and the markup of XML.

use super::plan::{Chars, Element, Layout, Plan, chars};
use crate::common::text::escape::{self, Radix};
use crate::common::text::scan::Block;
use crate::syntax::annotated::program::Input;

/// Deeper elements are indented no further.
const MAX_INDENT: usize = 32;

pub(super) struct Pen<'g> {
    plan: &'g Plan,
    pub text: String,
    pub state: State<'g>,
}

/// All that has to be put back, with the length, to take text back.
#[derive(Clone, Copy, Default)]
pub(super) struct State<'g> {
    /// What the parts that have just ended would go on with, and what could come between.
    more: Chars,
    spacer: Option<(&'g str, Chars)>,
    token_start: usize,
    /// Inside a token, whether any of it has been put.
    in_token: Option<bool>,
    depth: usize,
    is_in_attribute: bool,
    is_indenting: bool,
}

/// An element whose content is being written.
pub(super) struct Entered {
    /// Where the content starts in the text.
    start: usize,
    was_indenting: bool,
}

impl<'g> Pen<'g> {
    pub fn new(plan: &'g Plan) -> Self {
        let text = match plan.layout {
            Layout::Xml(_) => "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n",
            _ => "",
        };
        Self {
            plan,
            text: text.into(),
            state: State::default(),
        }
    }

    pub fn finish(mut self) -> String {
        if let Layout::Xml(_) = self.plan.layout {
            self.text.push('\n');
        }
        self.text
    }

    /// Notes that what has just been put would go on with these, if they came next.
    #[inline]
    pub fn leave_open(&mut self, more: Chars) {
        self.state.more |= more;
    }

    /// Notes a text that may stand here. It is put only if it keeps two parts from running together.
    #[inline]
    pub fn offer(&mut self, spacer: Option<&'g str>) {
        if self.state.spacer.is_none() && self.state.more != 0 {
            let more = self.state.more;
            self.state.spacer = spacer
                .filter(|it| !starts_with(it, more))
                .map(|it| (it, more));
        }
    }

    #[inline]
    pub fn put(&mut self, text: &str) {
        if text.is_empty() {
            return;
        } else if let Some((spacer, more)) = self.state.spacer.take()
            && starts_with(text, more)
        {
            self.put_plainly(spacer);
        }
        self.state.more = 0;
        self.put_plainly(text);
    }

    #[inline]
    fn put_plainly(&mut self, text: &str) {
        match &self.plan.layout {
            Layout::Characters => self.text.push_str(text),
            Layout::Tokens { gap, is_always } => self.put_token(text, gap, *is_always),
            Layout::Xml(_) => escape(text, self.state.is_in_attribute, &mut self.text),
        }
    }

    fn put_token(&mut self, text: &str, gap: &str, is_always: bool) {
        let Some(first) = text.chars().next() else {
            return;
        };
        if self.state.in_token != Some(true) {
            let last = self.text.chars().next_back().unwrap_or(' ');
            let is_apart = last.is_whitespace() || first.is_whitespace();
            if !is_apart && (is_always || self.would_join(first)) {
                self.text.push_str(gap);
            }
            self.state.token_start = self.text.len();
            self.state.in_token = self.state.in_token.map(|_| true);
        }
        self.text.push_str(text);
    }

    /// Whether a token could go on from the last one with `next`.
    fn would_join(&self, next: char) -> bool {
        let program = &self.plan.program;
        let Input::Tokens(scanner) = &program.input else {
            return false;
        };
        let step = |state: usize, c| {
            let next = scanner.states[state].next.get(program.terminals.class(c));
            next?.map(usize::from)
        };
        let last = self.text[self.state.token_start..].chars();
        let state = last.fold(0, |state, c| {
            step(state, c).or_else(|| step(0, c)).unwrap_or(0)
        });
        state != 0 && step(state, next).is_some()
    }

    /// Gives what [`end_token`](Self::end_token) needs.
    pub fn start_token(&mut self) -> bool {
        let is_outermost = self.state.in_token.is_none();
        self.state.in_token.get_or_insert(false);
        is_outermost
    }

    pub fn end_token(&mut self, is_outermost: bool) {
        if is_outermost {
            self.state.in_token = None;
        }
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.text
            .extend(std::iter::repeat_n("  ", self.state.depth.min(MAX_INDENT)));
    }

    /// Puts what comes before an element's attributes, or before an attribute's value.
    pub fn open(&mut self, element: &Element) {
        self.state.more = 0;
        self.state.spacer = None;
        if element.is_attribute {
            self.state.is_in_attribute = true;
            return self.text.extend([" ", &element.name, "=\""]);
        } else if self.state.is_indenting {
            self.new_line();
        }
        self.text.extend(["<", &element.name]);
        if let (Layout::Xml(declarations), 0) = (&self.plan.layout, self.state.depth) {
            self.text.push_str(declarations);
        }
    }

    /// Gives what [`close`](Self::close) needs.
    pub fn enter(&mut self, element: &Element) -> Entered {
        let was_indenting = self.state.is_indenting;
        if !element.is_attribute {
            self.text.push('>');
            self.state.is_indenting = element.is_indented;
            self.state.depth += 1;
        }
        Entered {
            start: self.text.len(),
            was_indenting,
        }
    }

    pub fn close(&mut self, element: &Element, entered: Entered) {
        let Entered {
            start,
            was_indenting,
        } = entered;
        self.state.more = 0;
        self.state.spacer = None;
        if element.is_attribute {
            self.state.is_in_attribute = false;
            return self.text.push('"');
        }
        self.state.depth -= 1;
        if self.text.len() == start {
            self.text.insert(start - 1, '/');
        } else {
            if element.is_indented {
                self.new_line();
            }
            self.text.extend(["</", &element.name, ">"]);
        }
        self.state.is_indenting = was_indenting;
    }
}

fn starts_with(text: &str, set: Chars) -> bool {
    text.starts_with(|c| set & chars(c, c) != 0)
}

pub(super) fn escape(text: &str, is_attribute: bool, into: &mut String) {
    let in_text = |b: Block| b.is(b'&') | b.is(b'<') | b.is(b'>') | b.is(b'\r');
    let in_attribute = |b: Block| in_text(b) | b.is(b'"') | b.within(b'\t', b'\n');
    if is_attribute {
        escape::xml(text, in_attribute, Radix::Decimal, into);
    } else {
        escape::xml(text, in_text, Radix::Decimal, into);
    }
}
