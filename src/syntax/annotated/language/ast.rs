//! A grammar as it is written. Each `at` is an offset in its text.

use crate::syntax::annotated::functions::Function;

/// Ranges of characters, in order.
pub(crate) type Set = Vec<(char, char)>;

#[derive(Clone)]
pub(crate) struct Name {
    pub at: usize,
    pub text: String,
}

pub(crate) enum Statement {
    Prefix(Name, Name),
    Tokens(Vec<Name>),
    Ignore(Vec<Name>),
    /// Attributes that hold for all that is inside their element.
    Inherit(Vec<Name>),
    /// The namespace in which to write the elements that may have any.
    WriteNamespace(Name),
    Rule(Rule),
}

pub(crate) struct Rule {
    pub name: Name,
    pub branches: Vec<Branch>,
}

pub(crate) struct Branch {
    pub pattern: Pattern,
    pub annotations: Vec<Annotation>,
}

pub(crate) struct Pattern {
    pub at: usize,
    pub kind: Kind,
}

pub(crate) enum Kind {
    String(String),
    /// A string in any letter case.
    Caseless(String),
    Set(Set),
    Rule(String),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Optional(Box<Pattern>),
    /// Once or more.
    Repeated(Box<Pattern>),
    /// With the least number of times, and the most.
    Counted(Box<Pattern>, usize, Option<usize>),
    /// Parts in any order.
    Interleave(Vec<Member>),
    Label(String, Box<Pattern>),
    Element(Box<Element>),
    OtherElement,
    /// `~`. Once the input has matched up to here, later alternatives are not tried.
    Commit,
}

pub(crate) struct Member {
    pub pattern: Pattern,
    pub is_optional: bool,
    pub is_repeated: bool,
}

pub(crate) struct Element {
    /// `*` for any that the grammar does not name there, and `*:name` for any namespace.
    pub name: Name,
    pub attributes: Vec<Attribute>,
    pub content: Option<Pattern>,
}

pub(crate) struct Attribute {
    pub name: Name,
    /// It is labelled with the local name.
    pub value: Pattern,
    pub is_optional: bool,
}

/// What may follow the name in `xml(…)`.
pub(crate) enum Argument {
    Attribute(Attribute),
    Content(Pattern),
}

pub(crate) enum Annotation {
    Add([Term; 3]),
    New(Vec<Name>),
    Node(Term),
    Write(Name),
    Error(Name),
}

pub(crate) enum Term {
    Name(Name),
    PrefixedName(Name),
    Iri(Name),
    String(Name),
    Text(Name),
    BuiltIri(Vec<Term>),
    Join(Vec<Term>),
    List(Box<Term>),
    Typed(Box<[Term; 2]>),
    Tagged(Box<[Term; 2]>),
    Applied(Function, Box<Term>),
}

impl Branch {
    /// The term of its `@node`.
    pub fn node(&self) -> Option<&Term> {
        self.annotations
            .iter()
            .find_map(|annotation| match annotation {
                Annotation::Node(term) => Some(term),
                _ => None,
            })
    }

    /// The string of its `@write`.
    pub fn spelling(&self) -> Option<&Name> {
        self.annotations
            .iter()
            .find_map(|annotation| match annotation {
                Annotation::Write(text) => Some(text),
                _ => None,
            })
    }

    /// Whether it has an annotation that counts in reading.
    pub fn has_meaning(&self) -> bool {
        self.annotations
            .iter()
            .any(|annotation| !matches!(annotation, Annotation::Write(_)))
    }

    /// The names after its `@new`s.
    pub fn new_nodes(&self) -> impl Iterator<Item = &Name> {
        self.annotations
            .iter()
            .flat_map(|annotation| match annotation {
                Annotation::New(names) => &names[..],
                _ => &[],
            })
    }
}
