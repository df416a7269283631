//! The list of an IN, indexed so that a value is compared with few of its members.

use super::algebra::{Expression, Operator};
use super::value::{EqualityIndex, EqualityIndexBuilder, Fault, Value};

/// A list of up to this many is quicker to go through.
pub(super) const SHORT_LIST: usize = 4;

#[derive(Clone)]
pub(super) struct Members {
    constants: EqualityIndex,
    /// Those that are computed, and one constant for each way in which a comparison can fail.
    always: Vec<usize>,
}

impl Members {
    pub fn new(list: &[Expression]) -> Self {
        let (mut constants, mut always) = (EqualityIndexBuilder::default(), Vec::new());
        let mut kinds: Vec<Option<Fault>> = Vec::new();
        for (place, member) in list.iter().enumerate() {
            let Operator::Constant(value) = &member.operator else {
                always.push(place);
                continue;
            };
            let kind = value.comparison_fault();
            if value.is_untagged_literal() && !kinds.contains(&kind) {
                kinds.push(kind);
                always.push(place);
            } else {
                constants.insert(value, place);
            }
        }
        Self {
            constants: constants.build(),
            always,
        }
    }

    /// The places of some members, for which IN has the same outcome as for all.
    pub fn deciding(&self, value: &Value<'_>) -> impl Iterator<Item = usize> {
        let always = self.always.iter().copied();
        always.chain(self.constants.find(value))
    }
}
