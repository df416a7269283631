//! What the lexer is looking for after a fault.

use super::survey::Survey;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Seeking {
    #[default]
    Nothing,
    StatementEnd,
    /// A graph whose name is unknown is skipped whole, or its triples would land in another.
    /// This holds the number of open braces.
    GraphEnd(usize),
    /// Skipped braces have closed. The next token shows whether they were part of a statement.
    AfterBraces,
}

#[derive(Clone, Default)]
pub(super) struct Recovery {
    pub seeking: Seeking,
    /// Where malformed bytes were replaced. The token that covers the place is faulty.
    pub taint: Option<u64>,
    /// The last token skipped may have been meant for `@prefix`.
    pub after_prefix: bool,
    pub survey: Option<Survey>,
    /// N-Quads started with a directive, so the survey alone may suggest another syntax.
    pub was_surveyed: bool,
    /// Something other than a directive has come, so the input is no longer checked for
    /// [other formats](super::mixups).
    pub is_past_prologue: bool,
}

impl Recovery {
    #[inline]
    pub fn is_active(&self) -> bool {
        self.seeking != Seeking::Nothing
    }

    #[inline]
    pub fn needs_attention(&self) -> bool {
        self.is_active() || self.taint.is_some() || self.survey.is_some() || !self.is_past_prologue
    }
}
