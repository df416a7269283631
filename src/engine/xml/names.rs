//! A document uses few names many times, so each is checked, expanded and classified once.

use std::hash::{BuildHasher, Hasher};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::bindings::{Bindings, Group, XMLNS};
use super::chars;
use crate::Code;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::name_chars::is_ncname;
use crate::common::text::{scan, slot};

/// Past either bound the cache starts afresh, at the next tag.
const CACHED_NAMES: usize = 4096;
const CACHED_BYTES: usize = 1 << 20;

/// The epoch of a name that has not been expanded.
const NEVER: u64 = u64::MAX;

#[derive(Clone)]
pub(crate) struct Name<Class> {
    /// As written.
    pub qname: Box<str>,
    /// The namespace, followed by the local name.
    pub expanded: String,
    pub class: Class,
    pub is_attribute: bool,
    /// It is `xmlns` or `xmlns:*`.
    pub is_declaration: bool,
    local_start: usize,
    /// The epoch of the bindings in which `expanded` was last found right.
    epoch: u64,
    group: Group,
    /// Of `expanded`.
    pub(super) hash: u64,
    /// The attribute that came first in this element's last tag, as it likely will in the next.
    pub(super) first_attribute: Option<usize>,
}

impl<Class> Name<Class> {
    pub fn prefix(&self) -> &str {
        &self.qname[..self.local_start.saturating_sub(1)]
    }

    pub fn local(&self) -> &str {
        &self.qname[self.local_start..]
    }

    pub fn namespace(&self) -> &str {
        &self.expanded[..self.expanded.len() - self.local().len()]
    }

    #[inline]
    pub(super) fn is_expanded_under(&self, bindings: &Bindings) -> bool {
        self.epoch == bindings.epoch(self.group)
    }

    /// The prefix that a declaration binds.
    pub fn declared_prefix(&self) -> &str {
        if self.local_start == 0 {
            ""
        } else {
            self.local()
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Names<Class> {
    pub list: Vec<Name<Class>>,
    table: HashTable<usize>,
    recent: Recent,
    hasher: DefaultHashBuilder,
    pub size: usize,
    /// How many names and bytes the last restart had to keep.
    kept: (usize, usize),
}

/// Guesses at a name's index, by its length and last bytes. A wrong one only costs a look-up.
/// It is made at the first name, so that a new parser is cheap to move.
#[derive(Clone, Default)]
struct Recent(Option<Box<[u16; Self::SLOTS]>>);

impl Recent {
    const SLOTS: usize = 512;

    #[inline]
    fn guess(&self, qname: &[u8]) -> usize {
        match &self.0 {
            Some(slots) => slots[slot::of_bytes(qname, Self::SLOTS)].into(),
            None => 0,
        }
    }

    fn remember(&mut self, qname: &str, index: usize) {
        let slots = self.0.get_or_insert_with(|| Box::new([0; Self::SLOTS]));
        slots[slot::of_text(qname, Self::SLOTS)] = index as u16;
    }
}

#[inline]
fn hash(hasher: &DefaultHashBuilder, text: &str) -> u64 {
    let mut hasher = hasher.build_hasher();
    hasher.write(text.as_bytes());
    hasher.finish()
}

impl<Class: Default> Names<Class> {
    #[inline]
    pub fn is_full(&self) -> bool {
        self.list.len() > self.kept.0 * 2 + CACHED_NAMES
            || self.size > self.kept.1 * 2 + CACHED_BYTES
    }

    /// Forgets all names but those of the open elements, whose indices it rewrites.
    #[cold]
    pub fn restart<'a>(&mut self, open: impl Iterator<Item = &'a mut usize>) {
        let mut old: Vec<_> = self.list.drain(..).map(Ok).collect();
        self.table.clear();
        self.size = 0;
        for index in open {
            let next = self.list.len();
            *index = match std::mem::replace(&mut old[*index], Err(next)) {
                Ok(name) => self.add(Name {
                    expanded: String::new(),
                    epoch: NEVER,
                    first_attribute: None,
                    ..name
                }),
                Err(moved) => {
                    old[*index] = Err(moved);
                    moved
                }
            };
        }
        self.kept = (self.list.len(), self.size);
    }

    fn add(&mut self, name: Name<Class>) -> usize {
        if self.list.capacity() == 0 {
            // Even a small document has about this many.
            self.list.reserve(16);
            self.table = HashTable::with_capacity(16);
        }
        let (list, hasher) = (&self.list, &self.hasher);
        self.table
            .insert_unique(hash(hasher, &name.qname), list.len(), |&i| {
                hash(hasher, &list[i].qname)
            });
        self.size += name.qname.len();
        self.list.push(name);
        self.list.len() - 1
    }

    /// The index of `qname`, if it was used lately.
    #[inline]
    pub fn recall(&self, qname: &[u8], is_attribute: bool) -> Option<usize> {
        let guess = self.recent.guess(qname);
        let name = self.list.get(guess)?;
        let is_it = scan::same(name.qname.as_bytes(), qname);
        (is_it && name.is_attribute == is_attribute).then_some(guess)
    }

    /// The index of `qname`, which still has to be [expanded](Self::expand).
    pub fn intern(
        &mut self,
        qname: &str,
        is_attribute: bool,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result<usize> {
        if let Some(index) = self.recall(qname.as_bytes(), is_attribute) {
            return Ok(index);
        }
        let is_it = |&i: &usize| {
            scan::same(self.list[i].qname.as_bytes(), qname.as_bytes())
                && self.list[i].is_attribute == is_attribute
        };
        let index = match self.table.find(hash(&self.hasher, qname), is_it) {
            Some(&index) => index,
            None => self.insert(qname, is_attribute, offset, out)?,
        };
        self.recent.remember(qname, index);
        Ok(index)
    }

    #[cold]
    fn insert(
        &mut self,
        qname: &str,
        is_attribute: bool,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result<usize> {
        let (prefix, local) = qname
            .split_once(':')
            .map_or((None, qname), |(prefix, local)| (Some(prefix), local));
        if let Some(part) = prefix
            .into_iter()
            .chain([local])
            .find(|part| !is_ncname(part))
        {
            let kind = if is_attribute { "attribute" } else { "element" };
            let why = chars::why_not_ncname(part);
            let message = match prefix {
                None if qname.is_empty() && !is_attribute => {
                    "\"<\" starts no tag here: write \"&lt;\"".into()
                }
                None => format!("\"{}\" is not an {kind} name: {why}", Excerpt(qname)),
                Some(_) => format!(
                    "\"{}\" is not an {kind} name, because of \"{}\": {why}",
                    Excerpt(qname),
                    Excerpt(part)
                ),
            };
            return out.fail(Code::XmlName, offset, message);
        }
        Ok(self.add(Name {
            first_attribute: None,
            qname: qname.into(),
            expanded: String::new(),
            class: Class::default(),
            is_attribute,
            is_declaration: is_attribute && prefix.unwrap_or(local) == "xmlns",
            local_start: qname.len() - local.len(),
            epoch: NEVER,
            // An attribute does not take the default namespace, and `xmlns` is never bound.
            group: Group::of(prefix.unwrap_or(if is_attribute { "xmlns" } else { "" })),
            hash: 0,
        }))
    }

    /// Brings a name up to date with `bindings`.
    #[inline]
    pub fn expand(
        &mut self,
        index: usize,
        bindings: &Bindings,
        classify: fn(&Name<Class>) -> Class,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        if self.list[index].is_expanded_under(bindings) {
            return Ok(());
        }
        self.refresh(index, bindings, classify, offset, out)
    }

    #[inline(never)]
    fn refresh(
        &mut self,
        index: usize,
        bindings: &Bindings,
        classify: fn(&Name<Class>) -> Class,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        let name = &mut self.list[index];
        let namespace = match name.prefix() {
            _ if name.is_declaration => XMLNS,
            "" if name.is_attribute => "",
            prefix => bindings.get(prefix),
        };
        if namespace.is_empty() && name.local_start > 0 {
            let (prefix, qname) = (Excerpt(name.prefix()), Excerpt(&name.qname));
            let message =
                format!("the prefix of {qname} is not declared: xmlns:{prefix}=\"...\" is missing");
            return out.fail(Code::XmlNamespace, offset, message);
        }
        out.charge_term(namespace.len())?;
        let epoch = std::mem::replace(&mut name.epoch, bindings.epoch(name.group));
        if epoch == NEVER || name.namespace() != namespace {
            let capacity = name.expanded.capacity();
            let local = &name.qname[name.local_start..];
            name.expanded.clear();
            name.expanded.reserve(namespace.len() + local.len());
            name.expanded.extend([namespace, local]);
            name.hash = hash(&self.hasher, &name.expanded);
            name.class = classify(name);
            self.size += name.expanded.capacity() - capacity;
            out.check_held(self.size)?;
        }
        Ok(())
    }
}
