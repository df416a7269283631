//! Properties of random datasets. The seed is fixed; `PROPTEST_CASES` asks for more of them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rdfpush::oxrdf::{
    BaseDirection, BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term, Triple,
    vocab::xsd,
};
use rdfpush::{Format, Writer};

use super::text;
use crate::generator::{Choices, dataset};
use crate::round_trip::round_trip;

fn named() -> impl Strategy<Value = NamedNode> {
    "http://example\\.org/[a-zé語]{0,20}".prop_map(NamedNode::new_unchecked)
}

fn node() -> impl Strategy<Value = NamedOrBlankNode> {
    let blank = "[a-z][a-z0-9]{0,8}".prop_map(BlankNode::new_unchecked);
    prop_oneof![named().prop_map_into(), blank.prop_map_into()]
}

fn literals() -> impl Strategy<Value = Literal> {
    let text = r#"([a-z ]{0,40}[\x00-\x20"\\\x7E-\x80é\u{F000}\u{FFFD}-\u{10000}]?){0,6}"#;
    (text, named(), "[a-z]{2}(-[a-zA-Z]{2})?", 0..6).prop_map(|(text, datatype, tag, kind)| {
        match kind {
            0 => Literal::new_simple_literal(text),
            1 => Literal::new_typed_literal(text, xsd::STRING),
            2 => Literal::new_typed_literal(text, datatype),
            3 => Literal::new_language_tagged_literal(text, tag).unwrap(),
            _ => {
                let direction = if kind == 4 {
                    BaseDirection::Ltr
                } else {
                    BaseDirection::Rtl
                };
                Literal::new_directional_language_tagged_literal(text, tag, direction).unwrap()
            }
        }
    })
}

fn quads() -> impl Strategy<Value = Quad> {
    let leaf = prop_oneof![1 => node().prop_map_into::<Term>(), 4 => literals().prop_map_into()];
    let object = leaf.prop_recursive(3, 4, 1, |inner| {
        (node(), named(), inner).prop_map(|(s, p, o)| Triple::new(s, p, o).into())
    });
    let graph = prop_oneof![Just(GraphName::DefaultGraph), node().prop_map_into()];
    (node(), named(), object, graph).prop_map(|(s, p, o, g)| Quad::new(s, p, o, g))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nquads_agree_with_oxrdf(quads in prop::collection::vec(quads(), 1..6)) {
        let expected: String = quads.iter().map(|quad| format!("{quad} .\n")).collect();
        prop_assert_eq!(text(Writer::builder(Format::NQuads), &quads), expected);
    }

    #[test]
    fn a_dataset_reads_back_and_pretty_output_is_stable(
        choices in prop::collection::vec(any::<u8>(), 0..600),
    ) {
        let sample = dataset::sample(&mut Choices::new(&choices));
        round_trip(&sample).map_err(|why| {
            let quads = text(Writer::builder(Format::NQuads), &sample.quads);
            TestCaseError::fail(format!("{why}\nfrom\n{quads}{:?} {:?}", sample.prefixes, sample.base))
        })?;
    }
}
