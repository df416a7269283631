//! The statements that can make a difference to a query's answer.
//!
//! Those are the ones that a pattern could match, and a few witnesses. A path of length zero
//! between two variables matches any node of its graph, and `GRAPH ?g {}` matches any graph, so one
//! statement with each such node or graph is kept as well. A witness is a real statement, so it
//! cannot make an answer wrong.

use std::fmt;

use hashbrown::HashSet;
use oxrdf::{GraphNameRef, NamedNode, QuadRef, Term};

use super::algebra::{Expression, Group, Node, Path, Select, Slot, Slots, Step};
use super::narrowing::{Check, InForce, Tests};
use super::parsed::{Form, Parsed};

#[derive(Default)]
pub(super) struct StatementFilter {
    patterns: Vec<Pattern>,
    known: HashSet<Pattern>,
    /// Whether a pattern matches every statement of the default graph.
    takes_default_graph: bool,
    /// Every node of these graphs.
    nodes: Vec<Graphs>,
    graphs: Vec<Graphs>,
    /// `None` unless it is narrowed.
    tests: Option<Tests>,
}

/// The graphs that a part of the query looks at.
struct Source {
    graphs: Graphs,
    /// What their names must pass.
    checks: Vec<Check>,
}

const DEFAULT: &Source = &Source {
    graphs: Graphs::Default,
    checks: Vec::new(),
};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pattern {
    subjects: Subjects,
    predicates: Predicates,
    object: Option<Term>,
    graphs: Graphs,
    checks: Vec<Check>,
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
    /// Looks only at the constants of patterns.
    pub fn of(query: &Parsed) -> Self {
        Self::new(query, None)
    }

    /// Also leaves out what filters and VALUES rule out.
    pub fn narrowed(query: &Parsed) -> Self {
        Self::new(query, Some(Tests::new(query)))
    }

    fn new(query: &Parsed, tests: Option<Tests>) -> Self {
        let mut filter = Self {
            tests,
            ..Self::default()
        };
        filter.add_select(&query.select, DEFAULT);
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
                    DEFAULT,
                    Vec::new(),
                );
            }
        }
        filter
    }

    fn add_select(&mut self, select: &Select, source: &Source) {
        self.add_group(&select.pattern, source, InForce::new());
        self.add_expressions(select.all_expressions(), source, &[]);
    }

    fn add_expressions<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expression>,
        source: &Source,
        in_force: &[usize],
    ) {
        for group in expressions.into_iter().flat_map(Expression::patterns) {
            self.add_group(group, source, in_force.to_vec());
        }
    }

    fn add_group(&mut self, group: &Group, source: &Source, mut in_force: InForce) {
        if let Some(tests) = &mut self.tests {
            for step in &group.steps {
                if let Step::Values(values) = step {
                    tests.add_values(values, &mut in_force);
                }
            }
            tests.add_filters(&group.filters, &mut in_force);
        }
        let in_filters = self.within(&in_force, &group.scope.certain);
        self.add_expressions(&group.filters, source, &in_filters);
        let in_statements: Slots = group
            .steps
            .iter()
            .flat_map(|step| match step {
                Step::Triple([subject, _, object]) => [subject.slot(), object.slot()],
                _ => [None; 2],
            })
            .flatten()
            .collect();
        let mut certain = Slots::new();
        for step in &group.steps {
            // The lack of a match makes a solution in OPTIONAL, MINUS and EXISTS. So a test holds
            // there only if the left side has its variables, and fails it as well.
            let in_step = if step.commutes() {
                in_force.clone()
            } else {
                self.within(&in_force, &certain)
            };
            self.add_step(step, source, in_step, &in_statements);
            if !in_force.is_empty() {
                certain.extend(step.scope().certain);
            }
        }
    }

    fn add_step(
        &mut self,
        step: &Step,
        source: &Source,
        mut in_force: InForce,
        in_statements: &Slots,
    ) {
        match step {
            Step::Triple(nodes) => self.add_triple(nodes, source, &in_force),
            Step::Path(path) => {
                let is_free = |end: &Node| end.slot().is_some_and(|s| !in_statements.contains(&s));
                self.add_path(&path.path, source);
                if path.path.may_be_empty() && is_free(&path.subject) && is_free(&path.object) {
                    add(&mut self.nodes, source.graphs.clone());
                }
            }
            Step::Union(branches) => {
                for branch in branches {
                    self.add_group(branch, source, in_force.clone());
                }
            }
            Step::Graph(name, group) => self.add_graph(name, group, in_force),
            Step::Subquery(select, _) => self.add_select(select, source),
            Step::Optional(group, conditions) => {
                let in_conditions = in_force.clone();
                if let Some(tests) = &mut self.tests {
                    tests.add_filters(conditions, &mut in_force);
                }
                self.add_group(group, source, in_force);
                self.add_expressions(conditions, source, &in_conditions);
            }
            Step::Minus(group) | Step::Lateral(group) => self.add_group(group, source, in_force),
            Step::Bind(_, expression) => self.add_expressions([expression], source, &in_force),
            Step::TripleTerm(..) | Step::Values(_) => {}
        }
    }

    fn add_graph(&mut self, name: &Node, group: &Group, in_force: InForce) {
        let source = Source {
            graphs: name.constant().cloned().map_or(Graphs::Named, Graphs::Only),
            checks: self.checks(&in_force, [None, None, None, name.slot()]),
        };
        self.add_group(group, &source, in_force);
        let is_triple = |step: &Step| matches!(step, Step::Triple(_));
        if !group.steps.iter().any(is_triple) {
            add(&mut self.graphs, source.graphs);
        }
    }

    fn within(&self, in_force: &[usize], slots: &Slots) -> InForce {
        let tests = self.tests.as_ref();
        tests.map_or(InForce::new(), |tests| tests.within(in_force, slots))
    }

    fn checks(&self, in_force: &[usize], slots: [Option<Slot>; 4]) -> Vec<Check> {
        let tests = self.tests.as_ref();
        tests.map_or(Vec::new(), |tests| tests.checks(in_force, slots))
    }

    fn add_triple(&mut self, nodes: &[Node; 3], source: &Source, in_force: &[usize]) {
        let [s, p, o] = nodes.each_ref().map(Node::slot);
        let checks = self.checks(in_force, [s, p, o, None]);
        let [subject, predicate, object] = nodes.each_ref().map(|node| node.constant().cloned());
        let predicates = match predicate {
            Some(Term::NamedNode(predicate)) => Predicates::Only(predicate),
            _ => Predicates::AllBut(Vec::new()),
        };
        let subjects = subject.map_or(Subjects::All, Subjects::Only);
        self.add_pattern(subjects, predicates, object, source, checks);
    }

    fn add_path(&mut self, path: &Path, source: &Source) {
        let predicates = match path {
            Path::Link(predicate) => Predicates::Only(predicate.clone()),
            Path::Negated(excluded) => Predicates::AllBut(excluded.clone()),
            Path::Inverse(path) | Path::Repeat { path, .. } => return self.add_path(path, source),
            Path::Sequence(paths) | Path::Alternative(paths) => {
                for path in paths {
                    self.add_path(path, source);
                }
                return;
            }
        };
        self.add_pattern(Subjects::All, predicates, None, source, Vec::new());
    }

    fn add_pattern(
        &mut self,
        subjects: Subjects,
        predicates: Predicates,
        object: Option<Term>,
        source: &Source,
        mut checks: Vec<Check>,
    ) {
        checks.extend_from_slice(&source.checks);
        let pattern = Pattern {
            subjects,
            predicates,
            object,
            graphs: source.graphs.clone(),
            checks,
        };
        self.takes_default_graph |= pattern
            == Pattern {
                subjects: Subjects::All,
                predicates: Predicates::AllBut(Vec::new()),
                object: None,
                graphs: Graphs::Default,
                checks: Vec::new(),
            };
        if self.known.insert(pattern.clone()) {
            self.patterns.push(pattern);
        }
    }

    #[inline]
    pub fn matches(&self, quad: QuadRef<'_>) -> bool {
        if self.takes_default_graph && quad.graph_name.is_default_graph() {
            return true;
        }
        let passes = |check| self.tests.as_ref().is_none_or(|t| t.allow(check, quad));
        self.patterns
            .iter()
            .any(|pattern| pattern.matches(quad) && pattern.checks.iter().all(passes))
    }

    #[inline]
    pub fn wants_witnesses(&self, graph: GraphNameRef<'_>) -> bool {
        self.wants_nodes(graph) || self.wants_graph(graph)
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
            checks,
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
            if let Some(tests) = &self.tests {
                for check in checks {
                    writeln!(f, "    if {}", tests.describe(check))?;
                }
            }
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
