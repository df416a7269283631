//! An RDF term as an operand or a result.

use std::borrow::Cow;
use std::ops::Deref;
use std::sync::Arc;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BaseDirection, BlankNode, Literal, NamedNode, Term, TermRef, Triple};

use crate::common::xsd::datatype::{Datatype, Meaning};
use crate::common::xsd::fault::{Fault, Result};
use crate::common::xsd::number::Number;

pub(super) type Text<'a> = Cow<'a, str>;

/// A literal keeps its text as written, and is parsed only by what needs its value.
#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Iri(Text<'a>),
    Blank(Text<'a>),
    String(Text<'a>, Option<Tag<'a>>),
    /// A lexical form and a datatype other than `xsd:string`.
    Typed(Text<'a>, Text<'a>),
    Constant(Shared<'a, Constant>),
    Boolean(bool),
    Number(Number),
    Triple(Shared<'a, Triple>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tag<'a> {
    pub language: Text<'a>,
    pub direction: Option<BaseDirection>,
}

/// A typed literal of the query, parsed once.
#[derive(Clone, Debug)]
pub(crate) struct Constant {
    text: String,
    datatype: Datatype,
    meaning: Meaning,
}

/// A `Cow` that stays small.
#[derive(Clone, Debug)]
pub(crate) enum Shared<'a, T> {
    Borrowed(&'a T),
    Owned(Arc<T>),
}

impl<T> Deref for Shared<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self {
            Self::Borrowed(value) => value,
            Self::Owned(value) => value,
        }
    }
}

impl<T: Clone> Shared<'_, T> {
    fn into_arc(self) -> Arc<T> {
        match self {
            Self::Borrowed(value) => Arc::new(value.clone()),
            Self::Owned(value) => value,
        }
    }
}

pub(super) fn own(text: Text<'_>) -> Text<'static> {
    text.into_owned().into()
}

pub(super) fn text_size(text: &Text<'_>) -> usize {
    match text {
        Cow::Borrowed(_) => 0,
        Cow::Owned(text) => text.capacity(),
    }
}

impl<'a> From<TermRef<'a>> for Value<'a> {
    #[inline]
    fn from(term: TermRef<'a>) -> Self {
        match term {
            TermRef::NamedNode(node) => Self::Iri(node.as_str().into()),
            TermRef::BlankNode(node) => Self::Blank(node.as_str().into()),
            TermRef::Triple(triple) => Self::Triple(Shared::Borrowed(triple)),
            TermRef::Literal(literal) => match (literal.language(), literal.datatype()) {
                (Some(language), _) => {
                    let (language, direction) = (language.into(), literal.direction());
                    Self::String(
                        literal.value().into(),
                        Some(Tag {
                            language,
                            direction,
                        }),
                    )
                }
                (None, xsd::STRING) => Self::plain(literal.value()),
                (None, datatype) => Self::Typed(literal.value().into(), datatype.as_str().into()),
            },
        }
    }
}

impl From<Term> for Value<'static> {
    fn from(term: Term) -> Self {
        match term {
            Term::NamedNode(node) => Self::Iri(node.into_string().into()),
            Term::BlankNode(node) => Self::Blank(node.into_string().into()),
            Term::Triple(triple) => Self::Triple(Shared::Owned(triple.into())),
            Term::Literal(literal) => match literal.destruct() {
                (text, Some(datatype), ..) => {
                    Self::Typed(text.into(), datatype.into_string().into())
                }
                (text, None, language, direction) => {
                    let tag = language.map(Cow::Owned).map(|language| Tag {
                        language,
                        direction,
                    });
                    Self::String(text.into(), tag)
                }
            },
        }
    }
}

impl From<bool> for Value<'static> {
    fn from(value: bool) -> Self {
        Self::Boolean(value)
    }
}

impl From<Meaning> for Value<'static> {
    fn from(meaning: Meaning) -> Self {
        match meaning {
            Meaning::Boolean(value) => Self::Boolean(value),
            Meaning::Number(value) => Self::Number(value),
            _ => Self::Typed(meaning.text().into(), meaning.datatype().iri().into()),
        }
    }
}

impl<'a> Value<'a> {
    /// A constant of the query, which is parsed now and not for each solution.
    pub fn constant(term: Term) -> Value<'static> {
        let value = Value::from(term);
        if let Value::Typed(text, datatype) = &value
            && let Some(datatype) = Datatype::of(datatype)
            && let Ok(meaning) = datatype.parse(text)
        {
            let text = text.to_string();
            return Value::Constant(Shared::Owned(Arc::new(Constant {
                text,
                datatype,
                meaning,
            })));
        }
        value
    }

    pub(super) fn plain(text: impl Into<Text<'a>>) -> Self {
        Self::String(text.into(), None)
    }

    pub(super) fn integer(value: i64) -> Self {
        Self::Number(Number::Integer(value.into()))
    }

    #[inline]
    pub fn borrowed(&self) -> Value<'_> {
        match self {
            Self::Iri(text) => Value::Iri(Cow::Borrowed(text)),
            Self::Blank(text) => Value::Blank(Cow::Borrowed(text)),
            Self::String(text, tag) => {
                let tag = tag.as_ref().map(|tag| Tag {
                    language: Cow::Borrowed(&tag.language),
                    direction: tag.direction,
                });
                Value::String(Cow::Borrowed(text), tag)
            }
            Self::Typed(text, datatype) => {
                Value::Typed(Cow::Borrowed(text), Cow::Borrowed(datatype))
            }
            Self::Constant(constant) => Value::Constant(Shared::Borrowed(constant)),
            Self::Boolean(value) => Value::Boolean(*value),
            Self::Number(value) => Value::Number(value.clone()),
            Self::Triple(triple) => Value::Triple(Shared::Borrowed(triple)),
        }
    }

    pub fn into_owned(self) -> Value<'static> {
        match self {
            Self::Iri(text) => Value::Iri(own(text)),
            Self::Blank(text) => Value::Blank(own(text)),
            Self::String(text, tag) => {
                let tag = tag.map(|tag| Tag {
                    language: own(tag.language),
                    direction: tag.direction,
                });
                Value::String(own(text), tag)
            }
            Self::Typed(text, datatype) => Value::Typed(own(text), own(datatype)),
            Self::Constant(constant) => Value::Constant(Shared::Owned(constant.into_arc())),
            Self::Boolean(value) => Value::Boolean(value),
            Self::Number(value) => Value::Number(value),
            Self::Triple(triple) => Value::Triple(Shared::Owned(triple.into_arc())),
        }
    }

    pub fn into_term(self) -> Term {
        let typed = |text: String, datatype: &str| {
            Literal::new_typed_literal(text, NamedNode::new_unchecked(datatype)).into()
        };
        match self {
            Self::Iri(text) => NamedNode::new_unchecked(text).into(),
            Self::Blank(text) => BlankNode::new_unchecked(text).into(),
            Self::String(text, None) => Literal::new_simple_literal(text).into(),
            Self::String(
                text,
                Some(Tag {
                    language,
                    direction,
                }),
            ) => Term::from(match direction {
                None => Literal::new_language_tagged_literal_unchecked(text, language),
                Some(direction) => Literal::new_directional_language_tagged_literal_unchecked(
                    text, language, direction,
                ),
            }),
            Self::Typed(text, datatype) => typed(text.into_owned(), &datatype),
            Self::Constant(constant) => typed(constant.text.clone(), constant.datatype.iri()),
            Self::Boolean(value) => Literal::from(value).into(),
            Self::Number(value) => {
                typed(value.to_string(), Meaning::Number(value).datatype().iri())
            }
            Self::Triple(triple) => Arc::unwrap_or_clone(triple.into_arc()).into(),
        }
    }

    /// As in SPARQL 1.2, a tagged string and an ill-typed literal have none.
    #[inline]
    pub fn effective_boolean(&self) -> Result<bool> {
        match self {
            Self::Boolean(value) => Ok(*value),
            Self::String(text, None) => Ok(!text.is_empty()),
            _ => match self.meaning()? {
                Some(Meaning::Boolean(value)) => Ok(value),
                Some(Meaning::Number(value)) => Ok(value.to_boolean()),
                _ => Err(Fault::Type(
                    "a condition is not a boolean, a number or a plain string",
                )),
            },
        }
    }

    /// `None` for anything but a typed literal of a known datatype.
    #[inline]
    pub(super) fn meaning(&self) -> Result<Option<Meaning>> {
        Ok(match self {
            Self::Typed(text, datatype) => Datatype::of(datatype)
                .map(|it| it.parse(text))
                .transpose()?,
            Self::Constant(constant) => Some(constant.meaning.clone()),
            Self::Boolean(value) => Some(Meaning::Boolean(*value)),
            Self::Number(value) => Some(Meaning::Number(value.clone())),
            _ => None,
        })
    }

    pub(super) fn number(&self, otherwise: &'static str) -> Result<Number> {
        match self.meaning()? {
            Some(Meaning::Number(number)) => Ok(number),
            _ => Err(Fault::Type(otherwise)),
        }
    }

    /// The text and the tag of a string.
    pub(super) fn string(&self) -> Result<(&Text<'a>, &Option<Tag<'a>>)> {
        match self {
            Self::String(text, tag) => Ok((text, tag)),
            _ => Err(Fault::Type("a function of strings is given something else")),
        }
    }

    /// The text of a string with no tag.
    pub(super) fn simple(&self) -> Result<&Text<'a>> {
        match self.string()? {
            (text, None) => Ok(text),
            _ => Err(Fault::Type(
                "a function of plain strings is given a tagged one",
            )),
        }
    }

    /// SPARQL's STR.
    pub(super) fn text(&self) -> Result<Text<'a>> {
        Ok(match self {
            Self::Iri(text) | Self::String(text, _) | Self::Typed(text, _) => text.clone(),
            Self::Constant(Shared::Borrowed(constant)) => constant.text.as_str().into(),
            Self::Constant(constant) => constant.text.clone().into(),
            Self::Boolean(value) => if *value { "true" } else { "false" }.into(),
            Self::Number(value) => value.to_string().into(),
            Self::Blank(_) | Self::Triple(_) => {
                return Err(Fault::Type("a blank node or a triple term has no text"));
            }
        })
    }

    /// `None` if it is not a literal.
    pub(super) fn datatype(&self) -> Option<Text<'a>> {
        Some(Cow::Borrowed(match self {
            Self::Iri(_) | Self::Blank(_) | Self::Triple(_) => return None,
            Self::Typed(_, datatype) => return Some(datatype.clone()),
            Self::String(_, None) => xsd::STRING.as_str(),
            Self::String(
                _,
                Some(Tag {
                    direction: None, ..
                }),
            ) => rdf::LANG_STRING.as_str(),
            Self::String(..) => rdf::DIR_LANG_STRING.as_str(),
            Self::Constant(constant) => constant.datatype.iri(),
            Self::Boolean(_) => Datatype::Boolean.iri(),
            Self::Number(value) => Meaning::Number(value.clone()).datatype().iri(),
        }))
    }

    pub(super) fn tag(&self) -> Option<&Tag<'a>> {
        match self {
            Self::String(_, tag) => tag.as_ref(),
            _ => None,
        }
    }

    pub(super) fn is_literal(&self) -> bool {
        !matches!(self, Self::Iri(_) | Self::Blank(_) | Self::Triple(_))
    }

    pub(super) fn same_term(&self, other: &Value<'_>) -> bool {
        match (self.borrowed(), other.borrowed()) {
            (Value::Iri(a), Value::Iri(b)) | (Value::Blank(a), Value::Blank(b)) => a == b,
            (Value::String(a, x), Value::String(b, y)) => a == b && x == y,
            (Value::Triple(a), Value::Triple(b)) => *a == *b,
            (a, b) => a.is_literal() && a.datatype() == b.datatype() && a.text() == b.text(),
        }
    }

    /// About what it takes on the heap.
    pub(super) fn heap_size(&self) -> usize {
        match self {
            Self::Iri(text) | Self::Blank(text) | Self::String(text, None) => text_size(text),
            Self::String(a, Some(Tag { language: b, .. })) | Self::Typed(a, b) => {
                text_size(a) + text_size(b)
            }
            Self::Constant(Shared::Owned(constant)) => size_of::<Constant>() + constant.text.len(),
            Self::Number(value) => value.heap_size(),
            Self::Triple(Shared::Owned(triple)) => size_of::<Triple>() + triple.to_string().len(),
            Self::Boolean(_) | Self::Constant(_) | Self::Triple(_) => 0,
        }
    }
}
