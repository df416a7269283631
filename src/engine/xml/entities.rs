//! Declared entities, references, and the bound on what they may add.

use std::sync::Arc;

use hashbrown::HashMap;

use super::Origin;
use super::chars::Version;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::name_chars::is_ncname;
use crate::common::text::scan;
use crate::{Code, Limit};

#[derive(Clone)]
struct Entity {
    name: Box<str>,
    /// The replacement text, or the system identifier of an external entity.
    text: Arc<str>,
    external: bool,
    /// The text reads the same in content and in an attribute value, and holds no markup.
    plain: bool,
}

pub(super) enum Reference<'a> {
    Char(char),
    Text(&'a str),
    /// An entity whose replacement text has to be parsed.
    Entity(usize),
}

#[derive(Clone, Default)]
pub(super) struct Entities {
    /// A parameter entity's name is kept with a `%` in front.
    by_name: HashMap<Box<str>, usize>,
    list: Vec<Entity>,
    /// An external subset may declare more, but is not read.
    pub incomplete: bool,
    /// See [`Handler::UNDECLARED_ENTITY`](super::Handler::UNDECLARED_ENTITY).
    pub undeclared: Option<fn(&str) -> Option<String>>,
    /// Stacks that are kept between uses, to spare allocations.
    pub in_content: Expansion,
    in_attribute: Expansion,
}

/// The entities that are being expanded, outermost first.
#[derive(Clone, Default)]
pub(super) struct Expansion {
    frames: Vec<Frame>,
    open: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub entity: usize,
    pub resume: usize,
    /// How many elements were open at the reference.
    pub depth: usize,
}

impl Expansion {
    pub fn enter(
        &mut self,
        entities: &Entities,
        entity: usize,
        depth: usize,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        self.open.resize(entities.list.len(), false);
        if std::mem::replace(&mut self.open[entity], true) {
            let message = format!(
                "the entity {} refers to itself",
                written(entities.name(entity))
            );
            return out.fail(Code::XmlEntity, offset, message);
        }
        self.frames.push(Frame {
            entity,
            resume: 0,
            depth,
        });
        Ok(())
    }

    pub fn top(&self) -> Option<Frame> {
        self.frames.last().copied()
    }

    pub fn resume_at(&mut self, resume: usize) {
        if let Some(frame) = self.frames.last_mut() {
            frame.resume = resume;
        }
    }

    pub fn leave(&mut self) {
        if let Some(frame) = self.frames.pop() {
            self.open[frame.entity] = false;
        }
    }
}

fn written(name: &str) -> String {
    format!(
        "{}{};",
        if name.starts_with('%') { "" } else { "&" },
        Excerpt(name)
    )
}

impl Entities {
    /// The first declaration of a name is the one that holds.
    pub fn declare(&mut self, name: &str, text: &str, external: bool) {
        if !self.by_name.contains_key(name) {
            let plain = !text.contains(['&', '<', '\t', '\n', '\r']) && !text.contains("]]>");
            self.by_name.insert(name.into(), self.list.len());
            self.list.push(Entity {
                name: name.into(),
                text: text.into(),
                external,
                plain,
            });
        }
    }

    pub fn name(&self, entity: usize) -> &str {
        &self.list[entity].name
    }

    pub fn text(&self, entity: usize) -> &Arc<str> {
        &self.list[entity].text
    }

    /// Counts `size` added bytes against the limits.
    pub fn charge(&mut self, size: usize, offset: u64, out: &mut Output<'_>) -> Result {
        out.spend(size);
        out.input.expanded = out.input.expanded.saturating_add(size as u64);
        out.check_expansion(out.input.expanded, offset, "entity expansion")
    }

    /// Finds a declared internal entity, and charges for one use of it.
    pub fn use_entity(&mut self, name: &str, offset: u64, out: &mut Output<'_>) -> Result<usize> {
        let Some(&entity) = self.by_name.get(name) else {
            let why = if self.incomplete {
                " in the document, and an external DTD is never loaded"
            } else {
                ""
            };
            let message = format!("the entity {} is not declared{why}", written(name));
            return out.fail(Code::XmlEntity, offset, message);
        };
        let Entity { text, external, .. } = &self.list[entity];
        if *external {
            let (name, system) = (written(name), Excerpt(text));
            let message =
                format!("the entity {name} is external (\"{system}\"), and is never loaded");
            return out.fail(Code::XmlExternalEntity, offset, message);
        }
        self.charge(text.len(), offset, out)?;
        Ok(entity)
    }

    /// Resolves what stands between `&` and `;`.
    #[inline]
    pub fn resolve(
        &mut self,
        name: &str,
        version: Version,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result<Reference<'_>> {
        Ok(Reference::Text(match name {
            "lt" => "<",
            "gt" => ">",
            "amp" => "&",
            "quot" => "\"",
            "apos" => "'",
            _ if name.starts_with('#') => {
                return character(name, version, offset, out).map(Reference::Char);
            }
            _ if !is_ncname(name) => return stray_ampersand(offset, out),
            _ => {
                if let Some(undeclared) = self.undeclared
                    && !self.by_name.contains_key(name)
                    && let Some(text) = undeclared(name)
                {
                    // As references, so that `&LT;` is no markup.
                    let text: String = text
                        .chars()
                        .map(|c| format!("&#{};", u32::from(c)))
                        .collect();
                    self.declare(name, &text, false);
                }
                let entity = self.use_entity(name, offset, out)?;
                if !self.list[entity].plain {
                    return Ok(Reference::Entity(entity));
                }
                &self.list[entity].text
            }
        }))
    }

    /// Appends an attribute's normalised value (XML 1.0, 3.3.3).
    pub fn normalize(
        &mut self,
        raw: &str,
        origin: Origin,
        version: Version,
        value: &mut String,
        out: &mut Output<'_>,
    ) -> Result {
        let mut expansion = std::mem::take(&mut self.in_attribute);
        let mut at = 0;
        while let Some((entity, reference)) =
            self.normalize_run(raw, &mut at, origin, version, value, out)?
        {
            let offset = origin.at(reference);
            expansion.enter(self, entity, 0, offset, out)?;
            while let Some(Frame {
                entity, mut resume, ..
            }) = expansion.top()
            {
                let (text, origin) = (self.text(entity).clone(), Origin::pinned(offset));
                match self.normalize_run(&text, &mut resume, origin, version, value, out)? {
                    Some((entity, _)) => {
                        expansion.resume_at(resume);
                        expansion.enter(self, entity, 0, offset, out)?;
                    }
                    None => expansion.leave(),
                }
            }
        }
        self.in_attribute = expansion;
        Ok(())
    }

    /// Goes from `at` to the end of `text`, or past a reference to an entity that has to be
    /// parsed. It then returns that entity, and where the reference starts.
    fn normalize_run(
        &mut self,
        text: &str,
        at: &mut usize,
        origin: Origin,
        version: Version,
        value: &mut String,
        out: &mut Output<'_>,
    ) -> Result<Option<(usize, usize)>> {
        let bytes = text.as_bytes();
        loop {
            let end = scan::find(bytes, *at, |b| {
                b.is(b'&') | b.is(b'<') | (b.is_space() & !b.is(b' '))
            });
            value.push_str(&text[*at..end]);
            let offset = origin.at(end);
            out.check_limit(
                Limit::TokenSize,
                value.len(),
                offset,
                "the text of a tag's attributes",
            )?;
            *at = end + 1;
            match bytes[end..] {
                [] => return Ok(None),
                [b'<', ..] => {
                    let message = "\"<\" is not allowed in an attribute value: write \"&lt;\", or close the quote";
                    return out.fail(Code::XmlSyntax, offset, message);
                }
                [b'&', ..] => {
                    let Some((name, _)) = text[*at..].split_once(';') else {
                        return stray_ampersand(offset, out);
                    };
                    *at += name.len() + 1;
                    match self.resolve(name, version, offset, out)? {
                        Reference::Char(c) => value.push(c),
                        Reference::Text(text) => value.push_str(text),
                        Reference::Entity(entity) => return Ok(Some((entity, end))),
                    }
                }
                [b'\r', b'\n', ..] if !origin.pinned => {}
                _ => value.push(' '),
            }
        }
    }
}

pub(super) fn stray_ampersand<T>(offset: u64, out: &mut Output<'_>) -> Result<T> {
    out.fail(
        Code::XmlSyntax,
        offset,
        "\"&\" starts no reference here: write \"&amp;\"",
    )
}

/// Resolves `#65` or `#x41`.
pub(super) fn character(
    name: &str,
    version: Version,
    offset: u64,
    out: &mut Output<'_>,
) -> Result<char> {
    let (digits, radix) = name
        .strip_prefix("#x")
        .map_or((&name[1..], 10), |digits| (digits, 16));
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        let message = format!(
            "&{}; is not a character reference, such as &#65; or &#x41;",
            Excerpt(name)
        );
        return out.fail(Code::XmlSyntax, offset, message);
    }
    match u32::from_str_radix(digits, radix)
        .ok()
        .and_then(char::from_u32)
    {
        Some(c) if version.allows_reference(c) => Ok(c),
        _ => {
            let message = format!("&{}; is not a character that XML allows", Excerpt(name));
            out.fail(Code::XmlCharacter, offset, message)
        }
    }
}
