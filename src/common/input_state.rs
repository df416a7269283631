use crate::Format;
use crate::common::ids::Ids;
use crate::common::meter::Meter;
use crate::common::text::{Charset, Evidence, Lines};

/// What is known of the input so far. The decoder and the syntax both add to it.
pub(crate) struct InputState {
    pub format: Option<Format>,
    pub lines: Lines,
    pub charset: Charset,
    pub evidence: Evidence,
    pub meter: Meter,
    /// The bytes of bases that other bases and prefixes were resolved against.
    pub rebased: u64,
    /// The bytes that XML's entities and attribute defaults have added.
    pub expanded: u64,
    pub ids: Ids,
    /// The parser was started in the middle of the document.
    pub is_part: bool,
}

impl InputState {
    pub fn new(forced: Option<Charset>) -> Self {
        Self {
            format: None,
            lines: Lines::default(),
            charset: forced.unwrap_or(Charset::Utf8),
            evidence: if forced.is_some() {
                Evidence::Forced
            } else {
                Evidence::None
            },
            meter: Meter::default(),
            rebased: 0,
            expanded: 0,
            is_part: false,
            ids: Ids::default(),
        }
    }
}
