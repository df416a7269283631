//! Section 7.5, the processing sequence. The numbers are its steps.

mod literal;
mod pending;
mod role;

use std::sync::Arc;

use oxrdf::NamedNodeRef;
use oxrdf::vocab::rdf;

use self::pending::{Literals, Pending};
use super::element::{Attributes, Host, Tag};
use super::graph::Graph;
use super::names::{ITEM_COST, Names, Scope, charge};
use super::patterns::PATTERN;
use super::term::{Checked, Node};
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};

const USES_VOCABULARY: &str = "http://www.w3.org/ns/rdfa#usesVocabulary";

pub(crate) struct Rdfa {
    base: Option<Arc<Base>>,
    names: Names,
    graph: Graph,
    literals: Literals,
    frames: Vec<Frame>,
}

/// The evaluation context.
#[derive(Clone)]
struct Context {
    scope: Scope,
    parent_subject: Node,
    parent_object: Node,
    incomplete: Option<Arc<Incomplete>>,
    list_mapping: usize,
}

struct Incomplete {
    forward: Vec<Arc<str>>,
    reverse: Vec<Arc<str>>,
    /// The list mapping that takes the forward ones, under `inlist`.
    list_mapping: Option<usize>,
}

/// An open element that has attributes of RDFa.
struct Frame {
    /// That of its children.
    context: Context,
    /// The open elements in it that have none.
    plain: usize,
    /// How many prefixes and list mappings there were before it.
    declared: usize,
    mappings: usize,
    literal: Option<Box<Pending>>,
    /// The bytes that it and the frames around it hold.
    size: usize,
}

/// What steps 5 and 6 find.
struct Resources {
    subject: Node,
    object: Option<Node>,
    typed: Option<Node>,
    /// What `resource`, `href` or `src` names.
    named: Option<Node>,
    skip: bool,
}

impl Rdfa {
    pub fn new(base: Option<Arc<Base>>, blank_nodes: BlankNodes) -> Self {
        Self {
            names: Names::new(base.clone(), blank_nodes),
            base,
            graph: Graph::new(),
            literals: Literals::default(),
            frames: Vec::new(),
        }
    }

    pub fn set_host(&mut self, host: Host) {
        self.names.host = host;
        self.graph.host = host;
    }

    pub fn next_document(&mut self) {
        self.names.blank_nodes.next_document();
    }

    pub fn has_stated(&self) -> bool {
        self.graph.has_stated
    }

    /// Changes the document's base, for the open elements too.
    pub fn rebase(&mut self, base: Option<Arc<Base>>, out: &mut Output<'_>) -> Result {
        let before = std::mem::replace(&mut self.base, base);
        let mut document = |base: &Option<Arc<Base>>| {
            Checked::iri("", base.as_deref(), "the document's own IRI", out).map(Node::Iri)
        };
        let (old, new) = (document(&before)?, document(&self.base)?);
        let root = self
            .frames
            .first()
            .map(|f| f.context.parent_subject.clone());
        // Without a base, the document's IRI is a fault that equals only itself.
        let old = root
            .filter(|root| before.is_none() && root.size() == 0)
            .unwrap_or(old);
        self.graph.rename(&old, &new);
        for Frame { context, .. } in &mut self.frames {
            if context.scope.base.as_ref().map(Arc::as_ptr) == before.as_ref().map(Arc::as_ptr) {
                context.scope.base.clone_from(&self.base);
            }
            for node in [&mut context.parent_subject, &mut context.parent_object] {
                if *node == old {
                    *node = new.clone();
                }
            }
        }
        Ok(())
    }

    pub fn start(&mut self, tag: &dyn Tag, out: &mut Output<'_>) -> Result {
        if let copies @ 2.. = self.literals.markups.len() {
            // The tag is written again for each further literal that it is in.
            charge((copies - 1) * ITEM_COST, out)?;
        }
        self.literals.markup(|markup| markup.start(tag), out)?;
        let attributes = &Attributes::of(tag, self.names.host);
        let (declared, mappings) = (self.names.declared(), self.graph.open_mappings());
        // 1
        let (mut context, outer_size) = match self.frames.last_mut() {
            Some(frame) if !attributes.has_any => {
                frame.plain += 1;
                return Ok(());
            }
            Some(frame) => (frame.context.clone(), frame.size),
            None => (self.initial_context(out)?, 0),
        };
        self.update_scope(tag, attributes, &mut context.scope, out)?;
        if let Some(roles) = attributes.role {
            self.state_roles(roles, tag.get("id"), &context.scope, out)?;
        }
        let mut found = self.resources(tag, attributes, &context, out)?;
        let (mut literal, mut size) = (None, 0);
        if !found.skip {
            self.state_types(attributes, &found, &context.scope, out)?;
            // 8
            let lists = self.graph.mapping_for(&found.subject, context.list_mapping);
            let incomplete = self.relate(attributes, &mut found, (&context.scope, lists), out)?;
            literal = self.property(tag, attributes, &found, (&context.scope, lists), out)?;
            self.complete(&context, &found.subject, out)?;
            // 13. The object's lists are its own, and all the children share them.
            context.parent_object = found.object.unwrap_or_else(|| found.subject.clone());
            context.parent_subject = found.subject;
            context.list_mapping = self.graph.mapping_for(&context.parent_object, lists);
            let waiting = incomplete
                .iter()
                .flat_map(|i| i.forward.iter().chain(&i.reverse));
            size = waiting.map(|iri| iri.len()).sum::<usize>()
                + literal.as_ref().map_or(0, |pending| pending.size());
            context.incomplete = incomplete.map(Arc::new);
        }
        let values = [attributes.vocab, attributes.lang, attributes.xml_lang];
        size += outer_size + context.parent_subject.size() + context.parent_object.size();
        size += values
            .iter()
            .flatten()
            .map(|value| value.len())
            .sum::<usize>();
        size += attributes
            .xml_base
            .and(context.scope.base.as_deref())
            .map_or(0, Base::len);
        self.frames.push(Frame {
            context,
            plain: 0,
            declared,
            mappings,
            literal,
            size,
        });
        out.check_held(size + self.names.size)
    }

    pub fn end(&mut self, out: &mut Output<'_>) -> Result {
        if let Some(frame) = self.frames.last_mut().filter(|frame| frame.plain > 0) {
            frame.plain -= 1;
        } else if let Some(frame) = self.frames.pop() {
            if let Some(pending) = frame.literal {
                self.end_literal(&pending, out)?;
            }
            // 14
            self.graph.close_mappings(frame.mappings, out)?;
            self.names.truncate(frame.declared);
        }
        self.literals.markup(|markup| markup.end(), out)
    }

    pub fn text(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        self.literals.text(text, out)
    }

    /// A comment or processing instruction, as it is written.
    pub fn aside(&mut self, aside: &str, out: &mut Output<'_>) -> Result {
        self.literals
            .markup(|markup| markup.text.push_str(aside), out)
    }

    /// States what had to wait for the end of the document.
    pub fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.graph.copy_patterns(out)
    }

    fn initial_context(&self, out: &mut Output<'_>) -> Result<Context> {
        let scope = Scope {
            base: self.base.clone(),
            ..Scope::default()
        };
        let document = scope.document(out)?;
        Ok(Context {
            scope,
            parent_subject: document.clone(),
            parent_object: document,
            incomplete: None,
            list_mapping: 0,
        })
    }

    fn update_scope(
        &mut self,
        tag: &dyn Tag,
        attributes: &Attributes<'_>,
        scope: &mut Scope,
        out: &mut Output<'_>,
    ) -> Result {
        let host = self.names.host;
        if let Some(base) = attributes.xml_base {
            let base = Checked::iri(base, scope.base.as_deref(), "xml:base", out)?;
            scope.base = base.settle(host, out)?.map(|iri| Base::new(iri).into());
        }
        // 2
        if let Some(vocabulary) = attributes.vocab {
            scope.vocabulary = None;
            if !vocabulary.trim_ascii().is_empty() {
                let iri = Checked::iri(vocabulary, scope.base.as_deref(), "vocab", out)?;
                scope.vocabulary = iri.settle(host, out)?.cloned();
            }
            if let Some(iri) = &scope.vocabulary {
                let (document, iri) = (scope.document(out)?, NamedNodeRef::new_unchecked(iri));
                self.graph
                    .state(&document, USES_VOCABULARY, iri.into(), out)?;
            }
        }
        // 3
        if attributes.xmlns.is_some() {
            self.names.declare_xmlns(tag, out)?;
        }
        self.names
            .declare_prefixes(attributes.prefix.unwrap_or_default(), out)?;
        // 4
        if let Some(tag) = attributes.xml_lang.or(attributes.lang).map(str::trim_ascii) {
            scope.language = (!tag.is_empty()).then(|| Checked::language(tag, out));
        }
        Ok(())
    }

    fn resources(
        &mut self,
        tag: &dyn Tag,
        attributes: &Attributes<'_>,
        Context {
            scope,
            parent_object,
            ..
        }: &Context,
        out: &mut Output<'_>,
    ) -> Result<Resources> {
        let about = self.names.resource(attributes.about, scope, "about", out)?;
        let mut named = self
            .names
            .resource(attributes.resource, scope, "resource", out)?;
        for (value, what) in [(attributes.href, "href"), (attributes.src, "src")] {
            if let (None, Some(value)) = (&named, value) {
                named = Some(scope.iri(value, what, out)?);
            }
        }
        let root = self
            .frames
            .is_empty()
            .then(|| scope.document(out))
            .transpose()?;
        let is_typed = attributes.type_of.is_some();
        // HTML+RDFa 3.1: these describe the document, where others would describe a new node.
        let is_frame = matches!(tag.html_name(), "html" | "head" | "body");
        let has_links = attributes.rel.is_some() || attributes.rev.is_some();
        let may_link = attributes.content.is_none() && attributes.datatype.is_none();
        let (mut object, mut typed, mut skip) = (None, None, false);
        let subject = if has_links || attributes.property.is_some() && may_link {
            // 6, and 5.1
            let subject = about.or(root);
            if is_typed {
                let own = subject.clone().or(named.clone());
                let own = own.or_else(|| is_frame.then(|| parent_object.clone()));
                typed = Some(own.unwrap_or_else(|| self.names.fresh_node()));
            }
            object = if has_links {
                named
                    .clone()
                    .or(typed.clone().filter(|_| subject.is_none()))
            } else {
                typed.clone()
            };
            subject.unwrap_or_else(|| parent_object.clone())
        } else {
            // 5.2
            let subject = match about.or(named.clone()).or(root) {
                Some(subject) => subject,
                None if is_typed && !is_frame => self.names.fresh_node(),
                None => {
                    skip = attributes.property.is_none() && !is_typed;
                    parent_object.clone()
                }
            };
            typed = is_typed.then(|| subject.clone());
            subject
        };
        Ok(Resources {
            subject,
            object,
            typed,
            named,
            skip,
        })
    }

    /// Step 7.
    fn state_types(
        &mut self,
        attributes: &Attributes<'_>,
        found: &Resources,
        scope: &Scope,
        out: &mut Output<'_>,
    ) -> Result {
        let (Some(typed), Some(list)) = (&found.typed, attributes.type_of) else {
            return Ok(());
        };
        let mut types = Vec::new();
        for value in list.split_ascii_whitespace() {
            types.extend(self.names.term(value, scope, "typeof", out)?);
        }
        // A pattern has to be known as one before anything else is said of it.
        types.sort_by_key(|t| !matches!(t, Node::Iri(Checked::Sound(iri)) if PATTERN == **iri));
        for class in &types {
            self.graph.link(typed, rdf::TYPE.as_str(), class, out)?;
        }
        Ok(())
    }

    /// Steps 9 and 10.
    fn relate(
        &mut self,
        attributes: &Attributes<'_>,
        found: &mut Resources,
        (scope, lists): (&Scope, usize),
        out: &mut Output<'_>,
    ) -> Result<Option<Incomplete>> {
        if attributes.rel.is_none() && attributes.rev.is_none() {
            return Ok(None);
        }
        let names = &self.names;
        let skips_terms =
            attributes.property.is_some() && matches!(names.host, Host::Html | Host::Xhtml5);
        let links = Incomplete {
            forward: names.predicates(attributes.rel, skips_terms, (scope, "rel"), out)?,
            reverse: names.predicates(attributes.rev, skips_terms, (scope, "rev"), out)?,
            list_mapping: attributes.inlist.map(|_| lists),
        };
        if let Some(object) = &found.object {
            return self
                .state_links(&links, &found.subject, object, out)
                .map(|()| None);
        }
        found.object = Some(self.names.fresh_node());
        for predicate in links.forward.iter().filter(|_| attributes.inlist.is_some()) {
            self.graph.open_list(lists, predicate, out)?;
        }
        Ok(Some(links))
    }

    /// Step 12.
    fn complete(&mut self, context: &Context, subject: &Node, out: &mut Output<'_>) -> Result {
        match &context.incomplete {
            Some(links) => self.state_links(links, &context.parent_subject, subject, out),
            None => Ok(()),
        }
    }

    fn state_links(
        &mut self,
        links: &Incomplete,
        subject: &Node,
        object: &Node,
        out: &mut Output<'_>,
    ) -> Result {
        for predicate in &links.forward {
            match links.list_mapping {
                None => self.graph.link(subject, predicate, object, out)?,
                Some(_) if object.settle(self.names.host, out)?.is_none() => {}
                Some(mapping) => {
                    let cell = self.names.fresh_node();
                    self.graph.append((mapping, predicate), &cell, out)?;
                    self.graph.link(&cell, rdf::FIRST.as_str(), object, out)?;
                }
            }
        }
        for predicate in &links.reverse {
            self.graph.link(object, predicate, subject, out)?;
        }
        Ok(())
    }
}
