//! The prefixes of a document, and the search for the one that shortens an IRI most.

use std::ops::Range;

use hashbrown::HashMap;

use super::piece::Piece;
use crate::common::text::slot;

/// An input can declare any number.
pub(super) const MAX_PREFIXES: usize = 512;
/// The bytes in a prefix's name and IRI together.
pub(super) const MAX_SIZE: usize = 1024;

/// A name that is empty or an `NCName`, and a valid IRI.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Prefix {
    pub name: String,
    pub iri: String,
}

/// In order of declaration. A name keeps its first IRI, so it means one thing in all the output.
#[derive(Clone, Default)]
pub(super) struct Prefixes {
    list: Vec<Prefix>,
    by_name: HashMap<String, usize>,
    /// The first for each IRI.
    by_iri: HashMap<String, usize>,
    /// Each length of an IRI, falling, with a bit for each byte that ends one. It spares most hashing.
    lengths: Vec<(usize, u64)>,
    /// For each, a bit for each byte with which a longer prefix goes on from its IRI.
    extensions: Vec<u64>,
    /// The names in `list`.
    names: Vec<Piece>,
    /// A bit for the [`head`] of each IRI. It spares the search for most IRIs that have no prefix,
    /// which is up to 3% of the instructions from Turtle to Turtle.
    heads: [u64; 8],
}

fn bit(byte: u8) -> u64 {
    1 << (byte % 64)
}

/// The bytes that mostly start the host.
const HEAD: Range<usize> = 8..16;

/// The word and the bit that stand for an IRI's [`HEAD`], if it is so long.
fn head(iri: &str) -> Option<(usize, u64)> {
    let bytes = iri.as_bytes().get(HEAD)?.try_into().ok()?;
    let place = slot::of_key(u64::from_le_bytes(bytes), 512);
    Some((place / 64, 1 << (place % 64)))
}

impl Prefixes {
    pub fn add(&mut self, name: &str, iri: &str) {
        let index = self.list.len();
        let Some(&last) = iri.as_bytes().last() else {
            return;
        };
        if self.has_name(name) {
            return;
        }
        let extension = |long: &str, short: &str| {
            let next = long
                .strip_prefix(short)
                .and_then(|rest| rest.bytes().next());
            next.map_or(0, bit)
        };
        let mut own = 0;
        for (other, extensions) in self.list.iter().zip(&mut self.extensions) {
            *extensions |= extension(iri, &other.iri);
            own |= extension(&other.iri, iri);
        }
        self.extensions.push(own);
        self.names.push(Piece::new(name));
        self.list.push(Prefix {
            name: name.into(),
            iri: iri.into(),
        });
        if let Some((word, bit)) = head(iri) {
            self.heads[word] |= bit;
        }
        self.by_name.insert(name.into(), index);
        self.by_iri.entry_ref(iri).or_insert(index);
        match self.lengths.binary_search_by(|l| iri.len().cmp(&l.0)) {
            Ok(at) => self.lengths[at].1 |= bit(last),
            Err(at) => self.lengths.insert(at, (iri.len(), bit(last))),
        }
    }

    pub fn all(&self) -> &[Prefix] {
        &self.list
    }

    #[inline]
    pub fn name(&self, index: usize) -> &Piece {
        &self.names[index]
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub fn has_iri(&self, iri: &str) -> bool {
        self.by_iri.contains_key(iri)
    }

    /// The longest prefix whose length `fits`, by its index, and the rest of the IRI. A `recent`
    /// one is tried first, since a document's IRIs come from few namespaces at a time.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn split<'i>(
        &self,
        iri: &'i str,
        fits: impl Fn(&str, usize) -> bool,
        recent: &mut Recent,
    ) -> Option<(usize, &'i str)> {
        for known in &recent.0 {
            if let Some((start, rest)) = iri.as_bytes().split_at_checked(known.length)
                && start.last_chunk() == Some(&known.tail)
                && start == self.list[known.index].iri.as_bytes()
            {
                let next = rest.first().map_or(0, |&byte| bit(byte));
                if self.extensions[known.index] & next != 0 {
                    continue;
                }
                if fits(iri, known.length) {
                    return Some((known.index, &iri[known.length..]));
                }
                break;
            }
        }
        self.search(iri, &fits, recent)
    }

    #[inline(never)]
    fn search<'i>(
        &self,
        iri: &'i str,
        fits: &dyn Fn(&str, usize) -> bool,
        recent: &mut Recent,
    ) -> Option<(usize, &'i str)> {
        let mut lengths = &self.lengths[..];
        if head(iri).is_none_or(|(word, bit)| self.heads[word] & bit == 0) {
            let short = lengths.iter().rev().take_while(|l| l.0 < HEAD.end).count();
            lengths = &lengths[lengths.len() - short..];
        }
        lengths.iter().find_map(|&(length, ends)| {
            if ends & bit(*iri.as_bytes().get(length - 1)?) == 0 {
                return None;
            }
            let (namespace, local) = iri.split_at_checked(length)?;
            let index = *self.by_iri.get(namespace)?;
            if let Some(&tail) = namespace.as_bytes().last_chunk()
                && recent
                    .0
                    .iter()
                    .all(|r| (r.index, r.length) != (index, length))
            {
                recent.0.rotate_right(1);
                recent.0[0] = RecentPrefix {
                    index,
                    length,
                    tail,
                };
            }
            fits(iri, length).then_some((index, local))
        })
    }
}

/// A cache of the prefixes that were used last. It never changes a result.
#[derive(Clone, Copy, Default)]
pub(super) struct Recent([RecentPrefix; 6]);

#[derive(Clone, Copy, Default)]
struct RecentPrefix {
    index: usize,
    /// The length of its IRI.
    length: usize,
    /// The last bytes of its IRI.
    tail: [u8; 8],
}

impl<'p> FromIterator<&'p Prefix> for Prefixes {
    fn from_iter<I: IntoIterator<Item = &'p Prefix>>(list: I) -> Self {
        let mut prefixes = Self::default();
        for prefix in list {
            prefixes.add(&prefix.name, &prefix.iri);
        }
        prefixes
    }
}
