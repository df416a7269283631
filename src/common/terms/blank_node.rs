//! Blank node labels. Each parser owns the labels that start with its prefix, `g{scope}_`:
//!
//! | After the prefix | Is |
//! |---|---|
//! | digits | a generated node |
//! | `{document}_{label}` | a label of the document's that had to be moved |
//! | `{document}x{hex}` | a label that N-Triples cannot carry |
//! | `{offset}l`, then one of those | a node of the document on the line at that byte offset |
//!
//! Any other label is the document's own, so no two nodes can meet.

use std::fmt::Write;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use oxrdf::{BlankNode, BlankNodeRef};

#[derive(Clone)]
pub(crate) struct BlankNodes {
    prefix: String,
    generated: u64,
    /// Which document of the input is being read, from 0.
    document: u64,
    keep_labels: bool,
    generates: bool,
    /// The offset up to which nodes are simply counted.
    counted: u64,
}

/// Within this many bytes nodes are simply counted, which gives a small document short labels.
const COUNTED: u64 = 1024;

/// Random between processes, and never the same within one.
fn fresh_scope() -> u64 {
    static NEXT: LazyLock<AtomicU64> =
        LazyLock::new(|| (BlankNode::default().as_ref().unique_id().unwrap_or(0) as u64).into());
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl BlankNodes {
    pub fn new(scope: Option<u64>, keep_labels: bool) -> Self {
        // `format!` would allocate twice, which shows when messages are small.
        let mut prefix = String::with_capacity(40);
        let _ = write!(prefix, "g{:x}_", scope.unwrap_or_else(fresh_scope));
        Self {
            prefix,
            generated: 0,
            document: 0,
            keep_labels,
            generates: true,
            counted: COUNTED,
        }
    }

    /// For a syntax in which every node has a label, so that none has to make way.
    pub fn never_generating(self) -> Self {
        Self {
            generates: false,
            ..self
        }
    }

    /// For labels that do not depend on the layout of the text. The document cannot be split then.
    pub fn only_counting(self) -> Self {
        Self {
            counted: u64::MAX,
            ..self
        }
    }

    /// Lengthens the prefix until no label in `text` has it, for labels that were passed on already.
    pub fn avoid_labels_in(&mut self, text: &str) {
        let leading = |label: &str| label.bytes().take_while(|&byte| byte == b'g').count();
        let labels = memchr::memmem::find_iter(text.as_bytes(), b"_:g");
        let longest = labels.map(|at| leading(&text[at + 2..])).max().unwrap_or(0);
        if self.keep_labels {
            let missing = (longest + 1).saturating_sub(leading(&self.prefix));
            self.prefix.insert_str(0, &"g".repeat(missing));
        }
    }

    /// From here on, a label names another node than it did before.
    pub fn next_document(&mut self) {
        self.document += 1;
        self.keep_labels = false;
    }

    /// The nodes of the document on the line that starts at `offset`.
    #[cfg(feature = "jsonld")]
    pub fn for_line(&self, offset: u64) -> Self {
        Self {
            prefix: [&self.prefix, itoa::Buffer::new().format(offset), "l"].concat(),
            generated: 0,
            keep_labels: false,
            ..*self
        }
    }

    /// Whether `label` was generated for line 0, which is where a page's scripts have their nodes.
    #[cfg(feature = "query")]
    pub fn is_from_script(label: &str) -> bool {
        let number = label
            .strip_prefix('g')
            .and_then(|rest| rest.split_once("_0l"));
        number.is_some_and(|(_, number)| number.bytes().all(|byte| byte.is_ascii_digit()))
    }

    /// The number of a new node, which is never 0.
    pub fn generate(&mut self) -> u64 {
        self.generated += 1;
        self.generated
    }

    /// Like [`generate`](Self::generate), in a syntax that can be split. After the first bytes,
    /// the number is the offset where that is greater, so a part needs no count of the nodes before it.
    #[inline]
    pub fn generate_at(&mut self, offset: u64) -> u64 {
        if offset >= self.counted {
            self.generated = self.generated.max(offset);
        }
        self.generate()
    }

    /// Whether the nodes so far make no difference to the numbers from `offset` on.
    pub fn has_caught_up(&self, offset: u64) -> bool {
        !self.generates || offset >= self.counted && self.generated <= offset
    }

    pub fn prefix_length(&self) -> usize {
        self.prefix.len()
    }

    #[inline]
    pub fn append_generated(&self, number: u64, buffer: &mut String) {
        buffer.push_str(&self.prefix);
        append_decimal(number, buffer);
    }

    /// The most that is put before a label that N-Triples can carry.
    pub fn longest_addition(&self) -> usize {
        self.prefix.len() + "18446744073709551615_".len()
    }

    #[inline]
    fn moves(&self, label: &str) -> bool {
        !self.keep_labels || self.generates && label.starts_with(&self.prefix)
    }

    /// The node for a label that N-Triples can carry. `buffer` is used only if the label is moved.
    #[inline]
    pub fn legal<'a>(&self, label: &'a str, buffer: &'a mut String) -> &'a str {
        if !self.moves(label) {
            return label;
        }
        buffer.clear();
        self.append_legal(label, buffer);
        buffer
    }

    /// Appends the node for a label that N-Triples can carry.
    #[inline]
    pub fn append_legal(&self, label: &str, buffer: &mut String) {
        if self.moves(label) {
            buffer.push_str(&self.prefix);
            append_decimal(self.document, buffer);
            buffer.push('_');
        }
        buffer.push_str(label);
    }

    /// Appends the node for any label.
    pub fn append(&self, label: &str, buffer: &mut String) {
        // oxrdf allows a colon, which the grammars do not.
        if BlankNodeRef::new(label).is_ok() && !label.contains(':') {
            return self.append_legal(label, buffer);
        }
        let _ = write!(buffer, "{}{}x", self.prefix, self.document);
        for byte in label.bytes() {
            let _ = write!(buffer, "{byte:02x}");
        }
    }
}

fn append_decimal(number: u64, buffer: &mut String) {
    buffer.push_str(itoa::Buffer::new().format(number));
}
