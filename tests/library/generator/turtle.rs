//! Makes a random dataset while writing it in a random spelling of N-Triples, N-Quads, Turtle or TriG.

use rdfpush::Format;
use rdfpush::oxrdf::vocab::{rdf, xsd};
use rdfpush::oxrdf::{
    BaseDirection, BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term, Triple,
};

use super::{BASE, BASES, Choices, iri, rdf_name};

pub const FORMATS: [Format; 4] = [
    Format::NTriples,
    Format::NQuads,
    Format::Turtle,
    Format::TriG,
];

/// What may stand between two tokens. A line of N-Triples can have only the first three.
const GAPS: &[&str] = &[" ", "", "\t ", "\n", "\r\n", " # \"<.\r"];

/// The same, with comments and blank lines in each position that a formatter tells apart.
const COMMENTED_GAPS: &[&str] = &[
    " ",
    "",
    " ",
    "\n",
    "\n\n\n",
    "#\n",
    " # \"<.\r",
    "\t# after é \r\n",
    "\n  # above ]\n",
    "\n\n# apart\n\n",
    " # one\n## two\n\n# three\n",
];

const PREFIXES: [&str; 4] = ["", "ex", "é.a", "base"];
const NAMESPACES: &[&str] = &[
    "http://example.org/ns#",
    "http://example.org/dir/",
    "urn:x:",
];
/// A local name, and how a prefixed name writes it.
const LOCALS: &[(&str, &str)] = &[
    ("a", "a"),
    ("b", "b"),
    ("", ""),
    ("1.é", "1.é"),
    ("a:b", "a:b"),
    ("%41", "%41"),
    ("c.", r"c\."),
    ("-x,y", r"\-x\,y"),
];
const LABELS: &[&str] = &["b", "1", "a.b-é", "g0_1", "gg0_1"];
const CHARACTERS: &[char] = &[
    'a', ' ', '"', '\'', '\\', '\n', '\r', '\t', '\0', '#', '.', '}', 'é', '\u{FEFF}', '😀',
];

/// A dataset, and a document that holds it.
pub fn generate(format: Format, choices: &mut Choices<'_>) -> (Vec<Quad>, String) {
    generate_with(GAPS, format, choices)
}

/// A document of Turtle or TriG in which about every other token follows a comment.
pub fn generate_commented(format: Format, choices: &mut Choices<'_>) -> String {
    generate_with(COMMENTED_GAPS, format, choices).1
}

fn generate_with(
    gaps: &'static [&'static str],
    format: Format,
    choices: &mut Choices<'_>,
) -> (Vec<Quad>, String) {
    let mut writer = Writer {
        gaps,
        choices,
        format,
        text: String::new(),
        quads: Vec::new(),
        graph: GraphName::DefaultGraph,
        prefixes: [None; PREFIXES.len()],
        base: BASE,
        nodes: 0,
    };
    for _ in 0..=writer.choices.below(6) {
        if writer.is_lines() {
            writer.line()
        } else {
            writer.block()
        }
    }
    if writer.choices.one_in(2) {
        writer.text.truncate(writer.text.trim_ascii_end().len());
    }
    (writer.quads, writer.text)
}

/// Makes a few random edits, of the kinds that reach the parser's error paths.
pub fn damage(document: &mut Vec<u8>, choices: &mut Choices<'_>) {
    let pieces: Vec<_> =
        b"< > \" ''' \\ . { } [ ( ; # \n \r \0 \xFF \xC3 @base @prefix \\uD83D << {| u:x"
            .split(|&byte| byte == b' ')
            .collect();
    for _ in 0..=choices.below(3) {
        let at = choices.below(document.len() + 1);
        match choices.below(6) {
            0 => document.truncate(at),
            1 => drop(document.drain(at..document.len().min(at + 1 + choices.below(8)))),
            _ => drop(document.splice(at..at, choices.pick(&pieces).iter().copied())),
        }
    }
}

struct Writer<'a, 'b> {
    choices: &'a mut Choices<'b>,
    gaps: &'static [&'static str],
    format: Format,
    text: String,
    quads: Vec<Quad>,
    graph: GraphName,
    /// The namespace of each of [`PREFIXES`].
    prefixes: [Option<&'static str>; PREFIXES.len()],
    base: &'static str,
    /// How many nodes have no label.
    nodes: usize,
}

impl Writer<'_, '_> {
    fn is_lines(&self) -> bool {
        matches!(self.format, Format::NTriples | Format::NQuads)
    }

    /// Writes a token, with white space unless it is clear where the last one ends.
    fn token(&mut self, token: &str) {
        let is_clear = self.text.is_empty()
            || token.starts_with([',', ';', '[', ']', '^'])
            || token == "."
            || self.text.ends_with([',', ';', '[', ']', '^', '\n', '\r'])
            || self.text.ends_with('>') && !token.starts_with('>');
        let gaps = if self.is_lines() {
            &self.gaps[..3]
        } else {
            self.gaps
        };
        let gap = self.choices.pick(gaps);
        self.text += if gap.is_empty() && !is_clear {
            " "
        } else {
            gap
        };
        self.text += token;
    }

    fn state(&mut self, triple: Triple) {
        self.quads.push(triple.in_graph(self.graph.clone()));
    }

    /// Whether to nest once more. Comparing datasets with many like blank nodes is slow.
    fn nests(&mut self, odds: usize) -> bool {
        !self.is_lines() && self.nodes < 8 && self.choices.one_in(odds)
    }

    fn fresh(&mut self) -> NamedOrBlankNode {
        self.nodes += 1;
        BlankNode::new_unchecked(format!("fresh{}", self.nodes)).into()
    }

    fn line(&mut self) {
        let triple = self.triple(0);
        self.graph = GraphName::DefaultGraph;
        if self.format == Format::NQuads && self.choices.one_in(2) {
            self.graph = self.node().into();
        }
        self.state(triple);
        self.token(".");
        self.text += self.choices.pick(&["\n", "\r\n", "\r", " #\"\n\n"]);
    }

    fn block(&mut self) {
        while self.choices.one_in(2) {
            self.directive();
        }
        if self.format == Format::Turtle || self.choices.one_in(2) {
            self.triples();
            return self.token(". ");
        }
        if !self.choices.one_in(4) {
            if self.choices.one_in(2) {
                self.token("Graph");
            }
            self.graph = self.node().into();
        }
        self.token("{");
        for left in (0..self.choices.below(3)).rev() {
            self.triples();
            if left > 0 || self.choices.one_in(2) {
                self.token(".");
            }
        }
        self.token("}");
        self.graph = GraphName::DefaultGraph;
    }

    fn directive(&mut self) {
        let (keyword, is_prefix) = self.choices.pick(&[
            ("@prefix", true),
            ("PREFIX", true),
            ("prefix", true),
            ("@base", false),
            ("Base", false),
        ]);
        self.token(keyword);
        let iri = self
            .choices
            .pick(if is_prefix { NAMESPACES } else { BASES });
        if is_prefix {
            let index = self.choices.below(PREFIXES.len());
            self.token(&format!("{}:", PREFIXES[index]));
            self.prefixes[index] = Some(iri);
        }
        self.iri_ref(iri);
        if !is_prefix {
            self.base = iri;
        }
        if keyword.starts_with('@') {
            self.token(".");
        }
    }

    fn triples(&mut self) {
        let (subject, may_stand_alone) = if self.nests(6) {
            (self.property_list(), true)
        } else if self.nests(8) {
            (self.reified(), true)
        } else if self.nests(8) {
            (self.collection(), false)
        } else {
            (self.node(), false)
        };
        if !may_stand_alone || self.choices.one_in(2) {
            self.properties(&subject);
        }
    }

    fn properties(&mut self, subject: &NamedOrBlankNode) {
        loop {
            let predicate = self.verb();
            loop {
                let triple = Triple::new(subject.clone(), predicate.clone(), self.object());
                self.state(triple.clone());
                self.annotation(&triple);
                if !self.choices.one_in(4) {
                    break;
                }
                self.token(",");
            }
            let more = self.choices.one_in(3);
            for _ in 0..usize::from(more) + usize::from(self.choices.one_in(4)) {
                self.token(";");
            }
            if !more {
                return;
            }
        }
    }

    fn annotation(&mut self, triple: &Triple) {
        let mut reifier = None;
        while self.nests(8) {
            if self.choices.one_in(2) {
                let node = self.reifier();
                self.reify(&node, triple.clone());
                reifier = Some(node);
                continue;
            }
            let node = reifier.take().unwrap_or_else(|| self.fresh());
            self.reify(&node, triple.clone());
            self.token("{|");
            self.properties(&node);
            self.token("|}");
        }
    }

    fn reifier(&mut self) -> NamedOrBlankNode {
        self.token("~");
        if self.choices.one_in(3) {
            self.fresh()
        } else {
            self.node()
        }
    }

    fn reify(&mut self, reifier: &NamedOrBlankNode, triple: Triple) {
        self.state(Triple::new(reifier.clone(), rdf_name("reifies"), triple));
    }

    fn reified(&mut self) -> NamedOrBlankNode {
        let unnamed = self.fresh();
        self.token("<<");
        let subject = if self.nests(6) {
            self.reified()
        } else {
            self.node()
        };
        let predicate = self.verb();
        let object = if self.nests(6) {
            self.reified().into()
        } else {
            self.term(0)
        };
        let reifier = if self.choices.one_in(2) {
            self.reifier()
        } else {
            unnamed
        };
        self.token(">>");
        self.reify(&reifier, Triple::new(subject, predicate, object));
        reifier
    }

    fn property_list(&mut self) -> NamedOrBlankNode {
        let node = self.fresh();
        self.token("[");
        self.properties(&node);
        self.token("]");
        node
    }

    fn collection(&mut self) -> NamedOrBlankNode {
        let mut cells: Vec<_> = (0..self.choices.below(4)).map(|_| self.fresh()).collect();
        cells.push(rdf::NIL.into());
        self.token("(");
        for pair in cells.windows(2) {
            let item = self.object();
            self.state(Triple::new(pair[0].clone(), rdf::FIRST, item));
            self.state(Triple::new(pair[0].clone(), rdf::REST, pair[1].clone()));
        }
        self.token(")");
        cells.swap_remove(0)
    }

    fn object(&mut self) -> Term {
        if !self.nests(4) {
            return self.term(0);
        }
        self.choices
            .pick(&[Self::property_list, Self::collection, Self::reified])(self)
        .into()
    }

    fn triple(&mut self, depth: usize) -> Triple {
        Triple::new(self.node(), self.verb(), self.term(depth))
    }

    fn term(&mut self, depth: usize) -> Term {
        match self.choices.below(8) {
            0..=2 => self.node().into(),
            3 if depth < 3 => {
                self.token("<<(");
                let triple = self.triple(depth + 1);
                self.token(")>>");
                triple.into()
            }
            _ => self.literal().into(),
        }
    }

    fn verb(&mut self) -> NamedNode {
        if self.is_lines() || !self.choices.one_in(5) {
            return self.iri();
        }
        self.token("a");
        rdf::TYPE.into()
    }

    fn node(&mut self) -> NamedOrBlankNode {
        if !self.choices.one_in(3) {
            return self.iri().into();
        }
        if self.nests(4) {
            let brackets = self.choices.pick(&["[]", "[ \n]"]);
            self.token(brackets);
            return self.fresh();
        }
        let label = self.choices.pick(LABELS);
        self.token(&format!("_:{label}"));
        BlankNode::new_unchecked(label).into()
    }

    fn iri(&mut self) -> NamedNode {
        let (local, written) = self.choices.pick(LOCALS);
        let index = self.choices.below(PREFIXES.len());
        if let Some(namespace) = self.prefixes[index] {
            self.token(&format!("{}:{written}", PREFIXES[index]));
            return iri(format!("{namespace}{local}"));
        }
        let whole = format!("{}{local}", self.choices.pick(NAMESPACES));
        self.iri_ref(&whole);
        iri(whole)
    }

    fn iri_ref(&mut self, iri: &str) {
        let mut reference = iri.to_owned();
        if let Some(path) = iri.strip_prefix("http://example.org/")
            && !self.is_lines()
            && self.choices.one_in(2)
        {
            reference = format!(
                "./{}{path}",
                "../".repeat(self.base.matches('/').count() - 3)
            );
        }
        if self.choices.one_in(6) {
            reference = reference
                .replace('x', r"\u0078")
                .replace('é', r"\U000000e9");
        }
        self.token(&format!("<{reference}>"));
    }

    fn literal(&mut self) -> Literal {
        if !self.is_lines() && self.choices.one_in(3) {
            let (text, datatype) = self.choices.pick(&[
                ("1", xsd::INTEGER),
                ("-01", xsd::INTEGER),
                (".5", xsd::DECIMAL),
                ("+1.0", xsd::DECIMAL),
                ("1.e0", xsd::DOUBLE),
                ("-.1E+2", xsd::DOUBLE),
                ("true", xsd::BOOLEAN),
            ]);
            self.token(text);
            return Literal::new_typed_literal(text, datatype);
        }
        let value = self.string();
        match self.choices.below(4) {
            0 => Literal::new_simple_literal(value),
            1 => {
                self.text += "@de-CH";
                Literal::new_language_tagged_literal_unchecked(value, "de-ch")
            }
            2 => {
                self.text += "@ar--rtl";
                Literal::new_directional_language_tagged_literal_unchecked(
                    value,
                    "ar",
                    BaseDirection::Rtl,
                )
            }
            _ => {
                self.token("^^");
                Literal::new_typed_literal(value, self.iri())
            }
        }
    }

    fn string(&mut self) -> String {
        let all = ["\"", "'", "\"\"\"", "'''"];
        let quotes = self
            .choices
            .pick(&all[..if self.is_lines() { 1 } else { 4 }]);
        let is_long = quotes.len() == 3;
        let (mut value, mut written) = (String::new(), String::new());
        for left in (0..self.choices.below(6)).rev() {
            let c = self.choices.pick(CHARACTERS);
            value.push(c);
            let must_escape = match c {
                '\n' | '\r' => !is_long,
                _ if quotes.starts_with(c) => {
                    !is_long || left == 0 || written.ends_with(&quotes[1..])
                }
                _ => c == '\\',
            };
            match self.choices.below(6) {
                5 => written += &format!("\\U{:08X}", u32::from(c)),
                _ if must_escape => written.extend(c.escape_default()),
                _ => written.push(c),
            }
        }
        self.token(&format!("{quotes}{written}{quotes}"));
        value
    }
}
