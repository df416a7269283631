//! The terminals of a user's grammar, and their names in messages.
//!
//! Characters that no string or set tells apart form a class, and each class is one terminal.

use std::fmt::Write;

use hashbrown::HashMap;

use crate::common::error::{Excerpt, one_of};

pub(crate) type Terminal = usize;

pub(crate) const END: Terminal = 0;
/// Stands for a record that was skipped.
pub(crate) const DROPPED: Terminal = 1;
pub(crate) const END_TAG: Terminal = 2;
pub(crate) const END_ATTRIBUTE: Terminal = 3;
pub(crate) const OTHER_ELEMENT: Terminal = 4;
/// Follows the characters of a token whose parts are named.
pub(crate) const END_TOKEN: Terminal = 5;
const FIRST_CLASS: Terminal = 6;

/// As a namespace, any. As a local name too, any element that is not named there.
pub(crate) const ANY: &str = "*";

/// A namespace and a local name.
pub(crate) type XmlName = (String, String);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Named {
    Keyword(String),
    Caseless(String),
    /// A branch of a rule that is declared a token.
    Token(String, usize),
    Element(XmlName),
    Attribute(XmlName),
}

pub(crate) struct Terminals {
    /// Where each interval of code points starts, and its class.
    intervals: Vec<(u32, Terminal)>,
    ascii: [u16; 128],
    /// A character of each class, for examples.
    samples: Vec<char>,
    named: Vec<Named>,
    numbers: HashMap<Named, Terminal>,
    /// The elements, by their local names.
    elements: HashMap<String, Vec<Element>>,
}

struct Element {
    namespace: String,
    terminal: Terminal,
    /// The attributes that the grammar names in it.
    attributes: Vec<Terminal>,
}

/// The order in which characters make good examples.
pub(crate) fn plainness(c: char) -> impl Ord {
    let rank = if c.is_ascii_lowercase() {
        0
    } else if c.is_ascii_alphanumeric() {
        1
    } else if !c.is_control() {
        2
    } else {
        3
    };
    (rank, c)
}

impl Terminals {
    /// Makes classes such that each of `sets` is a union of them.
    pub fn new(sets: &[Vec<(char, char)>]) -> Self {
        let bounds = sets
            .iter()
            .flatten()
            .flat_map(|&(first, last)| [u32::from(first), u32::from(last) + 1]);
        let mut intervals: Vec<_> = bounds.chain(0..=128).map(|start| (start, 0)).collect();
        intervals.retain(|&(start, _)| char::from_u32(start).is_some() || start == 0xD800);
        for (start, _) in &mut intervals {
            if *start == 0xD800 {
                *start = 0xE000;
            }
        }
        intervals.sort_unstable();
        intervals.dedup();
        let mut count = 0;
        for set in sets {
            let mut split = HashMap::new();
            for &range in set {
                let covered = covered(&intervals, range);
                for (_, class) in &mut intervals[covered] {
                    *class = *split.entry(*class).or_insert_with(|| {
                        count += 1;
                        count
                    });
                }
            }
        }
        let mut by_plainness: Vec<_> = intervals
            .iter_mut()
            .filter_map(|(start, class)| Some((char::from_u32(*start)?, class)))
            .collect();
        by_plainness.sort_unstable_by_key(|&(c, _)| plainness(c));
        let (mut samples, mut numbers) = (Vec::new(), HashMap::new());
        for (c, class) in by_plainness {
            *class = *numbers.entry(*class).or_insert_with(|| {
                samples.push(c);
                FIRST_CLASS + samples.len() - 1
            });
        }
        Self {
            ascii: std::array::from_fn(|byte| intervals[byte].1 as u16),
            intervals,
            samples,
            named: Vec::new(),
            numbers: HashMap::new(),
            elements: HashMap::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.classes_end() + self.named.len()
    }

    pub fn classes_end(&self) -> Terminal {
        FIRST_CLASS + self.samples.len()
    }

    pub fn is_class(&self, terminal: Terminal) -> bool {
        (FIRST_CLASS..self.classes_end()).contains(&terminal)
    }

    #[inline]
    pub fn class(&self, c: char) -> Terminal {
        match self.ascii.get(c as usize) {
            Some(&class) => class.into(),
            None => self.intervals[covered(&self.intervals, (c, c)).end - 1].1,
        }
    }

    /// The character that is alone in this class, if one of ASCII is.
    pub fn only_char(&self, class: Terminal) -> Option<char> {
        let mut intervals = self.intervals.iter().filter(|it| it.1 == class);
        let first = char::from_u32(intervals.next()?.0)?;
        (first.is_ascii() && intervals.next().is_none()).then_some(first)
    }

    pub fn classes(&self, set: &[(char, char)]) -> Vec<Terminal> {
        let intervals = set
            .iter()
            .flat_map(|&range| &self.intervals[covered(&self.intervals, range)]);
        let mut classes: Vec<_> = intervals.map(|&(_, class)| class).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    pub fn intern(&mut self, named: Named) -> Terminal {
        let next = self.len();
        *self.numbers.entry(named).or_insert_with_key(|named| {
            self.named.push(named.clone());
            next
        })
    }

    pub fn find(&self, named: &Named) -> Option<Terminal> {
        self.numbers.get(named).copied()
    }

    pub fn named(&self, terminal: Terminal) -> Option<&Named> {
        self.named.get(terminal.checked_sub(self.classes_end())?)
    }

    /// The terminal of an element, which may have these attributes among others.
    pub fn declare_element(
        &mut self,
        name: XmlName,
        attributes: impl Iterator<Item = Terminal>,
    ) -> Terminal {
        let terminal = self.intern(Named::Element(name.clone()));
        let namesakes = self.elements.entry(name.1).or_default();
        let index = namesakes
            .iter()
            .position(|element| element.terminal == terminal)
            .unwrap_or_else(|| {
                namesakes.push(Element {
                    namespace: name.0,
                    terminal,
                    attributes: Vec::new(),
                });
                namesakes.len() - 1
            });
        let known = &mut namesakes[index].attributes;
        known.extend(attributes);
        known.sort_unstable();
        known.dedup();
        terminal
    }

    /// An element's terminal, and those of its attributes in the order that the tables expect.
    pub fn element(&self, namespace: &str, local: &str) -> Option<(Terminal, &[Terminal])> {
        let namesakes = self.elements.get(local)?;
        let element = namesakes.iter().find(|it| it.namespace == namespace)?;
        Some((element.terminal, &element.attributes))
    }

    /// The attributes that the grammar names in an element, in the order that the tables expect.
    pub fn attributes(&self, element: Terminal) -> &[Terminal] {
        match self.named(element) {
            Some(Named::Element((namespace, local))) => self.element(namespace, local),
            _ => None,
        }
        .map_or(&[], |element| element.1)
    }

    /// The namespace of some element that has this local name.
    pub fn namespace_of(&self, local: &str) -> Option<&str> {
        let mut namespaces = self
            .elements
            .get(local)?
            .iter()
            .map(|element| &*element.namespace);
        namespaces.find(|namespace| *namespace != ANY)
    }

    /// Input that would give this terminal.
    pub fn sample(&self, terminal: Terminal) -> String {
        match (terminal, self.named(terminal)) {
            (END_TAG, _) => "</>".into(),
            (END_ATTRIBUTE, _) => "' ".into(),
            (OTHER_ELEMENT, _) => "<other/>".into(),
            (_, Some(Named::Keyword(word) | Named::Caseless(word))) => format!("{word} "),
            (_, Some(Named::Token(name, _))) => format!("<{name}>"),
            (_, Some(Named::Element((_, local)))) => format!("<{local}>"),
            (_, Some(Named::Attribute((_, local)))) => format!(" {local}='"),
            (FIRST_CLASS.., None) => self.samples[terminal - FIRST_CLASS].into(),
            _ => String::new(),
        }
    }

    /// Names `terminals` as alternatives, with all their characters as one set.
    pub fn describe(&self, terminals: &[Terminal]) -> String {
        let names = terminals.iter().filter_map(|&terminal| {
            Some(match (terminal, self.named(terminal)) {
                (END, _) => "the end of the input".into(),
                (END_TAG, _) => "an end tag".into(),
                (END_ATTRIBUTE, _) => "the end of the attribute".into(),
                (END_TOKEN, _) => "the end of the token".into(),
                (OTHER_ELEMENT, _) => "an element that the grammar does not name here".into(),
                (_, Some(Named::Element((_, local)))) if local == ANY => {
                    "an element that the grammar does not name here".into()
                }
                (_, Some(Named::Keyword(word) | Named::Caseless(word))) => quoted(word),
                (_, Some(Named::Token(name, _))) => Excerpt(name).to_string(),
                (_, Some(Named::Element((_, local)))) => format!("<{}>", Excerpt(local)),
                (_, Some(Named::Attribute((_, local)))) => {
                    format!("the attribute {}", Excerpt(local))
                }
                _ => return None,
            })
        });
        let mut names: Vec<_> = self
            .describe_classes(terminals)
            .into_iter()
            .chain(names)
            .collect();
        names.dedup();
        if names.len() > 12 {
            names[11] = format!("{} more", names.len() - 11);
        }
        one_of(names.iter().take(12))
    }

    fn describe_classes(&self, terminals: &[Terminal]) -> Option<String> {
        let mut is_given = vec![false; self.len()];
        for &terminal in terminals {
            is_given[terminal] = true;
        }
        // A set with the last of all characters was surely written with `^`.
        let is_negated = is_given[self.class(char::MAX)];
        // `[0-9:]` reads better than `[0-:]`.
        let kind = |c: char| (c.is_ascii_digit(), c.is_ascii_alphabetic());
        let mut ranges: Vec<(char, char)> = Vec::new();
        for pair in self
            .intervals
            .windows(2)
            .filter(|pair| is_given[pair[0].1] != is_negated)
        {
            let first = char::from_u32(pair[0].0)?;
            let last = char::from_u32(pair[1].0 - 1).unwrap_or('\u{D7FF}');
            match ranges.last_mut() {
                Some(range)
                    if u32::from(range.1) + 1 == pair[0].0 && kind(range.1) == kind(first) =>
                {
                    range.1 = last
                }
                _ => ranges.push((first, last)),
            }
        }
        let mut set = String::new();
        for &(first, last) in ranges.iter().take(12) {
            let escaped = |c: char| match c {
                '\\' | '[' | ']' | '-' | '^' => format!("\\{c}"),
                _ => Excerpt(c.encode_utf8(&mut [0; 4])).to_string(),
            };
            let _ = match u32::from(last) - u32::from(first) {
                0 => write!(set, "{}", escaped(first)),
                1 => write!(set, "{}{}", escaped(first), escaped(last)),
                _ => write!(set, "{}-{}", escaped(first), escaped(last)),
            };
        }
        let more = if ranges.len() > 12 { "..." } else { "" };
        match ranges[..] {
            [] => is_negated.then(|| "any character".into()),
            _ if is_negated => Some(format!("[^{set}{more}]")),
            [(first, last)] if first == last => Some(quoted(first.encode_utf8(&mut [0; 4]))),
            _ => Some(format!("[{set}{more}]")),
        }
    }
}

/// The indexes of the intervals that start in `range`.
fn covered(intervals: &[(u32, Terminal)], (first, last): (char, char)) -> std::ops::Range<usize> {
    intervals.partition_point(|&(start, _)| start < first.into())
        ..intervals.partition_point(|&(start, _)| start <= last.into())
}

/// Text as a string of the grammar language.
pub(crate) fn quoted(text: &str) -> String {
    let quote = if text.contains('"') { '\'' } else { '"' };
    format!("{quote}{}{quote}", Excerpt(text))
}
