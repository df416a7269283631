//! The namespace prefixes in scope. A look-up costs the same however many there are.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub(super) const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

#[derive(Clone)]
struct Binding {
    prefix: Range<usize>,
    namespace: Range<usize>,
    /// The binding of the same prefix that this one hides.
    shadowed: Option<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Bindings {
    text: String,
    stack: Vec<Binding>,
    visible: HashTable<usize>,
    hasher: DefaultHashBuilder,
    /// Changes whenever the bindings do.
    pub epoch: u64,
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
        // A small message has few, and looks each name up once. There a search beats a hash.
        let found = if self.stack.len() <= 4 {
            (0..self.stack.len()).rfind(is_it)
        } else {
            let hash = self.hasher.hash_one(prefix);
            self.visible.find(hash, is_it).copied()
        };
        match found {
            Some(i) => &self.text[self.stack[i].namespace.clone()],
            None if prefix == "xml" => XML,
            None => "",
        }
    }

    pub fn bind(&mut self, prefix: &str, namespace: &str) {
        let Self {
            text,
            stack,
            visible,
            hasher,
            epoch,
        } = self;
        let prefix_of = |i: &usize| &text[stack[*i].prefix.clone()];
        let (hash, index) = (hasher.hash_one(prefix), stack.len());
        let shadowed = visible
            .find_mut(hash, |i| prefix_of(i) == prefix)
            .map(|i| std::mem::replace(i, index));
        if shadowed.is_none() {
            visible.insert_unique(hash, index, |i| hasher.hash_one(prefix_of(i)));
        }
        let (start, middle) = (text.len(), text.len() + prefix.len());
        text.extend([prefix, namespace]);
        stack.push(Binding {
            prefix: start..middle,
            namespace: middle..text.len(),
            shadowed,
        });
        *epoch += 1;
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
        let hash = self.hasher.hash_one(&self.text[binding.prefix.clone()]);
        if let Ok(mut entry) = self.visible.find_entry(hash, |&i| i == self.stack.len()) {
            match binding.shadowed {
                Some(shadowed) => *entry.get_mut() = shadowed,
                None => drop(entry.remove()),
            }
        }
        self.text.truncate(binding.prefix.start);
        self.epoch += 1;
    }
}
