//! The statements that can make a difference to a query's answer.
//!
//! Those are the ones that a pattern could match, and a few witnesses. A path of length zero
//! between two variables matches any node of its graph, and `GRAPH ?g {}` matches any graph, so one
//! statement with each such node or graph is kept as well. A witness is a real statement, so it
//! cannot make an answer wrong.

use std::fmt;

use hashbrown::HashSet;
use oxrdf::{GraphNameRef, NamedNode, QuadRef, Term};

use super::algebra::{Expression, Group, Node, Path, Select, Slots, Step};
use super::parsed::{Form, Parsed};

#[derive(Default)]
pub(super) struct StatementFilter {
    patterns: Vec<Pattern>,
    known: HashSet<Pattern>,
    /// Every node of these graphs.
    nodes: Vec<Graphs>,
    graphs: Vec<Graphs>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pattern {
    subjects: Subjects,
    predicates: Predicates,
    object: Option<Term>,
    graphs: Graphs,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Subjects {
    All,
    Blank,
    Only(Term),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Predicates {
    Only(NamedNode),
    AllBut(Vec<NamedNode>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Graphs {
    Default,
    Only(Term),
    Named,
}

impl Graphs {
    #[inline]
    fn contain(&self, name: GraphNameRef<'_>) -> bool {
        match self {
            Self::Default => name.is_default_graph(),
            Self::Only(only) => {
                matches!(name, GraphNameRef::NamedNode(name) if only.as_ref() == name.into())
            }
            Self::Named => !name.is_default_graph(),
        }
    }
}

impl Pattern {
    #[inline]
    fn matches(&self, quad: QuadRef<'_>) -> bool {
        let has_predicate = match &self.predicates {
            Predicates::Only(only) => *only == quad.predicate,
            Predicates::AllBut(excluded) => {
                excluded.iter().all(|excluded| *excluded != quad.predicate)
            }
        };
        if !has_predicate || !self.graphs.contain(quad.graph_name) {
            return false;
        }
        let has_subject = match &self.subjects {
            Subjects::All => true,
            Subjects::Blank => quad.subject.is_blank_node(),
            Subjects::Only(only) => only.as_ref() == quad.subject.into(),
        };
        has_subject
            && self
                .object
                .as_ref()
                .is_none_or(|only| only.as_ref() == quad.object)
    }
}

fn add<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl StatementFilter {
    pub fn of(query: &Parsed) -> Self {
        let mut filter = Self::default();
        filter.add_select(&query.select, &Graphs::Default);
        if query.form == Form::Describe {
            let subjects = match query.select.projection[..] {
                [] => query
                    .described
                    .iter()
                    .cloned()
                    .map(Subjects::Only)
                    .chain([Subjects::Blank])
                    .collect(),
                _ => vec![Subjects::All],
            };
            for subjects in subjects {
                filter.add_pattern(
                    subjects,
                    Predicates::AllBut(Vec::new()),
                    None,
                    &Graphs::Default,
                );
            }
        }
        filter
    }

    fn add_select(&mut self, select: &Select, graphs: &Graphs) {
        self.add_group(&select.pattern, graphs);
        self.add_expressions(select.all_expressions(), graphs);
    }

    fn add_expressions<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expression>,
        graphs: &Graphs,
    ) {
        for group in expressions.into_iter().flat_map(Expression::patterns) {
            self.add_group(group, graphs);
        }
    }

    fn add_group(&mut self, group: &Group, graphs: &Graphs) {
        self.add_expressions(&group.filters, graphs);
        let in_statements: Slots = group
            .steps
            .iter()
            .flat_map(|step| match step {
                Step::Triple([subject, _, object]) => [subject.slot(), object.slot()],
                _ => [None; 2],
            })
            .flatten()
            .collect();
        for step in &group.steps {
            match step {
                Step::Triple(nodes) => self.add_triple(nodes, graphs),
                Step::Path(path) => {
                    let is_free =
                        |end: &Node| end.slot().is_some_and(|s| !in_statements.contains(&s));
                    self.add_path(&path.path, graphs);
                    if path.path.may_be_empty() && is_free(&path.subject) && is_free(&path.object) {
                        add(&mut self.nodes, graphs.clone());
                    }
                }
                Step::Union(branches) => {
                    for branch in branches {
                        self.add_group(branch, graphs);
                    }
                }
                Step::Graph(name, group) => {
                    let graphs = name.constant().cloned().map_or(Graphs::Named, Graphs::Only);
                    self.add_group(group, &graphs);
                    if !group
                        .steps
                        .iter()
                        .any(|step| matches!(step, Step::Triple(_)))
                    {
                        add(&mut self.graphs, graphs);
                    }
                }
                Step::Subquery(select, _) => self.add_select(select, graphs),
                Step::Optional(group, conditions) => {
                    self.add_group(group, graphs);
                    self.add_expressions(conditions, graphs);
                }
                Step::Minus(group) | Step::Lateral(group) => self.add_group(group, graphs),
                Step::Bind(_, expression) => self.add_expressions([expression], graphs),
                Step::TripleTerm(..) | Step::Values(_) => {}
            }
        }
    }

    fn add_triple(&mut self, nodes: &[Node; 3], graphs: &Graphs) {
        let [subject, predicate, object] = nodes.each_ref().map(|node| node.constant().cloned());
        let predicates = match predicate {
            Some(Term::NamedNode(predicate)) => Predicates::Only(predicate),
            _ => Predicates::AllBut(Vec::new()),
        };
        self.add_pattern(
            subject.map_or(Subjects::All, Subjects::Only),
            predicates,
            object,
            graphs,
        );
    }

    fn add_path(&mut self, path: &Path, graphs: &Graphs) {
        let predicates = match path {
            Path::Link(predicate) => Predicates::Only(predicate.clone()),
            Path::Negated(excluded) => Predicates::AllBut(excluded.clone()),
            Path::Inverse(path) | Path::Repeat { path, .. } => return self.add_path(path, graphs),
            Path::Sequence(paths) | Path::Alternative(paths) => {
                for path in paths {
                    self.add_path(path, graphs);
                }
                return;
            }
        };
        self.add_pattern(Subjects::All, predicates, None, graphs);
    }

    fn add_pattern(
        &mut self,
        subjects: Subjects,
        predicates: Predicates,
        object: Option<Term>,
        graphs: &Graphs,
    ) {
        let pattern = Pattern {
            subjects,
            predicates,
            object,
            graphs: graphs.clone(),
        };
        if self.known.insert(pattern.clone()) {
            self.patterns.push(pattern);
        }
    }

    #[inline]
    pub fn matches(&self, quad: QuadRef<'_>) -> bool {
        self.patterns.iter().any(|pattern| pattern.matches(quad))
    }

    pub fn wants_nodes(&self, graph: GraphNameRef<'_>) -> bool {
        self.nodes.iter().any(|graphs| graphs.contain(graph))
    }

    pub fn wants_graph(&self, graph: GraphNameRef<'_>) -> bool {
        self.graphs.iter().any(|graphs| graphs.contain(graph))
    }

    /// How many of the patterns are for the default graph, and how many for named ones.
    pub fn count_graphs(&self) -> (usize, usize) {
        let is_default = |pattern: &&Pattern| pattern.graphs == Graphs::Default;
        let default = self.patterns.iter().filter(is_default).count();
        (default, self.patterns.len() - default + self.graphs.len())
    }
}

impl fmt::Display for Graphs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Default => f.write_str("the default graph"),
            Self::Only(name) => write!(f, "the graph {name}"),
            Self::Named => f.write_str("each named graph"),
        }
    }
}

impl fmt::Display for StatementFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Pattern {
            subjects,
            predicates,
            object,
            graphs,
        } in &self.patterns
        {
            let predicates = match predicates {
                Predicates::Only(only) => only.to_string(),
                Predicates::AllBut(excluded) if excluded.is_empty() => "?".into(),
                Predicates::AllBut(excluded) => format!(
                    "!({})",
                    excluded
                        .iter()
                        .map(NamedNode::to_string)
                        .collect::<Vec<_>>()
                        .join("|")
                ),
            };
            let subjects = match subjects {
                Subjects::All => "?".into(),
                Subjects::Blank => "[]".into(),
                Subjects::Only(only) => only.to_string(),
            };
            let object = object.as_ref().map_or("?".into(), Term::to_string);
            writeln!(
                f,
                "  the statements {subjects} {predicates} {object} in {graphs}"
            )?;
        }
        for graphs in &self.nodes {
            writeln!(
                f,
                "  one statement with each node in {graphs}, for a path of length zero"
            )?;
        }
        for graphs in &self.graphs {
            writeln!(f, "  one statement of {graphs}")?;
        }
        if self.patterns.is_empty() && self.graphs.is_empty() {
            writeln!(f, "  no statement")?;
        }
        Ok(())
    }
}
