//! Random grammars, with inputs that they derive, against the [`oracle`](super::oracle).

use proptest::prelude::*;

use super::load;
use super::oracle::{Branch, Name, Pattern, Rules, Term, derivations};
use crate::fixture::turtle;
use crate::properties::{config, holds};
use crate::support::{Verdict, run_whole_and_bytewise};
use crate::turtle::builder;
use crate::unparsing::round_trip;

/// How much of a grammar is told apart by letters of its own.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Marks {
    None,
    /// Each repeated or optional part starts with one, and has a `_` after it. So there is no greedy choice.
    Repetitions,
    /// So does each alternative, and there is no choice at all.
    All,
}

struct Generator {
    state: u64,
    rules: usize,
    marked: Marks,
    marks: usize,
    /// What the current branch may name.
    names: Vec<Name>,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.state >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// `labels` are those that are not open, since one inside itself has no clear order.
    fn pattern(&mut self, rule: usize, depth: usize, labels: &[char]) -> Pattern {
        let choice = self.below(if depth == 0 { 5 } else { 13 });
        let mut several = |count| {
            (0..count)
                .map(|_| self.pattern(rule, depth - 1, labels))
                .collect()
        };
        match choice {
            5 | 6 => Pattern::Sequence(several(choice - 3)),
            7 => {
                let parts: Vec<_> = several(2);
                Pattern::Choice(parts.into_iter().map(|it| self.alternative(it)).collect())
            }
            8..=10 => {
                let (item, mark) = (
                    self.pattern(rule, depth - 1, labels),
                    self.pick(&['?', '*', '+']),
                );
                if self.marked == Marks::None {
                    return Pattern::Repeat(Box::new(item), mark);
                }
                self.marks += 1;
                let item = Pattern::Sequence(vec![Pattern::Text(self.mark().into()), item]);
                Pattern::Sequence(vec![
                    Pattern::Repeat(Box::new(item), mark),
                    Pattern::Text("_".into()),
                ])
            }
            11 | 12 if !labels.is_empty() => {
                let label = self.pick(labels);
                self.names.push(Name::Label(label));
                let others: Vec<_> = labels
                    .iter()
                    .copied()
                    .filter(|&other| other != label)
                    .collect();
                Pattern::Label(label, Box::new(self.pattern(rule, depth, &others)))
            }
            0 | 1 if rule + 1 < self.rules || self.below(4) == 0 => {
                let first = if rule + 1 == self.rules || self.below(6) == 0 {
                    0
                } else {
                    rule + 1
                };
                let used = first + self.below(self.rules - first);
                self.names
                    .extend((used != rule).then_some(Name::Part(used)));
                Pattern::Rule(used)
            }
            2 => Pattern::Set(self.pick(&["ab", "bc", "deé"])),
            _ => Pattern::Text(
                self.pick(&["a", "b", "c", "d", "e", "f", "é", "ab", "fa", ""])
                    .into(),
            ),
        }
    }

    fn mark(&self) -> char {
        ('A'..='Z')
            .chain('0'..='9')
            .chain('g'..='z')
            .chain('α'..='ω')
            .chain('а'..='я')
            .nth(self.marks)
            .unwrap()
    }

    fn alternative(&mut self, pattern: Pattern) -> Pattern {
        if self.marked < Marks::All {
            return pattern;
        }
        self.marks += 1;
        Pattern::Sequence(vec![Pattern::Text(self.mark().into()), pattern])
    }

    fn branch(&mut self, rule: usize) -> Branch {
        self.names = vec![Name::Own];
        let pattern = Pattern::Sequence(
            (0..=self.below(2))
                .map(|_| self.pattern(rule, 2, &['x', 'y']))
                .collect(),
        );
        let (parts, pattern) = (self.names.clone(), self.alternative(pattern));
        let mut single = vec![Name::Own, Name::Own, Name::New];
        single.extend(
            (0..rule)
                .filter(|&outer| !parts.contains(&Name::Part(outer)))
                .map(Name::Enclosing),
        );
        let mut triples = Vec::new();
        for _ in 0..self.below(4) {
            let name = self.pick(&parts);
            let object = match self.below(7) {
                0 => Term::Node(self.pick(&single)),
                1 => Term::Node(name),
                2 => Term::List(Box::new(Term::Node(name))),
                3 => Term::List(Box::new(Term::Text(name))),
                4 => Term::Iri(name),
                _ => Term::Text(name),
            };
            triples.push((self.pick(&single), object));
        }
        let node = (self.below(3) == 0).then(|| Term::Iri(self.pick(&parts)));
        Branch {
            pattern,
            node,
            triples,
        }
    }

    /// Fails if the derivation grows too large.
    fn derive(
        &mut self,
        rules: &Rules,
        pattern: &Pattern,
        depth: usize,
        input: &mut String,
    ) -> Option<()> {
        let inner: Vec<&Pattern> = match pattern {
            _ if depth > 40 || input.len() > 20 => return None,
            Pattern::Text(text) => {
                input.push_str(text);
                vec![]
            }
            Pattern::Set(set) => {
                input.push(self.pick(&Vec::from_iter(set.chars())));
                vec![]
            }
            Pattern::Rule(rule) => vec![&rules[*rule][self.below(rules[*rule].len())].pattern],
            Pattern::Sequence(items) => items.iter().collect(),
            Pattern::Choice(items) => vec![&items[self.below(items.len())]],
            Pattern::Repeat(item, '?') => vec![item; self.below(2)],
            Pattern::Repeat(item, mark) => vec![item; self.below(3) + usize::from(*mark == '+')],
            Pattern::Label(_, item) => vec![item],
        };
        inner
            .iter()
            .try_for_each(|item| self.derive(rules, item, depth + 1, input))
    }
}

fn print_pattern(pattern: &Pattern) -> String {
    let joined = |items: &[Pattern], by| Vec::from_iter(items.iter().map(print_pattern)).join(by);
    match pattern {
        Pattern::Text(text) => format!("'{text}'"),
        Pattern::Set(set) => format!("[{set}]"),
        Pattern::Rule(rule) => format!("r{rule}"),
        Pattern::Sequence(items) => format!("({})", joined(items, " ")),
        Pattern::Choice(items) => format!("({})", joined(items, " | ")),
        Pattern::Repeat(item, mark) => format!("({}){mark}", print_pattern(item)),
        Pattern::Label(label, item) => format!("({label}={})", print_pattern(item)),
    }
}

fn print_term(term: &Term, own: usize) -> String {
    match term {
        Term::Node(Name::Own) => format!("r{own}"),
        Term::Node(Name::New) => "new".into(),
        Term::Node(Name::Label(label)) => label.to_string(),
        Term::Node(Name::Part(rule) | Name::Enclosing(rule)) => format!("r{rule}"),
        Term::Text(name) => format!("text({})", print_term(&Term::Node(*name), own)),
        Term::Iri(name) => format!("iri(ex:, join({}))", print_term(&Term::Text(*name), own)),
        Term::List(item) => format!("list({})", print_term(item, own)),
    }
}

fn print(rules: &Rules) -> String {
    let mut text = String::new();
    for (rule, branches) in rules.iter().enumerate() {
        for (index, branch) in branches.iter().enumerate() {
            text += &if index == 0 {
                format!("r{rule} ::= ")
            } else {
                " | ".into()
            };
            text += &format!("{} @new new", print_pattern(&branch.pattern));
            text.extend(
                branch
                    .node
                    .iter()
                    .map(|node| format!(" @node {}", print_term(node, rule))),
            );
            for (index, (subject, object)) in branch.triples.iter().enumerate() {
                let [subject, object] =
                    [&Term::Node(*subject), object].map(|term| print_term(term, rule));
                text += &format!(" @add ({subject}, ex:p{rule}_{index}, {object})");
            }
        }
        text += " ;\n";
    }
    text
}

/// A rule that is named as enclosing another may only come before it, and the oracle has no such parts.
fn names_no_earlier_part(rules: &Rules, rule: usize) -> bool {
    let encloses = |outer: usize| {
        let start = Pattern::Rule(outer);
        let (mut waiting, mut seen) = (vec![&start], Vec::new());
        while let Some(pattern) = waiting.pop() {
            match pattern {
                Pattern::Rule(used) if !seen.contains(used) => {
                    seen.push(*used);
                    waiting.extend(rules[*used].iter().map(|branch| &branch.pattern));
                }
                Pattern::Sequence(items) | Pattern::Choice(items) => waiting.extend(items),
                Pattern::Repeat(item, _) | Pattern::Label(_, item) => waiting.push(item),
                _ => {}
            }
        }
        seen.contains(&rule)
    };
    let mut triples = rules[rule].iter().flat_map(|branch| &branch.triples);
    triples.all(|triple| match *triple {
        (Name::Enclosing(outer), _) if !encloses(outer) => false,
        (_, Term::Node(Name::Enclosing(outer))) => encloses(outer),
        _ => true,
    })
}

fn check(seed: u64, marked: Marks, wanted: usize) -> Result<(), TestCaseError> {
    sample(seed, marked, wanted, |rules, grammar, input| {
        judge(rules, grammar, input, marked)
    })
}

/// Tries grammars until `judge` has had triples to compare for this many inputs.
fn sample(
    seed: u64,
    marked: Marks,
    mut wanted: usize,
    mut judge: impl FnMut(&Rules, &rdfpush::Grammar, &str) -> Verdict<bool>,
) -> Result<(), TestCaseError> {
    let mut generator = Generator {
        state: seed,
        rules: 0,
        marked,
        marks: 0,
        names: vec![],
    };
    for _ in 0..10_000 {
        generator.rules = 1 + generator.below(4);
        generator.marks = 0;
        let rules: Vec<Vec<_>> = (0..generator.rules)
            .map(|rule| {
                (0..=generator.below(2))
                    .map(|_| generator.branch(rule))
                    .collect()
            })
            .collect();
        if !(0..rules.len()).all(|rule| names_no_earlier_part(&rules, rule)) {
            continue;
        }
        let text = print(&rules);
        let Ok(grammar) = load(&text) else { continue };
        for _ in 0..6 {
            let mut input = String::new();
            if generator
                .derive(&rules, &Pattern::Rule(0), 0, &mut input)
                .is_some()
            {
                let verdict = judge(&rules, &grammar, &input);
                wanted = wanted.saturating_sub(usize::from(verdict == Ok(true)));
                holds(verdict.map(drop), format!("{text}{input:?}").as_bytes())?;
            }
        }
        if wanted == 0 {
            return Ok(());
        }
    }
    Err(TestCaseError::fail("too few grammars load"))
}

/// Tells whether there were triples to compare.
fn judge(rules: &Rules, grammar: &rdfpush::Grammar, input: &str, marked: Marks) -> Verdict<bool> {
    let outcome = run_whole_and_bytewise(&builder(None).grammar(grammar), input.as_bytes())?;
    let must_fit = marked == Marks::All || outcome.error.is_none();
    let Some(mut all) = derivations(rules, input).filter(|_| must_fit) else {
        return Ok(false);
    };
    if marked > Marks::None {
        all.truncate(1);
    }
    let mut verdict = Err("there is no derivation".into());
    for derivation in all {
        let mut expected = String::new();
        derivation.write("m", &[], &mut expected);
        verdict = verdict.or_else(|_| outcome.gives(&turtle(&expected)));
    }
    verdict.map(|()| !outcome.quads.is_empty())
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..config() })]

    #[test]
    fn an_accepted_input_gives_the_triples_of_a_derivation(seed: u64) {
        check(seed, Marks::None, 12)?;
    }

    #[test]
    fn with_no_greedy_choice_it_gives_those_of_its_first_derivation(seed: u64) {
        check(seed, Marks::Repetitions, 12)?;
    }

    #[test]
    fn with_no_choice_every_input_that_is_derived_is_accepted(seed: u64) {
        check(seed, Marks::All, 12)?;
    }

    #[test]
    fn what_is_written_reads_back_as_what_was_not_left_out(seed: u64) {
        let mut random = seed;
        sample(seed, Marks::None, 6, |_, grammar, input| {
            random = random.wrapping_add(1);
            round_trip(grammar, input.as_bytes(), random).map(|trip| matches!(trip, Some(Ok(it)) if it.written > 0))
        })?;
    }
}
