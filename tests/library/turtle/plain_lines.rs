//! A line that lies whole in a chunk may take a fast path, and one that is fed byte by byte cannot.

use proptest::prelude::*;
use proptest::string::string_regex;
use rdfpush::{Format, Limit, Parser};

use crate::properties::config;
use crate::support::run_whole_and_bytewise;

const IRI: &str =
    r"<(https?://a/[a-c]{0,70}#?[aé]?|urn:a|urn:b|urn:c|urn:[ \\%a]|urn:a{1000,1030})>";
const LABEL: &str = r"_:[a1][a_.é-]?\.?";
const STRING: &str = r#""([a é]|\\[n"\\]|\\u00[eE]9|\\U0001F600|[\t\r\\]|\\uD83D|a{1000}){0,3}""#;
const TAG: &str = "@(en|en|EN|en-GB|zh-hant|en_GB|e|en--ltr|prefix|)";
const DATATYPE: &str =
    r"\^\^ ?<(urn:t|http://www.w3.org/1999/02/22-rdf-syntax-ns#(langString|HTML))>";

fn lines() -> impl Strategy<Value = String> {
    let node = format!("({IRI}|{LABEL})");
    let object = format!("({node}|{STRING}({TAG}|{DATATYPE})?)");
    let usual = format!(r"{node} {IRI}[ \t]?{object} ?({node} ?)?\.(\n|\r\n)");
    let any = format!(r"(({object}|{TAG}|\.|#) ?){{0,7}}(\n|\r|\.\n)");
    string_regex(&format!(
        "(<urn:s> <urn:p> <urn:o> \\.\n){{1,6}}({usual}|{usual}|{any}){{1,6}}"
    ))
    .unwrap()
}

#[test]
fn a_fault_after_plain_lines_has_its_place() {
    let lines = "<urn:s> <urn:p> \"é\" .\n<urn:s> <urn:p> _:b .\r\n".repeat(5);
    let text = format!("{lines}# é\r {lines}\n{lines} <urn:é> .\n");
    for size in 1..=text.len() {
        let mut parser = Parser::builder(Format::NTriples).build();
        let fed = text
            .as_bytes()
            .chunks(size)
            .try_for_each(|chunk| parser.feed(chunk));
        let position = fed.unwrap_err().position();
        assert_eq!((position.line(), position.column()), (33, 10), "{size}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, ..config() })]
    #[test]
    fn lines_give_the_same_whole_and_byte_by_byte(
        text in lines(),
        format in prop::sample::select(&[Format::NTriples, Format::NQuads]),
        (lenient, keeps_labels) in any::<(bool, bool)>(),
        limit in prop::sample::select(&[
            (Limit::TokenSize, 40),
            (Limit::TokenSize, 1 << 20),
            (Limit::OutputRatio, 1),
        ]),
    ) {
        let builder = Parser::builder(format)
            .skip_errors(true)
            .lenient(lenient)
            .keep_blank_node_labels(keeps_labels)
            .limit(Limit::OutputAllowance, 0)
            .limit(limit.0, limit.1);
        run_whole_and_bytewise(&builder, text.as_bytes()).map_err(TestCaseError::fail)?;
    }
}
