//! Reads a draft back, and finds the statements for which that does not give what it should.

use std::ops::{ControlFlow, Range};

use oxrdf::{QuadRef, TermRef};

use super::{Draft, Index, Statement};
use crate::graph::dictionary::Id;
use crate::{Grammar, Limit, Locator, Parser, Sink};

const CHUNK_SIZE: usize = 4096;

/// Reading starts again after each faulty record, with what comes before the first. This bounds
/// those repeats, as a multiple of the whole.
const MAX_REPEATS: usize = 32;

/// Compares what is read with what is expected, one statement after the other.
struct Checker<'d> {
    index: &'d Index<'d>,
    expected: &'d [Statement],
    next: usize,
    /// The statements of the records that are passed over.
    gap: Range<usize>,
    /// The blank nodes of the graph, by the numbers of those that were read, and the reverse.
    nodes: Vec<Id>,
    numbers: &'d mut [u32],
    /// Something else was read in place of the next statement.
    is_misread: bool,
}

impl Checker<'_> {
    fn is_same(&mut self, read: TermRef<'_>, id: Id) -> bool {
        if let TermRef::BlankNode(read) = read {
            let digits = read
                .as_str()
                .bytes()
                .skip_while(|&byte| byte != b'_')
                .skip(1);
            let number = digits.fold(0, |number, digit| number * 10 + usize::from(digit - b'0'));
            if self.nodes.len() <= number {
                self.nodes.resize(number + 1, 0);
            }
            if self.nodes[number] == 0 && self.index.is_blank(id) {
                let known = &mut self.numbers[id as usize];
                if self.nodes.get(*known as usize) != Some(&id) {
                    self.nodes[number] = id;
                    *known = number as u32;
                }
            }
            return self.nodes[number] == id;
        }
        match (read, self.index.graph.term(id)) {
            (TermRef::Literal(read), TermRef::Literal(own)) if let Some(tag) = own.language() => {
                (read.value(), read.datatype()) == (own.value(), own.datatype())
                    && read
                        .language()
                        .is_some_and(|it| it.eq_ignore_ascii_case(tag))
            }
            (read, own) => read == own,
        }
    }

    fn position(&mut self) -> usize {
        if self.next == self.gap.start {
            self.next = self.gap.end;
        }
        self.next
    }
}

impl Sink for Checker<'_> {
    fn quad(&mut self, quad: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        let read = [quad.subject.into(), quad.predicate.into(), quad.object];
        let ids = self
            .expected
            .get(self.position())
            .map(|&it| self.index.graph.get(it));
        if ids.is_some_and(|ids| (0..3).all(|place| self.is_same(read[place], ids[place]))) {
            self.next += 1;
            return ControlFlow::Continue(());
        }
        self.is_misread = true;
        ControlFlow::Break(())
    }
}

/// Where reading went wrong.
struct Mismatch {
    /// The first expected statement that was not read.
    statement: usize,
    offset: usize,
    is_misread: bool,
}

/// `None` if the draft reads back as it should. Otherwise the statements to do without, which may be
/// none if there is no telling. With `is_coarse` they are whole records.
pub(super) fn culprits(
    grammar: &Grammar,
    index: &Index<'_>,
    draft: &Draft,
    is_coarse: bool,
) -> Option<Vec<Statement>> {
    let records = &draft.records;
    let mut numbers = vec![0; index.graph.terms() + 1];
    let mut mismatch = read(grammar, index, draft, 0, &mut numbers)?;
    let is_one_run = records
        .windows(2)
        .all(|pair| pair[0].text.end == pair[1].text.start);
    let (mut culprits, mut repeated, mut first) = (Vec::new(), 0, 0);
    loop {
        let by_statement = records.partition_point(|it| it.expected.end <= mismatch.statement);
        let by_offset = records.partition_point(|it| it.text.end <= mismatch.offset);
        let has_statement = |it: &usize| {
            records
                .get(*it)
                .is_some_and(|it| it.expected.contains(&mismatch.statement))
        };
        let has_offset = |it: &usize| {
            records
                .get(*it)
                .is_some_and(|it| it.text.contains(&mismatch.offset))
        };
        let record = Some(by_statement)
            .filter(has_statement)
            .filter(|&it| it <= by_offset)
            .or(Some(by_offset).filter(has_offset))
            .filter(|&record| record >= first);
        match record {
            Some(record) if is_coarse || !mismatch.is_misread || !has_statement(&record) => {
                culprits.extend(&draft.sources[records[record].sources.clone()]);
            }
            // Without some records, what comes after the last may rightly differ.
            None if first > 0 => return Some(culprits),
            _ => {
                if let Some(&statement) = draft.expected.get(mismatch.statement) {
                    culprits.push(statement);
                }
            }
        }
        first = record.map_or(records.len(), |record| record + 1);
        if first >= records.len() || !is_one_run || repeated > MAX_REPEATS * draft.text.len() {
            return Some(culprits);
        }
        repeated += records[0].text.start;
        match read(grammar, index, draft, first, &mut numbers) {
            Some(next) => mismatch = next,
            None => return Some(culprits),
        }
    }
}

/// Reads the draft without the records before the `first`.
fn read(
    grammar: &Grammar,
    index: &Index<'_>,
    draft: &Draft,
    first: usize,
    numbers: &mut [u32],
) -> Option<Mismatch> {
    let (records, text) = (&draft.records, draft.text.as_bytes());
    let (gap, cut) = match (records.first(), records.get(first)) {
        (Some(a), Some(b)) => (
            a.expected.start..b.expected.start,
            a.text.start..b.text.start,
        ),
        _ => (0..0, 0..0),
    };
    let checker = Checker {
        index,
        expected: &draft.expected,
        next: 0,
        gap,
        nodes: Vec::new(),
        numbers,
        is_misread: false,
    };
    let mut builder = Parser::builder(None);
    for limit in [Limit::TokenSize, Limit::HeldSize, Limit::Depth] {
        builder = builder.limit(limit, usize::MAX);
    }
    let mut parser = builder
        .blank_node_scope(0)
        .grammar(grammar)
        .build_with_sink(checker);
    let (mut outcome, mut fed) = (parser.feed(&text[..cut.start]), cut.end);
    let mut is_stuck = false;
    while outcome.is_ok() && fed < text.len() && !is_stuck {
        let end = text.len().min(fed + CHUNK_SIZE);
        outcome = parser.feed(&text[fed..end]);
        fed = end;
        // A value that does not end where it should may swallow all that follows.
        let next = parser.sink_mut().position();
        let after = records.partition_point(|it| it.expected.end <= next) + 1;
        is_stuck = records
            .get(after)
            .is_some_and(|it| it.text.end + 2 * CHUNK_SIZE < fed)
            && records[after - 1].expected.contains(&next);
    }
    let outcome = outcome.and_then(|()| if is_stuck { Ok(()) } else { parser.finish() });
    let checker = parser.sink_mut();
    let offset = outcome
        .as_ref()
        .err()
        .map(|error| error.position().byte() as usize);
    if outcome.is_ok() && checker.position() >= draft.expected.len() {
        return None;
    }
    Some(Mismatch {
        statement: checker.position(),
        offset: offset.map_or(fed, |it| if it < cut.start { it } else { it + cut.len() }),
        is_misread: checker.is_misread,
    })
}
