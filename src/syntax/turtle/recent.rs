//! The namespaces of short prefixes that were used a moment ago, found without a hash table.

use crate::common::text::slot;

const SLOTS: usize = 32;
const LONGEST_NAMESPACE: usize = 256;

/// Each slot has a [key], which is 0 if it is empty, and a namespace.
#[derive(Clone, Default)]
pub(super) struct RecentPrefixes(Box<[(u64, String); SLOTS]>);

/// The bytes of `name` up to and with its first colon, as a number, if they are at most eight.
#[inline]
fn key(name: &str) -> Option<u64> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let head = match name.as_bytes().first_chunk() {
        Some(head) => u64::from_le_bytes(*head),
        None => name
            .bytes()
            .rev()
            .fold(0, |head, byte| head << 8 | u64::from(byte)),
    };
    // The lowest bit that is left is the highest of the first colon.
    let others = head ^ (ONES * u64::from(b':'));
    let colons = others.wrapping_sub(ONES) & !others & (ONES << 7);
    (colons != 0).then(|| head & (colons ^ (colons - 1)))
}

impl RecentPrefixes {
    /// The namespace and the local part of a prefixed name.
    #[inline]
    pub fn expand<'n>(&self, name: &'n str) -> Option<(&str, &'n str)> {
        let key = key(name)?;
        let (known, namespace) = &self.0[slot::of_key(key, SLOTS)];
        let local = name.get(key.ilog2() as usize / 8 + 1..)?;
        (*known == key).then_some((namespace, local))
    }

    pub fn remember(&mut self, name: &str, namespace: &str) {
        if let Some(key) = key(name).filter(|_| namespace.len() <= LONGEST_NAMESPACE) {
            let entry = &mut self.0[slot::of_key(key, SLOTS)];
            entry.0 = key;
            namespace.clone_into(&mut entry.1);
        }
    }

    pub fn forget(&mut self, name: &str) {
        if let Some(key) = key(name) {
            self.0[slot::of_key(key, SLOTS)].0 = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::common::testing::{matching, seeded};

    proptest! {
        #![proptest_config(seeded(5000))]
        #[test]
        fn a_name_expands_only_by_its_own_prefix(
            known in matching("[a9é]{0,2}(abcde)?"),
            prefix in matching("[a9é]{0,2}(abcde)?"),
            local in matching("[a:;é]{0,9}"),
        ) {
            let (mut recent, name) = (RecentPrefixes::default(), format!("{prefix}:{local}"));
            recent.remember(&format!("{known}:other"), "urn:x:");
            let expected = (known == prefix && known.len() < 8).then_some(("urn:x:", &*local));
            prop_assert_eq!(recent.expand(&name), expected);
            recent.forget(&format!("{known}:"));
            prop_assert_eq!(recent.expand(&name), None);
        }
    }
}
