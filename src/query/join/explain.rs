//! The plan of a query over kept statements, for a person. The data's counts may change the order.

use super::order::{Choice, Equality, order};
use crate::query::algebra::{Expression, Group, Node, Select, Slot, Slots, Step};
use crate::query::parsed::Parsed;
use crate::query::statement_filter::StatementFilter;

const WARNING: &str = "warning: a cross product pairs every solution so far with every solution \
    of a step. Join them by a variable, or by = in a FILTER\n";

pub(in crate::query) fn explain(query: &Parsed, how: &str) -> String {
    let filter = StatementFilter::narrowed(query);
    let mut plan = Plan {
        query,
        text: String::new(),
        depth: 0,
        has_cross_product: false,
    };
    plan.select(&query.select);
    let mut text = format!("{how}\n{filter}");
    if !plan.text.is_empty() {
        text += "in these steps, whose order the data may change\n";
        text += &plan.text;
    }
    if plan.has_cross_product {
        text += WARNING;
    }
    text
}

struct Plan<'q> {
    query: &'q Parsed,
    text: String,
    depth: usize,
    has_cross_product: bool,
}

impl Plan<'_> {
    fn line(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "  ".repeat(self.depth));
    }

    fn variable(&self, slot: Slot) -> String {
        let name = self.query.name(slot);
        name.map_or(format!("_:b{slot}"), ToString::to_string)
    }

    fn variables<'s>(&self, slots: impl IntoIterator<Item = &'s Slot>) -> String {
        let names: Vec<_> = slots.into_iter().map(|&s| self.variable(s)).collect();
        names.join(" ")
    }

    fn node(&self, node: &Node) -> String {
        match node {
            Node::Variable(slot) => self.variable(*slot),
            Node::Constant(term) => term.to_string(),
        }
    }

    fn select(&mut self, select: &Select) {
        self.group(&select.pattern, &[], &Slots::new(), false);
        self.depth += 1;
        self.patterns(select.all_expressions(), &select.pattern.scope.possible);
        self.depth -= 1;
    }

    /// `outer` are the variables that may have a value. A group that `is_repeated` is searched anew
    /// for each of those solutions, even if it shares no variable with them.
    fn group(
        &mut self,
        group: &Group,
        conditions: &[Expression],
        outer: &Slots,
        is_repeated: bool,
    ) {
        self.depth += 1;
        let bound = outer & &group.scope.possible;
        let mut is_unguided = is_repeated && bound.is_empty() && !outer.is_empty();
        // A nested group may yet find a join of its own.
        is_unguided &= matches!(group.steps[..], [Step::Triple(_) | Step::Path(_), ..]);
        let mut seen = outer & &group.scope.mentioned;
        for choice in order(group, conditions, &bound, None) {
            let is_plain = matches!(choice, Choice::Step(_)) && !is_unguided;
            if let Choice::HashJoin(_, equalities) = &choice {
                self.hash_join(equalities);
            } else if !is_plain {
                self.line("cross product with");
                self.has_cross_product = true;
            }
            self.depth += usize::from(!is_plain);
            for &index in choice.steps() {
                self.step(&group.steps[index], &seen);
                seen.extend(group.steps[index].scope().possible);
            }
            self.depth -= usize::from(!is_plain);
            is_unguided = false;
        }
        for filter in group.filters.iter().chain(conditions) {
            self.line(format!("filter {}", self.variables(&filter.variables())).trim_end());
            self.depth += 1;
            self.patterns([filter], &seen);
            self.depth -= 1;
        }
        self.depth -= 1;
    }

    fn hash_join(&mut self, equalities: &[Equality<'_>]) {
        let describe = |Equality { key, sought }: &Equality<'_>| {
            let [sought, key] = [sought, key].map(|side| self.variables(&side.variables));
            format!("from {sought} to {key}")
        };
        let ways: Vec<_> = equalities.iter().map(describe).collect();
        self.line(&format!("hash join {}, with", ways.join(" and ")));
    }

    fn patterns<'e>(&mut self, within: impl IntoIterator<Item = &'e Expression>, outer: &Slots) {
        for group in within.into_iter().flat_map(Expression::patterns) {
            self.line("exists");
            self.group(group, &[], &(outer & &group.scope.mentioned), true);
        }
    }

    fn step(&mut self, step: &Step, outer: &Slots) {
        self.line(&self.heading(step));
        match step {
            Step::Union(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    if index > 0 {
                        self.line("union");
                    }
                    self.group(branch, &[], outer, false);
                }
            }
            Step::Graph(_, group) | Step::Minus(group) | Step::Lateral(group) => {
                self.group(group, &[], outer, false);
            }
            Step::Optional(group, conditions) => self.group(group, conditions, outer, true),
            Step::Subquery(select, _) => self.select(select),
            Step::Bind(_, expression) => {
                self.depth += 1;
                self.patterns([expression], outer);
                self.depth -= 1;
            }
            Step::Triple(_) | Step::TripleTerm(..) | Step::Path(_) | Step::Values(_) => {}
        }
    }

    fn heading(&self, step: &Step) -> String {
        let triple = |nodes: &[Node; 3]| nodes.each_ref().map(|node| self.node(node)).join(" ");
        match step {
            Step::Triple(nodes) => format!("match {}", triple(nodes)),
            Step::TripleTerm(whole, nodes) => {
                format!(
                    "match {} as <<( {} )>>",
                    self.variable(*whole),
                    triple(nodes)
                )
            }
            Step::Path(path) => {
                let (subject, object) = (self.node(&path.subject), self.node(&path.object));
                format!("follow a path between {subject} and {object}")
            }
            Step::Union(_) => "group".into(),
            Step::Graph(name, _) => format!("graph {}", self.node(name)),
            Step::Values(values) => format!("values {}", self.variables(&values.slots)),
            Step::Subquery(_, slots) => format!("select {}", self.variables(slots)),
            Step::Optional(..) => "optional".into(),
            Step::Minus(_) => "minus".into(),
            Step::Lateral(_) => "lateral".into(),
            Step::Bind(slot, _) => format!("bind {}", self.variable(*slot)),
        }
    }
}
