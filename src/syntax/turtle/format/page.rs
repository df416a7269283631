//! The text being written, with what the author had between two tokens: comments and blank lines.

use std::iter;

use crate::syntax::turtle::token_end::line_end;

const INDENT: &str = "    ";

/// Deeper lines are indented no further, or the text would grow with the square of the depth.
const MAX_LEVEL: usize = 32;

/// The most bytes of comments that wait to be told apart from the statement before them.
const MAX_HELD: usize = 64 << 10;

/// What the style puts before a token. After a comment, a new line starts in any case.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Space {
    None,
    Single,
    Line,
    /// A new line, after a blank one if the author had any.
    LineOrBlank,
    /// A blank line, which goes above any comments that lead to the token.
    Blank,
}

#[derive(Default)]
pub(super) struct Page {
    text: String,
    has_started: bool,
    /// That of the first line, once it has ended.
    line_end: Option<&'static str>,
    gap: Gap,
}

/// What has come since the latest token.
#[derive(Default)]
struct Gap {
    /// How many lines have ended since that token, or since the latest comment.
    line_ends: u8,
    is_after_cr: bool,
    is_in_comment: bool,
    has_comment: bool,
    has_blank_line: bool,
    /// Where in the text a blank line may yet be put, above the comments that have their own lines.
    held_from: Option<usize>,
}

impl Page {
    /// Takes a piece of the space and comments between two tokens. A comment that had a line of its
    /// own gets one at `level`.
    pub fn gap(&mut self, text: &str, level: usize) {
        let bytes = text.as_bytes();
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'\n' | b'\r' => self.note_line_end(byte),
                _ if self.gap.is_in_comment => {
                    let end = line_end(bytes, at);
                    self.text.push_str(&text[at..end]);
                    at = end;
                    continue;
                }
                b'#' => self.start_comment(level),
                _ => {}
            }
            self.gap.is_after_cr = byte == b'\r';
            at += 1;
        }
    }

    fn note_line_end(&mut self, byte: u8) {
        self.gap.is_in_comment = false;
        if byte == b'\n' && self.gap.is_after_cr {
            self.line_end.get_or_insert("\r\n");
            return;
        }
        if byte == b'\n' {
            self.line_end.get_or_insert("\n");
        }
        self.gap.line_ends = self.gap.line_ends.saturating_add(1);
    }

    fn start_comment(&mut self, level: usize) {
        if self.gap.line_ends == 0 {
            self.write_space();
        } else {
            self.gap.held_from.get_or_insert(self.text.len());
            self.new_line(self.gap.line_ends > 1, level);
        }
        self.text.push('#');
        self.has_started = true;
        self.gap.line_ends = 0;
        self.gap.is_in_comment = true;
        self.gap.has_comment = true;
    }

    pub fn has_comment(&self) -> bool {
        self.gap.has_comment
    }

    /// Writes a token, and tells whether it starts a line, which is then at `level`.
    pub fn token(&mut self, text: &str, space: Space, level: usize) -> bool {
        let starts_line = self.gap.has_comment || !matches!(space, Space::None | Space::Single);
        let had_blank = self.gap.line_ends > 1;
        match space {
            Space::Blank if !had_blank && self.gap.held_from.is_some() => {
                self.part_comments();
                self.new_line(false, level);
            }
            Space::Blank => self.new_line(true, level),
            Space::LineOrBlank => self.new_line(had_blank, level),
            _ if starts_line => self.new_line(false, level),
            Space::Single => self.write_space(),
            _ => {}
        }
        self.text.push_str(text);
        self.has_started = true;
        self.gap = Gap::default();
        starts_line
    }

    /// Comments that touch two statements are taken to be about the second.
    fn part_comments(&mut self) {
        if let (Some(at), Some(line_end)) = (self.open_place(), self.line_end) {
            self.text.insert_str(at, line_end);
        }
    }

    /// Where [`part_comments`](Self::part_comments) would put its blank line.
    fn open_place(&self) -> Option<usize> {
        let at = self.gap.held_from.filter(|_| !self.gap.has_blank_line)?;
        (self.text.len() - at <= MAX_HELD).then_some(at)
    }

    fn write_space(&mut self) {
        if self.has_started {
            self.text.push(' ');
        }
    }

    fn new_line(&mut self, after_blank: bool, level: usize) {
        if !self.has_started {
            return;
        }
        let line_end = self.line_end.get_or_insert("\n");
        self.text.push_str(line_end);
        if after_blank {
            self.text.push_str(line_end);
            self.gap.has_blank_line = true;
        }
        self.text
            .extend(iter::repeat_n(INDENT, level.min(MAX_LEVEL)));
    }

    pub fn finish(&mut self) {
        self.gap = Gap::default();
        self.new_line(false, 0);
    }

    /// Takes all of the text that can no longer change.
    pub fn take_text(&mut self) -> String {
        let place = self.open_place();
        // Comments that are too long to hold stay where they are, as do those with a blank line.
        self.gap.has_blank_line |= self.gap.held_from.is_some() && place.is_none();
        if place == Some(0) {
            return String::new();
        }
        let held = self.text.split_off(place.unwrap_or(self.text.len()));
        self.gap.held_from = self.gap.held_from.map(|_| 0);
        std::mem::replace(&mut self.text, held)
    }
}
