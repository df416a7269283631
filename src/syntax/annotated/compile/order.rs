//! Makes the table, and settles the conflicts in a user's grammar.
//!
//! A *fork* is a place where a pattern can go several ways: a choice, an optional part or a
//! repetition. If the LR(1) table has a conflict that greed does not settle, `conflict.rs` finds the
//! fork that is to blame. The grammar is then lowered again, with a *marker*, an empty production, at
//! the start of each way of that fork. The conflict becomes a choice among markers, which a *decision*
//! (`decisions.rs`) makes by looking ahead. This repeats until the table has no conflict.
//!
//! If you change this, keep two invariants. A fork has the same number in every attempt, whichever
//! forks are marked, since blame is carried from one attempt to the next by that number. And in a
//! table that is accepted, some input chooses each marker, so no alternative is silently lost.
//!
//! What breaks easily is the meaning of grammars that load today. The order of the attempts decides
//! which table a grammar gets, and so which way an ambiguous input goes. Markers can also make a table
//! that reduces for ever without reading, which `stall.rs` has to rule out before the table is built.
//! The loop need not converge, so it is bounded by `MAX_ATTEMPTS` and `MAX_STATES`.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::bnf::{Bnf, Symbol};
use super::conflict::Conflict;
use super::decisions::Decisions;
use super::lower::{self, Inline};
use super::meaning::Meanings;
use super::rules::Rules;
use super::size::MAX_TERMINALS;
use super::states::{self, State};
use super::{commits, stall, table};
use crate::Code;
use crate::engine::lalr::Action;
use crate::syntax::annotated::fault::{Fault, Result, within};
use crate::syntax::annotated::language::ast::Kind;
use crate::syntax::annotated::lookahead::Lookahead;
use crate::syntax::annotated::program::Table;
use crate::syntax::annotated::terminals::{DROPPED, Named, Terminals};

/// The most states in all attempts together.
const MAX_STATES: usize = 30_000;
const MAX_ATTEMPTS: usize = 40;
/// The most searches for a fork to blame, in one attempt.
const MAX_SEARCHES: usize = 500;

pub(super) struct Tables {
    pub bnf: Bnf,
    pub table: Table,
    pub lookahead: Lookahead,
    pub warnings: Vec<Fault>,
}

enum Attempt {
    Made(Tables),
    Conflicts(Bnf, Vec<State>, Vec<Conflict>),
    /// Markers do not settle these forks. A fault says why, if the conflict itself does not.
    Unsettled(BTreeMap<usize, Option<Fault>>),
}

struct Search<'g> {
    text: &'g str,
    rules: &'g Rules,
    meanings: &'g Meanings,
    terminals: &'g mut Terminals,
    /// The forks that are to blame, each with the fault to report if markers do not settle it.
    blamed: HashMap<usize, Fault>,
    by_attributes: HashSet<usize>,
    /// How many forks the grammar has, once it has been lowered.
    forks: Option<usize>,
    attempts: usize,
    states: usize,
}

pub(super) fn tables(
    text: &str,
    rules: &Rules,
    meanings: &Meanings,
    terminals: &mut Terminals,
) -> Result<Tables> {
    let mut search = Search {
        text,
        rules,
        meanings,
        terminals,
        blamed: HashMap::new(),
        by_attributes: HashSet::new(),
        forks: None,
        attempts: 0,
        states: 0,
    };
    search.mark_commits()?;
    let (tables, inline) = search.first_table()?;
    Ok(search
        .with_attributes(&tables.bnf, inline)
        .unwrap_or(tables))
}

impl Search<'_> {
    /// The table alone would follow the later alternatives past a `~`, as long as it has no conflict.
    fn mark_commits(&mut self) -> Result {
        if !self.rules.parts().any(|it| matches!(it.kind, Kind::Commit)) {
            return Ok(());
        }
        let marked = HashSet::new();
        let mut bnf = lower::lower(
            self.rules,
            self.meanings,
            Inline::All,
            &marked,
            self.terminals,
        )?;
        bnf.check(self.rules)?;
        for (fork, way) in commits::contested(&bnf) {
            let fault = Fault {
                code: Code::GrammarConflict,
                at: bnf.forks[fork].ways[way],
                message: "this alternative has a ~, but looking ahead does not tell it from the later ones".into(),
            };
            self.blamed.entry(fork).or_insert(fault);
        }
        Ok(())
    }

    /// Spelling out both ways past an optional part lets the table put off its choice, but can turn
    /// a greedy choice into a conflict. So less is spelled out before any fork is marked.
    fn first_table(&mut self) -> Result<(Tables, Inline)> {
        let mut attempt = self.attempt(Inline::All);
        for inline in [Inline::Long, Inline::None] {
            if !matches!(attempt, Ok(Attempt::Made(_)))
                && let Ok(Attempt::Made(tables)) = self.attempt(inline)
            {
                return Ok((tables, inline));
            }
        }
        loop {
            match attempt? {
                Attempt::Made(tables) => return Ok((tables, Inline::All)),
                Attempt::Conflicts(bnf, states, conflicts) => {
                    self.blame(&bnf, &states, &conflicts)?
                }
                Attempt::Unsettled(forks) => {
                    for (fork, fault) in forks {
                        if let Some(fault) = fault.or(self.blamed.remove(&fork)) {
                            return Err(fault);
                        }
                    }
                }
            }
            within(
                self.attempts,
                MAX_ATTEMPTS,
                0,
                "rounds of settling conflicts; let alternatives share rules for what they have in common",
            )?;
            within(
                self.states,
                MAX_STATES,
                0,
                "states in settling conflicts; let alternatives share rules for what they have in common",
            )?;
            attempt = self.attempt(Inline::All);
        }
    }

    /// Fails if no further fork is to blame.
    fn blame(&mut self, bnf: &Bnf, states: &[State], conflicts: &[Conflict]) -> Result {
        let explain =
            |it: &Conflict| it.explain(self.text, self.rules, (bnf, states), self.terminals);
        let before = self.blamed.len();
        let forks = conflicts
            .iter()
            .flat_map(|it| it.forks(bnf, states).map(move |fork| (it, fork)));
        for (conflict, fork) in forks.take(MAX_SEARCHES) {
            if let Some(fork) = fork {
                self.blamed.entry(fork).or_insert_with(|| explain(conflict));
            }
        }
        if self.blamed.len() > before {
            return Ok(());
        }
        // The grammar's author never wrote a marker, so report the conflict that led to it.
        let earlier = marked_forks(bnf, &conflicts[0]).find_map(|fork| self.blamed.remove(&fork));
        Err(earlier.unwrap_or_else(|| explain(&conflicts[0])))
    }

    /// The table commits to a pattern at the name of an attribute, before it has seen the value. So
    /// where several alternatives start with one element, the whole start tag is to decide.
    fn with_attributes(&mut self, bnf: &Bnf, inline: Inline) -> Option<Tables> {
        let mut starts = HashMap::new();
        for production in &bnf.productions {
            for &(place, (fork, way)) in &production.body.ways {
                let is_open = bnf.forks[fork].is_choice && self.rules.is_xml;
                let next = production.body.symbols.get(place).filter(|_| is_open);
                for terminal in next.map_or(Vec::new(), |&next: &Symbol| bnf.first(next)) {
                    if matches!(self.terminals.named(terminal), Some(Named::Element(_)))
                        && *starts.entry((fork, terminal)).or_insert(way) != way
                    {
                        self.by_attributes.insert(fork);
                    }
                }
            }
        }
        while !self.by_attributes.is_empty()
            && self.attempts < MAX_ATTEMPTS
            && self.states < MAX_STATES
        {
            let unfit: Vec<_> = match self.attempt(inline).ok()? {
                Attempt::Made(tables) => return Some(tables),
                Attempt::Conflicts(bnf, _, conflicts) => conflicts
                    .iter()
                    .flat_map(|it| marked_forks(&bnf, it))
                    .collect(),
                Attempt::Unsettled(forks) => forks.into_keys().collect(),
            };
            let before = self.by_attributes.len();
            self.by_attributes.retain(|fork| !unfit.contains(fork));
            if self.by_attributes.len() == before {
                break;
            }
        }
        None
    }

    fn attempt(&mut self, inline: Inline) -> Result<Attempt> {
        let marked: HashSet<_> = self
            .blamed
            .keys()
            .chain(&self.by_attributes)
            .copied()
            .collect();
        let mut bnf = lower::lower(self.rules, self.meanings, inline, &marked, self.terminals)?;
        let kinds = "kinds of characters, tokens and XML names";
        within(self.terminals.len(), MAX_TERMINALS, 0, kinds)?;
        bnf.check(self.rules)?;
        debug_assert!(
            self.forks.is_none_or(|count| count == bnf.forks.len()),
            "every attempt has the same forks"
        );
        self.forks = Some(bnf.forks.len());
        debug_assert!(
            (0..bnf.productions.len())
                .filter_map(|production| bnf.marked(production))
                .all(|(fork, _)| marked.contains(&fork)),
            "only the marked forks have markers"
        );
        self.attempts += 1;
        if !marked.is_empty() && stall::is_possible(&bnf) {
            return Ok(Attempt::Unsettled(
                marked.iter().map(|&fork| (fork, None)).collect(),
            ));
        }
        let states = states::build(&bnf)?;
        self.states += states.len();
        let mut decisions = Decisions::new(&bnf, self.terminals, &self.by_attributes);
        let mut decide = |markers: &[usize], terminal| decisions.decide(markers, terminal);
        let table = match table::build(&bnf, self.terminals, &states, &mut decide) {
            Ok(table) => table,
            Err(conflicts) => {
                drop(decisions);
                return Ok(Attempt::Conflicts(bnf, states, conflicts));
            }
        };
        let (lookahead, mut chosen) = decisions.finish()?;
        let mut unsettled: BTreeMap<_, _> =
            decisions.undecided.iter().map(|&it| (it, None)).collect();
        if !marked.is_empty() {
            for (index, action) in table.actions.iter().enumerate() {
                if let Action::Reduce(production) = *action
                    && index % table.terminals != DROPPED
                {
                    chosen.insert(production);
                }
            }
        }
        for production in (0..bnf.productions.len()).filter(|&it| !chosen.contains(&(it as u16))) {
            if let Some((fork, way)) = bnf.marked(production) {
                let is_plain = bnf.forks[fork].is_choice && !decisions.has_guessed();
                let fault = is_plain.then(|| self.never_taken(&bnf, fork, way));
                unsettled.entry(fork).or_insert(fault);
            }
        }
        if !unsettled.is_empty() {
            return Ok(Attempt::Unsettled(unsettled));
        }
        let warning = |(&fork, &attribute): (&usize, _)| Fault {
            code: Code::GrammarConflict,
            at: bnf.forks[fork].ways[0],
            message: format!(
                "an element with {} goes to a later alternative, which names it, even if an earlier one fits; name it in both",
                self.terminals.describe(&[attribute])
            ),
        };
        let warnings = decisions.overtaken.iter().map(warning).collect();
        drop(decisions);
        Ok(Attempt::Made(Tables {
            bnf,
            table,
            lookahead,
            warnings,
        }))
    }

    fn never_taken(&self, bnf: &Bnf, fork: usize, way: usize) -> Fault {
        let fork = &bnf.forks[fork];
        let scope = if self.rules.is_xml {
            " up to the end of a start tag or a text"
        } else {
            ""
        };
        Fault {
            code: Code::GrammarConflict,
            at: fork.ways[way],
            message: format!(
                "this alternative in {} is never taken, since those before it match all that it does{scope}; put the more particular one first",
                self.rules.name(fork.rule)
            ),
        }
    }
}

fn marked_forks(bnf: &Bnf, conflict: &Conflict) -> impl Iterator<Item = usize> {
    let productions = conflict.rival.into_iter().chain([conflict.reduced]);
    productions.filter_map(|production| Some(bnf.marked(production)?.0))
}
