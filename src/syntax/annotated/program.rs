//! A compiled grammar: all that `compile/` hands to `run/`.

use std::ops::Range;

use super::functions::Function;
use super::lookahead::{Decision, Lookahead};
use super::terminals::{Terminal, Terminals};
use crate::engine::lalr::Action;

pub(crate) type State = u16;

pub(crate) struct Program {
    pub terminals: Terminals,
    pub input: Input,
    pub table: Table,
    pub reductions: Vec<Reduction>,
    /// The table names its decisions as productions after those.
    pub lookahead: Lookahead,
    /// The tokens whose characters go through the table too.
    pub opened: Vec<Terminal>,
    /// The attributes that an element takes from those around it.
    pub inherited: Vec<Terminal>,
    /// How many parts are kept for later rules.
    pub earlier: usize,
    pub rules: Vec<RuleInfo>,
    pub prefixes: Vec<(String, String)>,
    /// The one terminal that ends a record, or else a line feed.
    pub record_end: Terminal,
    /// Whether that is a part of the record before it.
    pub record_has_end: bool,
}

impl Program {
    /// Whether a repetition or an optional part can take what a later part would have matched.
    pub fn has_greed(&self) -> bool {
        let mut decisions = self.lookahead.decisions.iter();
        !self.table.greedy_choices.is_empty() || decisions.any(|it| it.stop.is_some())
    }

    #[inline]
    pub fn reduction(&self, production: u16) -> Reduce<'_> {
        let index = usize::from(production);
        match self.reductions.get(index) {
            Some(reduction) => Reduce::Production(reduction),
            None => Reduce::Decision(&self.lookahead.decisions[index - self.reductions.len()]),
        }
    }
}

/// What a reduce action in the table stands for.
pub(crate) enum Reduce<'p> {
    Production(&'p Reduction),
    /// The input ahead has to say which of several markers to reduce.
    Decision(&'p Decision),
}

/// What cuts the input into terminals.
pub(crate) enum Input {
    Characters,
    Tokens(Scanner),
    /// With the pairs of an element and one that the grammar names right inside it.
    Xml(hashbrown::HashSet<(Terminal, Terminal)>),
}

/// A deterministic automaton over classes of characters. Its start state is 0.
pub(crate) struct Scanner {
    pub states: Vec<ScannerState>,
}

pub(crate) struct ScannerState {
    /// By the terminal of a class. It is empty where no token can go on.
    pub next: Vec<Option<State>>,
    pub token: Option<Scanned>,
}

#[derive(Clone, Copy)]
pub(crate) enum Scanned {
    Terminal(Terminal),
    Ignored,
}

/// The LR(1) table. Its start state is 0.
pub(crate) struct Table {
    pub terminals: usize,
    pub nonterminals: usize,
    pub actions: Vec<Action<State, u16>>,
    pub gotos: Vec<State>,
    pub states: Vec<StateInfo>,
    /// In the order of their states and terminals.
    pub greedy_choices: Vec<GreedyChoice>,
}

/// A place where a repetition or an optional part goes on, though a production could have ended.
pub(crate) struct GreedyChoice {
    pub state: State,
    pub terminal: u16,
    pub forgone: u16,
}

#[derive(Default)]
pub(crate) struct StateInfo {
    pub sole_reduction: Option<u16>,
    pub run: Option<Box<RepeatedBytes>>,
    /// The rule that is being read, if only one can be.
    pub rule: Option<usize>,
    /// The last symbol has all the records so far in it, and so must not be dropped as one.
    pub is_past_records: bool,
    /// Only an attribute can come next.
    pub needs_attribute: bool,
}

/// The ASCII that only makes a repetition longer, and so leaves the stacks as they are.
pub(crate) struct RepeatedBytes {
    pub bytes: [bool; 256],
    pub keeps_text: bool,
}

impl Table {
    #[inline]
    pub fn action(&self, state: State, terminal: Terminal) -> Action<State, u16> {
        self.actions[usize::from(state) * self.terminals + terminal]
    }

    /// The productions that greed keeps from ending here.
    pub fn forgone(&self, state: State, terminal: Terminal) -> impl Iterator<Item = u16> {
        let place = |it: &GreedyChoice| (it.state, usize::from(it.terminal));
        let first = self
            .greedy_choices
            .partition_point(|it| place(it) < (state, terminal));
        self.greedy_choices[first..]
            .iter()
            .take_while(move |it| place(it) == (state, terminal))
            .map(|it| it.forgone)
    }

    #[inline]
    pub fn goto(&self, state: State, nonterminal: usize) -> State {
        self.gotos[usize::from(state) * self.nonterminals + nonterminal]
    }
}

pub(crate) struct RuleInfo {
    pub name: String,
    /// A rule that uses this one asks for its node.
    pub is_wanted: bool,
    /// A match of it goes on when a record in it is dropped.
    pub holds_records: bool,
    /// The earlier parts that are kept until a match of it ends.
    pub forgets: Vec<Slot>,
}

/// What happens when a production is complete.
pub(crate) struct Reduction {
    pub nonterminal: usize,
    pub length: usize,
    pub captures: Vec<Capture>,
    /// The matched text may lie in a part whose text is asked for.
    pub keeps_text: bool,
    /// A fault in it may be skipped.
    pub is_in_record: bool,
    pub effect: Effect,
}

pub(crate) enum Effect {
    /// The parts go on to the rule that this is a piece of.
    Pass,
    /// The parts go on, except the nodes of rules that nothing asks for here.
    Sift,
    /// The parts go on, once the members of `a & b` have been counted.
    Count(std::sync::Arc<[Bound]>),
    /// It is a branch of a rule.
    Branch(usize, std::sync::Arc<Meaning>),
}

/// Identifies the text or the nodes of a rule or a label.
pub(crate) type Slot = usize;

/// The slots from here on are those of parts that later rules name.
pub(crate) const EARLIER: Slot = 1 << 24;

/// A member of `a & b` that must be there, or may not come twice. Each match leaves an empty part.
pub(crate) struct Bound {
    pub slot: Slot,
    pub if_missing: Option<String>,
    pub if_repeated: Option<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Capture {
    /// The text of these symbols of the production.
    Text(Slot, Range<usize>),
    /// The node of the rule at this place in it.
    Node(Slot, usize),
}

/// The annotations of one branch.
#[derive(Default)]
pub(crate) struct Meaning {
    pub node: Option<Each>,
    pub new_nodes: usize,
    pub triples: Vec<Triple>,
    pub uses_own_node: bool,
    /// The message of its `@error`.
    pub error: Option<String>,
}

pub(crate) struct Triple {
    pub terms: [Term; 3],
    pub slots: Vec<Slot>,
    /// The enclosing rule that it has to wait for, in place of each [`Term::Awaited`].
    pub awaits: Option<usize>,
    pub columns: Option<Box<Columns>>,
}

/// A repeated earlier part and a repeated part of this rule, which pair up by their places.
pub(crate) struct Columns {
    pub header: (Slot, String),
    pub cells: (Slot, String),
}

/// A term that has a value for each match of the parts in it.
#[derive(Clone)]
pub(crate) struct Each {
    pub term: Term,
    pub slots: Vec<Slot>,
}

#[derive(Clone)]
pub(crate) enum Term {
    Constant(Value),
    Own,
    New(usize),
    Part(Slot),
    /// The blank node of an enclosing rule that cannot nest, so that one number serves.
    Enclosing(usize),
    Awaited,
    Iri(Vec<Term>),
    Join(Vec<Each>),
    List(Box<Each>),
    Typed(Box<[Term; 2]>),
    /// With no tag, or an empty one, it is a simple literal.
    Tagged(Box<Term>, Box<Each>),
    Applied(Function, Box<Term>),
}

/// An RDF term in one string. A literal's datatype or tag follows its lexical form.
#[derive(Clone, Default)]
pub(crate) struct Value {
    pub shape: Shape,
    pub text: String,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    /// There is no term, and so no triple.
    #[default]
    Absent,
    Awaited,
    Blank,
    Iri,
    Simple,
    /// With the length of the lexical form.
    Typed(usize),
    Tagged(usize),
}
