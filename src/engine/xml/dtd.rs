//! The document type declaration. Its internal subset gives entities and attribute defaults; the
//! rest is only checked for well-formedness. An external subset is ignored.

use hashbrown::HashMap;

use super::Origin;
use super::aside::check_aside;
use super::chars::Version;
use super::cursor::Cursor;
use super::entities::{self, Entities, Expansion, Frame};
use super::markup_end::MarkupEnd;
use crate::Code;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::name_chars::is_ncname;
use crate::common::text::normalize_line_ends;

#[derive(Clone, Default)]
pub(super) struct Dtd {
    pub entities: Entities,
    /// By the element's name as written, since a DTD knows no namespaces.
    pub attribute_lists: HashMap<Box<str>, AttributeList>,
}

#[derive(Clone, Default)]
pub(super) struct AttributeList {
    /// Whether each declared attribute has a type whose spaces are collapsed.
    pub tokenized: HashMap<Box<str>, bool>,
    pub defaults: Vec<(Box<str>, String)>,
}

/// Removes leading, trailing and repeated spaces.
pub(super) fn collapse_spaces(value: &str) -> String {
    value
        .split(' ')
        .filter(|token| !token.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// A default value as written. It is expanded last, so that entities may come in any order.
struct RawDefault {
    element: Box<str>,
    attribute: Box<str>,
    raw: String,
    origin: Origin,
}

struct Subset<'d> {
    dtd: &'d mut Dtd,
    version: Version,
    defaults: Vec<RawDefault>,
}

impl Dtd {
    pub fn new(undeclared_entity: Option<fn(&str) -> Option<String>>) -> Self {
        let mut dtd = Self::default();
        dtd.entities.undeclared = undeclared_entity;
        dtd
    }

    /// Forgets the declarations, but not what they have cost.
    pub fn read(
        &mut self,
        markup: &str,
        offset: u64,
        version: Version,
        out: &mut Output<'_>,
    ) -> Result {
        let c = &mut Cursor {
            text: markup,
            at: 0,
            origin: Origin::new(offset),
            code: Code::XmlDtd,
        };
        c.expect("<!DOCTYPE", out)?;
        c.space(out)?;
        c.name(out)?;
        c.eat_space();
        self.entities.incomplete = external_id(c, false, out)?.is_some();
        c.eat_space();
        if c.eat("[") {
            Subset {
                dtd: self,
                version,
                defaults: Vec::new(),
            }
            .read(c, out)?;
            c.expect("]", out)?;
        }
        close(c, out)
    }
}

impl Subset<'_> {
    fn read(mut self, c: &mut Cursor<'_>, out: &mut Output<'_>) -> Result {
        let mut expansion = Expansion::default();
        while let Some((entity, offset)) = self.declarations(c, out)? {
            expansion.enter(&self.dtd.entities, entity, 0, offset, out)?;
            while let Some(Frame { entity, resume, .. }) = expansion.top() {
                let text = self.dtd.entities.text(entity).clone();
                let inner = &mut Cursor {
                    text: &text,
                    at: resume,
                    origin: Origin::pinned(offset),
                    code: c.code,
                };
                match self.declarations(inner, out)? {
                    Some((entity, _)) => {
                        expansion.resume_at(inner.at);
                        expansion.enter(&self.dtd.entities, entity, 0, offset, out)?;
                    }
                    None if inner.rest().is_empty() => expansion.leave(),
                    None => return inner.expected("a markup declaration", out),
                }
            }
        }
        for RawDefault {
            element,
            attribute,
            raw,
            origin,
        } in self.defaults
        {
            let mut value = String::new();
            self.dtd
                .entities
                .normalize(&raw, origin, self.version, &mut value, out)?;
            let list = self.dtd.attribute_lists.entry(element).or_default();
            let value = if list.tokenized[&attribute] {
                collapse_spaces(&value)
            } else {
                value
            };
            list.defaults.push((attribute, value));
        }
        Ok(())
    }

    /// Reads up to the subset's end, or past a parameter entity reference, which it returns.
    fn declarations(
        &mut self,
        c: &mut Cursor<'_>,
        out: &mut Output<'_>,
    ) -> Result<Option<(usize, u64)>> {
        loop {
            c.eat_space();
            let (start, offset, rest) = (c.at, c.offset(), c.rest());
            if rest.is_empty() || rest.starts_with(']') {
                return Ok(None);
            } else if c.eat("%") {
                c.name(out)?;
                let name = &c.text[start..c.at];
                c.expect(";", out)?;
                return Ok(Some((
                    self.dtd.entities.use_entity(name, offset, out)?,
                    offset,
                )));
            } else if rest.starts_with("<!--") || rest.starts_with("<?") {
                let Some(length) = MarkupEnd::default().find(rest.as_bytes()) else {
                    return c.expected("a whole comment or processing instruction", out);
                };
                check_aside(&rest[..length], c.origin.skip(start), out)?;
                c.at += length;
                continue;
            } else if c.eat("<!ENTITY") {
                self.entity(c, out)?;
            } else if c.eat("<!ATTLIST") {
                self.attribute_list(c, out)?;
            } else if c.eat("<!ELEMENT") {
                spaced_name(c, out)?;
                content_spec(c, out)?;
            } else if c.eat("<!NOTATION") {
                spaced_name(c, out)?;
                if external_id(c, true, out)?.is_none() {
                    return c.expected("SYSTEM or PUBLIC", out);
                }
            } else {
                return c.expected("a markup declaration", out);
            }
            close(c, out)?;
        }
    }

    fn entity(&mut self, c: &mut Cursor<'_>, out: &mut Output<'_>) -> Result {
        c.space(out)?;
        let parameter = c.eat("%");
        if parameter {
            c.space(out)?;
        }
        let offset = c.offset();
        let name = c.name(out)?;
        if name.contains(':') {
            let message = format!("the entity name \"{}\" contains a colon", Excerpt(name));
            return out.fail(Code::XmlName, offset, message);
        }
        let name = format!("{}{name}", if parameter { "%" } else { "" });
        c.space(out)?;
        if let Some(system) = external_id(c, false, out)? {
            if c.eat_space() && !parameter && c.eat("NDATA") {
                c.space(out)?;
                c.name(out)?;
            }
            self.dtd.entities.declare(&name, system, true);
        } else {
            let (literal, origin) = c.quoted(out)?;
            let text = self.replacement_text(literal, origin, out)?;
            self.dtd.entities.declare(&name, &text, false);
        }
        Ok(())
    }

    /// Character references are replaced now, and entity references at each use (XML 1.0, 4.5).
    fn replacement_text(
        &self,
        literal: &str,
        origin: Origin,
        out: &mut Output<'_>,
    ) -> Result<String> {
        let mut text = String::new();
        let mut at = 0;
        loop {
            let end = literal[at..]
                .find(['&', '%'])
                .map_or(literal.len(), |i| at + i);
            let run = &literal[at..end];
            text.push_str(&if origin.pinned {
                run.into()
            } else {
                normalize_line_ends(run)
            });
            let offset = origin.at(end);
            let name = match literal[end..].split_at_checked(1) {
                None => return Ok(text),
                Some(("%", _)) => {
                    let message = "\"%\" is not allowed in an entity value of the internal subset: write \"&#37;\"";
                    return out.fail(Code::XmlDtd, offset, message);
                }
                Some((_, rest)) => rest.split_once(';').map_or("", |(name, _)| name),
            };
            at = end + name.len() + 2;
            if name.starts_with('#') {
                text.push(entities::character(name, self.version, offset, out)?);
            } else if is_ncname(name) {
                text.push_str(&literal[end..at]);
            } else {
                return entities::stray_ampersand(offset, out);
            }
        }
    }

    fn attribute_list(&mut self, c: &mut Cursor<'_>, out: &mut Output<'_>) -> Result {
        c.space(out)?;
        let element = c.name(out)?;
        let list = self.dtd.attribute_lists.entry(element.into()).or_default();
        while c.eat_space() && !c.rest().starts_with('>') {
            let attribute = c.name(out)?;
            c.space(out)?;
            let tokenized = attribute_type(c, out)?;
            c.space(out)?;
            let mut default = None;
            if !c.eat("#REQUIRED") && !c.eat("#IMPLIED") {
                if c.eat("#FIXED") {
                    c.space(out)?;
                }
                default = Some(c.quoted(out)?);
            }
            // The first declaration of an attribute is the one that holds.
            if list
                .tokenized
                .try_insert(attribute.into(), tokenized)
                .is_ok()
                && let Some((raw, origin)) = default
            {
                self.dtd.entities.charge(element.len(), c.offset(), out)?;
                let (element, attribute) = (element.into(), attribute.into());
                self.defaults.push(RawDefault {
                    element,
                    attribute,
                    raw: raw.into(),
                    origin,
                });
            }
        }
        Ok(())
    }
}

fn close(c: &mut Cursor<'_>, out: &mut Output<'_>) -> Result {
    c.eat_space();
    c.expect(">", out)
}

fn spaced_name(c: &mut Cursor<'_>, out: &mut Output<'_>) -> Result {
    c.space(out)?;
    c.name(out)?;
    c.space(out)
}

/// Reads an `ExternalID` if one comes next, and returns its system identifier.
fn external_id<'a>(
    c: &mut Cursor<'a>,
    notation: bool,
    out: &mut Output<'_>,
) -> Result<Option<&'a str>> {
    if c.eat("PUBLIC") {
        c.space(out)?;
        let (id, origin) = c.quoted(out)?;
        let allowed = |c: char| c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c);
        if let Some(at) = id.find(|c| !allowed(c)) {
            return out.fail(
                Code::XmlDtd,
                origin.at(at),
                "this character is not allowed in a public identifier",
            );
        }
        if notation && c.rest().trim_ascii_start().starts_with('>') {
            return Ok(Some(id));
        }
    } else if !c.eat("SYSTEM") {
        return Ok(None);
    }
    c.space(out)?;
    Ok(Some(c.quoted(out)?.0))
}

/// Reads an `AttType`, and tells whether it is other than CDATA.
fn attribute_type(c: &mut Cursor<'_>, out: &mut Output<'_>) -> Result<bool> {
    if c.eat("CDATA") {
        return Ok(false);
    }
    let words = [
        "IDREFS", "IDREF", "ID", "ENTITIES", "ENTITY", "NMTOKENS", "NMTOKEN",
    ];
    if words.into_iter().any(|word| c.eat(word)) {
        return Ok(true);
    }
    if c.eat("NOTATION") {
        c.space(out)?;
    }
    if !c.eat("(") {
        return c.expected("an attribute type", out);
    }
    loop {
        c.eat_space();
        c.nmtoken(out)?;
        c.eat_space();
        if !c.eat("|") {
            return c.expect(")", out).map(|()| true);
        }
    }
}

fn content_spec(c: &mut Cursor<'_>, out: &mut Output<'_>) -> Result {
    if c.eat("EMPTY") || c.eat("ANY") {
        return Ok(());
    }
    c.expect("(", out)?;
    c.eat_space();
    if c.eat("#PCDATA") {
        return mixed_content(c, out);
    }
    // The separator of each open group, once it has shown one.
    let mut groups: Vec<Option<&str>> = vec![None];
    loop {
        c.eat_space();
        if c.eat("(") {
            groups.push(None);
            continue;
        }
        c.name(out)?;
        loop {
            let _ = c.eat("?") || c.eat("*") || c.eat("+");
            let Some(separator) = groups.last_mut() else {
                return Ok(());
            };
            c.eat_space();
            let next = ["|", ","]
                .into_iter()
                .find(|s| separator.is_none_or(|known| known == *s) && c.eat(s));
            if next.is_some() {
                *separator = next;
                break;
            }
            c.expect(")", out)?;
            groups.pop();
        }
    }
}

fn mixed_content(c: &mut Cursor<'_>, out: &mut Output<'_>) -> Result {
    c.eat_space();
    if c.eat(")") {
        c.eat("*");
        return Ok(());
    }
    while c.eat("|") {
        c.eat_space();
        c.name(out)?;
        c.eat_space();
    }
    c.expect(")*", out)
}
