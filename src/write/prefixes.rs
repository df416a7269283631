//! The prefixes of a document, and the search for the one that shortens an IRI most.

use hashbrown::HashMap;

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
    /// For each, whether another's IRI is longer and starts with its own.
    is_extended: Vec<bool>,
}

fn bit(byte: u8) -> u64 {
    1 << (byte % 64)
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
        let extends = |long: &str, short: &str| long.len() > short.len() && long.starts_with(short);
        for (other, is_extended) in self.list.iter().zip(&mut self.is_extended) {
            *is_extended |= extends(iri, &other.iri);
        }
        self.is_extended
            .push(self.list.iter().any(|other| extends(&other.iri, iri)));
        self.list.push(Prefix {
            name: name.into(),
            iri: iri.into(),
        });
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

    pub fn has_name(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub fn has_iri(&self, iri: &str) -> bool {
        self.by_iri.contains_key(iri)
    }

    /// The longest prefix whose length `fits`, by its index, and the rest of the IRI. A `recent`
    /// one is tried first, since a document's IRIs come from few namespaces at a time.
    #[inline]
    pub fn split<'i>(
        &self,
        iri: &'i str,
        fits: impl Fn(&str, usize) -> bool,
        recent: &mut Recent,
    ) -> Option<(usize, &'i str)> {
        for &RecentPrefix {
            index,
            length,
            tail,
        } in &recent.0
        {
            if iri.as_bytes().get(..length).and_then(<[u8]>::last_chunk) == Some(&tail)
                && let Some(local) = iri.strip_prefix(&*self.list[index].iri)
                && !self.is_extended[index]
            {
                if fits(iri, length) {
                    return Some((index, local));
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
        self.lengths.iter().find_map(|&(length, ends)| {
            if ends & bit(*iri.as_bytes().get(length - 1)?) == 0 {
                return None;
            }
            let (namespace, local) = iri.split_at_checked(length)?;
            let index = *self.by_iri.get(namespace)?;
            if let Some(&tail) = namespace.as_bytes().last_chunk()
                && !self.is_extended[index]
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
