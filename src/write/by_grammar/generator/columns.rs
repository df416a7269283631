//! A header that names the predicates, and rows that have a cell under each name.

use hashbrown::HashMap;

use super::state::{Claim, Generator, NONE, Need, Source, Value};
use crate::graph::dictionary::Id;
use crate::write::by_grammar::draft::Reason;
use crate::write::by_grammar::plan::{Filter, HEADER, Slot, Triple};

/// A predicate gets a column for each value that one row has, up to so many.
const MAX_NAMESAKES: usize = 32;

impl<'g> Generator<'g> {
    /// For each term, the most statements for `triple` that one subject has with it as the predicate.
    fn widths(&self, triple: &Triple) -> Vec<usize> {
        let mut widths = vec![0; self.graph.terms() + 1];
        let mut counts = vec![(0, 0); widths.len()];
        for subject in 1..widths.len() as Id {
            for statement in self.index.about(subject).iter().copied() {
                if self.claims[statement as usize] == Claim::Free
                    && self.passes(&triple.filters, statement)
                {
                    let predicate = self.graph.get(statement)[1] as usize;
                    let (last, count) = counts[predicate];
                    counts[predicate] = (subject, if last == subject { count + 1 } else { 1 });
                    widths[predicate] = widths[predicate].max(counts[predicate].1);
                }
            }
        }
        for other in self.plan.branches.iter().flat_map(|branch| &branch.triples) {
            if let Filter::Id(predicate) = other.filters[1] {
                widths[predicate as usize] = 0;
            }
        }
        widths
    }

    /// Makes columns of the predicates that a row could have, in the order of the input.
    pub(super) fn find_columns(&mut self, triple: &'g Triple) {
        let (mut widths, mut columns) = (self.widths(triple), HashMap::new());
        for statement in self.index.all() {
            let (predicate, first) = (self.graph.get(statement)[1], self.header.entries.len());
            let width = std::mem::take(&mut widths[predicate as usize]).min(MAX_NAMESAKES);
            self.source = Source {
                statement: NONE,
                need: Need::Droppable,
            };
            if !(first..first + width)
                .all(|it| self.bind(&triple.terms[1], Value::Term(predicate), it))
            {
                self.header.entries.truncate(first);
            } else if width > 0 {
                columns.insert(predicate, first..first + width);
            }
        }
        self.columns = Some(columns);
    }

    /// Gives the cells a value, or none, for each column that the header has written.
    pub(super) fn search_cells(&mut self, number: usize, cells: Slot) {
        let triple = &self.branch().triples[number];
        let mut found = vec![NONE; self.header.next];
        let statements = self
            .index
            .with(0, self.id_of(&triple.terms[0], 0).unwrap_or(0));
        self.spend(found.len() + statements.len());
        for statement in statements.map(|position| self.index.at(position)) {
            let predicate = self.graph.get(statement)[1];
            if let Some(columns) = self.columns.as_ref().and_then(|it| it.get(&predicate))
                && self.claims[statement as usize] == Claim::Free
                && self.passes(&triple.filters, statement)
            {
                let mut places = found.get_mut(columns.clone()).into_iter().flatten();
                match places.find(|cell| **cell == NONE) {
                    Some(cell) => *cell = statement,
                    None => {
                        self.fail(Reason::Surplus, cells);
                        self.blame(statement);
                    }
                }
            }
        }
        let mut index = 0;
        for (column, statement) in found.into_iter().enumerate() {
            if self.header.entries[column].is_dropped {
                self.fail(Reason::Value, HEADER);
                self.blame(statement);
                continue;
            } else if statement == NONE || !self.take_statement(number, statement, index) {
                self.source = Source {
                    statement: NONE,
                    need: Need::Required,
                };
                self.push(cells, Value::Absent);
            }
            index += 1;
        }
    }
}
