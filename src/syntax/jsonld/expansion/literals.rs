//! Literals: Value Expansion, value objects, and the Object to RDF conversion.

use oxrdf::vocab::xsd;

use super::frames::Slot;
use super::head::Head;
use super::parts::{Link, Object, Text};
use super::statements::direction_name;
use super::{Cursor, Halt, Step, numbers};
use crate::common::error::Excerpt;
use crate::common::terms::literal::{self, Direction};
use crate::common::terms::{Span, iri, language};
use crate::engine::json::{Json, Kind};
use crate::syntax::jsonld::context::{Context, Expanded, Mapping, Relative, Term};
use crate::syntax::jsonld::keyword::Keyword;
use crate::{Code, RdfDirection};

const JSON: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON";

impl Cursor<'_, '_> {
    fn is_string(&self, at: u64) -> bool {
        matches!(self.tape.kind(at), Kind::String | Kind::Key)
    }

    /// How the scalar at `at` is expanded, if `term` makes it a reference to a node.
    #[inline]
    pub(super) fn coerced_reference(&self, term: Option<&Term>, at: u64) -> Option<Relative> {
        match term?.coercion.as_ref().filter(|_| self.is_string(at))? {
            Mapping::Keyword(Keyword::Id) => Some(Relative::Document),
            Mapping::Keyword(Keyword::Vocab) => Some(Relative::Either),
            _ => None,
        }
    }

    /// The literal for a scalar, with what its term and context add. `None` if it is dropped.
    #[inline]
    pub(super) fn plain_literal(
        &mut self,
        context: &Context,
        term: Option<&Term>,
        at: u64,
    ) -> Step<Option<Object>> {
        if let Some(Mapping::Iri(datatype)) = term.and_then(|term| term.coercion.as_ref()) {
            let start = self.state.arena.len();
            self.state.arena.text.push_str(datatype);
            return self.typed_literal(at, Some(start));
        }
        if !self.is_string(at) {
            return self.typed_literal(at, None);
        }
        let language = term
            .and_then(|term| term.language.as_ref())
            .unwrap_or(&context.language);
        let direction = term
            .and_then(|term| term.direction)
            .unwrap_or(context.direction);
        self.string_literal(at, language.as_deref(), direction)
    }

    /// A datatype ends the arena, from `datatype` on. Only numbers and booleans need none.
    fn typed_literal(&mut self, at: u64, datatype: Option<usize>) -> Step<Option<Object>> {
        let datatype = match datatype
            .map(|start| self.checked_iri(start, None, at))
            .transpose()?
        {
            Some(None) => return Ok(None),
            datatype => datatype.flatten(),
        };
        let arena = &mut self.state.arena;
        if datatype.is_some_and(|datatype| literal::needs_language(arena.get(datatype))) {
            let message = "rdf:langString or rdf:dirLangString needs a language tag, so the datatype is ignored";
            self.out
                .warn(Code::LangStringDatatype, self.offset(at), message);
            let text = if self.is_string(at) {
                Text::Token(at)
            } else {
                Text::Kept(self.push(self.tape.source(at))?)
            };
            return Ok(Some(Object::Literal(text, literal::Kind::Simple)));
        }
        let (text, implied) = match self.tape.kind(at) {
            Kind::Number => {
                let as_double =
                    datatype.is_some_and(|datatype| arena.get(datatype) == xsd::DOUBLE.as_str());
                let start = arena.len();
                let is_double = numbers::append(self.tape.source(at), as_double, &mut arena.text);
                (
                    Text::Kept(arena.close(start, self.out)?),
                    if is_double { xsd::DOUBLE } else { xsd::INTEGER },
                )
            }
            Kind::Boolean => (Text::Kept(self.push(self.tape.source(at))?), xsd::BOOLEAN),
            _ => (Text::Token(at), xsd::STRING),
        };
        let kind = match datatype {
            Some(datatype) => literal::Kind::written(datatype, &mut self.state.arena, self.out)?,
            None => literal::Kind::Typed(self.push(implied.as_str())?),
        };
        Ok(Some(Object::Literal(text, kind)))
    }

    #[inline]
    pub(super) fn string_literal(
        &mut self,
        at: u64,
        tag: Option<&str>,
        direction: Option<Direction>,
    ) -> Step<Option<Object>> {
        let mut language = None;
        if let Some(tag) = tag {
            let start = self.state.arena.len();
            if let Err(error) =
                language::append(tag, self.offset(at), &mut self.state.arena.text, self.out)
            {
                self.out.drop_with_warning(error, "its literal is dropped");
                return Ok(None);
            }
            language = Some(self.state.arena.close(start, self.out)?);
        }
        let kind = language.map_or(literal::Kind::Simple, |language| {
            literal::Kind::Tagged(language, None)
        });
        let literal = Object::Literal(Text::Token(at), kind);
        match direction {
            Some(direction) => Ok(Some(
                self.directed(at, language, direction)?.unwrap_or(literal),
            )),
            None => Ok(Some(literal)),
        }
    }

    /// `None` if the direction is dropped.
    fn directed(
        &mut self,
        at: u64,
        language: Option<Span>,
        direction: Direction,
    ) -> Step<Option<Object>> {
        let (text, name) = (Text::Token(at), direction_name(direction));
        let kind = match (self.state.settings.rdf_direction, language) {
            (Some(RdfDirection::DirLangString), Some(language)) => {
                literal::require_rdf_12("a base direction", self.offset(at), self.out)?;
                literal::Kind::Tagged(language, Some(direction))
            }
            (Some(RdfDirection::I18nDatatype), _) => {
                let tag = language.map_or("", |language| self.state.arena.get(language));
                let tag = tag.to_ascii_lowercase();
                literal::Kind::Typed(
                    self.push(&format!("https://www.w3.org/ns/i18n#{tag}_{name}"))?,
                )
            }
            (Some(RdfDirection::CompoundLiteral), _) => {
                return Ok(Some(Object::Compound(text, language, direction)));
            }
            (setting, _) => {
                let message = if setting.is_some() {
                    "the string's direction is dropped; RDF 1.2 has none without a language"
                } else {
                    "the string's direction is dropped|; |`rdf-direction` keeps it"
                };
                self.out
                    .warn_from_template(Code::DroppedData, self.offset(at), message);
                return Ok(None);
            }
        };
        Ok(Some(Object::Literal(text, kind)))
    }

    pub(super) fn json_literal(&mut self, at: u64) -> Step<Object> {
        let start = self.state.arena.len();
        let written = Json::from_tape(self.tape, at)
            .and_then(|json| Ok(json.append_canonical(&mut self.state.arena.text)?));
        if let Err(why) = written {
            return self.fault("invalid JSON literal", at, &why);
        }
        let text = self.state.arena.close(start, self.out)?;
        Ok(Object::Literal(
            Text::Kept(text),
            literal::Kind::Typed(self.push(JSON)?),
        ))
    }

    pub(super) fn language_of(&mut self, value: Option<u64>) -> Step<Option<u64>> {
        match value {
            Some(value) if !self.is_string(value) => self.fault(
                "invalid language-tagged string",
                value,
                "@language takes a string",
            ),
            _ => Ok(value),
        }
    }

    pub(super) fn direction_of(&mut self, value: Option<u64>) -> Step<Option<Direction>> {
        let Some(value) = value.filter(|_| !self.state.contexts.is_1_0) else {
            return Ok(None);
        };
        match self
            .is_string(value)
            .then(|| Direction::parse(self.tape.string(value)))
            .flatten()
        {
            None => self.fault(
                "invalid base direction",
                value,
                "@direction takes \"ltr\" or \"rtl\"",
            ),
            direction => Ok(direction),
        }
    }

    /// Step 15 of Expansion.
    pub(super) fn value_object(&mut self, slot: &Slot, head: &Head) -> Step {
        use Keyword::{Direction, Index, Language, Type, Value};
        let (tape, at) = (self.tape, head.at);
        let value = head.value(Value).unwrap_or(at);
        let language = self.language_of(head.value(Language))?;
        let direction = self.direction_of(head.value(Direction))?;
        self.check_index(head.value(Index))?;
        let datatype = head.value(Type);
        if let Some(item) = datatype.and_then(|datatype| {
            tape.items(datatype)
                .find(|&item| tape.kind(item) != Kind::String)
        }) {
            return self.fault("invalid type value", item, "@type takes a string");
        }
        let is_type = |&key: &u64| head.context.keyword(tape.string(key)) == Some(Type);
        if let Some(key) = datatype.and_then(|_| tape.keys(at).filter(is_type).nth(1)) {
            return self.fault("invalid typed value", key, "a value has only one @type");
        }
        if datatype.is_some() {
            self.charge_base(&head.type_context)?;
        }
        let start = self.state.arena.len();
        let expanded = datatype.map(|datatype| match tape.kind(datatype) {
            Kind::String => head.type_context.expand(
                tape.string(datatype),
                Relative::Either,
                &mut self.state.arena.text,
            ),
            _ => Expanded::Null,
        });
        let is_json = expanded == Some(Expanded::Keyword(Keyword::Json));
        if is_json && self.state.contexts.is_1_0
            || !is_json && matches!(tape.kind(value), Kind::Object | Kind::Array)
        {
            return self.fault(
                "invalid value object value",
                value,
                "@value takes a string, a number, a boolean or null",
            );
        }
        let allowed: &[_] = if datatype.is_some() {
            &[Value, Index, Type]
        } else {
            &[Value, Index, Language, Direction]
        };
        if !self.has_only(head, allowed) {
            let cause =
                "beside @value it may have @index, and either @type or @language and @direction";
            return self.fault("invalid value object", at, cause);
        }
        if tape.kind(value) == Kind::Null && !is_json {
            return self.pass(at);
        }
        if language.is_some() && !self.is_string(value) {
            return self.fault(
                "invalid language-tagged value",
                value,
                "only a string can have a language",
            );
        }
        if let Some(datatype) = datatype.filter(|_| !is_json) {
            self.check_datatype(datatype, &expanded, start)?;
        }
        self.check_takes_literals(slot, at)?;
        let object = match datatype {
            _ if matches!(slot.link, Link::Free) => {
                self.dropped(at, "a value that belongs to no property is dropped");
                return self.pass(at);
            }
            _ if is_json => Some(self.json_literal(value)?),
            None if self.is_string(value) => {
                self.string_literal(value, language.map(|tag| tape.string(tag)), direction)?
            }
            _ => self.typed_literal(value, datatype.map(|_| start))?,
        };
        self.warn_of_other_keys(head);
        self.place(slot, object, at)?;
        self.pass(at)
    }

    /// The datatype at `at` ends the arena, from `start` on.
    fn check_datatype(
        &mut self,
        at: u64,
        expanded: &Option<Expanded>,
        start: usize,
    ) -> Result<(), Halt> {
        let datatype = &self.state.arena.text[start..];
        let options = self.out.options;
        let is_iri = iri::is_valid(datatype)
            || iri::has_scheme(datatype) && (options.lenient || !options.check_iris);
        if *expanded == Some(Expanded::Iri) && is_iri {
            return Ok(());
        }
        self.fault(
            "invalid typed value",
            at,
            &format!("{} is not one absolute IRI", Excerpt(self.tape.source(at))),
        )
    }
}
