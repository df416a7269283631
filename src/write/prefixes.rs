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
}

fn bit(byte: u8) -> u64 {
    1 << (byte % 64)
}

impl Prefixes {
    pub fn add(&mut self, name: &str, iri: &str) {
        let (index, Some(&last)) = (self.list.len(), iri.as_bytes().last()) else {
            return;
        };
        if self.has_name(name) {
            return;
        }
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

    /// The longest prefix that leaves a local name which `fits`, by its index, and that name.
    #[inline]
    pub fn split<'i>(&self, iri: &'i str, fits: impl Fn(&str) -> bool) -> Option<(usize, &'i str)> {
        self.lengths.iter().find_map(|&(length, ends)| {
            if ends & bit(*iri.as_bytes().get(length - 1)?) == 0 {
                return None;
            }
            let (namespace, local) = iri.split_at_checked(length)?;
            let index = *self.by_iri.get(namespace)?;
            fits(local).then_some((index, local))
        })
    }
}

impl<'p> FromIterator<&'p Prefix> for Prefixes {
    fn from_iter<I: IntoIterator<Item = &'p Prefix>>(list: I) -> Self {
        let mut prefixes = Self::default();
        list.into_iter().for_each(|p| prefixes.add(&p.name, &p.iri));
        prefixes
    }
}
