//! The namespace prefixes in scope. A look-up costs the same however many there are.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::common::text::slot;

pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub(super) const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

/// The last few bindings are searched in turn. Declaring a namespace on each element, as DBpedia
/// does, then takes no hashing.
const UNINDEXED: usize = 4;

const GROUPS: usize = 16;

/// Some of all prefixes. A new binding makes only the names of its own group stale.
#[derive(Clone, Copy)]
pub(super) struct Group(u8);

impl Group {
    pub fn of(prefix: &str) -> Self {
        Self(slot::of_text(prefix, GROUPS) as u8)
    }

    #[inline]
    fn index(self) -> usize {
        usize::from(self.0) % GROUPS
    }
}

#[derive(Clone)]
struct Binding {
    prefix: Range<usize>,
    namespace: Range<usize>,
    group: Group,
    /// The binding of the same prefix that this one hides in the index.
    shadowed: Option<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Bindings {
    text: String,
    stack: Vec<Binding>,
    /// The visible ones among the first `indexed` bindings.
    index: HashTable<usize>,
    indexed: usize,
    hasher: DefaultHashBuilder,
    epochs: [u64; GROUPS],
}

impl Bindings {
    #[inline]
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn size(&self) -> usize {
        self.text.len() + self.stack.len() * size_of::<Binding>()
    }

    /// Roughly the memory that it holds.
    pub fn room(&self) -> usize {
        self.text.capacity() + self.stack.capacity() * size_of::<Binding>()
    }

    /// The namespace of `prefix`, which is empty if it has none.
    pub fn get(&self, prefix: &str) -> &str {
        let is_it = |&i: &usize| {
            let bound = &self.text.as_bytes()[self.stack[i].prefix.clone()];
            bound.iter().eq(prefix.as_bytes())
        };
        let found = (self.indexed..self.stack.len()).rfind(is_it).or_else(|| {
            let hash = self.hasher.hash_one(prefix);
            self.index.find(hash, is_it).copied()
        });
        match found {
            Some(i) => &self.text[self.stack[i].namespace.clone()],
            None if prefix == "xml" => XML,
            None => "",
        }
    }

    /// A number that changes whenever a prefix of the group is bound or unbound.
    #[inline]
    pub fn epoch(&self, group: Group) -> u64 {
        self.epochs[group.index()]
    }

    pub fn bind(&mut self, prefix: &str, namespace: &str) {
        let (start, middle) = (self.text.len(), self.text.len() + prefix.len());
        let group = Group::of(prefix);
        self.text.push_str(prefix);
        self.text.push_str(namespace);
        self.stack.push(Binding {
            prefix: start..middle,
            namespace: middle..self.text.len(),
            group,
            shadowed: None,
        });
        self.epochs[group.index()] += 1;
        if self.stack.len() > self.indexed + UNINDEXED {
            self.index_one();
        }
    }

    fn index_one(&mut self) {
        let prefix_of = |i: &usize| &self.text[self.stack[*i].prefix.clone()];
        let hash_of = |i: &usize| self.hasher.hash_one(prefix_of(i));
        let next = self.indexed;
        let shadowed = self
            .index
            .find_mut(hash_of(&next), |i| prefix_of(i) == prefix_of(&next))
            .map(|i| std::mem::replace(i, next));
        if shadowed.is_none() {
            self.index.insert_unique(hash_of(&next), next, hash_of);
        }
        self.stack[next].shadowed = shadowed;
        self.indexed += 1;
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        while self.stack.len() > length {
            self.pop();
        }
    }

    fn pop(&mut self) {
        let Some(binding) = self.stack.pop() else {
            return;
        };
        if self.indexed > self.stack.len() {
            self.indexed -= 1;
            let hash = self.hasher.hash_one(&self.text[binding.prefix.clone()]);
            if let Ok(mut entry) = self.index.find_entry(hash, |&i| i == self.indexed) {
                match binding.shadowed {
                    Some(shadowed) => *entry.get_mut() = shadowed,
                    None => drop(entry.remove()),
                }
            }
        }
        self.text.truncate(binding.prefix.start);
        self.epochs[binding.group.index()] += 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::common::testing::seeded;

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn a_prefix_has_its_last_binding(steps in prop::collection::vec((0..6usize, 0..12usize), 0..60)) {
            const PREFIXES: [&str; 6] = ["", "a", "b", "rdf", "ns1", "ns2"];
            let mut bindings = Bindings::default();
            let mut plain: Vec<(&str, String)> = Vec::new();
            for (number, (prefix, dropped)) in steps.into_iter().enumerate() {
                let state = |bindings: &Bindings, prefix| {
                    (bindings.get(prefix).to_owned(), bindings.epoch(Group::of(prefix)))
                };
                let before = PREFIXES.map(|prefix| state(&bindings, prefix));
                if dropped < 4 {
                    plain.truncate(plain.len().saturating_sub(dropped));
                    bindings.truncate(plain.len());
                } else {
                    plain.push((PREFIXES[prefix], number.to_string()));
                    bindings.bind(PREFIXES[prefix], &number.to_string());
                }
                for (prefix, before) in PREFIXES.into_iter().zip(before) {
                    let last = plain.iter().rfind(|binding| binding.0 == prefix);
                    let after = state(&bindings, prefix);
                    prop_assert_eq!(&after.0, last.map_or("", |binding| &binding.1));
                    prop_assert!(after.0 == before.0 || after.1 != before.1);
                }
            }
        }
    }
}
