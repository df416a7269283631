//! Syntaxes deal in byte offsets. Lines are counted once per window, and a column only on demand.

use std::fmt;

use super::scan::{self, Block};

/// A place in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    byte: u64,
    line: u64,
    column: u64,
}

impl Position {
    pub(crate) const START: Self = Self {
        byte: 0,
        line: 1,
        column: 1,
    };

    #[cfg(all(feature = "files", feature = "graph"))]
    pub(crate) fn new(byte: u64, line: u64, column: u64) -> Self {
        Self { byte, line, column }
    }

    /// The offset from 0. For input that has to be converted, it counts in the UTF-8 text that
    /// results.
    pub fn byte(self) -> u64 {
        self.byte
    }

    /// The line, from 1. LF, CR LF and CR each end one.
    pub fn line(self) -> u64 {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(self) -> u64 {
        self.column
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// From the positions in a part of a document to those in the whole.
#[cfg(feature = "files")]
#[derive(Clone, Copy, Default)]
pub(crate) struct Shift {
    bytes: u64,
    lines: u64,
    columns: u64,
}

#[cfg(feature = "files")]
impl Shift {
    pub fn apply(self, position: Position) -> Position {
        Position {
            byte: position.byte.wrapping_add(self.bytes),
            line: position.line + self.lines,
            column: position.column + if position.line == 1 { self.columns } else { 0 },
        }
    }
}

#[derive(Clone, Copy)]
struct Cursor {
    at: Position,
    after_cr: bool,
}

impl Default for Cursor {
    fn default() -> Self {
        Self {
            at: Position::START,
            after_cr: false,
        }
    }
}

impl Cursor {
    fn advance(&mut self, text: &str) {
        let bytes = text.as_bytes();
        let Some(&last) = bytes.last() else { return };
        // Most pieces are a whole window, or the short rest of one tag.
        let odd = |b: Block| b.is(b'\n') | b.is(b'\r') | !b.at_most(0x7F);
        if scan::find(bytes, 0, odd) == bytes.len() {
            self.at.column += bytes.len() as u64;
        } else {
            self.count_lines(text);
        }
        self.at.byte += bytes.len() as u64;
        self.after_cr = last == b'\r';
    }

    fn count_lines(&mut self, text: &str) {
        let bytes = text.as_bytes();
        let mut line = text;
        if let Some(end) = memchr::memrchr2(b'\n', b'\r', bytes) {
            let line_feeds = memchr::memchr_iter(b'\n', bytes).count();
            let counted_before = usize::from(self.after_cr && bytes[0] == b'\n');
            self.at.line += (line_feeds + lone_returns(bytes) - counted_before) as u64;
            self.at.column = 1;
            line = &text[end + 1..];
        }
        self.at.column += line.chars().count() as u64;
    }
}

/// How many carriage returns no line feed follows.
fn lone_returns(bytes: &[u8]) -> usize {
    let Some(first) = memchr::memchr(b'\r', bytes) else {
        return 0;
    };
    let pairs = bytes[first..].iter().zip(&bytes[first + 1..]);
    let lone = pairs.map(|(&byte, &next)| (byte == b'\r') & (next != b'\n'));
    // There is seldom one, and a test that cannot stop early takes many bytes at a time.
    let has_any = lone.clone().fold(false, |any, is_lone| any | is_lone);
    let inside = if has_any {
        lone.filter(|&is_lone| is_lone).count()
    } else {
        0
    };
    inside + usize::from(bytes.ends_with(b"\r"))
}

/// A place whose line a later message may name. Whoever keeps one must [settle](Self::settle) it
/// before its window is gone.
#[derive(Clone, Copy)]
pub(crate) enum Landmark {
    Offset(u64),
    Line(u64),
}

impl Landmark {
    pub fn is_settled(self) -> bool {
        matches!(self, Self::Line(_))
    }

    /// `locate` gives the position of an offset in the window.
    pub fn line(self, locate: impl FnOnce(u64) -> Position) -> u64 {
        match self {
            Self::Offset(offset) => locate(offset).line(),
            Self::Line(line) => line,
        }
    }

    pub fn settle(&mut self, locate: impl FnOnce(u64) -> Position) {
        *self = Self::Line(self.line(locate));
    }
}

/// Turns offsets into positions, for the window being read and for one mark before it.
#[derive(Default)]
pub(crate) struct Lines {
    window: Cursor,
    /// The last two answers. Questions mostly move forward, so each resumes from one of them.
    latest: Cursor,
    at_mark: Cursor,
    mark: u64,
    /// In a long window questions may go far back, so every [`STRIDE`] bytes have an answer ready.
    milestones: Vec<Cursor>,
}

const STRIDE: usize = 4 << 10;

/// Longer than any window that is read in place.
const LONG_WINDOW: usize = 64 << 10;

impl Lines {
    /// A position in a text that is at hand whole.
    #[cfg(any(feature = "annotated", feature = "query"))]
    pub fn position_in(text: &str, offset: usize) -> Position {
        Self::default().locate(text, offset as u64)
    }

    /// For a part of a document, whose lines are counted from its own start.
    pub fn starting_at(byte: u64) -> Self {
        let mut lines = Self::default();
        lines.window.at.byte = byte;
        lines
    }

    /// For text that was held back, which starts at `at`. The mark is there too.
    #[cfg(feature = "html")]
    pub fn at(at: Position) -> Self {
        let window = Cursor {
            at,
            after_cr: false,
        };
        Self {
            window,
            latest: window,
            at_mark: window,
            mark: at.byte,
            milestones: Vec::new(),
        }
    }

    /// Moves the positions of a part that started at `start` to where `earlier` has ended.
    #[cfg(feature = "files")]
    pub fn follow(&mut self, earlier: &Self, start: u64) -> Shift {
        let end = earlier.window.at;
        let shift = Shift {
            bytes: end.byte.wrapping_sub(start),
            lines: end.line - 1,
            columns: end.column - 1,
        };
        self.window.at = shift.apply(self.window.at);
        if self.mark < start {
            self.mark = earlier.mark;
            self.at_mark = earlier.at_mark;
        } else {
            self.mark = self.mark.wrapping_add(shift.bytes);
            self.at_mark.at = shift.apply(self.at_mark.at);
        }
        self.latest = self.window;
        self.milestones.clear();
        shift
    }

    /// Whether a line feed at the start of the window would end no further line.
    pub fn is_after_cr(&self) -> bool {
        self.window.after_cr
    }

    /// The offset at which the window starts.
    #[inline]
    pub fn start(&self) -> u64 {
        self.window.at.byte
    }

    /// Keeps `offset` locatable after its window is gone, until the next mark.
    #[inline]
    pub fn mark(&mut self, offset: u64) {
        self.mark = offset;
    }

    #[inline]
    pub fn marked(&self) -> u64 {
        self.mark
    }

    /// Takes the caller's word that the mark is at the start of a line, `lines` lines after the
    /// offset `from`, which is at no line feed. The text between them then needs no counting.
    pub fn count_to_mark(&mut self, window: &str, from: u64, lines: u64) {
        // If a later place was asked for, the search would start over.
        if self.at_mark.at.byte.max(self.latest.at.byte) > from {
            return;
        }
        let at = Position {
            byte: self.mark,
            line: self.seek(window, from).at.line + lines,
            column: 1,
        };
        self.at_mark = Cursor {
            at,
            after_cr: false,
        };
    }

    /// An offset before the window means the mark, and one after it means its end.
    pub fn locate(&mut self, window: &str, offset: u64) -> Position {
        if offset < self.start() {
            return self.at_mark.at;
        }
        if (self.start()..=offset).contains(&self.mark) {
            self.at_mark = self.seek(window, self.mark);
        }
        self.latest = self.seek(window, offset);
        self.latest.at
    }

    fn seek(&mut self, window: &str, offset: u64) -> Cursor {
        let end = (offset - self.start()).min(window.len() as u64) as usize;
        let end = window.floor_char_boundary(end);
        let mut cursor = if window.len() > LONG_WINDOW && end >= STRIDE {
            self.milestone(window, end)
        } else {
            self.window
        };
        for known in [self.at_mark, self.latest] {
            if (cursor.at.byte..=self.start() + end as u64).contains(&known.at.byte) {
                cursor = known;
            }
        }
        cursor.advance(&window[(cursor.at.byte - self.start()) as usize..end]);
        cursor
    }

    /// The last milestone at or before `end`.
    #[cold]
    fn milestone(&mut self, window: &str, end: usize) -> Cursor {
        while self.milestones.len() < end / STRIDE {
            let mut cursor = self.milestones.last().copied().unwrap_or(self.window);
            let next = window.floor_char_boundary((self.milestones.len() + 1) * STRIDE);
            cursor.advance(&window[(cursor.at.byte - self.start()) as usize..next]);
            self.milestones.push(cursor);
        }
        self.milestones[end / STRIDE - 1]
    }

    /// Moves the window's start past `text`.
    pub fn consume(&mut self, text: &str) {
        self.locate(text, u64::MAX);
        self.window = self.latest;
        if !text.is_empty() {
            self.milestones.clear();
        }
    }

    /// Steps over a byte-order mark, which takes no column.
    pub fn skip_bytes(&mut self, count: usize) {
        self.window.at.byte += count as u64;
        self.at_mark = self.window;
    }
}
