//! The man page. It is made of the help texts, so the two cannot disagree.

use clap::{Arg, Command};
use roff::{Roff, bold, italic, roman};

const DESCRIPTION: &str = "rdfpush reads RDF/XML, N-Triples, N-Quads, Turtle, TriG, JSON-LD and web pages, \
    from files, folders, archives or standard input. It recognises the syntax and the compression, and \
    holds no more of the input than it has to. Results go to standard output, and faults to standard error.";

const STATUSES: [(&str, &str); 3] = [
    (
        "0",
        "Done, also when faults were skipped or mended on request.",
    ),
    (
        "1",
        "A fault in the data, or a statement that the output cannot express.",
    ),
    ("2", "A wrong call, or an I/O failure."),
];

const EXAMPLES: [(&str, &str); 3] = [
    (
        "rdfpush convert dump.rdf.gz -o dump.nt.zst",
        "Convert a compressed dump.",
    ),
    (
        "rdfpush convert --pretty --to turtle data.jsonld",
        "Write Turtle for people to read.",
    ),
    (
        "rdfpush query 'SELECT DISTINCT ?p { ?s ?p ?o }' dump.nt.zst",
        "List the predicates of a dump.",
    ),
];

pub fn page(mut root: Command) -> String {
    root.build();
    let subcommands: Vec<_> = root
        .get_subcommands()
        .filter(|it| it.get_name() != "help")
        .collect();
    let about = |command: &Command| {
        command
            .get_about()
            .map(ToString::to_string)
            .unwrap_or_default()
    };
    let mut page = Roff::new();
    page.control(
        "TH",
        [
            "RDFPUSH",
            "1",
            "",
            concat!("rdfpush ", env!("CARGO_PKG_VERSION")),
        ],
    );
    page.control("SH", ["NAME"])
        .text([roman(format!("rdfpush - {}", about(&root)))]);
    page.control("SH", ["SYNOPSIS"]);
    for &subcommand in &subcommands {
        let usage = subcommand.clone().render_usage().to_string();
        page.text([roman(usage.trim_start_matches("Usage: "))])
            .control("br", []);
    }
    page.control("SH", ["DESCRIPTION"])
        .text([roman(DESCRIPTION)]);

    // `count` has only the options that every subcommand with an input has.
    let shared = root
        .find_subcommand("count")
        .into_iter()
        .flat_map(Command::get_arguments);
    let shared: Vec<_> = shared.collect();
    let is_shared = |arg: &Arg| shared.iter().any(|it| it.get_id() == arg.get_id());
    page.control("SH", ["SUBCOMMANDS"]);
    for &subcommand in &subcommands {
        page.control("SS", [subcommand.get_name()])
            .text([roman(about(subcommand) + ".")]);
        (subcommand.get_arguments().filter(|it| !is_shared(it)))
            .for_each(|arg| describe(arg, &mut page));
    }
    page.control("SH", ["INPUT"])
        .text([roman("These apply to convert, count, check and query.")]);
    for group in shared.chunk_by(|a, b| a.get_help_heading() == b.get_help_heading()) {
        if let Some(heading) = group[0].get_help_heading() {
            page.control("SS", [heading]);
        }
        group.iter().for_each(|arg| describe(arg, &mut page));
    }
    for (title, items) in [("EXIT STATUS", STATUSES), ("EXAMPLES", EXAMPLES)] {
        page.control("SH", [title]);
        for (term, meaning) in items {
            page.control("TP", [])
                .text([bold(term)])
                .text([roman(meaning)]);
        }
    }
    page.control("SH", ["SEE ALSO"])
        .text([roman("The manual is the folder docs/ of the source.")]);
    page.render()
}

fn describe(arg: &Arg, page: &mut Roff) {
    if arg.is_hide_set() || arg.get_id() == "help" {
        return;
    }
    let short = arg.get_short().map(|short| format!("-{short}, "));
    let long = arg.get_long().map(|long| format!("--{long} "));
    let mut term = vec![bold(short.into_iter().chain(long).collect::<String>())];
    let mut help = arg.get_help().map(ToString::to_string).unwrap_or_default();
    if arg.get_action().takes_values() {
        term.extend(
            arg.get_value_names()
                .into_iter()
                .flatten()
                .map(|name| italic(name.as_str())),
        );
        let values: Vec<_> = arg.get_possible_values();
        let values: Vec<_> = values.iter().map(|value| value.get_name()).collect();
        if !values.is_empty() {
            help += &format!(" [one of: {}]", values.join(", "));
        }
        if let [default] = arg.get_default_values() {
            help += &format!(" [default: {}]", default.display());
        }
    }
    page.control("TP", []).text(term).text([roman(help)]);
}
