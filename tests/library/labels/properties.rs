//! Properties of generated datasets whose blank nodes look alike.

use std::collections::{BTreeSet, HashMap, HashSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use rdfpush::Format;
use rdfpush::oxrdf::Quad;

use super::rings;
use crate::generator::{Choices, alike};
use crate::properties::{config, holds};
use crate::round_trip::{Sample, round_trip};
use crate::stability::{canonical, changes, look_the_same, pretty, quads, text};

fn choices() -> impl Strategy<Value = Vec<u8>> {
    vec(any::<u8>(), 400)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn order_repeats_and_labels_make_no_difference(bytes in choices()) {
        let choices = &mut Choices::new(&bytes);
        let lines = alike::dataset(choices, 12);
        let disguised = alike::disguise(choices, &lines);
        holds(look_the_same(&quads(&lines), &quads(&disguised)), lines.join("\n").as_bytes())?;
    }

    /// Nodes that are fixed at different depths of a search must not be taken for each other.
    #[test]
    fn nor_do_they_where_the_search_goes_deep(bytes in choices()) {
        let choices = &mut Choices::new(&bytes);
        let lines = alike::circulant(choices);
        let [a, b] = [&lines, &alike::disguise(choices, &lines)].map(|lines| quads(lines));
        prop_assert_eq!(changes(&a, &b), []);
    }

    #[test]
    fn pretty_output_reads_back_and_stays_as_it_is(bytes in choices()) {
        let lines = alike::dataset(&mut Choices::new(&bytes), 3);
        let sample = Sample { quads: quads(&lines), ..Sample::default() };
        holds(round_trip(&sample), lines.join("\n").as_bytes())?;
    }

    #[test]
    fn the_changes_turn_the_old_dataset_into_the_new(bytes in choices()) {
        let choices = &mut Choices::new(&bytes);
        let lines = alike::dataset(choices, SMALL);
        let edited = alike::edit(choices, &lines, SMALL);
        let (old, new) = (quads(&lines), quads(&alike::disguise(choices, &edited)));
        let mut patched: HashSet<_> = labelled(&old).into_iter().collect();
        for change in changes(&old, &new) {
            if change.is_added() {
                prop_assert!(patched.insert(change.quad().clone()));
            } else {
                prop_assert!(patched.remove(change.quad()));
            }
        }
        prop_assert_eq!(least_form(&Vec::from_iter(patched)), least_form(&new));
    }
}

/// So few nodes can be numbered in every way.
const SMALL: usize = 5;

/// The dataset under the labels of a diff.
fn labelled(quads: &[Quad]) -> Vec<Quad> {
    let added = changes(&[], quads);
    added.iter().map(|change| change.quad().clone()).collect()
}

/// A canonical form by brute force: the least set of lines that any numbering of the nodes gives.
fn least_form(quads: &[Quad]) -> BTreeSet<String> {
    let mut labels = HashMap::new();
    let mut lines = Vec::new();
    for quad in quads {
        let mut line = String::new();
        for word in quad.to_string().split(' ') {
            if word.starts_with("_:") {
                let next = labels.len();
                line += &format!("#{}# ", labels.entry(word.to_owned()).or_insert(next));
            } else {
                line += &word.replace('#', "%23");
            }
        }
        lines.push(line);
    }
    let mut numberings = vec![Vec::new()];
    for node in 0..labels.len() {
        let insertions = |shorter: &Vec<usize>| {
            let insert = |at| [&shorter[..at], &[node], &shorter[at..]].concat();
            (0..=node).map(insert).collect::<Vec<_>>()
        };
        numberings = numberings.iter().flat_map(insertions).collect();
    }
    let form = |numbers: &Vec<usize>| {
        let piece = |piece: &str| match piece.parse::<usize>() {
            Ok(node) => format!("_:{}", numbers[node]),
            Err(_) => piece.to_owned(),
        };
        let line = |line: &String| line.split('#').map(piece).collect();
        lines.iter().map(line).collect()
    };
    numberings.iter().map(form).min().unwrap()
}

#[test]
fn texts_are_equal_exactly_if_the_datasets_are_isomorphic() {
    let mut runner = proptest::test_runner::TestRunner::new(config());
    let mut texts_of = HashMap::new();
    let mut isomorphic_pairs = 0;
    for _ in 0..400 {
        let bytes = choices().new_tree(&mut runner).unwrap().current();
        let dataset = quads(&alike::dataset(&mut Choices::new(&bytes), 4));
        let form = least_form(&dataset);
        let texts = [
            text(canonical(), &dataset).unwrap(),
            text(pretty(Format::TriG), &dataset).unwrap(),
            format!("{:?}", labelled(&dataset)),
        ];
        assert_eq!(least_form(&quads(&texts[..1])), form);
        if let Some(earlier) = texts_of.insert(form, texts.clone()) {
            assert_eq!(earlier, texts);
            isomorphic_pairs += 1;
        }
    }
    assert!(isomorphic_pairs > 10);
    for index in 0..3 {
        let distinct: HashSet<_> = texts_of.values().map(|texts| &texts[index]).collect();
        assert_eq!(distinct.len(), texts_of.len());
    }
}

#[test]
fn two_rings_of_three_are_not_a_ring_of_six() {
    let [two, one] = [rings(&[3, 3]), rings(&[6])].map(|lines| quads(&lines));
    assert_eq!(changes(&two, &one).len(), 12);
    for builder in [canonical(), pretty(Format::Turtle)] {
        assert_ne!(text(builder.clone(), &two), text(builder, &one));
    }
}

/// RDFC-1.0 hashes a related node without its quad's graph, so `a` and `b` tie, though no symmetry swaps them.
#[test]
fn a_tie_of_the_standard_gives_one_form() {
    let mut lines = Vec::new();
    for (node, in_g, in_h) in [("a", 1, 2), ("b", 2, 1)] {
        lines.push(format!("_:{node} <urn:p> _:n{in_g} <urn:g> ."));
        lines.push(format!("_:{node} <urn:p> _:n{in_h} <urn:h> ."));
    }
    lines.push("_:n1 <urn:p> \"1\" .".into());
    let forwards = quads(&lines);
    lines.reverse();
    look_the_same(&forwards, &quads(&lines)).unwrap();
}
