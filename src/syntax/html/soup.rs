//! The syntax `html`, which takes any text and any bytes.

use std::mem;

use super::page::Page;
use super::pieces::{Mode, Piece, Pieces};
use super::prescan::Prescan;
use super::token::Token;
use super::tree::Tree;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::Base;
use crate::common::text::normalize_line_ends;
use crate::engine::input::Syntax;
use crate::syntax::html::rdfa::Tag;
use crate::{Code, Error, Limit};

/// Text may have to wait for this many bytes, to be told from markup. No limit counts those.
const LOOKAHEAD: usize = 16;

/// A buffer that one huge token made larger than this is given back.
const KEPT_CAPACITY: usize = 1 << 20;

pub(crate) struct HtmlParser {
    /// An unfinished piece, or all that came during a pause.
    held: String,
    prescan: Option<Prescan>,
    pieces: Pieces,
    token: Token,
    tree: Tree,
    /// A line feed would be the second half of a line end, or the first character of a `<pre>`.
    skips_line_feed: bool,
    is_at_start_of_pre: bool,
    /// The first bytes that had to be replaced. It waits for the end, which no pause can move.
    malformed: Option<Error>,
}

impl HtmlParser {
    pub fn new(page: Page) -> Self {
        Self {
            held: String::new(),
            prescan: Some(Prescan::default()),
            pieces: Pieces::default(),
            token: Token::default(),
            tree: Tree::new(page),
            skips_line_feed: false,
            is_at_start_of_pre: false,
            malformed: None,
        }
    }

    fn read_held(&mut self, at_end: bool, out: &mut Output<'_>) -> Result {
        let mut held = mem::take(&mut self.held);
        let read = self.read(&held, at_end, &mut out.over(&held))?;
        if read > 0 {
            out.input.lines.consume(&held[..read]);
            held.drain(..read);
            held.shrink_to(KEPT_CAPACITY.max(held.len()));
        }
        self.held = held;
        self.tree.page.agenda.check_wait(self.held.len(), out)
    }

    fn read(&mut self, window: &str, at_end: bool, out: &mut Output<'_>) -> Result<usize> {
        let mut read = 0;
        loop {
            if out.is_paused() || read < window.len() && out.pauses() {
                break;
            }
            let (rest, offset) = (&window[read..], out.offset(read));
            let next = self
                .pieces
                .next(rest.as_bytes(), at_end, self.tree.in_foreign());
            let length = next.map_or(rest.len(), |next| next.1);
            if length > LOOKAHEAD && !matches!(next, Some((Piece::Text, _))) {
                let what = "a tag, comment or other piece of markup";
                out.check_limit(Limit::TokenSize, length, offset, what)?;
            }
            let Some((piece, _)) = next else { break };
            self.piece(piece, &rest[..length], offset, out)?;
            read += length;
        }
        Ok(read)
    }

    fn piece(&mut self, piece: Piece, text: &str, offset: u64, out: &mut Output<'_>) -> Result {
        let skips_line_feed = mem::take(&mut self.skips_line_feed);
        let is_first = mem::take(&mut self.is_at_start_of_pre);
        match piece {
            Piece::Text => {
                self.skips_line_feed = text.ends_with('\r');
                let lines = normalize_line_ends(text);
                let skips = is_first || skips_line_feed && text.starts_with('\n');
                self.text(
                    lines.strip_prefix('\n').filter(|_| skips).unwrap_or(&lines),
                    out,
                )?;
                self.tree.page.source(text, offset, out)
            }
            Piece::Reference => {
                self.token.read(text);
                match &*self.token.text {
                    "\n" if is_first => Ok(()),
                    text => self.tree.text(text, out),
                }
            }
            Piece::Tag => self.tag(text, offset, out),
            Piece::Cdata => {
                let content = &text["<![CDATA[".len()..text.len() - "]]>".len()];
                self.text(&normalize_line_ends(content), out)
            }
            Piece::Comment => self.tree.page.aside(&normalize_line_ends(text), out),
            Piece::Other => {
                self.tree.other_markup(text);
                Ok(())
            }
            Piece::Unfinished => {
                let message = "the page ends in the middle of a tag or comment";
                out.warn(Code::Truncated, offset, message);
                Ok(())
            }
        }
    }

    fn text(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        if !text.contains('\0') {
            return self.tree.text(text, out);
        }
        let is_dropped = self.pieces.mode == Mode::Data && !self.tree.in_foreign();
        self.tree.text(
            &text.replace('\0', if is_dropped { "" } else { "\u{FFFD}" }),
            out,
        )
    }

    fn tag(&mut self, text: &str, offset: u64, out: &mut Output<'_>) -> Result {
        let token = &mut self.token;
        token.read_at_most(text, out.options.limit(Limit::Attributes));
        if token.is_end {
            return self.tree.end(token.name(), out);
        }
        out.mark(offset);
        let what = "the number of a tag's attributes";
        out.check_limit(Limit::Attributes, token.attribute_count(), offset, what)?;
        if self.tree.start(token, out)? {
            self.pieces.mode = Mode::of(token.name());
            self.is_at_start_of_pre = matches!(token.name(), "listing" | "pre" | "textarea");
        }
        Ok(())
    }
}

impl Syntax for HtmlParser {
    fn feed(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        self.held.push_str(text);
        self.read_held(false, out)
    }

    fn proceed(&mut self, out: &mut Output<'_>) -> Result {
        self.tree.page.agenda.work(out)?;
        if self.tree.page.agenda.is_winding_up {
            return Ok(());
        }
        self.read_held(false, out)
    }

    fn wind_up(&mut self, error: &mut Error, out: &mut Output<'_>) -> Result {
        self.tree.page.wind_up(error, out)
    }

    fn base(&self) -> Option<&Base> {
        self.tree.page.base()
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.tree.page.agenda.refuse_to_wait(out)?;
        self.read_held(true, out)?;
        if !out.is_paused() {
            self.tree.finish(out)?;
        }
        if out.is_paused() {
            return Ok(());
        }
        if let Some(warning) = self.malformed.take() {
            out.warn_of(warning);
        }
        self.tree.page.finish(out);
        Ok(())
    }

    fn tail(&self) -> &str {
        &self.held
    }

    fn takes_any_bytes(&self) -> bool {
        true
    }

    fn skip_malformed(&mut self, error: Error, _: &mut Output<'_>) -> Result {
        self.malformed.get_or_insert(error);
        Ok(())
    }

    fn prescan(
        &mut self,
        bytes: &[u8],
        last: bool,
        out: &mut Output<'_>,
    ) -> Option<(usize, Vec<u8>)> {
        self.prescan.take_if(|prescan| prescan.is_over);
        let prescan = self.prescan.as_mut()?;
        let taken = prescan.feed(bytes, last, out.input);
        if let Some(script) = prescan.waiting_script.take() {
            self.tree.page.foresee_script(script, out);
        }
        Some(taken)
    }

    fn awaited(&self) -> Option<&str> {
        self.tree.page.agenda.awaited()
    }

    fn resume(&mut self, document: Result<(&str, &[u8]), &str>, out: &mut Output<'_>) -> Result {
        self.tree.page.agenda.resume(document, out)?;
        self.proceed(out)
    }
}
