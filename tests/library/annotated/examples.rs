//! The grammars in `examples/` and in the manual.

use std::fs;

use rdfpush::Grammar;

use crate::fixture::turtle;
use crate::support::{assert_all, run_whole_and_bytewise};
use crate::turtle::builder;
use crate::unparsing::whole_round_trip;

const PREFIXES: &str = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
    PREFIX dc: <http://purl.org/dc/terms/> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>";

pub fn read(path: &str) -> String {
    fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Checks the input as it is, as Windows and old Macs would save it, and without its last line feed. So is the grammar saved.
/// It has no warning, and writes what it reads.
#[track_caller]
pub fn gives(grammar: &str, input: &str, namespace: &str, expected: &str) {
    let expected = turtle(&format!(
        "{PREFIXES} PREFIX : <http://example.org/{namespace}> {expected}"
    ));
    let windows = |text: &str| format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let forms = [
        (grammar.to_owned(), input.to_owned()),
        (windows(grammar), windows(input)),
        (grammar.replace('\n', "\r"), input.replace('\n', "\r")),
        (grammar.into(), input.strip_suffix('\n').unwrap().into()),
    ];
    assert_all(forms.map(|(grammar, input)| {
        let grammar = Grammar::parse(&grammar).unwrap();
        assert_eq!(grammar.warnings(), []);
        assert_eq!(whole_round_trip(&grammar, input.as_bytes(), 1), Ok(true));
        let outcome = run_whole_and_bytewise(&builder(None).grammar(&grammar), input.as_bytes());
        (input, outcome.and_then(|outcome| outcome.gives(&expected)))
    }));
}

#[test]
fn each_example_reads_and_writes_its_sample() {
    let rows = [
        ("hosts.txt", "net#", "[] :address '10.0.0.7' ; :alias 'kettle', 'tea.example' ."),
        (
            "group.txt",
            "unix#",
            "[] a :Group ; :name 'root' ; :id 0 .
             [] a :Group ; :name 'audio' ; :id 29 ; :member </users/ana>, </users/zo%C3%AB> .
             [] a :Group ; :name 'web staff' ; :id 1001 ; :member </users/ana> .",
        ),
        (
            "csv.csv",
            "column#",
            r#"[] :part 'lid' ; :note 'round, flat' ; :mass '12' . [] :mass '3' .
               [] :part 'spout' ; :note 'the "long" one,\nbent' ."#,
        ),
        (
            "icalendar.ics",
            "ical#",
            r#"[] a :VCALENDAR ; :VERSION [ rdf:value '2.0' ] ; :component [ a :VEVENT ;
                  :DTSTART [ :TZID 'Europe/Berlin' ; rdf:value '20260309T170000' ] ;
                  :SUMMARY [ rdf:value 'Tea, and then descaling\nBring vinegar' ] ;
                  :ATTENDEE [ :CN 'Zoë; cook' ; rdf:value 'mailto:zoe@example.org' ] ;
                  :component [ a :VALARM ; :TRIGGER [ rdf:value '-PT5M' ] ] ] ."#,
        ),
        (
            "atom.xml",
            "atom#",
            "[] a :Feed ; :id 'tag:example.org,2026:feed' ; :title 'Kitchen notes' ;
                :updated '2026-03-09T17:04:05Z'^^xsd:dateTime ; :author [ :name 'Zoë' ] ;
                :link [ :rel 'self' ; :href 'http://example.org/feed'^^xsd:anyURI ] ;
                :entry [ a :Entry ; :id 'tag:example.org,2026:1' ; :title 'Boiling H2O' ;
                  :updated '2026-03-09T17:04:05Z'^^xsd:dateTime ; :category 'water' ;
                  :content [ :type 'html' ; rdf:value '<p>Use a kettle.</p>' ] ] .",
        ),
        (
            "access-log.log",
            "log#",
            r#"[] a :Request ; :client '192.0.2.7' ; :user 'ana' ; :status 200 ; :size 5120 ;
                  :time '2026-03-09T17:04:05+01:00'^^xsd:dateTime ;
                  :method 'GET' ; :target '/parts?id=7' ; :protocol 'HTTP/1.1' ;
                  :referrer 'http://example.org/' ; :agent 'Kettle/2.0 (\\"steam\\")' .
               [] a :Request ; :client '2001:db8::1' ; :status 303 ;
                  :time '2026-12-31T23:59:59-08:00'^^xsd:dateTime ;
                  :method 'POST' ; :target '/orders' ; :protocol 'HTTP/2.0' .
               [] a :Request ; :client '198.51.100.2' ; :status 400 ; :size 157 ;
                  :time '2027-01-01T00:00:00+00:00'^^xsd:dateTime ."#,
        ),
        (
            "sitemap.xml",
            "site#",
            "</> a :Page ; dc:modified '2026-03-09'^^xsd:date ; :frequency 'weekly' ;
                 :priority 0.8 ; :alternate </de/> .
             </de/> dc:language 'de' .
             </parts?id=7&view=all> a :Page ; dc:modified '2026-03-09T17:04:00+01:00'^^xsd:dateTime .",
        ),
    ];
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/grammars"));
    let is_grammar = |entry: &fs::DirEntry| entry.path().extension() == Some("ebnf".as_ref());
    assert_eq!(
        folder.unwrap().flatten().filter(is_grammar).count(),
        rows.len()
    );
    for (sample, namespace, expected) in rows {
        let name = sample.split_once('.').unwrap().0;
        let grammar = read(&format!("examples/grammars/{name}.ebnf"));
        gives(
            &grammar,
            &read(&format!("examples/grammars/{sample}")),
            namespace,
            expected,
        );
    }
}

#[test]
fn each_grammar_of_the_manual_works() {
    let rows = [
        (
            "::1\ta b\n#\n",
            "net#",
            "[] :address '::1' ; :alias 'a', 'b' .",
        ),
        (
            "Name: a\n  b\nMASS:12\n\n\nNames: c\nMass: heavy\n",
            "",
            "[] rdfs:label 'a b' ; :mass 12 . [] :names 'c' ; :mass 'heavy' .",
        ),
        (
            "Export\nTY  - BOOK\nTI  - Tea\nER  - \n\nTY  - JOUR\nER  -\n",
            "ris#",
            "[] :TY 'BOOK' ; :TI 'Tea' . [] :TY 'JOUR' .",
        ),
        (
            "a,b c\n1,\n2,3\n",
            "column#",
            "[] :a '1' . [] :a '2' ; :b%20c '3' .",
        ),
        (
            "ana likes tea. # so\nlikeswise likes\n \"green tea\" .\n",
            "",
            ":ana :likes :tea . :likeswise :likes 'green tea' .",
        ),
        (
            "<feed xmlns='http://www.w3.org/2005/Atom' xml:lang='de'>
               <entry><title>Tee</title> <link href='t'/> <id>1</id></entry>
               <entry xml:lang=''><link rel='self' href='s'/><title> a &amp; <i>b</i></title></entry>
             </feed>\n",
            "",
            "[] dc:title 'Tee'@de ; rdfs:seeAlso <t> . [] dc:title ' a & b' .",
        ),
        (
            "<gpx xmlns='http://www.topografix.com/GPX/1/0'><wpt lat='1' lon='2'><ele/></wpt></gpx>\n",
            "",
            "PREFIX geo: <http://www.w3.org/2003/01/geo/wgs84_pos#> [] geo:lat '1' ; geo:long '2' .",
        ),
    ];
    let manual = read("docs/grammars.md");
    let blocks = manual.split("```ebnf\n").skip(1);
    let blocks: Vec<_> = blocks
        .map(|rest| rest.split_once("```").unwrap().0)
        .collect();
    assert_eq!(blocks.len(), rows.len());
    assert_eq!(blocks[0], read("examples/grammars/hosts.ebnf"));
    for (grammar, (input, namespace, expected)) in blocks.iter().zip(rows) {
        gives(grammar, input, namespace, expected);
    }

    let node = "@node iri(<http://example.org/hosts/>, text(address))";
    assert!(manual.contains(node));
    let named = blocks[0].replacen("@add", &format!("{node} @add"), 1);
    gives(
        &named,
        "::1 a\n",
        "net#",
        "</hosts/%3A%3A1> :address '::1' ; :alias 'a' .",
    );
}
