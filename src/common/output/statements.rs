//! The way of a statement to the sink. It is inlined whole, which spares copies of the statement.

use oxrdf::{GraphNameRef, NamedOrBlankNodeRef, QuadRef, TermRef};

use super::Output;
use crate::common::error::{Excerpt, Result};
use crate::common::meter::STATEMENT_WORK;
use crate::common::options::GraphRules;
use crate::{Code, Error, Locator, Severity};

impl Output<'_> {
    // In WebAssembly the size of a copy at each caller matters more than a call.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    pub fn quad(&mut self, quad: QuadRef<'_>) -> Result {
        match &self.options.graphs {
            None => self.deliver(quad),
            Some(rules) => self.deliver_by(rules, quad),
        }
    }

    #[inline(never)]
    fn deliver_by(&mut self, rules: &GraphRules, quad: QuadRef<'_>) -> Result {
        if quad.graph_name.is_default_graph() {
            let graph_name = rules.target.as_ref();
            return self.deliver(QuadRef { graph_name, ..quad });
        }
        if !rules.refuses_named {
            return self.deliver(quad);
        }
        let name = quad.graph_name.to_string();
        self.charge(name.len())?;
        let message = format!("the statement is in the named graph {}", Excerpt(&name));
        let error = self.error(Code::NamedGraph, self.marked(), message);
        self.skip(error)
    }

    #[inline(always)]
    fn deliver(&mut self, quad: QuadRef<'_>) -> Result {
        self.spend(STATEMENT_WORK);
        self.charge(size_of_quad(quad))?;
        let (lines, requests) = (&mut self.input.lines, &mut self.input.meter.requests);
        let flow = self
            .sink
            .quad(quad, &mut Locator::in_window(lines, self.window, requests));
        if flow.is_break() || !requests.left_out.is_empty() {
            return self.answer_sink(flow.is_break());
        }
        Ok(())
    }

    #[cold]
    fn answer_sink(&mut self, stops: bool) -> Result {
        for error in std::mem::take(&mut self.input.meter.requests.left_out) {
            // What a sink does must not move the limit, which other threads work out without it.
            self.report_for_free(error.with_severity(Severity::Skipped));
        }
        self.check_halt()?;
        if stops {
            let failure = self.input.meter.requests.failure.take();
            return Err(Error::stopped(self.position(self.marked()), failure));
        }
        Ok(())
    }
}

#[inline(always)]
fn size_of_quad(quad: QuadRef<'_>) -> usize {
    let graph = match quad.graph_name {
        GraphNameRef::NamedNode(node) => node.as_str().len(),
        GraphNameRef::BlankNode(node) => node.as_str().len(),
        GraphNameRef::DefaultGraph => 0,
    };
    size_of_node(quad.subject) + quad.predicate.as_str().len() + size_of_term(quad.object) + graph
}

#[inline]
fn size_of_node(node: NamedOrBlankNodeRef<'_>) -> usize {
    match node {
        NamedOrBlankNodeRef::NamedNode(node) => node.as_str().len(),
        NamedOrBlankNodeRef::BlankNode(node) => node.as_str().len(),
    }
}

#[inline(always)]
fn size_of_term(term: TermRef<'_>) -> usize {
    match term {
        TermRef::NamedNode(node) => node.as_str().len(),
        TermRef::BlankNode(node) => node.as_str().len(),
        TermRef::Literal(literal) => {
            let suffix = literal.language().unwrap_or(literal.datatype().as_str());
            literal.value().len() + suffix.len()
        }
        #[cfg(feature = "rdf-12")]
        TermRef::Triple(triple) => size_of_triple(triple),
        #[cfg(not(feature = "rdf-12"))]
        #[allow(
            unreachable_patterns,
            reason = "another crate may turn on triple terms"
        )]
        _ => 0,
    }
}

#[cfg(feature = "rdf-12")]
#[cold]
#[inline(never)]
fn size_of_triple(triple: &oxrdf::Triple) -> usize {
    // Each level is an allocation of its own, which costs more than its text.
    STATEMENT_WORK + size_of_quad(triple.as_ref().in_graph(GraphNameRef::DefaultGraph))
}
