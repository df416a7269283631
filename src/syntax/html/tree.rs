//! The part of the HTML Standard's tree construction that can stream: which tags open and close
//! which elements. Nothing is moved or copied. No step searches the stack, so depth costs no time.

use hashbrown::HashMap;

use super::elements::*;
use super::page::Page;
use super::quirks::has_quirks;
use super::token::Token;
use crate::Limit;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::syntax::html::rdfa::{Foreign, Host, Tag, is_void};

/// Past this many names of closed elements, they are forgotten.
const KEPT_NAMES: usize = 1024;

#[derive(Clone, Copy, Default)]
struct Open {
    /// Where its name starts in `names`.
    name: usize,
    /// The next element outwards that has the same name.
    namesake: Option<usize>,
    /// The innermost element, from this one outwards, that is special.
    special: usize,
    /// The same, but for `<address>`, `<div>` and `<p>`.
    around_item: usize,
    /// The innermost that bounds a scope.
    scope: usize,
    /// The innermost of HTML.
    html: usize,
    /// The language of its content, unless that is HTML.
    content: Option<Foreign>,
    /// Its end tag came inside a block, so it closes with that block.
    has_ended: bool,
    /// The formatting elements of its name that closed in it, and whose end tags are yet to come.
    owed_end_tags: usize,
}

pub(super) struct Tree {
    pub page: Page,
    stack: Vec<Open>,
    names: String,
    /// The innermost open element of each name.
    innermost: HashMap<String, Option<usize>>,
    has_html: bool,
    has_head: bool,
    has_body: bool,
    /// A form has started, and no end tag of one has come since. That may outlast the element.
    has_form: bool,
    /// It is `None` until a document type has come, and a page without one has quirks.
    has_quirks: Option<bool>,
}

impl Tree {
    pub fn new(page: Page) -> Self {
        Self {
            page,
            stack: Vec::new(),
            names: String::new(),
            innermost: HashMap::new(),
            has_html: false,
            has_head: false,
            has_body: false,
            has_form: false,
            has_quirks: None,
        }
    }

    fn top(&self) -> Open {
        self.stack.last().copied().unwrap_or_default()
    }

    /// A form that has ended points on to the element around it.
    fn special(&self) -> usize {
        self.stack
            .get(self.top().special)
            .map_or(0, |open| open.special)
    }

    fn around_item(&self) -> usize {
        self.stack
            .get(self.top().around_item)
            .map_or(0, |open| open.around_item)
    }

    fn current(&self) -> &str {
        &self.names[self.top().name..]
    }

    pub fn in_foreign(&self) -> bool {
        self.top().html + 1 < self.stack.len()
    }

    fn find(&self, names: &[&str]) -> Option<usize> {
        names
            .iter()
            .filter_map(|&name| *self.innermost.get(name)?)
            .max()
    }

    /// The innermost of `names`, unless it is outside the scope or outside one of `bounds`.
    fn in_scope(&self, names: &[&str], bounds: &[&str]) -> Option<usize> {
        self.find(names)
            .filter(|&at| at >= self.top().scope && Some(at) > self.find(bounds))
    }

    fn in_table(&self, names: &[&str]) -> Option<usize> {
        self.find(names)
            .filter(|&at| Some(at) >= self.find(&["table", "template"]))
    }

    fn push(&mut self, tag: &Token, out: &mut Output<'_>) -> Result {
        let (name, at, outer) = (tag.name(), self.stack.len(), self.top());
        out.check_limit(
            Limit::Depth,
            at + 1,
            out.marked(),
            "the nesting of elements",
        )?;
        let holds_html = is_integration_point(tag);
        let is_bound = holds_html
            || bounds_scope(tag.html_name())
            || (tag.foreign, name) == (Some(Foreign::MathMl), "annotation-xml");
        let is_special = is_bound || is_special(tag.html_name());
        let is_item_bound = is_special && !matches!(name, "address" | "div" | "p");
        if self.innermost.len() > KEPT_NAMES + 2 * at {
            self.innermost.retain(|_, open| open.is_some());
        }
        self.stack.push(Open {
            name: self.names.len(),
            namesake: self.innermost.entry_ref(name).or_default().replace(at),
            special: if is_special { at } else { outer.special },
            around_item: if is_item_bound { at } else { outer.around_item },
            scope: if is_bound { at } else { outer.scope },
            html: if tag.foreign.is_some() {
                outer.html
            } else {
                at
            },
            content: tag.foreign.filter(|_| !holds_html),
            has_ended: false,
            owed_end_tags: 0,
        });
        self.names.push_str(name);
        out.check_held(self.names.len())?;
        self.page.start(tag, out)
    }

    /// Closes the element at this index, if any, and all that is in it.
    fn close(&mut self, at: Option<usize>, out: &mut Output<'_>) -> Result {
        while at.is_some_and(|at| at < self.stack.len() || self.top().has_ended)
            && let Some(open) = self.stack.pop()
        {
            let name = &self.names[open.name..];
            if let Some(outer) = open
                .namesake
                .filter(|&outer| outer > open.scope && is_formatting(name))
            {
                let is_early = at < Some(self.stack.len()) && !open.has_ended;
                self.stack[outer].owed_end_tags += open.owed_end_tags + usize::from(is_early);
            }
            if name.len() > KEPT_NAMES && open.namesake.is_none() {
                self.innermost.remove(name);
            } else if let Some(innermost) = self.innermost.get_mut(name) {
                *innermost = open.namesake;
            }
            self.page.end(name, out)?;
            self.names.truncate(open.name);
        }
        Ok(())
    }

    fn pop(&mut self, out: &mut Output<'_>) -> Result {
        self.close(self.stack.len().checked_sub(1), out)
    }

    fn pop_if(&mut self, names: &[&str], out: &mut Output<'_>) -> Result {
        if names.contains(&self.current()) {
            self.pop(out)
        } else {
            Ok(())
        }
    }

    fn open_root(&mut self, tag: &Token, out: &mut Output<'_>) -> Result {
        self.page.open(Host::Html, out)?;
        self.push(tag, out)
    }

    fn leave_foreign_content(&mut self, out: &mut Output<'_>) -> Result {
        while self.top().content.is_some() {
            self.pop(out)?;
        }
        Ok(())
    }

    /// The output's mark is at the tag. Tells whether an element of HTML is now open for it.
    pub fn start(&mut self, tag: &mut Token, out: &mut Output<'_>) -> Result<bool> {
        if self.stack.is_empty() {
            if tag.name() == "html" {
                self.has_html = true;
                return self.open_root(tag, out).map(|()| true);
            }
            self.open_root(&Token::implied("html"), out)?;
        }
        if self.top().content.is_some() && leaves_foreign_content(tag) {
            self.leave_foreign_content(out)?;
        }
        let around = self.top().content;
        if around.is_none() && !self.make_way(tag.name(), out)? {
            return Ok(false);
        }
        tag.foreign = match (around, tag.name()) {
            (_, "svg") if around.is_none() || self.current() == "annotation-xml" => {
                Some(Foreign::Svg)
            }
            (None, "math") => Some(Foreign::MathMl),
            _ => around,
        };
        let is_empty = match tag.html_name() {
            "" => tag.is_self_closing,
            // A form cannot hold the parts of a table.
            "form" => self.is_between_cells(),
            "image" => true,
            name => is_void(name),
        };
        self.push(tag, out)?;
        if is_empty {
            self.pop(out)?;
        }
        Ok(!is_empty && tag.foreign.is_none())
    }

    /// Takes a document type, or markup that means nothing.
    pub fn other_markup(&mut self, markup: &str) {
        if self.stack.is_empty() && self.has_quirks.is_none() {
            self.has_quirks = has_quirks(markup);
        }
    }

    fn is_between_cells(&self) -> bool {
        self.find(&["table"]) > self.find(&["caption", "td", "template", "th"])
    }

    fn close_implied(&mut self, except: &str, out: &mut Output<'_>) -> Result {
        while has_implied_end(self.current()) && self.current() != except {
            self.pop(out)?;
        }
        Ok(())
    }

    /// Closes what a start tag ends and opens what it implies. `false` if the tag is ignored.
    fn make_way(&mut self, name: &str, out: &mut Output<'_>) -> Result<bool> {
        if !belongs_in_head(name) && !matches!(name, "head" | "html") {
            self.has_head = true;
            self.close(
                self.find(&["head"]).filter(|&at| at >= self.top().scope),
                out,
            )?;
        }
        if name != "col" && name != "template" {
            self.pop_if(&["colgroup"], out)?;
        }
        match name {
            "html" => return Ok(!std::mem::replace(&mut self.has_html, true)),
            "head" => return Ok(!std::mem::replace(&mut self.has_head, true)),
            "body" => {
                self.close(self.find(&["head"]), out)?;
                return Ok(!std::mem::replace(&mut self.has_body, true));
            }
            "form" if std::mem::replace(&mut self.has_form, true) => return Ok(false),
            "form" if self.is_between_cells() => return Ok(true),
            "input" | "keygen" | "select" | "textarea"
                if let Some(select) = self.in_scope(&["select"], &[]) =>
            {
                self.close(Some(select), out)?;
                return Ok(name != "select");
            }
            "li" | "dd" | "dt" => {
                let item = self.find(if name == "li" { &["li"] } else { &["dd", "dt"] });
                self.close(item.filter(|&at| at == self.around_item()), out)?;
            }
            "a" | "nobr" => self.end_formatting(name, out)?,
            "button" => self.close(self.in_scope(&[name], &[]), out)?,
            "option" => self.pop_if(&["option"], out)?,
            "optgroup" => {
                self.pop_if(&["option"], out)?;
                if self.in_scope(&["select"], &[]).is_some() {
                    self.pop_if(&["optgroup"], out)?;
                }
            }
            "rb" | "rp" | "rt" | "rtc" if self.in_scope(&["ruby"], &[]).is_some() => {
                let is_annotation = matches!(name, "rp" | "rt");
                self.close_implied(if is_annotation { "rtc" } else { "" }, out)?;
            }
            "table" => {
                if self.is_between_cells() {
                    self.close(self.find(&[name]), out)?;
                }
                if self.has_quirks != Some(false) {
                    return Ok(true);
                }
            }
            _ if is_table_part(name) => return self.make_way_in_table(name, out),
            _ => {}
        }
        if closes_p(name) {
            self.close(self.in_scope(&["p"], &["button"]), out)?;
        }
        if is_heading(name) {
            self.pop_if(&HEADINGS, out)?;
        }
        Ok(true)
    }

    fn make_way_in_table(&mut self, name: &str, out: &mut Output<'_>) -> Result<bool> {
        const SECTIONS: &[&str] = &["tbody", "tfoot", "thead"];
        let Some(mut parent) = self.find(&["table", "template"]) else {
            return Ok(false);
        };
        let levels: &[&[&str]] = match name {
            "td" | "th" => &[SECTIONS, &["tr"]],
            "tr" => &[SECTIONS],
            "col" => &[&["colgroup"]],
            _ => &[],
        };
        for names in levels {
            parent = match self.find(names).filter(|&at| at > parent) {
                Some(at) => at,
                None => {
                    self.close(Some(parent + 1), out)?;
                    self.push(&Token::implied(names[0]), out)?;
                    self.stack.len() - 1
                }
            };
        }
        self.close(Some(parent + 1), out).map(|()| true)
    }

    pub fn end(&mut self, name: &str, out: &mut Output<'_>) -> Result {
        let top = self.top();
        let at = match name {
            "html" | "body" => None,
            "form" if self.find(&[name]) <= Some(top.html) => return self.end_form(out),
            _ if name == self.current() && top.owed_end_tags == 0 => return self.pop(out),
            _ if self.find(&[name]) > Some(top.html) => self.find(&[name]),
            "br" | "p" if name == "br" || self.in_scope(&["p"], &["button"]).is_none() => {
                // Each stands for an empty element.
                if !self.stack.is_empty() && self.current() != "head" {
                    self.leave_foreign_content(out)?;
                    self.push(&Token::implied(name), out)?;
                    self.pop(out)?;
                }
                None
            }
            "li" => self.in_scope(&[name], &["ol", "ul"]),
            "template" => self.find(&[name]),
            _ if name == "table" || is_table_part(name) => self.in_table(&[name]),
            _ if is_heading(name) => self.in_scope(&HEADINGS, &[]),
            _ if is_formatting(name) => return self.end_formatting(name, out),
            _ if is_special(name) || name == "dialog" => self.in_scope(&[name], &[]),
            _ => self.find(&[name]).filter(|&at| at >= self.special()),
        };
        self.close(at, out)
    }

    /// What is open in a form stays open, so the form lasts until that ends.
    fn end_form(&mut self, out: &mut Output<'_>) -> Result {
        if std::mem::take(&mut self.has_form)
            && let Some(at) = self.in_scope(&["form"], &[])
        {
            self.close_implied("", out)?;
            let outer = self.stack[at - 1];
            self.stack[at] = Open {
                special: self.stack[outer.special].special,
                around_item: self.stack[outer.around_item].around_item,
                has_ended: true,
                ..self.stack[at]
            };
            self.close(Some(self.stack.len()), out)?;
        }
        Ok(())
    }

    /// Where a browser would move a block out of the element, the element lasts to the block's end.
    fn end_formatting(&mut self, name: &str, out: &mut Output<'_>) -> Result {
        match self.in_scope(&[name], &[]) {
            Some(at) if self.stack[at].owed_end_tags > 0 => {
                self.stack[at].owed_end_tags -= 1;
                Ok(())
            }
            Some(at) if at < self.special() => {
                self.stack[at].has_ended = true;
                Ok(())
            }
            at => self.close(at, out),
        }
    }

    pub fn text(&mut self, mut text: &str, out: &mut Output<'_>) -> Result {
        if self.stack.len() <= 2 && matches!(self.current(), "" | "head") {
            let words = text.trim_ascii_start();
            if !self.stack.is_empty() {
                self.page.text(&text[..text.len() - words.len()], out)?;
            }
            text = words;
            if text.is_empty() {
                return Ok(());
            }
            self.has_head = true;
            if self.stack.is_empty() {
                self.open_root(&Token::implied("html"), out)?
            } else {
                self.pop(out)?
            }
        }
        self.page.text(text, out)
    }

    pub fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.close(Some(0), out)
    }
}
