//! Follows one way of a fork through the productions, a terminal at a time. It forgets what
//! encloses the fork, so it may find a match where the table would not, and never the reverse.

use hashbrown::{HashMap, HashSet};

use super::bnf::{Bnf, Item, Role, STOP, Symbol};
use crate::syntax::annotated::terminals::{DROPPED, END, END_TOKEN, Named, Terminal, Terminals};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Thread {
    /// The way has matched.
    Done,
    /// The way has matched, if what comes next can follow this nonterminal.
    Ended(usize),
    Open(Open),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Open {
    /// The last item waits for a terminal or a set. The others are past the symbol that is open.
    stack: Vec<Item>,
    reach: Reach,
}

/// Where a way has matched.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Reach {
    Production,
    Rule,
    /// After a stop, which itself matches nothing: the first rule to have a terminal after it.
    NextRule,
}

pub(super) struct Threads<'g> {
    bnf: &'g Bnf,
    terminals: &'g Terminals,
    /// For each nonterminal, the items right after it.
    users: Vec<Vec<Item>>,
    follow: HashMap<usize, Vec<Terminal>>,
    pub work: usize,
    /// Whether a way was treated as matched because a rule in it contains itself.
    pub has_guessed: bool,
}

impl<'g> Threads<'g> {
    pub fn new(bnf: &'g Bnf, terminals: &'g Terminals) -> Self {
        let mut users = vec![Vec::new(); bnf.nonterminals.len()];
        for production in 0..bnf.productions.len() {
            for (place, symbol) in bnf.symbols(production).iter().enumerate() {
                if let Symbol::Nonterminal(index) = *symbol {
                    users[index].push((production, place + 1));
                }
            }
        }
        Self {
            bnf,
            terminals,
            users,
            follow: HashMap::new(),
            work: 0,
            has_guessed: false,
        }
    }

    /// The threads right after a marker.
    pub fn start(&mut self, marker: usize, budget: usize) -> Vec<Thread> {
        let bnf = self.bnf;
        let reach = match bnf.marked(marker) {
            Some((fork, STOP)) if !bnf.forks[fork].is_choice => Reach::NextRule,
            _ => Reach::Production,
        };
        let users = self.users[bnf.productions[marker].nonterminal].iter();
        let threads = users.map(|&item| Open {
            stack: vec![item],
            reach,
        });
        self.settle(threads.collect(), budget)
    }

    /// Moves each thread on until it needs a terminal. It gives up once the work passes `budget`.
    fn settle(&mut self, mut waiting: Vec<Open>, budget: usize) -> Vec<Thread> {
        let bnf = self.bnf;
        let (mut settled, mut seen) = (Vec::new(), HashSet::new());
        while let Some(mut thread) = waiting.pop().filter(|_| self.work < budget) {
            self.work += thread.stack.len();
            if !seen.insert(thread.clone()) {
                continue;
            }
            let Some((production, dot)) = thread.stack.pop() else {
                continue;
            };
            if bnf.productions[production].body.commits.contains(&dot) {
                settled.push(Thread::Done);
                continue;
            }
            let with = |thread: &Open, item| Open {
                stack: [&thread.stack[..], &[item]].concat(),
                reach: thread.reach,
            };
            let nonterminal = bnf.productions[production].nonterminal;
            match bnf.symbols(production).get(dot) {
                Some(&Symbol::Nonterminal(inner)) if bnf.nonterminals[inner].role != Role::Set => {
                    thread.stack.push((production, dot + 1));
                    let mut open = thread.stack.iter().skip(1);
                    if open.any(|item| bnf.productions[item.0].nonterminal == inner) {
                        self.has_guessed = true;
                        settled.push(Thread::Done);
                        continue;
                    }
                    let inner = &bnf.nonterminals[inner];
                    let count = if inner.role == Role::Repetition {
                        1
                    } else {
                        usize::MAX
                    };
                    let productions = inner.productions.iter().take(count);
                    waiting.extend(productions.map(|&inner| with(&thread, (inner, 0))));
                }
                Some(Symbol::Terminal(DROPPED)) => {}
                Some(_) => settled.push(Thread::Open(with(&thread, (production, dot)))),
                None if !thread.stack.is_empty() => {
                    if bnf.role(production) == Role::Repetition {
                        let again = bnf.nonterminals[nonterminal].productions[1];
                        waiting.push(with(&thread, (again, 1)));
                    }
                    waiting.push(thread);
                }
                None => match (thread.reach, bnf.role(production)) {
                    (_, Role::Start) => settled.push(Thread::Done),
                    (Reach::Production, _) | (Reach::Rule, Role::Rule) => {
                        settled.push(Thread::Ended(nonterminal));
                    }
                    _ => {
                        waiting.extend(self.users[nonterminal].iter().map(|&it| with(&thread, it)))
                    }
                },
            }
        }
        settled
    }

    fn symbol(&self, thread: &Open) -> Symbol {
        let (production, dot) = thread.stack[thread.stack.len() - 1];
        self.bnf.symbols(production)[dot]
    }

    /// The terminals that a thread can take next.
    pub fn expected(&mut self, thread: &Thread) -> Vec<Terminal> {
        let expected = match thread {
            Thread::Done => Vec::new(),
            Thread::Ended(nonterminal) => self.follow(*nonterminal),
            Thread::Open(thread) => self.bnf.first(self.symbol(thread)),
        };
        self.work += 1 + expected.len() / 8;
        expected
    }

    /// Whether the next terminal of a thread is written as a string.
    pub fn is_at_string(&self, thread: &Thread) -> Option<bool> {
        let Thread::Open(thread) = thread else {
            return None;
        };
        Some(match self.symbol(thread) {
            Symbol::Terminal(it) => !matches!(self.terminals.named(it), Some(Named::Token(..))),
            Symbol::Nonterminal(_) => false,
        })
    }

    pub fn is_in_error(&self, thread: &Thread) -> bool {
        let meaning = |item: &Item| self.bnf.productions[item.0].meaning.as_deref();
        matches!(thread, Thread::Open(it) if it.stack.iter().filter_map(meaning).any(|it| it.error.is_some()))
    }

    /// The attributes of the pattern whose start tag a thread is at.
    pub fn attributes(&self, thread: &Thread) -> Vec<Terminal> {
        let Thread::Open(Open { stack, .. }) = thread else {
            return Vec::new();
        };
        let (production, dot) = stack[stack.len() - 1];
        let mut tags = self.bnf.productions[production].body.tags.iter();
        tags.find(|tag| tag.0 == dot)
            .map_or(Vec::new(), |tag| tag.1.clone())
    }

    /// Takes one of the [`expected`](Self::expected) terminals.
    pub fn step(&mut self, thread: &Thread, budget: usize) -> Vec<Thread> {
        let Thread::Open(thread) = thread else {
            return vec![Thread::Done];
        };
        let is_opened = match self.symbol(thread) {
            Symbol::Terminal(END) => return vec![Thread::Done],
            Symbol::Terminal(terminal) => self.bnf.opened.contains(&terminal),
            Symbol::Nonterminal(_) => false,
        };
        let mut thread = thread.clone();
        if let Some((production, dot)) = thread.stack.last_mut() {
            // From outside, a token has no parts.
            let is_end = |&symbol| !is_opened || symbol == Symbol::Terminal(END_TOKEN);
            *dot += 1 + self.bnf.symbols(*production)[*dot..]
                .iter()
                .position(is_end)
                .unwrap_or(0);
        }
        if thread.reach == Reach::NextRule {
            thread.reach = Reach::Rule;
        }
        self.settle(vec![thread], budget)
    }

    fn follow(&mut self, nonterminal: usize) -> Vec<Terminal> {
        if let Some(known) = self.follow.get(&nonterminal) {
            return known.clone();
        }
        let bnf = self.bnf;
        let (mut waiting, mut seen, mut next) = (vec![nonterminal], HashSet::new(), HashSet::new());
        while let Some(index) = waiting.pop() {
            for &(production, dot) in self.users[index].iter().filter(|_| !seen.contains(&index)) {
                self.work += 1;
                let mut rest = bnf.symbols(production)[dot..].iter();
                if rest.all(|&symbol| {
                    next.insert(symbol);
                    bnf.is_nullable(symbol)
                }) {
                    waiting.push(bnf.productions[production].nonterminal);
                }
            }
            seen.insert(index);
        }
        let mut follow: Vec<_> = next.into_iter().flat_map(|it| bnf.first(it)).collect();
        self.work += follow.len();
        follow.sort_unstable();
        follow.dedup();
        self.follow.insert(nonterminal, follow.clone());
        follow
    }
}
