//! The set of `rdf:ID`s seen, which is the one thing that has to grow with the document.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use hashbrown::HashTable;
use siphasher::sip128::SipHasher13;

/// All parsers have one key, so that the sets of a document's parts can be merged.
static HASHER: LazyLock<SipHasher13> = LazyLock::new(|| {
    let random = RandomState::new();
    SipHasher13::new_with_keys(random.hash_one(0), random.hash_one(1))
});

type Digest = [u32; 3];

/// Keeps 96 bits of a keyed hash for each ID. Among a billion IDs, the chance that two different
/// ones look the same is under 10^-11, and a document cannot aim for it.
#[derive(Default)]
pub(crate) struct Ids {
    seen: HashTable<Digest>,
    /// Which document of the input they are of.
    document: u64,
    /// Those of an earlier one have been dropped.
    has_forgotten: bool,
}

fn place(digest: &Digest) -> u64 {
    u64::from(digest[0]) | u64::from(digest[1]) << 32
}

impl Ids {
    /// Whether `iri` is new in this document.
    pub fn insert(&mut self, iri: &str, document: u64) -> bool {
        if document != self.document {
            self.has_forgotten |= !self.seen.is_empty();
            self.seen = HashTable::new();
            self.document = document;
        }
        let hash = HASHER.hash(iri.as_bytes());
        let digest = [hash.h1 as u32, (hash.h1 >> 32) as u32, hash.h2 as u32];
        let is_new = !self.has(&digest);
        if is_new {
            self.seen.insert_unique(place(&digest), digest, place);
        }
        is_new
    }

    fn has(&self, digest: &Digest) -> bool {
        self.seen
            .find(place(digest), |seen| seen == digest)
            .is_some()
    }
}

/// `later` are those of the next part.
#[cfg(feature = "files")]
impl Ids {
    /// Whether that part would have found nothing more, had it known of these.
    pub fn can_join(&self, later: &Self) -> bool {
        self.seen.is_empty()
            || !later.has_forgotten
                && later
                    .seen
                    .iter()
                    .all(|id| later.document == self.document && !self.has(id))
    }

    pub fn join(&mut self, later: Self) {
        if self.seen.is_empty() {
            *self = later;
            return;
        }
        for digest in later.seen {
            self.seen.insert_unique(place(&digest), digest, place);
        }
    }
}
