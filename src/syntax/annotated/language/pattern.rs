//! Patterns: how they are put together, and what is in them.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::ast::{Argument, Attribute, Element, Kind, Member, Name, Pattern, Set};
use crate::syntax::annotated::fault::{Result, fault};

impl Pattern {
    pub fn joined(kind: fn(Vec<Self>) -> Kind, mut parts: Vec<Self>) -> Self {
        match parts.len() {
            1 => parts.remove(0),
            _ => Self {
                at: parts[0].at,
                kind: kind(parts),
            },
        }
    }

    pub fn interleaved(parts: Vec<Self>) -> Self {
        Self::joined(
            |parts| Kind::Interleave(parts.into_iter().map(Member::new).collect()),
            parts,
        )
    }

    pub fn counted(self, (least, most): (usize, Option<usize>)) -> Self {
        match (least, most) {
            (0, None) => self.inside(Kind::Repeated).inside(Kind::Optional).grouped(),
            _ => Self {
                at: self.at,
                kind: Kind::Counted(Box::new(self), least, most),
            },
        }
    }

    pub fn inside(self, kind: fn(Box<Self>) -> Kind) -> Self {
        Self {
            at: self.at,
            kind: kind(Box::new(self)),
        }
    }

    /// Wraps it as brackets do, so that a label or an element does not look at its outermost mark.
    pub fn grouped(self) -> Self {
        Self {
            at: self.at,
            kind: Kind::Sequence(vec![self]),
        }
    }

    /// The label of an optional part goes inside, so that an absent part has no text.
    pub fn labelled(Name { at, text }: Name, part: Self) -> Self {
        let label = |part| Self {
            at,
            kind: Kind::Label(text, part),
        };
        match part.kind {
            Kind::Optional(part) => label(part).inside(Kind::Optional),
            _ => label(Box::new(part)),
        }
    }

    pub fn element(at: usize, name: Name, arguments: Vec<Argument>) -> Result<Self> {
        if name.text == "*" && arguments.is_empty() {
            let kind = Kind::OtherElement;
            return Ok(Self { at, kind });
        }
        let mut element = Element {
            name,
            attributes: Vec::new(),
            content: None,
        };
        for argument in arguments {
            if let Some(content) = element.content {
                let message = "only the last argument may be content; an attribute's value of several parts needs brackets";
                return fault(content.at, message);
            }
            match argument {
                Argument::Attribute(attribute) => element.attributes.push(attribute),
                Argument::Content(content) => element.content = Some(content),
            }
        }
        Ok(Self {
            at,
            kind: Kind::Element(Box::new(element)),
        })
    }

    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::String(_)
            | Kind::Caseless(_)
            | Kind::Set(_)
            | Kind::Rule(_)
            | Kind::OtherElement
            | Kind::Commit => Vec::new(),
            Kind::Interleave(members) => members.iter().map(|member| &member.pattern).collect(),
            Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter().collect(),
            Kind::Optional(part)
            | Kind::Repeated(part)
            | Kind::Counted(part, ..)
            | Kind::Label(_, part) => vec![part],
            Kind::Element(element) => {
                let values = element.attributes.iter().map(|attribute| &attribute.value);
                values.chain(&element.content).collect()
            }
        }
    }

    /// How often one match of it can have something, given that number for each child: 0, 1, or 2
    /// for more.
    pub fn times(&self, mut in_child: impl FnMut(&Self) -> usize) -> usize {
        match &self.kind {
            Kind::Choice(parts) => parts.iter().map(in_child).max().unwrap_or(0),
            Kind::Counted(item, _, Some(1)) => in_child(item),
            Kind::Repeated(item) | Kind::Counted(item, ..) => 2 * in_child(item),
            Kind::Interleave(members) => members
                .iter()
                .map(|member| in_child(&member.pattern) << usize::from(member.is_repeated))
                .sum(),
            _ => self.children().into_iter().map(in_child).sum(),
        }
        .min(2)
    }

    /// This pattern and all those in it, as they are written.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// The names of the rules in it, with their offsets.
    pub fn rules(&self) -> impl Iterator<Item = (&str, usize)> {
        self.descendants().filter_map(|part| match &part.kind {
            Kind::Rule(name) => Some((name.as_str(), part.at)),
            _ => None,
        })
    }
}

impl Attribute {
    pub fn new(name: Name, value: Pattern) -> Self {
        let (value, is_optional) = match value.kind {
            Kind::Optional(value) => (value, true),
            _ => (Box::new(value), false),
        };
        let local = name.text.rsplit(':').next().unwrap_or_default();
        let value = Pattern {
            at: name.at,
            kind: Kind::Label(local.into(), value),
        };
        Self {
            name,
            value,
            is_optional,
        }
    }
}

impl Argument {
    /// A part is an attribute if it is a label and nothing else, or an optional one.
    pub fn from_part(part: Pattern) -> Self {
        let at = part.at;
        match part.kind {
            Kind::Label(text, value) => Self::Attribute(Attribute::new(Name { at, text }, *value)),
            Kind::Optional(inner) => match Self::from_part(*inner) {
                Self::Attribute(attribute) => Self::Attribute(Attribute {
                    is_optional: true,
                    ..attribute
                }),
                Self::Content(inner) => Self::Content(inner.inside(Kind::Optional)),
            },
            _ => Self::Content(part),
        }
    }
}

impl Member {
    /// Takes the marks off a part of `a & b`. A label then stands for each match.
    fn new(mut pattern: Pattern) -> Self {
        pattern.kind = match pattern.kind {
            Kind::Sequence(mut parts) if parts.len() == 1 => return Self::new(parts.remove(0)),
            Kind::Optional(part) => {
                return Self {
                    is_optional: true,
                    ..Self::new(*part)
                };
            }
            Kind::Repeated(part) => {
                return Self {
                    is_repeated: true,
                    ..Self::new(*part)
                };
            }
            Kind::Label(label, part) => {
                let mut member = Self::new(*part);
                pattern.kind = Kind::Label(label, Box::new(member.pattern));
                member.pattern = pattern;
                return member;
            }
            kind => kind,
        };
        Self {
            pattern,
            is_optional: false,
            is_repeated: false,
        }
    }
}

/// `c` in every letter case.
pub(crate) fn any_case(c: char) -> Set {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    class.case_fold_simple();
    class
        .iter()
        .map(|range| (range.start(), range.end()))
        .collect()
}
