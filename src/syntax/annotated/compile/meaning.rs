//! From the annotations of each branch to terms that can be evaluated.

use std::sync::Arc;

use hashbrown::HashMap;
use oxilangtag::LanguageTag;

use super::earlier::{Earlier, Kept};
use super::rules::{Rules, absolute};
use super::scope::{BLANK, IRI, Kinds, LITERAL, Referent, Scope, Source, Want, node_kinds};
use crate::common::error::Excerpt;
use crate::common::terms::literal::needs_language;
use crate::syntax::annotated::fault::{Result, fault};
use crate::syntax::annotated::language::ast::{self, Annotation, Kind, Name};
use crate::syntax::annotated::program::{Columns, Each, Meaning, Shape, Slot, Term, Triple, Value};

pub(crate) struct Resolved {
    pub meaning: Arc<Meaning>,
    pub wants: HashMap<Want, Slot>,
    /// The wanted parts that can match several times.
    pub repeated: Vec<Slot>,
}

#[derive(Default)]
pub(crate) struct Meanings {
    /// For each branch of each rule.
    pub branches: Vec<Vec<Resolved>>,
    /// Slots are numbered across the whole grammar, since rules share the productions for their repetitions.
    pub slots: HashMap<Want, Slot>,
    pub kept: Vec<Kept>,
    /// The kinds of term that each rule's node may be.
    pub kinds: Vec<Kinds>,
}

impl Meanings {
    pub fn new(rules: &Rules) -> Result<Self> {
        let (kinds, mut all) = (node_kinds(rules), Self::default());
        for (rule, definition) in rules.list.iter().enumerate() {
            let resolve = |branch| {
                let scope = Scope {
                    rules,
                    kinds: &kinds,
                    rule,
                    branch,
                };
                Resolver {
                    scope,
                    all: &mut all,
                    wants: HashMap::new(),
                    own: Own::Forbidden,
                }
                .resolve()
            };
            let branches = definition.branches.iter().map(resolve);
            let branches = branches.collect::<Result<_>>()?;
            all.branches.push(branches);
        }
        Ok(Self { kinds, ..all })
    }
}

#[derive(PartialEq)]
enum Own {
    Forbidden,
    Unused,
    Used,
}

struct Resolver<'g> {
    scope: Scope<'g>,
    all: &'g mut Meanings,
    wants: HashMap<Want, Slot>,
    own: Own,
}

/// The parts that one triple or value draws on.
#[derive(Default)]
struct Draws {
    slots: Vec<Slot>,
    repeated: Option<(Name, Want)>,
    /// A repeated part in a `join` or `list`.
    gathered: Option<Name>,
    /// A repeated earlier part.
    header: Option<(Name, Slot)>,
}

impl Resolver<'_> {
    fn resolve(mut self) -> Result<Resolved> {
        let branch = self.scope.branch;
        let mut meaning = Meaning {
            new_nodes: branch.new_nodes().count(),
            ..Meaning::default()
        };
        for (index, name) in branch.new_nodes().enumerate() {
            let is_first =
                matches!(self.scope.look_up(name)?, Referent::New(first) if first == index);
            if !is_first
                || self.scope.labelled(&name.text).next().is_some()
                || self.scope.rules.find(&name.text).is_some()
            {
                return fault(
                    name.at,
                    format!("the name {} is taken", Excerpt(&name.text)),
                );
            }
        }
        for annotation in &branch.annotations {
            if let Annotation::Node(term) = annotation
                && meaning
                    .node
                    .replace(self.single(term, "@node", &mut Draws::default())?)
                    .is_some()
            {
                return fault(term.at(), "an alternative has only one @node");
            }
        }
        self.own = Own::Unused;
        for annotation in &branch.annotations {
            match annotation {
                Annotation::Add(terms) => meaning.triples.push(self.triple(terms)?),
                Annotation::Error(message) => meaning.error = Some(message.text.clone()),
                _ => {}
            }
        }
        meaning.uses_own_node = self.own == Own::Used;
        let is_repeated = |want: &Want| {
            want.source != Source::Whole && self.scope.matches(&branch.pattern, want, false) > 1
        };
        let wants = self.wants.iter();
        Ok(Resolved {
            repeated: wants
                .filter(|it| is_repeated(it.0))
                .map(|it| *it.1)
                .collect(),
            meaning: Arc::new(meaning),
            wants: self.wants,
        })
    }

    fn triple(&mut self, [subject, predicate, object]: &[ast::Term; 3]) -> Result<Triple> {
        let (mut draws, mut awaits) = (Draws::default(), None);
        let mut whole = |term: &ast::Term| match (self.awaited(term)?, awaits) {
            (Some(rule), Some(other)) if rule != other => {
                fault(term.at(), "a triple can wait for only one enclosing rule")
            }
            (Some(rule), _) => {
                awaits = Some(rule);
                Ok(Term::Awaited)
            }
            (None, _) => self.term(term, &mut draws),
        };
        let terms = [whole(subject)?, whole(predicate)?, whole(object)?];
        self.scope.require(subject, BLANK | IRI, "a subject")?;
        self.scope.require(predicate, IRI, "a predicate")?;
        let columns = draws
            .header
            .zip(draws.repeated)
            .map(|((name, slot), (cell, want))| {
                Box::new(Columns {
                    header: (slot, name.text),
                    cells: (self.wants[&want], cell.text),
                })
            });
        Ok(Triple {
            columns,
            terms,
            slots: draws.slots,
            awaits,
        })
    }

    /// Also gives the part that makes it have several values, if there is one.
    fn each(&mut self, term: &ast::Term, outer: &mut Draws) -> Result<(Each, Option<Name>)> {
        let mut draws = Draws::default();
        let term = self.term(term, &mut draws)?;
        if let (Some((name, _)), Some((other, _))) = (&draws.header, &draws.repeated) {
            return both_repeat(other, name);
        }
        let repeated = draws
            .repeated
            .map(|it| it.0)
            .or(draws.header.map(|it| it.0));
        // Each such level would multiply the time by the length of the input.
        if let (Some(name), Some(inner)) = (&repeated, &draws.gathered) {
            let (shown, other) = (Excerpt(&inner.text), Excerpt(&name.text));
            return fault(
                inner.at,
                format!(
                    "every {shown} would be gathered again for each {other}; gather them in a rule of their own"
                ),
            );
        }
        outer.gathered = outer
            .gathered
            .take()
            .or(draws.gathered)
            .or(repeated.clone());
        let slots = draws.slots;
        Ok((Each { term, slots }, repeated))
    }

    fn single(&mut self, term: &ast::Term, place: &str, outer: &mut Draws) -> Result<Each> {
        match self.each(term, outer)? {
            (each, None) => Ok(each),
            (_, Some(name)) => {
                let part = Excerpt(&name.text);
                fault(
                    name.at,
                    format!(
                        "{part} can match several times, and {place} takes one value; use a label, join() or list()"
                    ),
                )
            }
        }
    }

    fn term(&mut self, term: &ast::Term, draws: &mut Draws) -> Result<Term> {
        use ast::Term as T;
        let constant = |shape, text| Term::Constant(Value { shape, text });
        Ok(match term {
            T::String(string) => constant(Shape::Simple, string.text.clone()),
            T::Iri(iri) => constant(Shape::Iri, absolute(iri.text.clone(), iri.at)?),
            T::PrefixedName(name) => {
                let (namespace, local) = self.scope.rules.xml_name(name)?;
                constant(Shape::Iri, absolute(namespace + &local, name.at)?)
            }
            T::Name(name) => self.node(name, draws)?,
            T::Text(name) => match self.scope.look_up(name)? {
                Referent::Part(source) => self.part(
                    name,
                    Want {
                        source,
                        is_text: true,
                    },
                    draws,
                )?,
                Referent::Earlier(part) => self.earlier(name, part, true, draws)?,
                _ => {
                    return fault(
                        name.at,
                        format!(
                            "{} is no part of this alternative, so it has no text here",
                            Excerpt(&name.text)
                        ),
                    );
                }
            },
            T::BuiltIri(pieces) => Term::Iri(
                pieces
                    .iter()
                    .map(|piece| self.text(piece, draws))
                    .collect::<Result<_>>()?,
            ),
            T::Join(pieces) => {
                let piece = |piece| {
                    self.scope.require(piece, IRI | LITERAL, "read as text")?;
                    Ok(self.each(piece, draws)?.0)
                };
                Term::Join(pieces.iter().map(piece).collect::<Result<_>>()?)
            }
            T::Applied(function, inner) => {
                Term::Applied(*function, Box::new(self.text(inner, draws)?))
            }
            T::List(item) => Term::List(Box::new(self.each(item, draws)?.0)),
            T::Typed(pair) => {
                self.scope.require(&pair[1], IRI, "a datatype")?;
                match [self.text(&pair[0], draws)?, self.term(&pair[1], draws)?] {
                    [_, Term::Constant(datatype)] if needs_language(&datatype.text) => {
                        return fault(pair[1].at(), "only a language tag gives this datatype");
                    }
                    pair => Term::Typed(Box::new(pair)),
                }
            }
            T::Tagged(pair) => {
                self.scope
                    .require(&pair[1], IRI | LITERAL, "a language tag")?;
                if let T::String(tag) = &pair[1]
                    && LanguageTag::parse(tag.text.as_str()).is_err()
                {
                    return fault(
                        tag.at,
                        format!("\"{}\" is not a language tag", Excerpt(&tag.text)),
                    );
                }
                Term::Tagged(
                    Box::new(self.text(&pair[0], draws)?),
                    Box::new(self.single(&pair[1], "a language tag", draws)?),
                )
            }
        })
    }

    /// A term of which only the text counts.
    fn text(&mut self, term: &ast::Term, draws: &mut Draws) -> Result<Term> {
        self.scope.require(term, IRI | LITERAL, "read as text")?;
        self.term(term, draws)
    }

    fn node(&mut self, name: &Name, draws: &mut Draws) -> Result<Term> {
        let shown = Excerpt(&name.text);
        match self.scope.look_up(name)? {
            Referent::New(index) => Ok(Term::New(index)),
            Referent::Part(Source::Whole) if self.own == Own::Forbidden => fault(
                name.at,
                format!("{shown} is the node that @node defines; give an inner {shown} a label"),
            ),
            Referent::Part(Source::Whole) => {
                self.own = Own::Used;
                Ok(Term::Own)
            }
            Referent::Part(source) => self.part(
                name,
                Want {
                    source,
                    is_text: false,
                },
                draws,
            ),
            Referent::Earlier(part) => self.earlier(name, part, false, draws),
            Referent::Enclosing(rule) => match self.enclosing(rule, name)? {
                Some(term) => Ok(term),
                None => fault(
                    name.at,
                    format!(
                        "the node of {shown} is known only at its end, so here it can only be a whole term of @add"
                    ),
                ),
            },
        }
    }

    fn part(&mut self, name: &Name, want: Want, draws: &mut Draws) -> Result<Term> {
        let branch = self.scope.branch;
        if want.source != Source::Whole {
            match (
                self.scope.matches(&branch.pattern, &want, false),
                &draws.repeated,
            ) {
                (0, _) => return has_no_node(name),
                (2, Some((other, before))) if !self.in_step(before, &want) => {
                    return both_repeat(other, name);
                }
                (2, _) => draws.repeated = Some((name.clone(), want.clone())),
                _ => {}
            }
        }
        let next = self.all.slots.len();
        let slot = *self.all.slots.entry(want.clone()).or_insert(next);
        self.wants.insert(want, slot);
        draws.slots.push(slot);
        Ok(Term::Part(slot))
    }

    fn earlier(
        &mut self,
        name: &Name,
        part: Earlier,
        is_text: bool,
        draws: &mut Draws,
    ) -> Result<Term> {
        let (slot, times) = part.keep(is_text, self.scope.rules, &mut self.all.kept, name.at)?;
        match (times, &draws.header) {
            (0, _) => return has_no_node(name),
            (2, Some((other, before))) if *before != slot => return both_repeat(other, name),
            (2, _) => draws.header = Some((name.clone(), slot)),
            _ => {}
        }
        draws.slots.push(slot);
        Ok(Term::Part(slot))
    }

    /// Whether the two have a value for the same matches.
    fn in_step(&self, a: &Want, b: &Want) -> bool {
        let is_one_rule = |label| {
            self.scope
                .labelled(label)
                .all(|part| matches!(part.kind, Kind::Rule(_)))
        };
        a == b
            || a.source == b.source
                && !matches!(&a.source, Source::Label(label) if !is_one_rule(label))
    }

    /// The enclosing rule that `term` names, if its node is known only when it ends.
    fn awaited(&mut self, term: &ast::Term) -> Result<Option<usize>> {
        if let ast::Term::Name(name) = term
            && let Referent::Enclosing(rule) = self.scope.look_up(name)?
        {
            return Ok(self.enclosing(rule, name)?.is_none().then_some(rule));
        }
        Ok(None)
    }

    /// The node of an enclosing rule, if it is known before that ends.
    fn enclosing(&mut self, outer: usize, name: &Name) -> Result<Option<Term>> {
        let Scope { rules, rule, .. } = self.scope;
        let inside = rules.inside(outer, None);
        if rule == 0 || !inside[rule] || rules.inside(0, Some(outer))[rule] {
            let (outer, inner) = (rules.name(outer), rules.name(rule));
            return fault(
                name.at,
                format!(
                    "{outer} is no part of this alternative, and does not always enclose {inner}"
                ),
            );
        }
        match &rules.list[outer].branches[..] {
            [only] if let Some(node) = only.node().filter(|node| node.is_constant()) => {
                self.term(node, &mut Draws::default()).map(Some)
            }
            branches if inside[outer] || branches.iter().any(|branch| branch.node().is_some()) => {
                Ok(None)
            }
            _ => Ok(Some(Term::Enclosing(outer))),
        }
    }
}

fn has_no_node<T>(name: &Name) -> Result<T> {
    let shown = Excerpt(&name.text);
    let message = format!("{shown} labels no rule, so it has no node; its text is text({shown})");
    fault(name.at, message)
}

fn both_repeat<T>(first: &Name, second: &Name) -> Result<T> {
    let (other, shown) = (Excerpt(&first.text), Excerpt(&second.text));
    let message = format!(
        "both {other} and {shown} can match several times; pair them in a rule of their own, or join() one"
    );
    fault(second.at, message)
}
