//! The built-in functions that need all their arguments, as a query names them.
//!
//! To add a SPARQL function:
//!
//! 1. Add a variant to [`Function`], and its keyword to [`Function::by_keyword`]. The query's parser
//!    needs no change.
//! 2. Add it to [`Function::arity`] unless it takes exactly one argument, and to
//!    [`Function::is_deterministic`] if the same arguments can give different values.
//! 3. Compute its value in `call.rs`: in `of_one` if it takes one argument, and otherwise in `call`.
//! 4. Add cases to `tests/` in this folder, and describe any choice that the specification leaves
//!    open in `docs/query-values.md`.
//!
//! A form that must not evaluate all its arguments, such as IF or COALESCE, is an `Operator` in
//! `query/algebra.rs` instead, and `query/expression.rs` evaluates it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;

use super::pattern::{BAD_FLAGS, MATCHES_EMPTY, Pattern, Refusal};
use super::strings;
use super::term::Value;
use crate::common::xsd::datatype::Datatype;
use crate::common::xsd::decimal::Rounding;
use crate::common::xsd::fault::Fault;

#[derive(Clone, Debug)]
pub(crate) enum Function {
    UnaryPlus,
    UnaryMinus,
    Abs,
    Round(Rounding),
    Rand,
    SameTerm,
    IsIri,
    IsBlank,
    IsLiteral,
    IsNumeric,
    IsTriple,
    HasLang,
    HasLangDir,
    Str,
    Lang,
    LangDir,
    Datatype,
    Iri,
    BNode,
    StrDt,
    StrLang,
    StrLangDir,
    Uuid,
    StrUuid,
    StrLen,
    SubStr,
    UCase,
    LCase,
    StrStarts,
    StrEnds,
    Contains,
    StrBefore,
    StrAfter,
    EncodeForUri,
    Concat,
    LangMatches,
    /// With the pattern, if it and its flags are constants.
    Regex(Option<Arc<Pattern>>),
    Replace(Option<Arc<Pattern>>),
    Now,
    Year,
    Month,
    Day,
    Hours,
    Minutes,
    Seconds,
    Timezone,
    Tz,
    Adjust,
    Hash(fn(&str) -> String),
    Triple,
    Subject,
    Predicate,
    Object,
    CastToString,
    Cast(Datatype),
}

/// A constant argument that can never be right.
#[derive(Debug)]
pub(crate) struct BadArgument {
    pub index: usize,
    pub message: String,
}

impl Function {
    pub fn by_keyword(word: &str) -> Option<Self> {
        Some(match word.to_ascii_uppercase().as_str() {
            "ABS" => Self::Abs,
            "ADJUST" => Self::Adjust,
            "BNODE" => Self::BNode,
            "CEIL" => Self::Round(Rounding::Ceiling),
            "CONCAT" => Self::Concat,
            "CONTAINS" => Self::Contains,
            "DATATYPE" => Self::Datatype,
            "DAY" => Self::Day,
            "ENCODE_FOR_URI" => Self::EncodeForUri,
            "FLOOR" => Self::Round(Rounding::Floor),
            "HASLANG" => Self::HasLang,
            "HASLANGDIR" => Self::HasLangDir,
            "HOURS" => Self::Hours,
            "IRI" | "URI" => Self::Iri,
            "ISBLANK" => Self::IsBlank,
            "ISIRI" | "ISURI" => Self::IsIri,
            "ISLITERAL" => Self::IsLiteral,
            "ISNUMERIC" => Self::IsNumeric,
            "ISTRIPLE" => Self::IsTriple,
            "LANG" => Self::Lang,
            "LANGDIR" => Self::LangDir,
            "LANGMATCHES" => Self::LangMatches,
            "LCASE" => Self::LCase,
            "MD5" => Self::Hash(strings::hash::<md5::Md5>),
            "MINUTES" => Self::Minutes,
            "MONTH" => Self::Month,
            "NOW" => Self::Now,
            "OBJECT" => Self::Object,
            "PREDICATE" => Self::Predicate,
            "RAND" => Self::Rand,
            "REGEX" => Self::Regex(None),
            "REPLACE" => Self::Replace(None),
            "ROUND" => Self::Round(Rounding::Nearest),
            "SAMETERM" => Self::SameTerm,
            "SECONDS" => Self::Seconds,
            "SHA1" => Self::Hash(strings::hash::<sha1::Sha1>),
            "SHA256" => Self::Hash(strings::hash::<sha2::Sha256>),
            "SHA384" => Self::Hash(strings::hash::<sha2::Sha384>),
            "SHA512" => Self::Hash(strings::hash::<sha2::Sha512>),
            "STR" => Self::Str,
            "STRAFTER" => Self::StrAfter,
            "STRBEFORE" => Self::StrBefore,
            "STRDT" => Self::StrDt,
            "STRENDS" => Self::StrEnds,
            "STRLANG" => Self::StrLang,
            "STRLANGDIR" => Self::StrLangDir,
            "STRLEN" => Self::StrLen,
            "STRSTARTS" => Self::StrStarts,
            "STRUUID" => Self::StrUuid,
            "SUBJECT" => Self::Subject,
            "SUBSTR" => Self::SubStr,
            "TIMEZONE" => Self::Timezone,
            "TRIPLE" => Self::Triple,
            "TZ" => Self::Tz,
            "UCASE" => Self::UCase,
            "UUID" => Self::Uuid,
            "YEAR" => Self::Year,
            _ => return None,
        })
    }

    pub fn cast(datatype: NamedNodeRef<'_>) -> Option<Self> {
        match datatype {
            xsd::STRING => Some(Self::CastToString),
            _ => Datatype::of(datatype.as_str()).map(Self::Cast),
        }
    }

    pub fn arity(&self) -> RangeInclusive<usize> {
        match self {
            Self::Rand | Self::Uuid | Self::StrUuid | Self::Now => 0..=0,
            Self::BNode => 0..=1,
            Self::Concat => 0..=usize::MAX,
            Self::SameTerm | Self::StrDt | Self::StrLang | Self::LangMatches | Self::Adjust => {
                2..=2
            }
            Self::StrStarts | Self::StrEnds | Self::Contains => 2..=2,
            Self::StrBefore | Self::StrAfter => 2..=2,
            Self::SubStr | Self::Regex(_) => 2..=3,
            Self::StrLangDir | Self::Triple => 3..=3,
            Self::Replace(_) => 3..=4,
            _ => 1..=1,
        }
    }

    pub fn is_deterministic(&self) -> bool {
        !matches!(self, Self::Rand | Self::BNode | Self::Uuid | Self::StrUuid)
    }

    /// Compiles a constant pattern.
    pub fn prepare(
        &mut self,
        constants: &[Option<Value<'_>>],
    ) -> std::result::Result<(), BadArgument> {
        let (compiled, replaces) = match self {
            Self::Regex(compiled) => (compiled, false),
            Self::Replace(compiled) => (compiled, true),
            _ => return Ok(()),
        };
        let flags_at = 2 + usize::from(replaces);
        let text = |at: usize| Some(&**constants.get(at)?.as_ref()?.simple().ok()?);
        let message = |Refusal(fault, details)| match (fault, details) {
            (Fault::Type(cause) | Fault::Limit(cause), None) => cause.to_owned(),
            (_, details) => format!("the pattern is not valid: {}", details.unwrap_or_default()),
        };
        let Some(flags) = text(flags_at).or((constants.len() <= flags_at).then_some("")) else {
            return Ok(());
        };
        // With a stand-in for a pattern that varies, the flags and the replacement are still checked.
        let pattern =
            Pattern::new(text(1).unwrap_or("a"), flags).map_err(|refusal| BadArgument {
                index: if refusal.0 == BAD_FLAGS { flags_at } else { 1 },
                message: message(refusal),
            })?;
        if replaces && pattern.matches_empty {
            return Err(BadArgument {
                index: 1,
                message: message(Refusal(MATCHES_EMPTY, None)),
            });
        }
        if let Some(replacement) =
            text(2).filter(|it| replaces && (text(1).is_some() || !it.contains("${")))
        {
            pattern.pieces(replacement).map_err(|fault| BadArgument {
                index: 2,
                message: message(Refusal(fault, None)),
            })?;
        }
        *compiled = text(1).map(|_| Arc::new(pattern));
        Ok(())
    }
}
