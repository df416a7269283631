//! JSON-LD: one `@context`, then a `@graph` with a line for each run of one subject. NDJSON-LD
//! has only those lines, with IRIs in full.

pub(super) mod compaction;
mod line;
mod terms;

use oxrdf::QuadRef;
use oxrdf::vocab::rdf;

use self::line::Line;
pub(super) use self::terms::{
    as_prefix, can_declare, check, context_entries, id, name, open, value, without_schemes,
};
use self::terms::{checked_name, is_plain_suffix, literal, split, split_name};
use super::pen::Pen;
use super::spellings::Spellings;
use super::terms::{Suffix, Term};

#[derive(Clone, Default)]
pub(super) struct JsonLd {
    line: Line,
    /// Classes and datatypes, with whether each [is mistaken](terms::is_mistaken_for_compact).
    types: Spellings<bool>,
    /// The last language tag that was found to be well-formed.
    language: Option<String>,
}

impl JsonLd {
    pub fn lines() -> Self {
        Self {
            line: Line::as_document(),
            ..Self::default()
        }
    }

    /// The object is checked before the line changes, so that a refusal leaves no trace.
    #[inline(never)]
    pub fn write(&mut self, pen: &mut Pen, quad: &QuadRef<'_>) -> Result<(), String> {
        let (line, object) = (&mut self.line, Term::new(quad.object));
        match object {
            Term::Iri(class) if quad.predicate == rdf::TYPE => {
                let class = self.types.get(class, pen, checked_name)?;
                if line.lead_to_object(pen, quad, true, class.facts)? {
                    pen.put_piece(&class.text);
                }
            }
            Term::Iri(iri) if pen.base.is_none() => {
                let parts = split(pen, iri);
                let is_plain = parts.is_some_and(|(_, suffix)| is_plain_suffix(iri, suffix));
                let is_mistaken = !is_plain && line.check_node(pen, object)?;
                if line.lead_to_object(pen, quad, false, is_mistaken)? {
                    pen.put("{\"@id\":");
                    split_name(pen, iri, parts);
                    pen.put("}");
                }
            }
            Term::Blank(label) => {
                line.check_node(pen, object)?;
                if line.lead_to_object(pen, quad, false, false)? {
                    pen.put_all(["{\"@id\":\"_:", label, "\"}"]);
                }
            }
            Term::Literal(value) => match Suffix::of(value) {
                suffix @ Suffix::Datatype(datatype) => {
                    let datatype = self.types.get(datatype.as_str(), pen, checked_name)?;
                    if line.lead_to_object(pen, quad, false, datatype.facts)? {
                        let put_datatype = |pen: &mut Pen, _: &str| pen.put_piece(&datatype.text);
                        literal::<false>(pen, value.value(), suffix, put_datatype);
                    }
                }
                suffix => {
                    if let Suffix::Language(tag, _) = suffix
                        && self
                            .language
                            .as_ref()
                            .is_none_or(|known| known.bytes().ne(tag.bytes()))
                    {
                        check(object)?;
                        tag.clone_into(self.language.get_or_insert_default());
                    }
                    if line.lead_to_object(pen, quad, false, false)? {
                        literal::<false>(pen, value.value(), suffix, name);
                    }
                }
            },
            _ => {
                let is_mistaken = line.check_node(pen, object)?;
                if line.lead_to_object(pen, quad, false, is_mistaken)? {
                    value::<false>(pen, object);
                }
            }
        }
        Ok(())
    }

    pub fn finish(&mut self, pen: &mut Pen) {
        self.line.finish(pen);
    }
}
