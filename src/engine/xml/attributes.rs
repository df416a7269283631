//! The attributes of one start tag: cut apart, normalised, completed from the DTD, and unique.

use std::ops::Range;

use super::Origin;
use super::chars::Version;
use super::dtd::{self, AttributeList};
use super::entities::Entities;
use super::names::{Name, Names};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::scan;
use crate::{Code, Error, Limit};

#[derive(Clone)]
pub(super) struct Entry {
    pub(super) name: usize,
    /// In the tag's own text, unless the value had to be rewritten.
    value: Range<usize>,
    rewritten: bool,
    pub(super) offset: u64,
}

#[derive(Clone, Default)]
pub(super) struct Attributes {
    pub(super) entries: Vec<Entry>,
    rewritten: String,
}

impl Attributes {
    /// Roughly the memory that it holds.
    pub(super) fn room(&self) -> usize {
        self.rewritten.capacity() + self.entries.capacity() * size_of::<Entry>()
    }

    #[inline]
    pub(super) fn value<'a>(&'a self, entry: &Entry, tag: &'a str) -> &'a str {
        &(if entry.rewritten {
            &self.rewritten
        } else {
            tag
        })[entry.value.clone()]
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.rewritten.clear();
    }

    /// Adds one whose value is in the tag's own text.
    #[inline]
    pub(super) fn add_plain(&mut self, name: usize, value: Range<usize>, offset: u64) {
        self.entries.push(Entry {
            name,
            value,
            rewritten: false,
            offset,
        });
    }

    /// Adds those in `tag[span]`. `tag` may run on past the tag's end, which makes searches faster.
    #[inline]
    pub(super) fn read<Class: Default>(
        &mut self,
        (tag, span): (&str, Range<usize>),
        origin: Origin,
        names: &mut Names<Class>,
        (entities, version): (&mut Entities, Version),
        out: &mut Output<'_>,
    ) -> Result {
        let bytes = tag.as_bytes();
        let mut at = span.start;
        while at < span.end {
            let start = scan::skip_space(bytes, at);
            if start >= span.end {
                break;
            }
            let (name, opening) = read_name(tag, start..span.end, start > at, origin, names, out)?;
            let (quote, offset) = (bytes[opening], origin.at(start));
            let stop = plain_value_end(bytes, opening + 1, quote);
            let rewritten = bytes.get(stop) != Some(&quote);
            let mut value = opening + 1..stop;
            at = stop + 1;
            if rewritten {
                let end = scan::find(bytes, stop, |b| b.is(quote));
                let (raw, start) = (&tag[value.start..end], self.rewritten.len());
                entities.normalize(
                    raw,
                    origin.skip(value.start),
                    version,
                    &mut self.rewritten,
                    out,
                )?;
                value = start..self.rewritten.len();
                at = end + 1;
            }
            self.push(
                Entry {
                    name,
                    value,
                    rewritten,
                    offset,
                },
                out,
            )?;
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, entry: Entry, out: &mut Output<'_>) -> Result {
        self.entries.push(entry);
        self.check_count(out)
    }

    #[inline]
    pub(super) fn check_count(&self, out: &mut Output<'_>) -> Result {
        let Some(last) = self.entries.last() else {
            return Ok(());
        };
        let what = "the number of attributes on one element";
        out.check_limit(Limit::Attributes, self.entries.len(), last.offset, what)
    }

    #[cold]
    pub(super) fn apply_declarations<Class: Default>(
        &mut self,
        (tag, offset): (&str, u64),
        list: &AttributeList,
        names: &mut Names<Class>,
        entities: &mut Entities,
        out: &mut Output<'_>,
    ) -> Result {
        for i in 0..self.entries.len() {
            if list.tokenized.get(&names.list[self.entries[i].name].qname) == Some(&true) {
                let value = dtd::collapse_spaces(self.value(&self.entries[i], tag));
                self.entries[i].value = self.rewrite(&value);
                self.entries[i].rewritten = true;
            }
        }
        let mut given: Vec<_> = self.entries.iter().map(|entry| entry.name).collect();
        given.sort_unstable();
        for (qname, value) in &list.defaults {
            let name = names.intern(qname, true, offset, out)?;
            if given.binary_search(&name).is_err() {
                entities.charge(qname.len() + value.len() + " =\"\"".len(), offset, out)?;
                let value = self.rewrite(value);
                out.check_limit(
                    Limit::TokenSize,
                    value.end,
                    offset,
                    "the text of a tag's attributes",
                )?;
                self.push(
                    Entry {
                        name,
                        value,
                        rewritten: true,
                        offset,
                    },
                    out,
                )?;
            }
        }
        Ok(())
    }

    fn rewrite(&mut self, value: &str) -> Range<usize> {
        self.rewritten.push_str(value);
        self.rewritten.len() - value.len()..self.rewritten.len()
    }

    /// No two attributes may have the same namespace and local name.
    pub(super) fn check_unique<Class>(
        &self,
        names: &[Name<Class>],
        out: &mut Output<'_>,
    ) -> Result {
        let key = |entry: &Entry| {
            let name = &names[entry.name];
            (
                name.hash,
                name.namespace(),
                name.local(),
                name.is_declaration && name.prefix().is_empty(),
            )
        };
        let entries = &self.entries;
        let repeated = if entries.len() <= 8 {
            let same =
                |a: &Entry, b: &Entry| names[a.name].hash == names[b.name].hash && key(a) == key(b);
            (1..entries.len()).find(|&i| {
                entries[..i]
                    .iter()
                    .any(|earlier| same(earlier, &entries[i]))
            })
        } else {
            let mut seen = hashbrown::HashSet::with_capacity(entries.len());
            entries.iter().position(|entry| !seen.insert(key(entry)))
        };
        let Some(entry) = repeated.map(|i| &entries[i]) else {
            return Ok(());
        };
        let message = format!(
            "the attribute {} is given twice",
            Excerpt(&names[entry.name].qname)
        );
        out.fail(Code::XmlDuplicateAttribute, entry.offset, message)
    }
}

/// Where the value at `from` ends, or first has to be normalised.
#[inline]
pub(super) fn plain_value_end(bytes: &[u8], from: usize, quote: u8) -> usize {
    scan::find(bytes, from, |b| {
        b.is(quote) | b.is(b'&') | b.is(b'<') | b.at_most(0x1F)
    })
}

/// Reads from the start of `span` to an opening quote, and returns the name and where that is.
#[inline]
fn read_name<Class: Default>(
    tag: &str,
    span: Range<usize>,
    after_space: bool,
    origin: Origin,
    names: &mut Names<Class>,
    out: &mut Output<'_>,
) -> Result<(usize, usize)> {
    let (bytes, offset) = (tag.as_bytes(), origin.at(span.start));
    let end = scan::find(bytes, span.start, |b| {
        b.at_most(b' ') | b.within(b'=', b'>')
    })
    .min(span.end);
    let qname = &tag[span.start..end];
    let equals = scan::skip_space(bytes, end);
    let opening = scan::skip_space(bytes, equals + 1);
    match (bytes.get(equals), bytes.get(opening)) {
        (Some(b'='), Some(b'"' | b'\'')) if after_space => {
            Ok((names.intern(qname, true, offset, out)?, opening))
        }
        _ => Err(malformed(qname, !after_space, offset, out)),
    }
}

#[cold]
fn malformed(qname: &str, glued: bool, offset: u64, out: &mut Output<'_>) -> Error {
    let message = if glued {
        format!(
            "expected white space or the end of the tag before \"{}\"",
            Excerpt(qname)
        )
    } else {
        format!(
            "expected \"=\" and a value in quotes after \"{}\"",
            Excerpt(qname)
        )
    };
    out.error(Code::XmlSyntax, offset, message)
}
