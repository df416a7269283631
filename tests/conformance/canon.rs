//! The W3C's tests of RDFC-1.0.

use rdfpush::{Format, HashAlgorithm, Parser, Writer};

use crate::support::{Verdict, assert_all};
use crate::{folder, read_text};

#[test]
#[ignore = "needs the W3C's tests in RDFPUSH_W3C"]
fn rdfc_10() {
    let suite = folder("RDFPUSH_W3C").join("rdf-canon/tests");
    let mut verdicts = Vec::new();
    for row in read_text(&suite.join("manifest.csv")).lines().skip(1) {
        // The columns between the first and the last three can hold commas.
        let name = row.split(',').next().unwrap();
        let algorithm = match row.rsplit(',').nth(2).unwrap() {
            "" => HashAlgorithm::Sha256,
            "SHA384" => HashAlgorithm::Sha384,
            other => panic!("{name} has the algorithm {other}"),
        };
        let input = suite.join(format!("rdfc10/{name}-in.nq"));
        if input.exists() {
            let result = suite.join(format!("rdfc10/{name}-rdfc10.nq"));
            // A negative test has no result.
            let expected = result.exists().then(|| read_text(&result));
            let verdict = check(&read_text(&input), algorithm, expected);
            verdicts.push((name.to_owned(), verdict));
        }
    }
    assert_all(verdicts);
}

fn check(input: &str, algorithm: HashAlgorithm, expected: Option<String>) -> Verdict {
    let backwards: Vec<_> = input.lines().rev().collect();
    for input in [input, &backwards.join("\n")] {
        let writer = Writer::builder(Format::NQuads).canonical(algorithm).build();
        let mut parser = Parser::builder(Format::NQuads).build_with_sink(writer);
        parser.feed(input.as_bytes()).unwrap();
        parser.finish().unwrap();
        let writer = parser.sink_mut();
        let found = writer.finish().ok();
        let found = found.map(|()| String::from_utf8(writer.take_bytes()).unwrap());
        if found != expected {
            return Err(format!("expected {expected:?}, found {found:?}"));
        }
    }
    Ok(())
}
