//! Rows of four numbers, and the runs of them that have given columns.

use std::sync::OnceLock;

use crate::graph::dictionary::Id;

/// Subject, predicate, object and graph.
pub(crate) type Row = [Id; 4];

/// The orders of the columns. Any choice among subject, predicate and object leads one of them.
const ORDERS: [[usize; 4]; 4] = [[0, 1, 2, 3], [1, 2, 0, 3], [2, 0, 1, 3], [3, 0, 1, 2]];
const BY_GRAPH: usize = 3;

#[derive(Default)]
pub(crate) struct Index {
    /// After [`sort`](Self::sort), a set in the first of the [`ORDERS`].
    rows: Vec<Row>,
    /// The other orders, each made when it is first needed.
    others: [OnceLock<Vec<Row>>; 3],
}

impl Index {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The bytes in use, and those that the other orders may come to take.
    pub fn size(&self) -> usize {
        size_of_val(&self.rows[..]) * ORDERS.len()
    }

    /// Repeats are dropped before the rows would need more room.
    pub fn insert(&mut self, row: Row) {
        if self.rows.len() == self.rows.capacity() {
            self.sort();
            self.rows.reserve(self.rows.len());
        }
        self.rows.push(row);
    }

    pub fn sort(&mut self) {
        self.rows.sort_unstable();
        self.rows.dedup();
    }

    /// A slice that holds every row with the `bound` columns, and maybe others.
    pub fn candidates(&self, bound: [Option<Id>; 4]) -> &[Row] {
        let best = (0..BY_GRAPH)
            .rev()
            .max_by_key(|&order| leading(order, bound));
        let rows = self.run(best.unwrap_or(0), bound);
        // Most statements are in the default graph, or else a query does not look there.
        if rows.len() > 16 && bound[3].is_some_and(|graph| graph != 0) {
            let in_graph = self.run(BY_GRAPH, bound);
            return if in_graph.len() < rows.len() {
                in_graph
            } else {
                rows
            };
        }
        rows
    }

    fn run(&self, order: usize, bound: [Option<Id>; 4]) -> &[Row] {
        let (columns, length) = (ORDERS[order], leading(order, bound));
        let key = |row: &Row| {
            columns
                .iter()
                .fold(0, |key, &c| key << 32 | u128::from(row[c]))
        };
        let rows = order.checked_sub(1).map_or(&self.rows, |other| {
            self.others[other].get_or_init(|| {
                let mut rows = self.rows.clone();
                rows.sort_unstable_by_key(key);
                rows
            })
        });
        if length == 0 {
            return rows;
        }
        let head = |row: &Row| key(row) >> (32 * (4 - length));
        let wanted = head(&bound.map(Option::unwrap_or_default));
        let rows = &rows[rows.partition_point(|row| head(row) < wanted)..];
        // Runs are mostly short, so their end is sought from their start.
        let mut reach = 4;
        while rows.get(reach).is_some_and(|row| head(row) == wanted) {
            reach *= 4;
        }
        &rows[..rows[..reach.min(rows.len())].partition_point(|row| head(row) == wanted)]
    }

    pub fn matching(&self, bound: [Option<Id>; 4]) -> impl Iterator<Item = &Row> {
        self.candidates(bound)
            .iter()
            .filter(move |row| fits(row, bound))
    }
}

fn leading(order: usize, bound: [Option<Id>; 4]) -> usize {
    ORDERS[order]
        .iter()
        .map_while(|&column| bound[column])
        .count()
}

#[inline]
pub(crate) fn fits(row: &Row, bound: [Option<Id>; 4]) -> bool {
    bound
        .iter()
        .zip(row)
        .all(|(bound, id)| bound.is_none_or(|bound| bound == *id))
}
