//! IRIs, literals, and the data of VALUES.

use oxiri::Iri;
use oxrdf::{BaseDirection, Literal, NamedNode, Term, Triple};

use super::lexer::{self, Token};
use super::parser::Parser;
use crate::common::error::{Excerpt, Result};
use crate::common::terms::iri::has_scheme;
use crate::query::algebra::{Slots, Values};

impl Parser<'_> {
    pub fn is_iri(&self) -> bool {
        matches!(self.token, Token::Iri(_) | Token::PrefixedName(..))
    }

    pub fn iri(&mut self) -> Result<NamedNode> {
        let reference = match self.token {
            Token::Iri(text) => self.unescape(text, false)?,
            Token::PrefixedName(prefix, local) => match self.prefixes.get(prefix) {
                Some(namespace) => [namespace.as_str(), &local.replace('\\', "")].concat(),
                None => {
                    let prefix = Excerpt(prefix);
                    let message = format!(
                        "the prefix {prefix}: is not declared; start the query with PREFIX {prefix}: <...>"
                    );
                    return Err(self.invalid(self.at, message));
                }
            },
            _ => return Err(self.expected("an IRI")),
        };
        let written = Excerpt(self.written());
        let iri = match &self.base {
            _ if has_scheme(&reference) => Iri::parse(reference).map(Iri::into_inner),
            Some(base) => base.resolve(&reference),
            None => {
                let message = format!("{written} is relative, and the query has no BASE");
                return Err(self.invalid(self.at, message));
            }
        };
        let iri =
            iri.map_err(|cause| self.invalid(self.at, format!("{written} is no IRI: {cause}")))?;
        self.advance()?;
        Ok(NamedNode::new_unchecked(iri))
    }

    /// An IRI, or the keyword `a`.
    pub fn predicate(&mut self) -> Result<NamedNode> {
        if self.is_a() {
            self.advance_by(1)?;
            return Ok(oxrdf::vocab::rdf::TYPE.into_owned());
        }
        self.iri()
    }

    /// It is the one keyword whose case matters.
    pub fn is_a(&self) -> bool {
        self.is("a") && self.written().starts_with('a')
    }

    fn unescape(&self, text: &str, is_string: bool) -> Result<String> {
        lexer::unescape(text, is_string).map_err(|escape| {
            let message = format!("{} is no escape that names a character", Excerpt(escape));
            let error = self.invalid(self.at, message);
            if is_string {
                error.with_hint("write a backslash as \\\\")
            } else {
                error
            }
        })
    }

    pub fn string(&mut self) -> Result<String> {
        let Token::String(text) = self.token else {
            return Err(self.expected("a string"));
        };
        let text = self.unescape(text, true)?;
        self.advance()?;
        Ok(text)
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.token, Token::String(_) | Token::Number(..))
            || self.is_any(&["true", "false"])
    }

    pub fn literal(&mut self) -> Result<Literal> {
        if let Token::Number(text, datatype) = self.token {
            self.advance()?;
            return Ok(Literal::new_typed_literal(text, datatype));
        }
        for (keyword, value) in [("true", true), ("false", false)] {
            if self.eat(keyword)? {
                return Ok(value.into());
            }
        }
        let text = self.string()?;
        if self.eat("^^")? {
            return Ok(Literal::new_typed_literal(text, self.iri()?));
        }
        let Token::LanguageTag(tag) = self.token else {
            return Ok(text.into());
        };
        let literal = match tag.split_once("--") {
            None => Literal::new_language_tagged_literal(text, tag),
            Some((tag, "ltr")) => {
                Literal::new_directional_language_tagged_literal(text, tag, BaseDirection::Ltr)
            }
            Some((tag, "rtl")) => {
                Literal::new_directional_language_tagged_literal(text, tag, BaseDirection::Rtl)
            }
            Some(_) => return Err(self.invalid(self.at, "a base direction is ltr or rtl")),
        };
        let literal = literal.map_err(|cause| {
            let message = format!("\"{}\" is no language tag: {cause}", Excerpt(tag));
            self.invalid(self.at, message)
        })?;
        self.advance()?;
        Ok(literal)
    }

    /// `DataBlock`.
    pub fn values(&mut self) -> Result<Values> {
        let has_brackets = self.eat("(")?;
        let (mut slots, mut seen) = (Vec::new(), Slots::new());
        while if has_brackets {
            !self.eat(")")?
        } else {
            slots.is_empty()
        } {
            let (at, slot) = (self.at, self.variable()?);
            if !seen.insert(slot) {
                return Err(self.invalid(at, format!("VALUES lists {} twice", self.show(slot))));
            }
            slots.push(slot);
        }
        self.expect("{")?;
        let mut rows = Vec::new();
        while !self.eat("}")? {
            rows.push(if has_brackets {
                self.row(slots.len())?
            } else {
                vec![self.cell()?]
            });
        }
        Ok(Values { slots, rows })
    }

    fn row(&mut self, width: usize) -> Result<Vec<Option<Term>>> {
        let (at, mut row) = (self.at, Vec::new());
        self.expect("(")?;
        while !self.eat(")")? {
            row.push(self.cell()?);
        }
        if row.len() != width {
            let message = format!(
                "each row of these VALUES needs {width} terms or UNDEFs, and this one has {}",
                row.len()
            );
            return Err(self.invalid(at, message));
        }
        Ok(row)
    }

    fn cell(&mut self) -> Result<Option<Term>> {
        if self.eat("UNDEF")? {
            return Ok(None);
        }
        self.data().map(Some)
    }

    fn data(&mut self) -> Result<Term> {
        if self.is_literal() {
            return Ok(self.literal()?.into());
        }
        if self.is_iri() {
            return Ok(self.iri()?.into());
        }
        if !self.is("<<(") {
            return Err(self.expected("an IRI, a literal or a triple term"));
        }
        self.open("<<(")?;
        let triple = Triple::new(self.iri()?, self.predicate()?, self.data()?);
        self.close(")>>")?;
        Ok(triple.into())
    }
}
