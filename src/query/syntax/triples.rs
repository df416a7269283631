//! Triple patterns with their abbreviations, in a pattern or a template.

use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, Triple};

use super::lexer::Token;
use super::parser::Parser;
use crate::common::error::{Excerpt, Result};
use crate::query::algebra::{Group, Node, Path, PathStep, Step};

/// The steps that triples are spelled out as.
pub(super) struct Triples {
    pub steps: Vec<Step>,
    allows_paths: bool,
}

impl Triples {
    pub fn new(allows_paths: bool) -> Self {
        Self {
            steps: Vec::new(),
            allows_paths,
        }
    }

    fn add(&mut self, subject: &Node, predicate: NamedNodeRef<'_>, object: &Node) {
        let nodes = [subject.clone(), constant(predicate), object.clone()];
        self.steps.push(Step::Triple(nodes));
    }
}

fn constant(iri: NamedNodeRef<'_>) -> Node {
    Node::Constant(iri.into())
}

enum Verb {
    Simple(Node),
    Path(Path),
}

impl Parser<'_> {
    /// `TriplesSameSubjectPath`.
    pub fn triples(&mut self, out: &mut Triples) -> Result {
        let (before, is_triple_term) = (out.steps.len(), self.is("<<("));
        let subject = self.graph_node(out)?;
        let states_something = out.steps.len() > before && !is_triple_term;
        if self.is_verb() || !states_something {
            self.property_list(&subject, out)?;
        }
        Ok(())
    }

    fn is_verb(&self) -> bool {
        matches!(self.token, Token::Variable(_))
            || self.is_iri()
            || self.is_a()
            || self.is_any(&["^", "!", "("])
    }

    fn property_list(&mut self, subject: &Node, out: &mut Triples) -> Result {
        loop {
            let verb = match self.token {
                _ if !self.is_verb() => return Err(self.expected("a predicate")),
                Token::Variable(_) => Verb::Simple(self.simple_verb()?),
                _ if !out.allows_paths => Verb::Simple(self.simple_verb()?),
                _ => match self.path()? {
                    Path::Link(predicate) => Verb::Simple(Node::Constant(predicate.into())),
                    path => Verb::Path(path),
                },
            };
            self.object(subject, &verb, out)?;
            while self.eat(",")? {
                self.object(subject, &verb, out)?;
            }
            let goes_on = self.is(";");
            while self.eat(";")? {}
            if !goes_on || !self.is_verb() {
                return Ok(());
            }
        }
    }

    fn simple_verb(&mut self) -> Result<Node> {
        Ok(match self.token {
            Token::Variable(_) => Node::Variable(self.variable()?),
            _ => Node::Constant(self.predicate()?.into()),
        })
    }

    fn object(&mut self, subject: &Node, verb: &Verb, out: &mut Triples) -> Result {
        let object = self.graph_node(out)?;
        match verb {
            Verb::Simple(predicate) => {
                let triple = [subject.clone(), predicate.clone(), object];
                out.steps.push(Step::Triple(triple.clone()));
                self.annotation(&triple, out)
            }
            Verb::Path(_) if self.is_any(&["~", "{|"]) => {
                Err(self.invalid(self.at, "a property path cannot have an annotation"))
            }
            Verb::Path(path) => {
                self.add_path(subject.clone(), path, object, out);
                Ok(())
            }
        }
    }

    /// Section 18.2.2.4: links, inverses and sequences become triple patterns. An alternative of those is a
    /// UNION, which can spill.
    fn add_path(&mut self, mut subject: Node, path: &Path, object: Node, out: &mut Triples) {
        match path {
            Path::Link(predicate) => out.add(&subject, predicate.as_ref(), &object),
            Path::Inverse(path) => self.add_path(object, path, subject, out),
            Path::Sequence(paths) if let [paths @ .., last] = &paths[..] => {
                for path in paths {
                    let next = Node::Variable(self.anonymous());
                    self.add_path(subject, path, next.clone(), out);
                    subject = next;
                }
                self.add_path(subject, last, object, out);
            }
            Path::Alternative(paths) if path.has_only_links() => {
                let branch = |path| {
                    let (mut triples, mut group) = (Triples::new(true), Group::default());
                    self.add_path(subject.clone(), path, object.clone(), &mut triples);
                    for step in triples.steps {
                        group.push(step);
                    }
                    group
                };
                out.steps
                    .push(Step::Union(paths.iter().map(branch).collect()));
            }
            _ => out.steps.push(Step::Path(
                PathStep {
                    subject,
                    path: path.clone(),
                    object,
                }
                .into(),
            )),
        }
    }

    fn annotation(&mut self, triple: &[Node; 3], out: &mut Triples) -> Result {
        while self.is_any(&["~", "{|"]) {
            let reifier = self.reifier(triple, out)?;
            if self.is("{|") {
                self.open("{|")?;
                self.property_list(&reifier, out)?;
                self.close("|}")?;
            }
        }
        Ok(())
    }

    /// The node after a `~`, or else a new one. It reifies `triple`.
    fn reifier(&mut self, triple: &[Node; 3], out: &mut Triples) -> Result<Node> {
        let is_named = self.eat("~")?
            && (matches!(self.token, Token::Variable(_) | Token::BlankNode(_))
                || self.is_iri()
                || self.is("["));
        let reifier = if is_named {
            self.term(out)?
        } else {
            Node::Variable(self.anonymous())
        };
        let term = self.triple_term(triple.clone(), out);
        out.add(&reifier, rdf::REIFIES, &term);
        Ok(reifier)
    }

    fn triple_term(&mut self, nodes: [Node; 3], out: &mut Triples) -> Node {
        if let [Some(s), Some(p), Some(o)] = nodes.each_ref().map(Node::constant)
            && let Ok(triple) = Triple::from_terms(s.clone(), p.clone(), o.clone())
        {
            return Node::Constant(triple.into());
        }
        let slot = self.anonymous();
        out.steps.push(Step::TripleTerm(slot, nodes));
        Node::Variable(slot)
    }

    fn graph_node(&mut self, out: &mut Triples) -> Result<Node> {
        if self.is("(") {
            return self.collection(out);
        }
        if !self.is("[") {
            return self.term_or_reified_triple(out);
        }
        self.open("[")?;
        let node = Node::Variable(self.anonymous());
        if !self.is("]") {
            self.property_list(&node, out)?;
        }
        self.close("]")?;
        Ok(node)
    }

    fn collection(&mut self, out: &mut Triples) -> Result<Node> {
        self.open("(")?;
        let next = |parser: &mut Self| {
            if parser.is(")") {
                constant(rdf::NIL)
            } else {
                Node::Variable(parser.anonymous())
            }
        };
        let head = next(self);
        let mut node = head.clone();
        while !self.is(")") {
            let item = self.graph_node(out)?;
            let rest = next(self);
            out.add(&node, rdf::FIRST, &item);
            out.add(&node, rdf::REST, &rest);
            node = rest;
        }
        self.close(")")?;
        Ok(head)
    }

    fn term_or_reified_triple(&mut self, out: &mut Triples) -> Result<Node> {
        if !self.is("<<") {
            return self.term(out);
        }
        self.open("<<")?;
        let triple = [
            self.term_or_reified_triple(out)?,
            self.simple_verb()?,
            self.term_or_reified_triple(out)?,
        ];
        let reifier = self.reifier(&triple, out)?;
        self.close(">>")?;
        Ok(reifier)
    }

    /// `VarOrTerm`.
    fn term(&mut self, out: &mut Triples) -> Result<Node> {
        Ok(match self.token {
            Token::Variable(_) => Node::Variable(self.variable()?),
            Token::BlankNode(label) => {
                if !self.labels.contains_key(label) {
                    let slot = self.anonymous();
                    self.labels.insert(label, (slot, self.basic_pattern));
                }
                let (slot, basic_pattern) = self.labels[label];
                if basic_pattern != self.basic_pattern {
                    let message = format!(
                        "_:{} is used in two basic graph patterns; make it a variable",
                        Excerpt(label)
                    );
                    return Err(self.invalid(self.at, message));
                }
                self.advance()?;
                Node::Variable(slot)
            }
            _ if self.is_iri() => Node::Constant(self.iri()?.into()),
            _ if self.is_literal() => Node::Constant(self.literal()?.into()),
            Token::Mark("[") => {
                self.advance()?;
                self.expect("]")?;
                Node::Variable(self.anonymous())
            }
            _ if self.is("<<(") => {
                self.open("<<(")?;
                let nodes = [self.term(out)?, self.simple_verb()?, self.term(out)?];
                self.close(")>>")?;
                self.triple_term(nodes, out)
            }
            _ => return Err(self.expected("a variable or a term")),
        })
    }

    /// `ConstructTemplate`, which may also have blocks with or without GRAPH, as Jena's may.
    pub fn template(&mut self) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        self.expect("{")?;
        loop {
            steps.extend(self.triples_template()?);
            if self.eat("GRAPH")? {
                let name = match self.token {
                    Token::BlankNode(_) | Token::Mark("[") => {
                        self.term(&mut Triples::new(false))?
                    }
                    _ => self.variable_or_iri()?,
                };
                let mut group = Box::<Group>::default();
                for step in self.template_block()? {
                    group.push(step);
                }
                steps.push(Step::Graph(name, group));
            } else if self.is("{") {
                steps.extend(self.template_block()?);
            } else {
                break;
            }
            self.eat(".")?;
        }
        self.expect("}")?;
        // Its labels are not the pattern's.
        self.labels.clear();
        Ok(steps)
    }

    /// `TriplesTemplate` in braces.
    pub fn template_block(&mut self) -> Result<Vec<Step>> {
        self.expect("{")?;
        let steps = self.triples_template()?;
        if self.is("GRAPH") {
            let message = "GRAPH may stand in a template, but not in another GRAPH or in the short form CONSTRUCT WHERE";
            return Err(self.invalid(self.at, message));
        }
        self.expect("}")?;
        Ok(steps)
    }

    fn triples_template(&mut self) -> Result<Vec<Step>> {
        let mut out = Triples::new(false);
        while !self.is_any(&["}", "{", "GRAPH"]) {
            self.triples(&mut out)?;
            if !self.eat(".")? {
                break;
            }
        }
        Ok(out.steps)
    }
}
