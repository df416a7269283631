//! From states to a table. A repetition or an optional part goes on whenever it can; any other
//! choice between two actions is a conflict.

use hashbrown::{HashMap, HashSet};

use super::bnf::{Bnf, GO_ON, Role, Symbol};
use super::conflict::Conflict;
use super::states::State;
use crate::engine::lalr::Action;
use crate::syntax::annotated::program::{GreedyChoice, RepeatedBytes, StateInfo, Table};
use crate::syntax::annotated::terminals::{DROPPED, Named, Terminal, Terminals};

/// So many conflicts are gathered from one table.
const MAX_CONFLICTS: usize = 64;

/// `decide` gives what to reduce where the markers of one fork compete for a terminal.
pub(super) fn build(
    bnf: &Bnf,
    terminals: &Terminals,
    states: &[State],
    decide: &mut dyn FnMut(&[usize], Terminal) -> u16,
) -> Result<Table, Vec<Conflict>> {
    let mut table = Table {
        terminals: terminals.len(),
        nonterminals: bnf.nonterminals.len(),
        actions: vec![Action::Error; states.len() * terminals.len()],
        gotos: vec![0; states.len() * bnf.nonterminals.len()],
        states: Vec::new(),
        greedy_choices: Vec::new(),
    };
    let mut greed = Greed {
        bnf,
        first: HashMap::new(),
    };
    let mut conflicts = Vec::new();
    let holders = bnf.holders_of_records();
    let holds = |symbol| matches!(symbol, Symbol::Nonterminal(index) if holders[index]);
    let records_nest = bnf
        .records
        .iter()
        .any(|&records| holds(bnf.symbols(bnf.nonterminals[records].productions[0])[0]));
    for (index, state) in states.iter().enumerate() {
        let row = &mut table.actions[index * table.terminals..][..table.terminals];
        for &(symbol, target) in &state.edges {
            match symbol {
                Symbol::Terminal(terminal) => row[terminal] = Action::Shift(target as u16),
                Symbol::Nonterminal(nonterminal) => {
                    table.gotos[index * table.nonterminals + nonterminal] = target as u16
                }
            }
        }
        debug_assert!(
            state.reductions.is_sorted(),
            "the rivals for a terminal stand together"
        );
        let mut builder = RowBuilder {
            index,
            state,
            row,
            greed: &mut greed,
            greedy_choices: &mut table.greedy_choices,
            reachable: HashSet::new(),
            conflicts: Vec::new(),
        };
        for rivals in state.reductions.chunk_by(|a, b| a.0 == b.0) {
            builder.fill(rivals, decide);
        }
        builder.refuse_starved();
        conflicts.append(&mut builder.conflicts);
        if conflicts.len() >= MAX_CONFLICTS {
            break;
        }
        table.states.push(StateInfo {
            sole_reduction: sole_reduction(row)
                .filter(|&production| usize::from(production) < bnf.productions.len()),
            run: None,
            rule: only_rule(bnf, state),
            is_past_records: !records_nest && state.entry.is_some_and(|(_, symbol)| holds(symbol)),
            needs_attribute: needs_attribute(row, terminals),
        });
    }
    if !conflicts.is_empty() {
        return Err(conflicts);
    }
    debug_assert_eq!(table.states.len(), states.len(), "every state has its row");
    debug_assert!(
        table
            .greedy_choices
            .is_sorted_by_key(|it| (it.state, it.terminal)),
        "`Table::forgone` does a binary search"
    );
    add_repeated_bytes(&mut table, bnf, terminals, states);
    Ok(table)
}

/// Puts the reductions of one state into its row, which already has the shifts.
struct RowBuilder<'b, 'g> {
    index: usize,
    state: &'b State,
    row: &'b mut [Action<u16, u16>],
    greed: &'b mut Greed<'g>,
    greedy_choices: &'b mut Vec<GreedyChoice>,
    /// The productions that some terminal of the input can reduce here.
    reachable: HashSet<usize>,
    conflicts: Vec<Conflict>,
}

impl RowBuilder<'_, '_> {
    /// Chooses the action for one terminal, given all the reductions that it allows.
    fn fill(
        &mut self,
        rivals: &[(Terminal, usize)],
        decide: &mut dyn FnMut(&[usize], Terminal) -> u16,
    ) {
        let bnf = self.greed.bnf;
        let terminal = rivals[0].0;
        let (markers, ends): (Vec<_>, Vec<_>) = rivals
            .iter()
            .map(|rival| rival.1)
            .partition(|&production| bnf.marked(production).is_some());
        let fork = |production| bnf.marked(production).map(|way| way.0);
        let is_one_fork =
            !markers.is_empty() && markers.iter().all(|&it| fork(it) == fork(markers[0]));
        let is_shifted = matches!(self.row[terminal], Action::Shift(_));
        debug_assert!(
            is_shifted || self.row[terminal] == Action::Error,
            "each cell is filled once"
        );

        // The markers of one fork do not conflict with each other, since a decision chooses among them.
        let markers_win = is_one_fork && !is_shifted;
        let contenders = if markers_win {
            self.row[terminal] = Action::Reduce(markers[0] as u16);
            ends
        } else {
            [&markers[..], &ends[..]].concat()
        };
        let goes_on = is_shifted || markers_win;
        for production in contenders {
            self.contend(terminal, production, goes_on);
        }

        // Recovery from a fault takes the first action, and makes no production reachable.
        if terminal == DROPPED {
            return;
        }
        if let Action::Reduce(winner) = self.row[terminal]
            && markers.contains(&winner.into())
        {
            self.reachable.extend(&markers);
        }
        if markers_win && markers.len() > 1 {
            self.row[terminal] = Action::Reduce(decide(&markers, terminal));
        }
    }

    /// Gives the cell to `production` if it is free. If not, greed settles it, or it is a conflict.
    /// `goes_on` says that the cell's action reads on, and does not end a match.
    fn contend(&mut self, terminal: Terminal, production: usize, goes_on: bool) {
        let winner = self.row[terminal];
        if winner == Action::Error {
            self.row[terminal] = Action::Reduce(production as u16);
            if terminal != DROPPED {
                self.reachable.insert(production);
            }
            return;
        }
        if terminal == DROPPED {
            return;
        }
        if goes_on
            && self
                .greed
                .prefers_to_go_on(self.state, terminal, production)
        {
            self.greedy_choices.push(GreedyChoice {
                state: self.index as u16,
                terminal: terminal as u16,
                forgone: production as u16,
            });
        } else {
            self.refuse(terminal, production, winner);
        }
    }

    /// If greed wins over a production for every terminal, then what should follow it can never match.
    fn refuse_starved(&mut self) {
        let reductions = &self.state.reductions;
        for &(next, production) in reductions {
            if next == DROPPED || self.reachable.contains(&production) {
                continue;
            }
            let rival = reductions
                .iter()
                .find(|it| it.0 == next && self.reachable.contains(&it.1));
            let rival = rival.map_or(self.row[next], |it| Action::Reduce(it.1 as u16));
            self.refuse(next, production, rival);
        }
    }

    /// Notes a conflict, unless this state already has one for `production`.
    fn refuse(&mut self, terminal: Terminal, production: usize, rival: Action<u16, u16>) {
        if self.conflicts.iter().all(|it| it.reduced != production) {
            self.conflicts
                .push(Conflict::new(self.index, terminal, production, rival));
        }
    }
}

/// Finds, for each state after a repetition, the bytes that the lexer may take without the table.
fn add_repeated_bytes(table: &mut Table, bnf: &Bnf, terminals: &Terminals, states: &[State]) {
    let keeps_text = bnf.keeps_text();
    for (index, state) in states.iter().enumerate() {
        if let Some((_, Symbol::Nonterminal(repetition))) = state.entry
            && bnf.nonterminals[repetition].role == Role::Repetition
        {
            // A carriage return is read as a line feed.
            let is_plain = |byte: usize| byte < 128 && byte != 13;
            let bytes = std::array::from_fn(|byte| {
                is_plain(byte)
                    && only_lengthens(
                        bnf,
                        table,
                        index as u16,
                        terminals.class(byte as u8 as char),
                    )
            });
            if bytes.contains(&true) {
                let keeps_text = keeps_text[repetition];
                table.states[index].run = Some(Box::new(RepeatedBytes { bytes, keeps_text }));
            }
        }
    }
}

struct Greed<'g> {
    bnf: &'g Bnf,
    first: HashMap<Symbol, Vec<Terminal>>,
}

impl Greed<'_> {
    /// Whether `terminal` would go on with a repetition or an optional part that `reduced` ends.
    fn prefers_to_go_on(&mut self, state: &State, terminal: Terminal, reduced: usize) -> bool {
        let bnf = self.bnf;
        let (ended, length) = (&bnf.productions[reduced], bnf.symbols(reduced).len());
        let repeats = state
            .kernel
            .iter()
            .filter(|&&(index, _)| {
                bnf.nonterminals[bnf.productions[index].nonterminal].role == Role::Repetition
            })
            .filter_map(|&(index, dot)| bnf.symbols(index)[dot..].last());
        let spellings = bnf.productions[ended.origin..]
            .iter()
            .take_while(|other| other.origin == ended.origin);
        let options = spellings
            .filter(|other| {
                other.body.optional_starts.contains(&length)
                    && other.body.symbols.starts_with(&ended.body.symbols)
            })
            .filter_map(|other| other.body.symbols.get(length));
        repeats.chain(options).any(|&next| {
            self.first
                .entry(next)
                .or_insert_with(|| bnf.first(next))
                .contains(&terminal)
        })
    }
}

fn sole_reduction(row: &[Action<u16, u16>]) -> Option<u16> {
    let mut actions = row.iter().filter(|&&action| action != Action::Error);
    match *actions.next()? {
        first @ Action::Reduce(production) if actions.all(|&action| action == first) => {
            Some(production)
        }
        _ => None,
    }
}

fn needs_attribute(row: &[Action<u16, u16>], terminals: &Terminals) -> bool {
    let mut expected = (0..row.len())
        .filter(|&it| row[it] != Action::Error)
        .peekable();
    expected.peek().is_some()
        && expected.all(|it| matches!(terminals.named(it), Some(Named::Attribute(_))))
}

fn only_rule(bnf: &Bnf, state: &State) -> Option<usize> {
    let nonterminals = state
        .kernel
        .iter()
        .map(|&(index, _)| bnf.productions[index].nonterminal);
    let mut rules = nonterminals.filter(|&index| bnf.nonterminals[index].role == Role::Rule);
    rules
        .next()
        .filter(|&first| rules.all(|rule| rule == first))
}

/// Whether `terminal`, right after a repetition, becomes its next item with no other effect.
fn only_lengthens(bnf: &Bnf, table: &Table, mut state: u16, terminal: Terminal) -> bool {
    let mut length = 2;
    if let Action::Reduce(index) = table.action(state, terminal)
        && let Some(marker) = bnf.productions.get(usize::from(index))
        && bnf.marked(index.into()).is_some_and(|way| way.1 == GO_ON)
    {
        state = table.goto(state, marker.nonterminal);
        length = 3;
    }
    let Action::Shift(mut top) = table.action(state, terminal) else {
        return false;
    };
    while let Some(index) = table.states[usize::from(top)].sole_reduction {
        let production = &bnf.productions[usize::from(index)];
        let nonterminal = production.nonterminal;
        let is_annotated = production.meaning.as_ref().is_some_and(|meaning| {
            !meaning.triples.is_empty() || meaning.error.is_some() || bnf.wanted[nonterminal]
        });
        match production.body.symbols[..] {
            _ if is_annotated || production.body.captures().next().is_some() => break,
            [_] => top = table.goto(state, nonterminal),
            ref symbols => {
                return symbols.len() == length
                    && bnf.nonterminals[nonterminal].role == Role::Repetition;
            }
        }
    }
    false
}
