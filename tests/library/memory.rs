//! Memory does not grow with the number of siblings.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use rdfpush::Format::{self, NQuads, NTriples, RdfXml, TriG, Turtle};
use rdfpush::oxrdf::QuadRef;

use crate::fixture::{content, nodes, properties};
use crate::turtle::builder;

#[derive(Clone, Copy)]
struct Usage {
    allocations: usize,
    /// Signed, because a thread may free what another allocated.
    live: isize,
    peak: isize,
}

const UNUSED: Usage = Usage {
    allocations: 0,
    live: 0,
    peak: 0,
};

thread_local! {
    /// By thread, because tests run side by side.
    static USAGE: Cell<Usage> = const { Cell::new(UNUSED) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to `System` unchanged, and the counting does not allocate.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Usage {
            allocations,
            live,
            peak,
        } = USAGE.get();
        let live = live + layout.size().cast_signed();
        USAGE.set(Usage {
            allocations: allocations + 1,
            live,
            peak: peak.max(live),
        });
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let usage = USAGE.get();
        USAGE.set(Usage {
            live: usage.live - layout.size().cast_signed(),
            ..usage
        });
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// What it takes to parse `count` siblings in place of the `|` in `frame`. A `?` is their number.
fn usage(format: Format, frame: &str, sibling: &str, count: usize, chunk_size: usize) -> Usage {
    let siblings: String = (0..count)
        .map(|i| sibling.replace('?', &format!("{i:06}")))
        .collect();
    let document = frame.replace('|', &siblings);
    let mut statements = 0;
    USAGE.set(UNUSED);
    let builder = builder(format);
    #[cfg(feature = "jsonld")]
    let builder = builder.streaming(frame.contains("@graph"));
    let mut parser = builder
        .embedded(true)
        .build_with_sink(|_: QuadRef<'_>| statements += 1);
    document
        .as_bytes()
        .chunks(chunk_size)
        .try_for_each(|chunk| parser.feed(chunk))
        .unwrap();
    parser.finish().unwrap();
    assert!(
        statements >= count,
        "{statements} statements from {sibling}"
    );
    USAGE.get()
}

/// Checks that the further siblings cost less than a byte each. That lets a buffer double.
#[track_caller]
fn assert_flat(format: Format, frame: &str, sibling: &str, counts: [usize; 2]) {
    let [few, many] = counts.map(|count| usage(format, frame, sibling, count, 1000).peak);
    let slack = (counts[1] - counts[0]).cast_signed();
    assert!(
        many < few + slack,
        "{sibling}: a peak of {few} bytes, then {many}"
    );
}

/// Checks that the further siblings cost no allocation either.
#[track_caller]
fn assert_free(format: Format, frame: &str, sibling: &str) {
    assert_flat(format, frame, sibling, [500, 5000]);
    // Each stretch of input may allocate a little, so the bound is one for 50 siblings.
    let [few, many] =
        [500, 5000].map(|count| usage(format, frame, sibling, count, usize::MAX).allocations);
    assert!(many < few + 90, "{sibling}: {few} allocations, then {many}");
}

#[test]
fn siblings_cost_neither_memory_nor_allocations() {
    let collection = properties("<ex:p rdf:parseType='Collection'>|</ex:p>");
    let with_entity = "<!DOCTYPE r [<!ENTITY e 'v'>]>".to_owned() + &properties("|");
    for (frame, sibling) in [
        (nodes("|"), "<ex:T rdf:about='s?' ex:p='?'/>\n"),
        (
            nodes("|"),
            "<ex:T rdf:nodeID='n?'><ex:p><ex:U/></ex:p></ex:T><!-- ? -->",
        ),
        (
            properties("|"),
            "<ex:p xml:lang='en'>&lt;?<![CDATA[v]]></ex:p>",
        ),
        (properties("|"), "<rdf:li rdf:datatype='d?'>v</rdf:li>"),
        (
            properties("|"),
            "<ex:p rdf:parseType='Resource'><ex:q rdf:resource='?'/></ex:p>",
        ),
        (with_entity, "<ex:p ex:q='&e;'/><ex:p>&e;</ex:p>"),
        (collection, "<ex:T rdf:about='s?'/>"),
    ] {
        assert_free(RdfXml, &frame, sibling);
    }
}

#[test]
fn scopes_are_given_back() {
    for (frame, sibling) in [
        (
            nodes("|"),
            "<ex:T xml:base='/?/' rdf:about='s' xml:lang='x-?' ex:p='v'/>",
        ),
        (
            properties("|"),
            "<ex:p rdf:parseType='Literal'><ex:i t='?'/></ex:p>",
        ),
        (
            content("<ex:T rdf:version='1.2'>|</ex:T>"),
            "<ex:p rdf:parseType='Triple'><ex:T/></ex:p>",
        ),
        (properties("|"), "<ex:p rdf:annotation='?'>v</ex:p>"),
        ("<svg>|</svg>".into(), &*nodes("<ex:T/>")),
    ] {
        assert_flat(RdfXml, &frame, sibling, [500, 5000]);
    }
}

#[test]
fn caches_of_names_are_bounded() {
    for sibling in ["<ex:p?/>", "<a?:p xmlns:a?='urn:?:'/>"] {
        assert_flat(RdfXml, &properties("|"), sibling, [15_000, 30_000]);
    }
}

#[test]
fn statements_cost_neither_memory_nor_allocations() {
    for (format, frame, sibling) in [
        (NTriples, "|", "<u:s?> <u:p> \"\\n?\"@en-GB . # ?\n"),
        (NQuads, "|", "_:b? <u:\\u00E9> \"?\"^^<u:t> <u:g?> .\n"),
        (
            Turtle,
            "PREFIX : <u:> |",
            ":s? a <T?> ; :p [ :q ?, 'v' ] .\n",
        ),
        (Turtle, "<s> |.", "<p?> ? ;"),
        (Turtle, "<s> <p> |1 .", "[ <q> (?) ],"),
        (Turtle, "<s> <p> (|) .", "'?' "),
        (TriG, "|", "<g?> { <s> <p> ? }"),
        (TriG, "<g> {|}", "<s?> <p> true .\n"),
    ] {
        assert_free(format, frame, sibling);
    }
}

#[test]
fn triple_terms_and_directives_are_given_back() {
    for (frame, sibling) in [
        ("<s> <p> |1 .", "<<( <a> <b> ? )>>, << <a> <b> ? >>,"),
        ("<s> <p> 1 |.", "~ <r?> "),
        ("|", "BASE </?/> PREFIX : <?> :s :p :o ."),
    ] {
        assert_flat(Turtle, frame, sibling, [500, 5000]);
    }
}

/// `--nocapture` shows the figures of docs/embedding.md.
#[test]
fn an_idle_parser_is_small() {
    let library = include_str!("../../examples/data/library.rdf");
    let turtle = "@prefix ex: <http://example.org/ns#> .\n".to_owned()
        + &"ex:kettle ex:colour 'blue' ; ex:maker [ ex:name 'Acme' ] .\n".repeat(100);
    let lines =
        "<http://example.org/kettle> <http://example.org/ns#colour> \"blue\" .\n".repeat(100);
    for (format, document) in [(RdfXml, library), (Turtle, &turtle), (NTriples, &lines)] {
        USAGE.set(UNUSED);
        let mut parser = Box::new(builder(format).build());
        let new = USAGE.get().live;
        for chunk in document.as_bytes()[..document.len() - 30].chunks(1500) {
            parser.feed(chunk).unwrap();
            parser.quads().for_each(drop);
        }
        let idle = USAGE.get().live;
        println!("{format}: {new} bytes when new, and {idle} in mid-document");
        assert!(idle < 16 << 10, "{format}: {idle} bytes");
    }
}

#[cfg(feature = "jsonld")]
#[test]
fn a_streamed_graph_and_a_top_level_array_take_flat_memory() {
    let node = r#"{"@id":"urn:s?","urn:p":["a\n?",{"@list":[{"urn:q":1}]}]},"#;
    for frame in ["[|{}]", r#"{"@graph":[|{}]}"#] {
        assert_flat(Format::JsonLd, frame, node, [1000, 5000]);
    }
}

#[test]
fn a_plain_writer_allocates_nothing_for_a_statement() {
    let statements = |n| {
        format!(
            "ex:s{n} a ex:T ; ex:p {n}, 'a\\n{n}'@en, _:b{n} ; <urn:q:q> <x{n}>, 'x'^^ex:t . _:b{n} ex:p 1 ."
        )
    };
    let quads = crate::fixture::turtle(&(0..6000).map(statements).collect::<String>());
    // NDJSON-LD refuses the blank nodes, and is otherwise written by the code for JSON-LD.
    for &format in Format::ALL
        .iter()
        .filter(|format| format.is_writable() && format.name() != "ndjsonld")
    {
        let builder = rdfpush::Writer::builder(format).prefix("ex", crate::fixture::EX);
        let builder = builder.unwrap().relative_to(crate::fixture::BASE).unwrap();
        let mut writer = builder.build_with_output(std::io::sink());
        // The buffers grow during the first half.
        let [_, allocations] = [0, 1].map(|half| {
            USAGE.set(UNUSED);
            for quad in quads.chunks(quads.len() / 2).nth(half).unwrap() {
                writer.write(quad).unwrap();
            }
            USAGE.get().allocations
        });
        assert_eq!(allocations, 0, "{format}");
    }
}

#[cfg(feature = "html")]
#[test]
fn the_attributes_past_the_limit_take_no_memory() {
    for opening in ["<body><p", "<body></p"] {
        let page = [opening, &" a".repeat(300_000), ">"].concat();
        let mut parser = builder(Format::Html).build();
        USAGE.set(UNUSED);
        let result = parser.feed(page.as_bytes());
        assert_eq!(result.is_err(), !opening.contains('/'));
        assert!(USAGE.get().peak.cast_unsigned() < 5 * page.len());
    }
}

#[test]
fn a_reader_holds_no_backlog_of_statements() {
    let (leaves, branches) = ("<p/>".repeat(1000), "&a;".repeat(100));
    let entities = format!("<!ENTITY a '{leaves}'><!ENTITY b '{branches}'>");
    for (format, document) in [
        (
            RdfXml,
            format!("<!DOCTYPE A [{entities}]><A xmlns='urn:x:'>&b;</A>"),
        ),
        #[cfg(feature = "jsonld")]
        (
            Format::JsonLd,
            format!(
                r#"{{"urn:p": [{}1], "@id": "urn:a"}}"#,
                "1,".repeat(100_000)
            ),
        ),
    ] {
        USAGE.set(UNUSED);
        let reader = builder(format).read(document.as_bytes());
        assert_eq!(reader.map(Result::unwrap).count(), 100_001);
        // Queued all at once, they would take over 20 MB.
        let peak = USAGE.get().peak;
        assert!(peak < 6 << 20, "{format}: {peak} bytes");
    }
}

/// How often `work` allocates.
#[cfg(feature = "jsonld")]
pub fn allocations(work: impl FnOnce()) -> usize {
    USAGE.set(UNUSED);
    work();
    USAGE.get().allocations
}

#[test]
fn a_reader_holds_few_of_the_statements_that_an_entity_stands_for() {
    let entities = format!(
        "<!ENTITY a '{}'><!ENTITY b '{}'>",
        "<p/>".repeat(200),
        "&a;".repeat(200)
    );
    let document = format!("<!DOCTYPE A [{entities}]><A xmlns='u:'>&b;</A>");
    USAGE.set(UNUSED);
    assert_eq!(
        builder(RdfXml)
            .read(document.as_bytes())
            .map(Result::unwrap)
            .count(),
        40_001
    );
    assert!(USAGE.get().peak < 500_000, "{}", USAGE.get().peak);
}

#[test]
fn formatting_holds_neither_statements_nor_comments() {
    for (frame, piece) in [
        ("|", "<s> <p> [ <q> 1 ] . # note\n"),
        ("<s> <p> ( | ) .", "1 "),
        ("<s> <p> 1 .\n|<s> <p> 2 .", "# a line of comment\n"),
        ("#|", "one long comment "),
    ] {
        let [few, many] = [10_000, 40_000].map(|count| {
            let document = frame.replace('|', &piece.repeat(count));
            USAGE.set(UNUSED);
            let mut formatter = rdfpush::Formatter::turtle();
            for chunk in document.as_bytes().chunks(1000) {
                formatter.feed(chunk).unwrap();
            }
            formatter.finish().unwrap();
            USAGE.get().peak
        });
        assert!(many < few + 10_000, "{piece}: {few} bytes, then {many}");
    }
}
