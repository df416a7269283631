//! The example grammars read files as they are really saved, or refuse them with the cause.

use rdfpush::Grammar;

use super::examples::{gives, read};
use crate::support::{assert_all, run, run_whole_and_bytewise};
use crate::turtle::builder;

#[test]
fn spaces_at_the_ends_of_lines_change_nothing() {
    for (name, extension) in [("hosts", "txt"), ("group", "txt"), ("access-log", "log")] {
        let grammar = Grammar::parse(&read(&format!("examples/grammars/{name}.ebnf"))).unwrap();
        let sample = read(&format!("examples/grammars/{name}.{extension}"));
        let [clean, padded] = [sample.clone(), sample.replace('\n', "  \n \n")].map(|input| {
            run_whole_and_bytewise(&builder(None).grammar(&grammar), input.as_bytes()).unwrap()
        });
        padded.gives(clean.success().unwrap()).unwrap();
    }
}

#[test]
fn csv_is_read_as_spreadsheets_save_it_or_refused_with_the_cause() {
    let text = read("examples/grammars/csv.ebnf");
    let table = "[] :a '1' ; :b '2;' . [] :b '3' .";
    for input in [
        "sep=,\na, b\n1,2;\n  \n,3\n",
        ",\n\na,b,\n1,2;,\n,,\n\n,\n,3,\n",
        " a , \"b\" \n 1 ,  2; \n \"\" , \"3\" \n",
        "\"a\",\"b\"\n1,\"2;\"\n\"\",3\n",
    ] {
        gives(&text, input, "column#", table);
    }
    let rows = [
        ("a;b\n1;2\n", "semicolons"),
        ("\"a\";\"b\"\n", "semicolons"),
        ("mass, kg;b\n1,5;2\n", "semicolons"),
        ("a\tb\n1\t2\n", "tabs"),
        ("sep=|\na|b\n", "another sign"),
        ("a|b\n1|2\n", "pipes"),
        ("\"a\"|\"b\"\n", "pipes"),
        ("|a|b|\n", "pipes"),
        ("mass, kg|b\n1,5|2\n", "pipes"),
        ("\"\";\"n\"\n\"1\";5\n", "semicolons"),
        ("\tn\n0\t5\n", "tabs"),
        ("\"a\" \"b\"\n\"1\" 2 3\n", "another sign"),
        ("a\x01b\n", "another sign"),
        (",,n\n1,2,3\n", "in the header is empty"),
        ("Parts\na|b\n", "title"),
        ("Parts\na,b\n", "title"),
        ("Parts,,\n,,\na,b,c\n", "title"),
        ("Parts\n\na;b\n", "title"),
        ("a,b\n1,2,3\n", "its header has 2"),
    ];
    let reader = builder(None).grammar(&Grammar::parse(&text).unwrap());
    for (input, cause) in rows {
        let outcome = run_whole_and_bytewise(&reader, input.as_bytes()).unwrap();
        let error = outcome.failure().unwrap();
        assert!(
            error.message().contains(cause) && outcome.quads.is_empty(),
            "{input:?}: {error}"
        );
    }

    let wide = format!("a,{}\n1,\n", "b".repeat(5000));
    assert_eq!(run(&reader, [wide.as_bytes()]).success().unwrap().len(), 1);
}

#[test]
fn csv_keeps_what_is_quoted_and_names_the_first_column() {
    let text = read("examples/grammars/csv.ebnf");
    for input in ["\"\",\"n\"\n\"1\",5\n", ",n\n1,5\n", " , n\n1, 5\n"] {
        gives(&text, input, "column#", "[] :_col.1 '1' ; :n '5' .");
    }
    gives(&text, ",n\n1,\n", "column#", "[] :_col.1 '1' .");
    gives(
        &text,
        "a|b,c\n\" x \",\n,y|z\n",
        "column#",
        "[] :a%7Cb ' x ' . [] :c 'y|z' .",
    );
}

/// The grammar's comment says how.
#[test]
fn the_csv_grammar_can_be_changed_for_other_separators() {
    for (sign, written) in [(";", ";"), ("|", "|"), ("\t", "\\t")] {
        let exchange = |pattern: &str| {
            let pieces = pattern.split(',').map(|piece| piece.replace(written, ","));
            Vec::from_iter(pieces).join(written)
        };
        let mut grammar = String::new();
        for line in read("examples/grammars/csv.ebnf").lines() {
            let mut rest = if line.starts_with('#') { "" } else { line };
            while let Some(start) = rest.find(['"', '\'', '[']) {
                let close = rest[start..=start].replace('[', "]");
                let end = start + 1 + rest[start + 1..].find(&close).unwrap();
                grammar += &rest[..start];
                grammar += &exchange(&rest[start..=end]);
                rest = &rest[end + 1..];
            }
            grammar.extend([rest, "\n"]);
        }
        let input = "sep=;\na;b\n1,5;2\n".replace(';', sign);
        gives(&grammar, &input, "column#", "[] :a '1,5' ; :b '2' .");
    }
}

#[test]
fn hosts_may_be_indented_and_have_comments() {
    gives(
        &read("examples/grammars/hosts.ebnf"),
        "  # mine\n\tFE80::1%lo0\tMy_Host  b # the kitchen\n::1 c#\n",
        "net#",
        "[] :address 'FE80::1%lo0' ; :alias 'My_Host', 'b' . [] :address '::1' ; :alias 'c' .",
    );
}

#[test]
fn atom_texts_have_the_nearest_language() {
    gives(
        &read("examples/grammars/atom.ebnf"),
        "<feed xmlns='http://www.w3.org/2005/Atom' xml:lang='de'>
           <entry xml:lang='fr'><title>a</title><summary xml:lang='en'>b</summary><content>c</content></entry>
           <entry xml:lang=''><title>d</title></entry>
           <entry><x xml:lang='it'/><title type='text'>e</title><summary type='html'>f</summary></entry>
           <author><name>g</name></author><title>h</title>
         </feed>\n",
        "atom#",
        "[] a :Feed ; :title 'h'@de ; :author [ :name 'g'@de ] ; :entry
           [ a :Entry ; :title 'a'@fr ; :summary 'b'@en ; :content [ rdf:value 'c'@fr ] ],
           [ a :Entry ; :title 'd' ], [ a :Entry ; :title 'e'@de ; :summary 'f'^^rdf:HTML ] .",
    );
}

const CALENDAR: &str = "BEGIN:VCALENDAR\nBEGIN:VEVENT\nSUMMARY;X=y:a\\, b\\n\nLOCATION:c\\;\nDESCRIPTION:d\\;\nUID:1\nEND:VEVENT\nEND:VCALENDAR\n";

#[test]
fn icalendar_is_read_however_it_is_padded_and_folded() {
    let text = read("examples/grammars/icalendar.ebnf");
    let expected = r"[] a :VCALENDAR ; :component [ a :VEVENT ; :UID [ rdf:value '1' ] ;
        :SUMMARY [ :X 'y' ; rdf:value 'a, b\n' ] ;
        :LOCATION [ rdf:value 'c;' ] ; :DESCRIPTION [ rdf:value 'd;' ] ] .";
    gives(&text, &CALENDAR.replace('\n', " \t\n"), "ical#", expected);

    let mut inputs = vec![
        CALENDAR.to_lowercase(),
        CALENDAR.replace('\n', "\n  \n"),
        CALENDAR.replace('\n', "\n\n  \n\n"),
        CALENDAR.replace('\n', " \r\n"),
        CALENDAR.replace(":V", ": V"),
        CALENDAR
            .replace("VEVENT", "VEVENT ")
            .replace("a\\, b", "a\\, \n b"),
        format!(" \n{CALENDAR}"),
    ];
    for at in (1..CALENDAR.len()).filter(|&at| !CALENDAR[..at].ends_with('\n')) {
        inputs.push(format!("{}\r\n {}", &CALENDAR[..at], &CALENDAR[at..]));
    }
    let reader = builder(None).grammar(&Grammar::parse(&text).unwrap());
    let clean = run(&reader, [CALENDAR.as_bytes()]);
    assert_all(inputs.into_iter().map(|input| {
        let outcome = run_whole_and_bytewise(&reader, input.as_bytes());
        (input, outcome.and_then(|it| it.gives(clean.success()?)))
    }));

    for (input, cause) in [
        (
            CALENDAR.replace("a\\, b", "a\n b").replace('\n', " \n"),
            "each line ends in a blank",
        ),
        (
            CALENDAR.replace("BEGIN:VEVENT", "BEGIN:VEVENT;"),
            "only the name of a component",
        ),
        (
            CALENDAR.replace("END:VEVENT", "END:"),
            "only the name of a component",
        ),
        (CALENDAR.replace("END:VEVENT\n", ""), "the end of the input"),
    ] {
        let outcome = run_whole_and_bytewise(&reader, input.as_bytes()).unwrap();
        let error = outcome.failure().unwrap();
        assert!(error.message().contains(cause), "{input:?}: {error}");
    }
}
