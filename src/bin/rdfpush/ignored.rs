//! Warnings for options that can have no effect on a run.

use rdfpush::Format;
use rdfpush::files::extension;

use crate::args::InputArgs;
use crate::cli::Command;
use crate::report::say;

pub fn warn(message: &str) {
    say(&format!("rdfpush: warning[ignored-option]: {message}\n"));
}

/// Warns of the options for reading that suit none of the inputs.
pub fn warn_of_reading_options(command: &Command) {
    let (input, has_output_context) = match command {
        Command::Convert(args) => (&args.input, args.writing.has_context()),
        Command::Query(args) => (&args.input, args.writing.has_context()),
        Command::Diff(args) => (&args.input, false),
        Command::Check(args) => (&args.input, false),
        Command::Count(input) => (input, false),
        _ => return,
    };
    let Some(formats) = known_formats(input) else {
        return;
    };
    let has = |wanted: &[Format]| formats.iter().any(|format| wanted.contains(format));
    let has_pages = has(&[Format::Html, Format::RdfaXml]);
    if !has_pages && !has(&[Format::JsonLd, Format::NdJsonLd]) {
        for option in input.jsonld.given(has_output_context) {
            warn(&format!(
                "{option} applies only to JSON-LD, and no input is that"
            ));
        }
    }
    if !has_pages && !input.extract.is_empty() {
        warn("--extract applies only to web pages, and no input is one");
    }
    if !has_pages && !has(&[Format::RdfXml]) {
        let options = [
            ("--embedded", input.embedded),
            ("--statements-as-graphs", input.statements_as_graphs),
            ("--separate-blank-nodes", input.separate_blank_nodes),
        ];
        for (option, _) in options.iter().filter(|option| option.1) {
            warn(&format!(
                "{option} applies only to RDF/XML, and no input is that"
            ));
        }
    }
}

/// The syntaxes of the inputs, unless any has to be read to learn that.
fn known_formats(input: &InputArgs) -> Option<Vec<Format>> {
    if input.grammar.is_some() {
        return Some(Vec::new());
    }
    if let Some(format) = input.from {
        return Some(vec![format]);
    }
    // `--embedded` looks for XML in a file of any name.
    if input.embedded {
        return None;
    }
    let paths = input.paths();
    let formats = paths.iter().map(|path| match &*extension(path) {
        "xml" => None,
        known => Format::from_extension(known).filter(|_| path.is_file()),
    });
    formats.collect()
}
