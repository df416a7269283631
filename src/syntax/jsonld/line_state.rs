//! How far the line has got, when each line is a document.

/// The line being read.
#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    /// Where it starts in the input, once that is known. A byte-order mark may come first.
    pub offset: Option<u64>,
    /// The tape's text has no line feed of this line's before here.
    pub searched: usize,
    pub stage: Stage,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Stage {
    #[default]
    Open,
    /// Its JSON is whole, but it has yet to end.
    Rehearsing,
    Expanding,
    Dropped,
}
