//! The namespaces of short prefixes that were used a moment ago, found without a hash table.

use crate::common::text::slot;

const SLOTS: usize = 32;
const LONGEST_NAMESPACE: usize = 256;

/// Each slot has a key, which is 0 if it is empty, and a namespace.
#[derive(Clone, Default)]
pub(super) struct RecentPrefixes(Box<[([u64; 2], String); SLOTS]>);

/// The bytes of a name up to and with its first colon, which are at most sixteen.
struct Prefix {
    key: [u64; 2],
    length: usize,
}

impl Prefix {
    #[inline]
    fn of(name: &str) -> Option<Self> {
        let first = first_eight(name.as_bytes());
        if let Some((first, length)) = up_to_colon(first) {
            let key = [first, 0];
            return Some(Self { key, length });
        }
        let (second, length) = up_to_colon(first_eight(name.as_bytes().get(8..)?))?;
        Some(Self {
            key: [first, second],
            length: 8 + length,
        })
    }

    #[inline]
    fn slot(&self) -> usize {
        slot::of_key(self.key[0] ^ self.key[1], SLOTS)
    }
}

/// As a number, with zeros for any bytes that are missing.
#[inline]
fn first_eight(bytes: &[u8]) -> u64 {
    if let Some(head) = bytes.first_chunk() {
        return u64::from_le_bytes(*head);
    }
    if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [head, tail] = [head, tail].map(|four| u64::from(u32::from_le_bytes(*four)));
        return head | tail << (8 * (bytes.len() - 4));
    }
    let bytes = bytes.iter().rev();
    bytes.fold(0, |head, &byte| head << 8 | u64::from(byte))
}

/// The bytes of `eight` up to and with the first colon, and how many they are.
#[inline]
fn up_to_colon(eight: u64) -> Option<(u64, usize)> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The lowest bit that is left is the highest of the first colon.
    let others = eight ^ (ONES * u64::from(b':'));
    let colons = others.wrapping_sub(ONES) & !others & (ONES << 7);
    let length = colons.trailing_zeros() as usize / 8 + 1;
    (colons != 0).then(|| (eight & (colons ^ (colons - 1)), length))
}

impl RecentPrefixes {
    /// The namespace and the local part of a prefixed name.
    #[inline]
    pub fn expand<'n>(&self, name: &'n str) -> Option<(&str, &'n str)> {
        let prefix = Prefix::of(name)?;
        let (known, namespace) = &self.0[prefix.slot()];
        let local = name.get(prefix.length..)?;
        (known[0] == prefix.key[0] && known[1] == prefix.key[1]).then_some((namespace, local))
    }

    pub fn remember(&mut self, name: &str, namespace: &str) {
        if let Some(prefix) = Prefix::of(name).filter(|_| namespace.len() <= LONGEST_NAMESPACE) {
            let entry = &mut self.0[prefix.slot()];
            entry.0 = prefix.key;
            namespace.clone_into(&mut entry.1);
        }
    }

    pub fn forget(&mut self, name: &str) {
        if let Some(prefix) = Prefix::of(name) {
            self.0[prefix.slot()].0 = [0; 2];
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
            known in matching("[a9é]{0,2}(abcde|abcdefghijklm)?"),
            prefix in matching("[a9é]{0,2}(abcde|abcdefghijklm)?"),
            local in matching("[a:;é]{0,9}"),
        ) {
            let (mut recent, name) = (RecentPrefixes::default(), format!("{prefix}:{local}"));
            recent.remember(&format!("{known}:other"), "urn:x:");
            let expected = (known == prefix && known.len() < 16).then_some(("urn:x:", &*local));
            prop_assert_eq!(recent.expand(&name), expected);
            recent.forget(&format!("{known}:"));
            prop_assert_eq!(recent.expand(&name), None);
        }
    }
}
