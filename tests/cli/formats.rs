//! Choosing the syntax at both ends, prefixes, and statements that a format cannot express.

use std::io::{Read, Write};
use std::sync::mpsc;
use std::thread;

use crate::round_trip::{TARGETS, read};
use crate::support::{Folder, PATIENCE, document, pipe, statements, wait};

const PREFIX: &str = "@prefix e: <http://example.org/> .\n";
const GRAPH: &str = "<urn:s> <urn:p:p> \"1\" .\n<urn:s> <urn:p:p> \"2\" <urn:g> .\n\
                     <urn:s> <urn:p:p> \"3\" .\n";

fn to(target: &str, input: &str) -> String {
    pipe(&format!("convert --to {target}"), input).clean()
}

#[test]
fn the_extension_of_the_output_chooses_its_format() {
    let input = format!("{PREFIX}e:s e:p e:o .");
    let folder = Folder::new().with("in.ttl", &input);
    for (name, target) in [
        ("a.nt", "ntriples"),
        ("a.nq", "nquads"),
        ("a.b.TTL", "turtle"),
        ("a.trig", "trig"),
        ("a.rdf", "rdfxml"),
        ("a.xml", "rdfxml"),
        ("a.owl", "rdfxml"),
        ("a.jsonld", "jsonld"),
        ("a.json", "jsonld"),
        ("a.txt", "nquads"),
        ("ttl", "nquads"),
    ] {
        folder.run(&format!("convert in.ttl -o {name}")).clean();
        assert_eq!(folder.read(name), to(target, &input), "{name}");
    }
    folder.run("convert in.ttl -o a.rdf --to turtle").clean();
    assert_eq!(folder.read("a.rdf"), format!("{PREFIX}e:s e:p e:o .\n"));
}

#[test]
fn the_name_of_the_output_chooses_its_compression() {
    // More than one block of each.
    let long = format!("<urn:s> <urn:p> \"{}\" .\n", "ab".repeat(2_200_000));
    for text in [String::new(), statements(3) + &long] {
        let folder = Folder::new().with("a.nt", &text);
        for name in ["b.ttl.gz", "b.ttl.BZ2", "b.ttl.xz", "b.ttl.zst"] {
            folder.run(&format!("convert a.nt -o {name}")).clean();
            let file = std::fs::File::open(folder.path(name)).unwrap();
            let reader: Box<dyn Read> = match &name[6..] {
                "gz" => Box::new(flate2::read::GzDecoder::new(file)),
                "BZ2" => Box::new(bzip2::read::MultiBzDecoder::new(file)),
                "xz" => Box::new(liblzma::read::XzDecoder::new_multi_decoder(file)),
                _ => Box::new(zstd::Decoder::new(file).unwrap()),
            };
            assert!(std::io::read_to_string(reader).unwrap() == text, "{name}");
        }
    }
    let folder = Folder::new().with("a", statements(1));
    for name in ["b.zip", "b.nt.tar.gz"] {
        folder
            .run(&format!("convert a -o {name}"))
            .expect(2, ".gz, .bz2, .xz or .zst");
    }
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn a_named_graph_is_a_fault_where_there_are_none() {
    let folder = Folder::new().with("a.nq", GRAPH);
    let quads = read("nquads", GRAPH, false);
    for (target, name) in [
        ("ntriples", "b.nt"),
        ("turtle", "b.ttl"),
        ("rdfxml", "b.rdf"),
    ] {
        let run = |args: String, status| {
            let ran = folder.run(&format!("convert a.nq {args}"));
            ran.expect(status, "a.nq:2:1: error[inexpressible]: ")
                .expect(status, "graph <urn:g> (use --to trig or --to nquads, or drop its name with --merge-graphs)\n")
        };
        let ran =
            run(format!("a.nq --to {target}"), 1).expect(1, "1 error, 0 warnings, 1 statement\n");
        assert_eq!(read(target, &ran.stdout, false), quads[..1]);
        let ran = run(format!("--to {target} --skip-errors"), 0);
        assert_eq!(
            read(target, &ran.stdout, false),
            [0, 2].map(|n| quads[n].clone())
        );
        run(format!("-o {name}"), 1);
    }
    assert_eq!(folder.names(), ["a.nq"]);
    pipe("convert --to turtle --skip-errors", GRAPH.repeat(12))
        .expect(0, "2 more [inexpressible] not shown");
}

#[test]
fn the_output_is_a_whole_document_after_a_fault() {
    for target in TARGETS {
        for count in [0, 3] {
            let args = format!("convert --from ntriples --to {target}");
            let ran = pipe(&args, statements(count) + "<urn:s> .\n").expect(1, "error[");
            let expected = read("ntriples", &statements(count), false);
            assert_eq!(read(target, &ran.stdout, false), expected, "{target}");
        }
    }
}

#[test]
fn prefixes_are_declared_and_used() {
    let input = format!("{PREFIX}e:s e:p 'x'^^e:t .");
    let xml = to("rdfxml", &input);
    assert!(
        xml.contains("xmlns:e=\"http://example.org/\"") && xml.contains("<e:p "),
        "{xml}"
    );
    let json = r#"{"@context":{
"streaming":"http://www.w3.org/ns/json-ld#streaming",
"e":"http://example.org/"
},"@graph":[
{"@id":"e:s","e:p":[{"@type":"e:t","@value":"x"}]}
]}
"#;
    assert_eq!(to("jsonld", &input), json);
}

#[test]
fn a_late_prefix_is_declared_once_and_a_name_keeps_its_meaning() {
    let second = format!(
        "{PREFIX}@prefix f: <urn:f:> . e:g {{ e:s e:p f:o }} @prefix e: <urn:e:> . e:s f:p 1 ."
    );
    let folder = Folder::new()
        .with("a.trig", format!("{PREFIX}e:g {{ e:s e:p e:o }}"))
        .with("b.trig", second);
    let expected = format!(
        "{PREFIX}e:g {{\n\te:s e:p e:o .\n}}\n@prefix f: <urn:f:> .\n\
         e:g {{\n\te:s e:p f:o .\n}}\n<urn:e:s> f:p 1 .\n"
    );
    assert_eq!(
        folder.run("convert a.trig b.trig --to trig").clean(),
        expected
    );
}

#[test]
fn only_so_many_prefixes_are_kept() {
    let input: String = (0..600)
        .map(|n| format!("@prefix p{n}: <urn:{n}:> . p{n}:s a p{n}:C .\n"))
        .collect();
    let output = to("turtle", &input);
    assert_eq!(output.matches("@prefix").count(), 512);
    assert_eq!(
        read("turtle", &output, false),
        read("turtle", &input, false)
    );
}

#[test]
fn xml_names_that_a_format_cannot_take_are_left_out() {
    let input = document(
        "<_:A xmlns:_='urn:a:' xmlns:b.='urn:b:' xmlns:_c='urn:c:' rdf:about='urn:s' \
         b.:p='1' _c:p='2'/>",
    );
    for target in TARGETS {
        assert_eq!(
            read(target, &to(target, &input), false),
            read("rdfxml", &input, false)
        );
    }
}

#[test]
fn a_long_node_object_is_cut() {
    let input: String = (0..2500)
        .map(|n| format!("<urn:s> <urn:p{n}> \"x\" .\n"))
        .collect();
    let output = to("jsonld", &input);
    assert_eq!(output.matches("\"urn:s\"").count(), 3);
    assert_eq!(
        read("jsonld", &output, false),
        read("ntriples", &input, false)
    );
}

#[test]
fn the_content_decides_where_the_extension_does_not() {
    let turtle = format!("{PREFIX}<urn:n:0> e:p '0' .");
    for name in ["a.owl", "a.txt", "a", "a.ttl"] {
        let folder = Folder::new().with(name, &turtle);
        assert_eq!(
            folder.run(&format!("convert {name}")).clean(),
            statements(1)
        );
    }
    let folder = Folder::new().with("a.rdf", &turtle).with("a.nt", &turtle);
    folder.run("convert a.rdf").expect(1, "--from turtle");
    folder.run("convert a.nt").expect(1, "a.nt:1:1: error[");
    assert_eq!(folder.run("count a.rdf a.nt --from turtle").clean(), "2\n");
}

#[test]
fn each_syntax_is_recognised_and_converted_as_it_trickles_in() {
    let xml = document("<rdf:Description rdf:about='urn:s' e:p='first'/>");
    let inputs = [
        ("rdfxml", xml.split_at(xml.len() - 4)),
        (
            "ntriples",
            (
                "<urn:s> <urn:p> \"first\" .\n",
                "<urn:s> <urn:p> \"last\" .",
            ),
        ),
        (
            "nquads",
            (
                "<urn:s> <urn:p> \"first\" .\n",
                "<urn:s> <urn:p> \"last\" <urn:g> .",
            ),
        ),
        (
            "turtle",
            ("# note\nPREFIX e: <urn:e:>\ne:s e:p 'first' ;\n", "a e:C ."),
        ),
        (
            "trig",
            (
                "{ <urn:s> <urn:p> 'first' .\n",
                "} <urn:g> { <urn:s> a <urn:C> }",
            ),
        ),
    ];
    for (source, (first, last)) in inputs {
        let expected = read(source, &[first, last].concat(), false);
        let named = expected
            .iter()
            .any(|quad| !quad.graph_name.is_default_graph());
        for target in TARGETS {
            if named && !matches!(target, "nquads" | "trig" | "jsonld") {
                continue;
            }
            let folder = Folder::new();
            let mut child = folder.start(&format!("convert --chunk-size 1 --to {target}"));
            let (mut stdin, mut stdout) =
                (child.stdin.take().unwrap(), child.stdout.take().unwrap());
            let (sender, pieces) = mpsc::channel();
            thread::spawn(move || {
                let mut piece = [0; 256];
                while let Ok(length @ 1..) = stdout.read(&mut piece) {
                    sender.send(piece[..length].to_vec()).unwrap();
                }
            });
            for byte in first.bytes() {
                stdin.write_all(&[byte]).unwrap();
            }
            let mut output = Vec::new();
            while !String::from_utf8_lossy(&output).contains("first") {
                output.extend(pieces.recv_timeout(PATIENCE).unwrap());
            }
            stdin.write_all(last.as_bytes()).unwrap();
            drop(stdin);
            output.extend(pieces.iter().flatten());
            wait(child).clean();
            let found = read(target, str::from_utf8(&output).unwrap(), false);
            assert_eq!(found, expected, "{source} to {target}");
        }
    }
}
