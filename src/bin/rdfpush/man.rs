//! The man page. It is made of the help texts, so the two cannot disagree.
//!
//! clap_mangen would make a page for each subcommand. We join its sections into one page, which
//! lists the options that the subcommands share only once.

use std::io;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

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

pub fn page(root: Command) -> io::Result<String> {
    let mut root = root.disable_help_subcommand(true).long_about(DESCRIPTION);
    root.build();
    let man = Man::new(root.clone()).title("RDFPUSH");
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned();

    // `count` has only the options that every subcommand with an input has.
    let count = root.find_subcommand("count").expect("it is a subcommand");
    page += ".SH SUBCOMMANDS\n";
    for subcommand in root.get_subcommands() {
        let usage = subcommand.clone().render_usage().to_string();
        let about = subcommand.get_about().unwrap_or_default();
        page += &Roff::new()
            .control("SS", [subcommand.get_name()])
            .text([bold(usage.trim_start_matches("Usage: "))])
            .control("PP", [])
            .text([roman(format!("{about}."))])
            .to_roff();
        let own = subcommand.clone().mut_args(|arg| {
            if count
                .get_arguments()
                .any(|shared| shared.get_id() == arg.get_id())
            {
                arg.hide(true)
            } else {
                arg.help_heading(None)
            }
        });
        page += &options(own)?;
    }
    page += ".SH \"SHARED OPTIONS\"\nThese apply to convert, count, check and query.\n";
    page += &options(count.clone())?;

    let mut end = Roff::new();
    for (title, items) in [("EXIT STATUS", STATUSES), ("EXAMPLES", EXAMPLES)] {
        end.control("SH", [title]);
        for (term, meaning) in items {
            end.control("TP", [])
                .text([bold(term)])
                .text([roman(meaning)]);
        }
    }
    end.control("SH", ["SEE ALSO"])
        .text([roman("The manual is the folder docs/ of the source.")]);
    Ok(page + &end.to_roff())
}

/// The options of `command`, with their headings one level down, so that they fit in a section.
fn options(command: Command) -> io::Result<String> {
    let mut section = Vec::new();
    Man::new(command).render_options_section(&mut section)?;
    let section = String::from_utf8_lossy(&section);
    Ok(section
        .replace("\n.SH OPTIONS\n", "\n")
        .replace("\n.SH ", "\n.SS "))
}
