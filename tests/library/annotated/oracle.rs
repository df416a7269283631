//! What a grammar means, by brute force: every derivation of an input, and the triples of each.
//! It shares nothing with the library, and knows nothing of tables or greed.

use std::collections::HashMap;
use std::rc::Rc;

/// An input with more derivations than this is given up.
const MAX_DERIVATIONS: usize = 300;

pub enum Pattern {
    Text(String),
    Set(&'static str),
    Rule(usize),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    /// With `?`, `*` or `+`.
    Repeat(Box<Pattern>, char),
    Label(char, Box<Pattern>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Name {
    Own,
    New,
    Label(char),
    Part(usize),
    Enclosing(usize),
}

pub enum Term {
    Node(Name),
    Text(Name),
    /// The joined texts, after `ex:`.
    Iri(Name),
    List(Box<Term>),
}

pub struct Branch {
    pub pattern: Pattern,
    pub node: Option<Term>,
    /// The subject has one value. The predicate is made of the triple's number.
    pub triples: Vec<(Name, Term)>,
}

pub type Rules = [Vec<Branch>];

pub struct Match<'a> {
    rule: usize,
    branch: &'a Branch,
    text: &'a str,
    parts: Vec<Part<'a>>,
}

/// In the order of the input.
#[derive(Clone)]
enum Part<'a> {
    /// With the labels around it.
    Rule(Rc<Match<'a>>, Vec<char>),
    Label(char, &'a str),
}

/// By rule, and by the length of the input that is left where they start.
type Chart<'a> = HashMap<(usize, usize), Vec<Rc<Match<'a>>>>;
/// The parts so far, and the input that is left.
type Way<'a> = (Vec<Part<'a>>, &'a str);

pub fn derivations<'a>(rules: &'a Rules, input: &'a str) -> Option<Vec<Rc<Match<'a>>>> {
    let mut chart = Chart::new();
    for start in (0..=input.len())
        .rev()
        .filter(|&at| input.is_char_boundary(at))
    {
        let (rest, mut grew) = (&input[start..], true);
        while std::mem::take(&mut grew) {
            for (rule, branches) in rules.iter().enumerate().rev() {
                let mut matches = Vec::new();
                for branch in branches {
                    for (parts, left) in extend(&branch.pattern, vec![(vec![], rest)], &chart)? {
                        let text = &rest[..rest.len() - left.len()];
                        matches.push(Rc::new(Match {
                            rule,
                            branch,
                            text,
                            parts,
                        }));
                    }
                }
                let known = chart.entry((rule, rest.len())).or_default();
                grew |= matches.len() > known.len();
                *known = matches;
            }
        }
    }
    let mut all = chart.remove(&(0, input.len()))?;
    all.retain(|found| found.text == input);
    Some(all)
}

/// Every way to go on from one of `ways` through `pattern`.
fn extend<'a>(pattern: &Pattern, ways: Vec<Way<'a>>, chart: &Chart<'a>) -> Option<Vec<Way<'a>>> {
    let mut all = Vec::new();
    for (parts, rest) in ways {
        let fresh = || vec![(vec![], rest)];
        let plain = |left: Option<&'a str>| Vec::from_iter(left.map(|left| (vec![], left)));
        let found = match pattern {
            Pattern::Text(text) => plain(rest.strip_prefix(text.as_str())),
            Pattern::Set(set) => plain(rest.strip_prefix(|c| set.contains(c))),
            Pattern::Rule(rule) => chart
                .get(&(*rule, rest.len()))
                .into_iter()
                .flatten()
                .map(|inner| {
                    (
                        vec![Part::Rule(inner.clone(), vec![])],
                        &rest[inner.text.len()..],
                    )
                })
                .collect(),
            Pattern::Sequence(items) => items
                .iter()
                .try_fold(fresh(), |ways, item| extend(item, ways, chart))?,
            Pattern::Choice(items) => {
                let each = items.iter().map(|item| extend(item, fresh(), chart));
                each.collect::<Option<Vec<_>>>()?.concat()
            }
            Pattern::Repeat(item, mark) => {
                let mut found = if *mark == '+' { vec![] } else { fresh() };
                let mut latest = extend(item, fresh(), chart)?;
                while *mark != '?' && !latest.is_empty() && found.len() <= MAX_DERIVATIONS {
                    found.extend(latest.clone());
                    latest = extend(item, latest, chart)?;
                }
                [found, latest].concat()
            }
            Pattern::Label(label, item) => {
                let (item, absent) = match &**item {
                    Pattern::Repeat(inner, '?') => (inner, fresh()),
                    _ => (item, vec![]),
                };
                let mut found = extend(item, fresh(), chart)?;
                for (inner, left) in &mut found {
                    for part in inner.iter_mut() {
                        if let Part::Rule(_, labels) = part {
                            labels.push(*label);
                        }
                    }
                    inner.push(Part::Label(*label, &rest[..rest.len() - left.len()]));
                }
                [found, absent].concat()
            }
        };
        all.extend(
            found
                .into_iter()
                .map(|(more, left)| ([parts.clone(), more].concat(), left)),
        );
    }
    (all.len() <= MAX_DERIVATIONS).then_some(all)
}

impl Match<'_> {
    fn texts(&self, name: Name) -> Vec<&str> {
        let parts = self.parts.iter().filter_map(|part| match part {
            Part::Rule(inner, _) if name == Name::Part(inner.rule) => Some(inner.text),
            Part::Label(label, text) if name == Name::Label(*label) => Some(*text),
            _ => None,
        });
        parts
            .chain((name == Name::Own).then_some(self.text))
            .collect()
    }

    fn iri(&self, name: Name) -> String {
        format!("ex:{}", self.texts(name).concat().replace('é', "%C3%A9"))
    }

    /// Writes the triples as Turtle, and gives the node. `path` tells matches apart, and `around`
    /// has the rules that are open, with their nodes.
    pub fn write(&self, path: &str, around: &[(usize, String)], turtle: &mut String) -> String {
        let own = match self.branch.node {
            Some(Term::Iri(name)) => self.iri(name),
            _ => format!("_:{path}"),
        };
        let mut nodes = vec![(Name::Own, own.clone()), (Name::New, format!("_:{path}n"))];
        for (index, (rule, node)) in around.iter().enumerate() {
            let is_nearest = around[index + 1..].iter().all(|inner| inner.0 != *rule);
            nodes.extend(is_nearest.then(|| (Name::Enclosing(*rule), node.clone())));
        }
        let around = [around, &[(self.rule, own.clone())]].concat();
        for (index, part) in self.parts.iter().enumerate() {
            if let Part::Rule(inner, labels) = part {
                let node = inner.write(&format!("{path}_{index}"), &around, turtle);
                let names = labels.iter().map(|&label| Name::Label(label));
                nodes.extend(
                    names
                        .chain([Name::Part(inner.rule)])
                        .map(|name| (name, node.clone())),
                );
            }
        }
        for (index, (subject, object)) in self.branch.triples.iter().enumerate() {
            let subject = &self.values(&Term::Node(*subject), &nodes)[0];
            for object in self.values(object, &nodes) {
                *turtle += &format!("{subject} ex:p{}_{index} {object} .\n", self.rule);
            }
        }
        own
    }

    fn values(&self, term: &Term, nodes: &[(Name, String)]) -> Vec<String> {
        match term {
            Term::Node(name) => nodes
                .iter()
                .filter(|node| node.0 == *name)
                .map(|node| node.1.clone())
                .collect(),
            Term::Text(name) => self
                .texts(*name)
                .iter()
                .map(|text| format!("'{text}'"))
                .collect(),
            Term::Iri(name) => vec![self.iri(*name)],
            Term::List(item) => vec![format!("({})", self.values(item, nodes).join(" "))],
        }
    }
}
