//! Start and end tags, and the namespaces that they declare.

use quick_xml::parser::{ElementParser, Parser};

use super::bindings::{Bindings, XML, XMLNS};
use super::chars::Version;
use super::document::Document;
use super::familiar::Familiar;
use super::open::{Ancestors, Elements, Open};
use super::tag::StartTag;
use super::{Handler, Origin};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::{Landmark, scan};
use crate::engine::input::Tokenizer;
use crate::{Code, Limit};

impl<H: Handler> Document<H> {
    /// The index of the `>` of the tag that `text` starts with, unless it is unfinished. This
    /// calls the parser behind quick-xml's reader, which would check the UTF-8 once more.
    #[inline]
    fn tag_end(
        &self,
        text: &str,
        from: usize,
        at: Origin,
        out: &mut Output<'_>,
    ) -> Result<Option<usize>> {
        let Some(rest) = ElementParser::Outside.feed(&text.as_bytes()[from..]) else {
            return Ok(None);
        };
        out.check_limit(
            Limit::TokenSize,
            from + rest + 1,
            at.at(0),
            self.unfinished(),
        )?;
        Ok(Some(from + rest))
    }

    /// Reads the start tag that `text` starts with, and returns its length, unless it is unfinished.
    #[inline]
    pub(super) fn start_tag(
        &mut self,
        text: &str,
        origin: Origin,
        out: &mut Output<'_>,
    ) -> Result<Option<usize>> {
        let (bytes, offset) = (text.as_bytes(), origin.at(0));
        self.elements.forget_names_if_full();
        let familiar = self.elements.recognise(text, origin);
        let known = familiar.map_or(0, |familiar| familiar.length);
        let Some(last) = self.tag_end(text, known, origin, out)? else {
            return Ok(None);
        };
        let is_empty = bytes[last - 1] == b'/';
        let end = last - usize::from(is_empty);
        if self.elements.depth() == 0 {
            self.root(&text[..end], offset, out)?;
        }
        let depth = self.elements.depth() + 1;
        out.check_limit(Limit::Depth, depth, offset, "the nesting of elements")?;
        self.elements.attributes.check_count(out)?;
        let bindings = self.elements.bindings.len();
        let is_read = end == known || end == known + 1 && bytes[known] == b' ';
        let name = match familiar {
            Some(tag) if is_read && tag.is_expanded && self.dtd.attribute_lists.is_empty() => {
                tag.name
            }
            _ => self.read_start_tag(text, end, familiar, origin, out)?,
        };
        let Elements {
            stack,
            names,
            attributes,
            ..
        } = &mut self.elements;
        let tag = StartTag {
            name: &names.list[name],
            ancestors: Ancestors {
                stack,
                names: &names.list,
            },
            offset,
            list: attributes,
            text,
        };
        self.handler.start(&tag, out)?;
        if is_empty {
            self.handler.end(&tag.name.qname, offset, out)?;
            self.elements.bindings.truncate(bindings);
        } else {
            stack.push(Open {
                name,
                bindings,
                start: Landmark::Offset(offset),
            });
        }
        Ok(Some(last + 1))
    }

    /// Reads the attributes, binds the prefixes, expands the names, and returns that of the element.
    /// `text` starts at the tag's `<`, and `end` is at its `>` or `/>`.
    #[inline(never)]
    fn read_start_tag(
        &mut self,
        text: &str,
        end: usize,
        familiar: Option<Familiar>,
        origin: Origin,
        out: &mut Output<'_>,
    ) -> Result<usize> {
        let offset = origin.at(0);
        let Elements {
            bindings,
            names,
            attributes,
            ..
        } = &mut self.elements;
        let (name, read) = match familiar {
            Some(familiar) => (familiar.name, familiar.length),
            None => {
                let name_end = scan::find(&text.as_bytes()[..end], 1, scan::Block::is_space);
                (
                    names.intern(&text[1..name_end], false, offset, out)?,
                    name_end,
                )
            }
        };
        let dtd = (&mut self.dtd.entities, self.version);
        attributes.read((text, read..end), origin, names, dtd, out)?;
        if let Some(first) = attributes.entries.first() {
            names.list[name].first_attribute = Some(first.name);
        }
        if !self.dtd.attribute_lists.is_empty()
            && let Some(list) = self.dtd.attribute_lists.get(&names.list[name].qname)
        {
            attributes.apply_declarations(
                (text, offset),
                list,
                names,
                &mut self.dtd.entities,
                out,
            )?;
        }
        for entry in &attributes.entries {
            if names.list[entry.name].is_declaration {
                let prefix = names.list[entry.name].declared_prefix();
                declare(
                    prefix,
                    attributes.value(entry, text),
                    self.version,
                    bindings,
                    entry.offset,
                    out,
                )?;
            }
        }
        names.expand(name, bindings, H::classify, offset, out)?;
        for entry in &attributes.entries {
            names.expand(entry.name, bindings, H::classify, entry.offset, out)?;
        }
        if attributes.entries.len() > 1 {
            attributes.check_unique(&names.list, out)?;
        }
        Ok(name)
    }

    /// Reads the end tag that `text` starts with, and returns its length, unless it is unfinished.
    /// It may not close the first `floor` open elements.
    #[inline]
    pub(super) fn end_tag(
        &mut self,
        text: &str,
        origin: Origin,
        floor: usize,
        out: &mut Output<'_>,
    ) -> Result<Option<usize>> {
        let Some(last) = self.tag_end(text, 0, origin, out)? else {
            return Ok(None);
        };
        let offset = origin.at(0);
        let (qname, bindings) = match self.elements.stack.last() {
            Some(open) => (&*self.elements.names.list[open.name].qname, open.bindings),
            None => ("", 0),
        };
        if self.elements.depth() == floor
            || !scan::same(&text.as_bytes()[2..last], qname.as_bytes())
        {
            self.match_end_tag(&text[2..last], floor, offset, out)?;
        }
        self.elements.stack.pop();
        self.handler.end(qname, offset, out)?;
        self.elements.bindings.truncate(bindings);
        Ok(Some(last + 1))
    }

    #[cold]
    fn match_end_tag(
        &self,
        qname: &str,
        floor: usize,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        let expected = self.elements.innermost();
        let trimmed = || qname.trim_end_matches(|c| u8::try_from(c).is_ok_and(scan::is_space));
        if self.elements.depth() > floor && trimmed() == expected {
            return Ok(());
        }
        let found = Excerpt(trimmed());
        let message = match self.elements.depth() {
            0 => format!("</{found}> closes nothing"),
            depth if depth == floor => {
                format!("</{found}> is in an entity, and its start tag is not")
            }
            _ => {
                let message = format!("expected </{}>, but found </{found}>", Excerpt(expected));
                let error = out.error(Code::XmlMismatchedTag, offset, message);
                // An end tag that matches no open element is more likely misspelt.
                if self.elements.open().any(|name| name == trimmed()) {
                    return Err(self.elements.ancestors().suggest_unclosed(error, out));
                }
                return Err(error);
            }
        };
        out.fail(Code::XmlMismatchedTag, offset, message)
    }
}

/// Binds a prefix, under the constraints of Namespaces in XML.
#[inline(never)]
fn declare(
    prefix: &str,
    namespace: &str,
    version: Version,
    bindings: &mut Bindings,
    offset: u64,
    out: &mut Output<'_>,
) -> Result {
    let fault = match (prefix, namespace) {
        ("xml", XML) => return Ok(()),
        ("xml" | "xmlns", _) => format!("the prefix {prefix} is reserved"),
        (_, XML | XMLNS) => format!("the namespace {namespace} is reserved"),
        (_, "") if !prefix.is_empty() && version == Version::V1_0 => {
            format!("the prefix {} is given an empty namespace", Excerpt(prefix))
        }
        _ => {
            bindings.bind(prefix, namespace);
            return out.check_held(bindings.size());
        }
    };
    out.fail(Code::XmlNamespace, offset, fault)
}
