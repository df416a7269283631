//! Graphs that are built to be costly, and ordinary ones that are only large.

use rdfpush::oxrdf::Quad;
use rdfpush::{Code, Diff, Format, Resources, Severity};

use super::{link, rings};
use crate::fixture::turtle;
use crate::stability::{canonical, changes, pretty, quads, text};

/// The default takes too long in a debug build.
const LITTLE_WORK: u64 = 10_000;

const HINT: Option<&str> = Some("raise max_canonical_work()");

/// Links each pair of `count` nodes that `are_linked`, from the node `first` on.
fn graph(first: usize, count: usize, are_linked: impl Fn(usize, usize) -> bool) -> Vec<String> {
    let pairs = (0..count).flat_map(|a| (0..count).map(move |b| (a, b)));
    let pairs = pairs.filter(|&(a, b)| a != b && are_linked(a, b));
    pairs.map(|(a, b)| link(first + a, first + b)).collect()
}

fn clique(first: usize, count: usize) -> Vec<String> {
    graph(first, count, |_, _| true)
}

fn grid(side: usize) -> Vec<String> {
    let distance =
        |a: usize, b: usize| (a / side).abs_diff(b / side) + (a % side).abs_diff(b % side);
    graph(0, side * side, |a, b| distance(a, b) == 1)
}

/// A rook's moves on a board.
fn rook(side: usize) -> Vec<String> {
    graph(0, side * side, |a, b| {
        a / side == b / side || a % side == b % side
    })
}

/// Shrikhande's graph, which refinement cannot tell from `rook(4)` even once a node is fixed.
fn shrikhande() -> Vec<String> {
    graph(0, 16, |a, b| {
        let step = ((4 + a / 4 - b / 4) % 4, (4 + a % 4 - b % 4) % 4);
        [(0, 1), (0, 3), (1, 0), (3, 0), (1, 1), (3, 3)].contains(&step)
    })
}

/// Checks that pretty output and a diff see past the order of the statements.
fn assert_stable(dataset: &[Quad], max_work: u64) {
    let mut reordered = dataset.to_vec();
    reordered.rotate_left(dataset.len() / 3);
    reordered.reverse();
    let builder = pretty(Format::TriG).max_canonical_work(max_work);
    assert!(text(builder.clone(), dataset).unwrap() == text(builder, &reordered).unwrap());
    assert_eq!(changes(dataset, &reordered), []);
}

#[test]
fn the_canonical_form_of_a_costly_graph_is_refused() {
    let many = (0..30).flat_map(|n| clique(n * 5, 5)).collect();
    for lines in [clique(0, 14), grid(9), many, rings(&[400])] {
        let builder = canonical().max_canonical_work(LITTLE_WORK);
        let error = text(builder, &quads(&lines)).unwrap_err();
        assert_eq!((error.code(), error.hint()), (Code::LimitExceeded, HINT));
    }
}

#[test]
fn more_work_gives_the_canonical_form() {
    let dataset = quads(&clique(0, 5));
    let error = text(canonical().max_canonical_work(0), &dataset).unwrap_err();
    assert_eq!(error.hint(), HINT);
    assert_eq!(text(canonical(), &dataset).unwrap().lines().count(), 20);
}

#[test]
fn symmetric_graphs_have_stable_text() {
    let mut on_a_hub = rings(&[3, 6, 3, 4, 6, 3, 2, 4].repeat(5));
    on_a_hub.extend((0..on_a_hub.len()).map(|node| link(1000, node)));
    for lines in [
        clique(0, 14),
        grid(9),
        rook(4),
        shrikhande(),
        on_a_hub,
        rings(&[2000]),
    ] {
        assert_stable(&quads(&lines), 200_000);
    }
    assert_ne!(changes(&quads(&rook(4)), &quads(&shrikhande())), []);
}

#[test]
fn with_too_little_work_pretty_output_is_whole_and_has_a_warning() {
    let dataset = quads(&rook(4));
    let mut writer = pretty(Format::Turtle).max_canonical_work(0).build();
    for quad in &dataset {
        writer.write(quad).unwrap();
    }
    writer.finish().unwrap();
    let warning = writer.warning().unwrap();
    assert_eq!(warning.severity(), Severity::Warning);
    assert_eq!(
        (warning.code(), warning.hint()),
        (Code::UnstableOutput, HINT)
    );
    let written = turtle(&String::from_utf8(writer.take_bytes()).unwrap());
    let [a, b] = [&written, &dataset].map(|quads| text(pretty(Format::Turtle), quads).unwrap());
    assert_eq!(a, b);
}

#[test]
fn with_too_little_work_a_diff_is_refused() {
    let count_with = |max_work| {
        let mut diff = Diff::new(Resources::default()).max_canonical_work(max_work);
        for quad in &quads(&rook(4)) {
            diff.new_side().write(quad).unwrap();
        }
        diff.changes().map(Iterator::count)
    };
    let error = count_with(0).unwrap_err();
    assert_eq!((error.code(), error.hint()), (Code::LimitExceeded, HINT));
    assert_eq!(count_with(1_000_000), Ok(96));
}

#[test]
fn ordinary_data_takes_none_of_the_work() {
    let numbers: String = (0..1000).map(|n| format!("{n} ")).collect();
    let restriction = |n| format!("ex:c{n} ex:p [ ex:all ( [ ex:on ex:q ] [ ex:on ex:r ] ) ] .");
    for document in [
        (0..300).map(restriction).collect(),
        format!("ex:s ex:p {} [] .", "[], ".repeat(2000)),
        format!("[] ex:p {} [] .", "[ ex:q [] ], ".repeat(1000)),
        format!("ex:s ex:p ( {numbers} ), ( {numbers} ) ."),
    ] {
        let dataset = turtle(&document);
        let form = text(canonical().max_canonical_work(0), &dataset).unwrap();
        assert_eq!(form.lines().count(), dataset.len());
        assert_stable(&dataset, 0);
    }
}

#[test]
fn a_long_chain_does_not_overflow_the_stack() {
    let work = || {
        let dataset = turtle(&format!("ex:s ex:p ( {} ) .", "1 ".repeat(2000)));
        assert_stable(&dataset, 0);
        let error = text(canonical().max_canonical_work(0), &dataset).unwrap_err();
        assert_eq!(error.code(), Code::LimitExceeded);
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}
