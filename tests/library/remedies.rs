//! Hints keep their options as data, and name no flag of the command.

use std::fs;
use std::path::Path;

use rdfpush::oxrdf::{NamedNodeRef, QuadRef};
use rdfpush::{Error, Format, Limit, Parser, ParserBuilder, Writer};

fn fault(builder: ParserBuilder, input: &str) -> Error {
    let mut parser = builder.build();
    let result = parser.feed(input.as_bytes()).and_then(|()| parser.finish());
    result.err().or(parser.diagnostics().next()).unwrap()
}

fn names_a_flag(line: &str) -> bool {
    line.match_indices("--").any(|(at, _)| {
        let rest = &line[at + 2..];
        let starts_a_word = line[..at].ends_with([' ', '(']) || line[..at].ends_with('"');
        let is_a_direction = rest.starts_with("{direction}");
        starts_a_word
            && !is_a_direction
            && rest.starts_with(|c: char| c.is_alphabetic() || c == '{')
    })
}

fn check_sources(path: &Path) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            let path = entry.unwrap().path();
            if !path.ends_with("bin") {
                check_sources(&path);
            }
        }
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        for line in fs::read_to_string(path).unwrap().lines() {
            // One hint names a flag of tar, which is the same for every host.
            let is_allowed = line.trim_start().starts_with("//") || line.contains("with tar --");
            assert!(is_allowed || !names_a_flag(line), "{path:?}: {line}");
        }
    }
}

#[test]
fn no_text_of_the_library_names_a_flag() {
    assert!(names_a_flag("\"use --lenient\""));
    check_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
}

#[test]
fn a_host_words_the_options_that_it_has() {
    let error = fault(Parser::builder(Format::NTriples), "<a> <urn:b> <urn:c> .\n");
    let hint = "to resolve it, use lenient(true) and base_iri(); skip_errors(true) drops this part and goes on";
    assert_eq!(error.hint(), Some(hint));
    let without = |lacking: &str| {
        let name = |name: &str| (name != lacking).then(|| name.to_uppercase());
        error.reworded("+", |remedy| name(remedy.name()))
    };
    assert_eq!(
        without("skip-errors").hint(),
        Some("to resolve it, use LENIENT+BASE")
    );
    assert_eq!(
        without("base").hint(),
        Some("SKIP-ERRORS drops this part and goes on")
    );

    let shallow = Parser::builder(Format::Turtle).limit(Limit::Depth, 1);
    assert!(
        fault(shallow, "[ a [ a [")
            .hint()
            .unwrap()
            .ends_with("Limit::Depth")
    );
}

#[test]
#[cfg(feature = "jsonld")]
fn a_message_is_reworded_too() {
    let input = r#"{"urn:p": {"@value": "a", "@direction": "rtl"}}"#;
    let warning = fault(Parser::builder(Format::JsonLd), input);
    assert!(warning.message().ends_with("; rdf_direction() keeps it"));
    let bare = warning.reworded("", |_| None);
    assert_eq!(bare.message(), "the string's direction is dropped");
}

#[test]
fn input_cannot_forge_a_remedy() {
    let input = "<urn:a> \"`pretty`|; | --pretty\" <urn:c> .\n";
    let error = fault(Parser::builder(Format::NTriples), input);
    let reworded = error.reworded("", |remedy| {
        assert_eq!(remedy.name(), "skip-errors");
        None
    });
    assert!(reworded.message().contains("`pretty`|; | --pretty"));
}

#[test]
fn an_error_in_writing_has_no_position() {
    let iri = NamedNodeRef::new_unchecked("urn:a");
    let mut writer = Writer::builder(Format::Turtle).build();
    let error = writer.write(QuadRef::new(iri, iri, iri, iri)).unwrap_err();
    assert!(!error.has_position());
    assert!(error.to_string().starts_with("error[inexpressible]: "));
    assert!(error.hint().unwrap().starts_with("use Format::TriG or"));
}
