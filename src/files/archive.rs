//! An archive that is open, and the warnings where reading it differs from unpacking it.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::layer::{Kind, warning};
use super::names::Origin;
use crate::common::error::Excerpt;
use crate::{Code, Error};

pub(super) struct Archive {
    pub origin: Origin,
    /// The layers up to its own, and how deep that is.
    pub layers: usize,
    pub depth: usize,
    pub held_size: usize,
    /// The members that were chosen. There may be millions, so only a hash of each path is kept.
    pub chosen: HashSet<u64>,
}

fn hash(member: &Origin) -> u64 {
    let mut hasher = DefaultHasher::new();
    member.segments.hash(&mut hasher);
    hasher.finish()
}

impl Archive {
    /// Notes a member that is chosen by its name, and gives the warning that it calls for.
    pub fn choose(&mut self, member: &Origin, kind: &Kind) -> Option<Error> {
        let what = match kind {
            Kind::File if self.chosen.insert(hash(member)) => return None,
            Kind::File => {
                let message = "an earlier member has this name too, and both are read";
                let warning = warning(Code::DuplicateMember, message);
                return Some(warning.with_hint("unpack the archive to keep only the last"));
            }
            Kind::Special => {
                let message = "this member is passed over, since it is a device or a FIFO";
                return Some(warning(Code::PassedOver, message));
            }
            Kind::SymbolicLink => "a symbolic link".into(),
            Kind::HardLink(target) => {
                let is_read = self.chosen.contains(&hash(&self.origin.member(target)));
                let fate = if is_read { "has been" } else { "was not" };
                let target = String::from_utf8_lossy(target);
                format!("a hard link to \"{}\", which {fate} read", Excerpt(&target))
            }
        };
        let message = format!("this member is passed over, since it is {what}");
        Some(warning(Code::PassedOver, message).with_hint("unpack the archive to follow its links"))
    }
}
