//! Start and end tags, and the namespaces that they declare.

use quick_xml::events::BytesStart;

use super::bindings::{Bindings, XML, XMLNS};
use super::chars::Version;
use super::document::Document;
use super::open::{Ancestors, Elements, Open};
use super::tag::StartTag;
use super::{Handler, Origin};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::{Landmark, scan};
use crate::{Code, Limit};

impl<H: Handler> Document<H> {
    /// `text` starts at the `<` of `tag`.
    #[inline(always)]
    pub(super) fn start_tag(
        &mut self,
        text: &str,
        tag: &BytesStart<'_>,
        origin: Origin,
        out: &mut Output<'_>,
    ) -> Result {
        let offset = origin.at(0);
        if self.elements.depth() == 0 {
            self.root(&text[..=tag.len()], offset, out)?;
        }
        let Elements {
            stack,
            bindings,
            names,
            attributes,
        } = &mut self.elements;
        out.check_limit(
            Limit::Depth,
            stack.len() + 1,
            offset,
            "the nesting of elements",
        )?;
        let qname = tag.name().into_inner();
        if names.is_full() {
            names.restart(stack.iter_mut().map(|open| &mut open.name));
        }
        let name = names.intern(qname, false, offset, out)?;
        let span = 1 + qname.len()..1 + tag.len();
        attributes.read(
            name,
            (text, span),
            origin,
            names,
            (&mut self.dtd.entities, self.version),
            out,
        )?;
        if !self.dtd.attribute_lists.is_empty()
            && let Some(list) = self.dtd.attribute_lists.get(qname)
        {
            attributes.apply_declarations(
                (text, offset),
                list,
                names,
                &mut self.dtd.entities,
                out,
            )?;
        }

        let open = Open {
            name,
            bindings: bindings.len(),
            start: Landmark::Offset(offset),
        };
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

        let tag = StartTag {
            name: &names.list[name],
            ancestors: Ancestors {
                stack,
                names: &names.list,
            },
            offset,
            names: &names.list,
            list: attributes,
            text,
        };
        self.handler.start(&tag, out)?;
        stack.push(open);
        Ok(())
    }

    #[inline]
    pub(super) fn match_end_tag(
        &mut self,
        qname: &str,
        floor: usize,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        let expected = self.elements.innermost();
        let trimmed = || qname.trim_end_matches(|c| u8::try_from(c).is_ok_and(scan::is_space));
        if self.elements.depth() > floor
            && (scan::same(qname.as_bytes(), expected.as_bytes()) || trimmed() == expected)
        {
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

    #[inline(always)]
    pub(super) fn close(&mut self, offset: u64, out: &mut Output<'_>) -> Result {
        let Elements {
            stack,
            names,
            bindings,
            ..
        } = &mut self.elements;
        if let Some(open) = stack.pop() {
            self.handler
                .end(&names.list[open.name].qname, offset, out)?;
            bindings.truncate(open.bindings);
        }
        Ok(())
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
