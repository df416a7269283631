//! An edit changes little else in pretty output.

use rdfpush::Format;

use crate::fixture::turtle;
use crate::stability::{pretty, text};

fn written(document: &str) -> String {
    text(pretty(Format::Turtle), &turtle(document)).unwrap()
}

/// Checks that every line of the text is still there, and in its order, after an addition.
fn assert_only_adds(document: &str, addition: &str) {
    let (before, after) = (
        written(document),
        written(&format!("{addition} {document}")),
    );
    let unpunctuated = |line: &str| line.trim_end_matches([' ', '.', ';', ',']).to_owned();
    let mut lines = after.lines().map(unpunctuated);
    for line in before.lines().map(unpunctuated) {
        assert!(lines.any(|other| other == line), "{before}\n{after}");
    }
}

#[test]
fn nested_nodes_are_in_the_order_of_their_content() {
    let document =
        "<x:s> <x:p> [ <x:q> [ <x:r> 4 ] ], [ <x:q> 2 ], [ <x:q> [ <x:r> 3 ] ], [ <x:q> 1 ] .";
    let digits = written(document).replace(|c: char| !c.is_ascii_digit(), "");
    assert_eq!(digits, "1234");
}

#[test]
fn a_further_shared_node_relabels_no_other() {
    let shapes: [&dyn Fn(u32) -> String; 4] = [
        &|n| format!("ex:s{n} ex:p _:n{n} . ex:t{n} ex:p _:n{n} . _:n{n} ex:v {n} ."),
        &|n| format!("_:n{n} ex:p _:n{n} ; ex:v [ ex:w {n} ] ."),
        &|n| format!("_:hub ex:p{n} _:n{n} . ex:s{n} ex:p _:n{n} ."),
        &|n| format!("ex:s{n} ex:p _:a{n} . _:a{n} ex:p _:b{n} . _:b{n} ex:p _:a{n} ."),
    ];
    for shape in shapes {
        let document: String = [1, 2, 3, 5, 6, 7].map(shape).concat();
        assert_only_adds(&document, &shape(4));
    }
}
