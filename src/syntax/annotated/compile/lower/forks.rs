//! Choices, optional parts and repetitions: the places where a pattern can go several ways.

use super::{Inline, Lowering};
use crate::syntax::annotated::compile::bnf::{Body, Fork, GO_ON, Role, STOP, Symbol, Way};
use crate::syntax::annotated::fault::Result;
use crate::syntax::annotated::language::ast::Pattern;
use crate::syntax::annotated::terminals::DROPPED;

impl Lowering<'_> {
    /// Forks get the same numbers whichever of them are marked.
    pub(super) fn fork(&mut self, ways: impl IntoIterator<Item = usize>, is_choice: bool) -> usize {
        self.bnf.forks.push(Fork {
            rule: self.rule,
            ways: ways.into_iter().collect(),
            is_choice,
        });
        self.bnf.forks.len() - 1
    }

    /// The start of a way, which has no symbol unless its fork is marked.
    fn way(&mut self, way: Way) -> Result<Body> {
        let mut body = Body::default();
        if self.marked.contains(&way.0) {
            let at = self.bnf.forks[way.0].ways[way.1];
            let marker = self.helper(Role::Marker(way), vec![vec![Body::default()]], at)?;
            body.symbols.push(Symbol::Nonterminal(marker));
        } else {
            body.ways.push((0, way));
        }
        Ok(body)
    }

    pub(super) fn after_way(&mut self, way: Way, bodies: Vec<Body>) -> Result<Vec<Body>> {
        let start = self.way(way)?;
        let longer = |body| {
            let mut whole = start.clone();
            whole.append(&body);
            whole
        };
        Ok(bodies.into_iter().map(longer).collect())
    }

    pub(super) fn choice(&mut self, parts: Vec<(Vec<Body>, usize)>, at: usize) -> Result<Symbol> {
        let fork = self.fork(parts.iter().map(|part| part.1), true);
        let choices = parts
            .into_iter()
            .enumerate()
            .map(|(way, (bodies, _))| self.after_way((fork, way), bodies))
            .collect::<Result<_>>()?;
        self.helper(Role::Group, choices, at)
            .map(Symbol::Nonterminal)
    }

    pub(super) fn optional(&mut self, mut bodies: Vec<Body>, at: usize) -> Result<Vec<Body>> {
        let is_long = bodies.iter().any(|body| body.symbols.len() > 1);
        for body in bodies.iter_mut().filter(|body| !body.symbols.is_empty()) {
            body.optional_starts.push(0);
        }
        let fork = self.fork([at, at], false);
        bodies = self.after_way((fork, GO_ON), bodies)?;
        // A decision treats a way as matched when its production ends, so the way needs its own.
        if self.marked.contains(&fork) {
            bodies = self.grouped(bodies, at)?;
        }
        bodies.push(self.way((fork, STOP))?);
        if self.inline == Inline::All || self.inline == Inline::Long && is_long {
            return Ok(bodies);
        }
        self.grouped(bodies, at)
    }

    /// An item that is a rule gets a helper of its own, so a repetition never has work to do.
    pub(super) fn item(&mut self, item: &Pattern) -> Result<Symbol> {
        let mut bodies = self.bodies(item)?;
        let is_rule =
            |symbol| matches!(symbol, Symbol::Nonterminal(index) if index < self.rules.list.len());
        if !matches!(&bodies[..], [only] if only.symbols.len() == 1 && !is_rule(only.symbols[0]) && only.labels.is_empty() && only.commits.is_empty())
        {
            bodies = self.grouped(bodies, item.at)?;
        }
        Ok(bodies[0].symbols[0])
    }

    pub(super) fn repetition(&mut self, item: Symbol, is_records: bool, at: usize) -> Result<Body> {
        let fork = self.fork([at, at], false);
        let (count, once) = (self.bnf.nonterminals.len(), vec![vec![Body::of([item])]]);
        let repetition = if self.marked.contains(&fork) {
            self.unshared(Role::Repetition, once, at)?
        } else {
            self.helper(Role::Repetition, once, at)?
        };
        let mut whole = Body::of([Symbol::Nonterminal(repetition)]);
        let mut again = whole.clone();
        again.append(&self.way((fork, GO_ON))?);
        again.symbols.push(item);
        if repetition == count {
            self.add(repetition, vec![vec![again]], at)?;
        } else {
            let shared = self.bnf.nonterminals[repetition].productions[1];
            self.bnf.productions[shared].body.ways.extend(again.ways);
        }
        if is_records {
            let dropped = Symbol::Terminal(DROPPED);
            let bodies = [Body::of([dropped]), Body::of([whole.symbols[0], dropped])];
            self.add(repetition, bodies.map(|body| vec![body]).into(), at)?;
            self.bnf.records = Some(repetition);
        }
        whole.append(&self.way((fork, STOP))?);
        Ok(whole)
    }

    /// Each further item is optional after the one before it.
    pub(super) fn counted(
        &mut self,
        item: &Pattern,
        least: usize,
        most: Option<usize>,
    ) -> Result<Vec<Body>> {
        let (symbol, at) = (self.item(item)?, item.at);
        let items = |count| (vec![Body::of(vec![symbol; count])], at);
        let Some(most) = most else {
            let more = (vec![self.repetition(symbol, false, at)?], at);
            return self.sequence(vec![items(least - 1), more]);
        };
        let mut more = vec![Body::default()];
        for _ in least..most {
            let longer = self.sequence(vec![items(1), (more, at)])?;
            more = self.optional(longer, at)?;
        }
        self.sequence(vec![items(least), (more, at)])
    }
}
