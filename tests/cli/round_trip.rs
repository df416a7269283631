//! What `convert` writes is read back as the same statements, or was refused.

use std::collections::{BTreeSet, HashMap};

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{BlankNode, GraphName, NamedOrBlankNode, Quad, Term};
use rdfpush::{Format, Parser};

use crate::support::pipe;

pub const TARGETS: [&str; 6] = ["ntriples", "nquads", "turtle", "trig", "rdfxml", "jsonld"];

/// The statements of a document, which must be whole.
#[track_caller]
pub fn read(format: &str, text: &str, lenient: bool) -> Vec<Quad> {
    let Some(format) = Format::from_name(format).filter(|&format| format != Format::JsonLd) else {
        let quads = oxjsonld::JsonLdParser::new().for_slice(text);
        return quads.collect::<Result<_, _>>().unwrap();
    };
    let mut parser = Parser::builder(format).lenient(lenient).build();
    parser.feed(text.as_bytes()).unwrap();
    parser.finish().unwrap();
    parser.quads().collect()
}

/// Numbers the blank nodes in order of appearance.
fn renumber(quads: &mut [Quad]) {
    let mut numbers = HashMap::new();
    let mut rename = |node: &mut BlankNode| {
        let next = numbers.len() as u128;
        *node = BlankNode::new_from_unique_id(*numbers.entry(node.clone()).or_insert(next));
    };
    for quad in quads {
        if let GraphName::BlankNode(node) = &mut quad.graph_name {
            rename(node);
        }
        let (mut subject, mut object) = (&mut quad.subject, &mut quad.object);
        loop {
            if let NamedOrBlankNode::BlankNode(node) = subject {
                rename(node);
            }
            match object {
                Term::Triple(inner) => (subject, object) = (&mut inner.subject, &mut inner.object),
                Term::BlankNode(node) => break rename(node),
                _ => break,
            }
        }
    }
}

/// Every format keeps the order of the statements, so no search for an isomorphism is needed.
#[track_caller]
fn assert_same(mut found: Vec<Quad>, mut expected: Vec<Quad>, what: &str) {
    for quads in [&mut found, &mut expected] {
        renumber(quads);
        // oxjsonld has its own order for the members of `@type`.
        let is_type = |quad: &Quad| what == "jsonld" && quad.predicate == rdf::TYPE;
        quads
            .chunk_by_mut(|a, b| is_type(a) && is_type(b))
            .for_each(|types| types.sort_by_key(Quad::to_string));
    }
    for (found, expected) in found.iter().zip(&expected) {
        assert_eq!(found, expected, "{what}");
    }
    assert_eq!(found.len(), expected.len(), "{what}");
}

/// A piece of TriG, and what it asks of a format.
#[derive(Clone, Debug)]
struct Piece(String, u8);

const GRAPH: u8 = 1;
const NOT_XML: u8 = 2;
const TRIPLE_TERM: u8 = 4;
const LENIENT: u8 = 8;

fn lacks(target: &str) -> u8 {
    match target {
        "ntriples" | "turtle" => GRAPH,
        "rdfxml" => GRAPH | NOT_XML,
        "jsonld" => TRIPLE_TERM | LENIENT,
        _ => 0,
    }
}

/// Each word in a row is one choice, in the place of the template's `*`.
fn words(template: &str, rows: &[(&str, u8)]) -> BoxedStrategy<Piece> {
    let pieces = rows.iter().flat_map(|&(row, needs)| {
        row.split_whitespace().map(move |word| {
            let word = word
                .replace("RDF#", "http://www.w3.org/1999/02/22-rdf-syntax-ns#")
                .replace("XSD#", "http://www.w3.org/2001/XMLSchema#")
                .replace("EX/", "http://example.org/");
            Piece(template.replace('*', &word), needs)
        })
    });
    select(pieces.collect::<Vec<_>>()).boxed()
}

/// IRIs that an XML element can stand for.
const NAMES: &str = "EX/p EX/q EX/a.b EX/a. EX/-a EX/1a EX/a/b#c EX/é語 EX/a%20b EX/%C3%A9e EX/?a=b&c \
    EX/a'b EX/~a EX/a:b EX/.a EX///a EX/xmlns EX/a/../b http://example.org urn:a:b urn:p e:p a:b \
    mailto:a@example.org RDF#type RDF#value RDF#_1 RDF#Seq http://www.w3.org/2005/11/its#dir \
    http://www.w3.org/XML/1998/namespacelang";
const NO_NAMES: &str = "EX/ EX/1 EX/a/ EX/a# EX/(a) EX/· urn:1 RDF# RDF#li RDF#Description RDF#RDF \
    RDF#about RDF#ID RDF#nodeID RDF#resource RDF#datatype RDF#parseType RDF#bagID RDF#aboutEach \
    EX/%C3%A9 RDF#aboutEachPrefix RDF#1a http://www.w3.org/2000/xmlns/a";
const INVALID: &str = r"EX/a#b#c EX/%zz EX/[a]b EX/\uFFFDa";

fn iri() -> BoxedStrategy<Piece> {
    let nonchar = (r"EX/\uFFFEa", LENIENT | NOT_XML);
    words(
        "<*>",
        &[(NAMES, 0), (NO_NAMES, 0), (INVALID, LENIENT), nonchar],
    )
}

fn predicate() -> impl Strategy<Value = Piece> {
    prop_oneof![
        words("<*>", &[("RDF#type EX/p EX/q", 0)]),
        words(
            "<*>",
            &[(NAMES, 0), (NO_NAMES, NOT_XML), (INVALID, LENIENT)]
        ),
    ]
}

fn node() -> BoxedStrategy<Piece> {
    let labels = "a b 1 _1 __1 _ 0a 00 1.a a-b é g0_1";
    prop_oneof![2 => iri(), 1 => words("_:*", &[(labels, 0)])].boxed()
}

fn join(template: &str, pieces: &[Piece]) -> Piece {
    let mut gaps = template.split('*');
    let mut joined = Piece(gaps.next().unwrap().into(), 0);
    for (Piece(text, needs), gap) in pieces.iter().zip(gaps) {
        joined = Piece(joined.0 + text + gap, joined.1 | needs);
    }
    joined
}

fn literal() -> impl Strategy<Value = Piece> {
    let fragments = r#"\u0020 \u0020 \r \n \r\n \t \" \\ ' & < > ]]> &amp; <b/> <!-- {} a é 😀 \u007F
        \u0085 \u00A0 \u2028 \uFEFF \uFFFD @id _:a"#;
    let forbidden = (r"\u0000 \b \f \u001F \uFFFE \uFFFF", NOT_XML);
    let text = prop::collection::vec(words("*", &[(fragments, 0), forbidden]), 0..4)
        .prop_map(|parts| join(&"*".repeat(parts.len()), &parts));
    let numbers = "1 01 +1 -0 1. .1 1.0 1.e1 1E+1 .e1 1e . + INF NaN true TRUE false 0x1";
    let numeric = "XSD#integer XSD#decimal XSD#double XSD#boolean XSD#float RDF#JSON";
    let suffix = prop_oneof![
        Just(Piece(String::new(), 0)),
        words(
            "@*",
            &[("en en-GB ar--rtl en--ltr", 0), ("en-abcdefghi", LENIENT)]
        ),
        words(
            "^^<*>",
            &[("XSD#string XSD#integer RDF#XMLLiteral RDF#JSON RDF#HTML", 0)]
        ),
        iri().prop_map(|iri| join("^^*", &[iri])),
    ];
    let number = (words("*", &[(numbers, 0)]), words("^^<*>", &[(numeric, 0)]));
    prop_oneof![2 => (text, suffix), 1 => number]
        .prop_map(|(text, suffix)| join("\"*\"*", &[text, suffix]))
}

fn object() -> impl Strategy<Value = Piece> {
    let leaf = prop_oneof![node(), literal()].boxed();
    let nest = |inner: BoxedStrategy<Piece>| {
        let parts = (
            node(),
            predicate(),
            inner,
            Just(Piece("".into(), TRIPLE_TERM)),
        );
        parts
            .prop_map(|(s, p, o, mark)| join("<<( * * * )>>*", &[s, p, o, mark]))
            .boxed()
    };
    prop_oneof![10 => leaf.clone(), 1 => nest(leaf.clone()), 1 => nest(nest(leaf))]
}

fn prefix() -> impl Strategy<Value = Piece> {
    let names = ": e: a: urn: http: mailto: rdf: its: xml: xmlns: oxprefix: true: graph: é: a.b:";
    let iris = "EX/ EX/a EX/a/ EX/% EX/a/b# urn: urn:a: e: http: RDF# RDF#1 XSD# EX/?a=b& \
        http://www.w3.org/2000/xmlns/ http://www.w3.org/XML/1998/namespace";
    (words("*", &[(names, 0)]), words("<*>", &[(iris, 0)]))
        .prop_map(|(name, iri)| join("@prefix * * . ", &[name, iri]))
}

/// Lines of one statement each, in runs that share a subject and a graph.
fn lines() -> impl Strategy<Value = Vec<Piece>> {
    use prop::collection::vec;
    let graph = prop_oneof![
        5 => Just(Piece(String::new(), 0)),
        1 => node().prop_map(|Piece(text, needs)| Piece(text, needs | GRAPH)),
    ];
    let run = (
        prop::option::weighted(0.1, prefix()),
        graph,
        node(),
        vec((predicate(), object()), 1..5),
    );
    (vec(prefix(), 0..6), vec(run, 1..60)).prop_map(|(mut prefixes, runs)| {
        let mut lines = Vec::new();
        for (late, graph, subject, pairs) in runs {
            prefixes.extend(late);
            for (predicate, object) in pairs {
                let declared = Piece(prefixes.drain(..).map(|prefix| prefix.0).collect(), 0);
                let pieces = [declared, graph.clone(), subject.clone(), predicate, object];
                lines.push(join("** { * * * }\n", &pieces));
            }
        }
        lines
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn awkward_statements_come_back_the_same_or_are_refused(lines in lines()) {
        let input: String = lines.iter().map(|line| line.0.as_str()).collect();
        let quads = read("trig", &input, true);
        assert_eq!(quads.len(), lines.len());
        for target in TARGETS {
            let options = "--from trig --lenient --skip-errors --max-reports 0";
            let ran = pipe(&format!("convert {options} --to {target}"), &input).expect(0, "");
            let refused: BTreeSet<usize> = ran.stderr.lines()
                .filter(|line| line.contains("error[inexpressible]"))
                .map(|line| line.split(':').nth(1).unwrap().parse().unwrap())
                .collect();
            let mut kept = Vec::new();
            for (number, (Piece(line, needs), quad)) in (1..).zip(lines.iter().zip(&quads)) {
                let impossible = needs & lacks(target) != 0;
                assert_eq!(refused.contains(&number), impossible, "{target}: {line}");
                if !impossible {
                    kept.push(quad.clone());
                }
            }
            assert_same(read(target, &ran.stdout, true), kept, target);
        }
    }

    /// Leniency in the reader could hide a fault in the writer, and so could a blind spot of ours.
    #[test]
    fn sound_statements_give_documents_that_strict_readers_take(lines in lines()) {
        for (target, extension) in [("turtle", "ttl"), ("trig", "trig"), ("rdfxml", "rdf")] {
            let sound = lines.iter().filter(|line| line.1 & (lacks(target) | LENIENT) == 0);
            let input: String = sound.map(|line| line.0.as_str()).collect();
            let args = format!("convert --from trig --lenient --to {target}");
            let output = pipe(&args, &input).expect(0, "").stdout;
            let expected = read("trig", &input, true);
            assert_same(read(target, &output, false), expected.clone(), target);
            let format = oxrdfio::RdfFormat::from_extension(extension).unwrap();
            let peer = oxrdfio::RdfParser::from_format(format).for_slice(&output);
            assert_same(peer.map(Result::unwrap).collect(), expected, target);
        }
    }
}
