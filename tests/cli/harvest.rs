//! Graphs for documents, bad documents, parts, and the habits of CIM.

use std::collections::HashSet;
use std::fs;

use oxrdfio::{RdfFormat, RdfParser};
use rdfpush::Format;

use crate::support::{Folder, document};

/// Record `n` has two statements and a blank node. Every tenth is bad, in one of four ways.
fn harvest(count: usize) -> Folder {
    let mut folder = Folder::new();
    fs::create_dir(folder.path("in")).unwrap();
    for n in 0..count {
        let sound = format!(
            "PREFIX e{}: <urn:e:> <urn:r{n}> e{0}:by [ e{0}:name 'Ana {n}' ] .\n",
            n % 3
        );
        folder = match n % 40 {
            5 => folder.with(&format!("in/{n:03}.rdf"), ""),
            15 => folder.with(&format!("in/{n:03}.ttl"), sound + "<urn:lost> <urn:e"),
            25 => folder.with(
                &format!("in/{n:03}.rdf"),
                "<!DOCTYPE html><html><p>Try again later",
            ),
            35 => folder.with(
                &format!("in/{n:03}.ttl.gz"),
                b"\x1F\x8B\x08\0\0\0\0\0\0\x03\x2B",
            ),
            _ => folder.with(&format!("in/{n:03}.ttl"), sound),
        };
    }
    folder
}

fn parts(folder: &Folder) -> Vec<String> {
    let names = folder
        .names()
        .into_iter()
        .filter(|name| name.starts_with("p-"));
    names.map(|name| folder.read(&name)).collect()
}

/// The statements of the parts, as another parser reads them one by one. No label may be in two parts.
fn load(parts: &[String], format: Format) -> Vec<String> {
    let (mut all, mut labels) = (Vec::new(), HashSet::new());
    for part in parts {
        let parser =
            RdfParser::from_format(RdfFormat::from_media_type(format.media_type()).unwrap());
        let quads: Vec<_> = parser
            .for_slice(part.as_bytes())
            .map(|quad| quad.unwrap().to_string())
            .collect();
        let words = quads.iter().flat_map(|quad| quad.split(' '));
        let own: HashSet<_> = words
            .filter(|word| word.starts_with("_:"))
            .map(String::from)
            .collect();
        assert!(own.is_disjoint(&labels), "{format}");
        labels.extend(own);
        all.extend(quads);
    }
    all.sort();
    all
}

#[test]
fn a_harvest_becomes_bounded_parts_with_exactly_its_sound_records() {
    let folder = harvest(200);
    for format in [
        Format::NQuads,
        Format::TriG,
        Format::JsonLd,
        Format::RdfXml,
        Format::Turtle,
        Format::NTriples,
    ] {
        let has_graphs = matches!(format, Format::NQuads | Format::TriG | Format::JsonLd);
        let graphs = if has_graphs {
            "--graph-per-document --base urn:h:"
        } else {
            ""
        };
        let command = format!(
            "convert in --skip-bad-documents {graphs} --to {}",
            format.name()
        );
        let run = |options: &str| {
            let ran = folder.run(&format!("{command} --split-size 2K -o p-{{n}} {options}"));
            let ran = ran.expect(0, "left out 20 of 200 documents");
            assert_eq!(ran.stderr.matches("the document is left out").count(), 20);
            parts(&folder)
        };
        let expected = run("-j1");
        assert!(
            expected.len() > 2 && expected.iter().all(|part| part.len() <= 2048),
            "{format}"
        );
        assert_eq!(run("-j3 --chunk-size 300"), expected, "{format}");
        assert_eq!(run("-j2 --chunk-size 16"), expected, "{format}");
        let statements = load(&expected, format);
        assert_eq!(
            statements,
            load(&[folder.run(&command).stdout], format),
            "{format}"
        );
        assert_eq!(statements.len(), 360);
        assert!(
            !statements
                .iter()
                .any(|it| it.contains("Ana 15\"") || it.contains("lost"))
        );
        assert_eq!(
            statements
                .iter()
                .any(|it| it.ends_with("\"Ana 7\" <urn:h:007.ttl>")),
            has_graphs
        );
    }
}

#[test]
fn a_large_document_waits_on_disk_and_is_left_out_whole() {
    let lines: String = (0..30_000)
        .map(|n| format!("e:s{n} e:p 'é\\n{n}'@en, _:b{} .\n", n / 2))
        .collect();
    let sound = format!("PREFIX e: <urn:e:>\n{lines}PREFIX late: <urn:late:> late:s e:p 1 .");
    let folder = Folder::new()
        .with("a.ttl", format!("{sound} <cut"))
        .with("b.ttl", &sound)
        .with("c.ttl", "");
    let expected = folder.run("convert c.ttl b.ttl --to turtle").clean();
    for options in ["-j1", "-j3 --chunk-size 4K", "-j2 --memory 100K"] {
        let ran = folder.run(&format!(
            "convert a.ttl b.ttl --to turtle --skip-bad-documents {options}"
        ));
        assert!(
            ran.expect(0, "left out 1 of 2").stdout == expected,
            "{options}"
        );
    }
    assert_eq!(
        folder.run("count a.ttl b.ttl --skip-bad-documents").stdout,
        "60001\n"
    );
}

#[test]
fn what_is_not_the_fault_of_one_document_is_still_a_failure() {
    let folder = harvest(6)
        .with("bad.ttl", "<")
        .with("cut.zip", b"PK\x03\x04\x14\0");
    folder
        .run("convert --skip-bad-documents bad.ttl")
        .expect(1, "no document was sound");
    folder
        .run("convert --skip-bad-documents in missing.ttl")
        .expect(2, "missing.ttl");
    folder
        .run("convert --skip-bad-documents in cut.zip")
        .expect(1, "cut.zip: error[truncated]");
    folder
        .run("convert --skip-bad-documents --graph-per-document --to turtle in")
        .expect(1, "000.ttl:1:");
}

#[test]
fn a_document_that_is_larger_than_a_part_is_cut_between_its_blank_nodes() {
    let lines: String = (0..600)
        .map(|n| format!("<urn:s{n}> <urn:e:p> _:b{}, {n} .\n", n % 100))
        .collect();
    let folder = Folder::new().with("in.ttl", lines);
    for format in [
        Format::NQuads,
        Format::Turtle,
        Format::RdfXml,
        Format::JsonLd,
    ] {
        let command = format!("convert in.ttl --to {}", format.name());
        for options in ["", "--memory 4K"] {
            folder
                .run(&format!("{command} --split-size 3K -o p-{{n}} {options}"))
                .expect(0, "");
            assert!(parts(&folder).iter().all(|part| part.len() <= 3072));
            assert_eq!(
                load(&parts(&folder), format),
                load(&[folder.run(&command).stdout], format)
            );
        }
    }
    let before = folder.names();
    folder
        .run("convert in.ttl --split-size 150 -o q-{n}.nt")
        .expect(1, "would tear those nodes (raise --split-size)");
    assert_eq!(folder.names(), before);
    folder
        .run("convert in.ttl --split-size 300 -o q-{n}.nt")
        .clean();
}

#[test]
fn each_part_has_the_context() {
    let folder = harvest(5).with(
        "c.json",
        r#"{"@context": {"@vocab": "urn:e:", "id": "@id"}}"#,
    );
    let command = "convert in --to jsonld --to-context c.json";
    folder
        .run(&format!("{command} --split-size 400 -o p-{{n}}"))
        .clean();
    let parts = parts(&folder);
    assert!(
        parts.len() > 1
            && parts
                .iter()
                .all(|it| it.len() <= 400 && it.contains("\"name\""))
    );
    assert_eq!(
        load(&parts, Format::JsonLd),
        load(&[folder.run(command).clean()], Format::JsonLd)
    );
}

#[test]
fn the_parts_of_an_earlier_run_are_not_mixed_in() {
    let folder = harvest(5).with("bad.ttl", "<");
    folder
        .run("convert in --split-size 100 -o p-{n}.nt")
        .clean();
    let earlier = parts(&folder);
    assert_eq!(earlier.len(), 5);
    folder
        .run("convert in bad.ttl --split-size 1K -o p-{n}.nt")
        .expect(1, "nothing was written");
    assert_eq!((parts(&folder), folder.names().len()), (earlier, 7));
    folder
        .run("convert in --split-size 1K -o p-{n}.nt")
        .expect(0, "4 further parts of an earlier run were removed");
    let folder = folder.with("p-20310101.nt", "");
    folder
        .run("convert in --split-size 1K -o p-{n}.nt")
        .expect(0, "p-20310101.nt is named like a part");
    assert_eq!(parts(&folder).len(), 2);
    folder
        .run("convert in --split-size 1K -o p.nt")
        .expect(2, "{n}");
    folder
        .run("convert in --split-size 1K -o no/p-{n}.nt")
        .expect(2, "cannot write");
    folder
        .run("convert in -o q-{n}.nt")
        .expect(0, "only with --split-size");
}

#[test]
fn only_a_run_of_parts_is_removed_and_never_in_silence() {
    let folder = harvest(1)
        .with("p-00002.nt", "")
        .with("p-00003.nt", "")
        .with("p-7.nt", "");
    let convert = "convert in --split-size 1K -o p-{n}.nt";
    folder
        .run(convert)
        .expect(0, "p-00002.nt and 2 more are named like parts");
    assert_eq!(parts(&folder).len(), 4);
    folder
        .run(convert)
        .expect(0, "2 further parts of an earlier run were removed; ")
        .expect(0, "p-7.nt is named");
    assert_eq!(parts(&folder).len(), 2);
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_are_not_utf8_stay_apart() {
    use std::os::unix::ffi::OsStrExt;

    let folder = Folder::new();
    std::fs::create_dir(folder.path("in")).unwrap();
    let mut tar = tar::Builder::new(Vec::new());
    for name in [b"M\xF6ller.ttl", b"M\xFCller.ttl"].map(|it| std::ffi::OsStr::from_bytes(it)) {
        let path = folder.path("in").join(name);
        std::fs::write(&path, "<#it> <urn:p> 1 .").unwrap();
        tar.append_path_with_name(&path, name).unwrap();
    }
    let folder = folder.with("in.tar", tar.into_inner().unwrap());
    for input in ["in", "in.tar"] {
        for (options, end) in [("", "#it> "), ("--graph-per-document --base urn:b", "> .")] {
            let text = folder.run(&format!("convert {input} {options}")).clean();
            for name in ["/M%F6ller.ttl", "/M%FCller.ttl"] {
                assert!(text.contains(&format!("{name}{end}")), "{text}");
            }
        }
    }
}

#[test]
fn only_the_default_graph_is_moved() {
    let folder = Folder::new().with(
        "a b.trig",
        "<urn:s> <urn:p> 1 . <urn:own> { <urn:s> <urn:p> 2 }",
    );
    let graphs = |options: &str| {
        let text = folder.run(&format!("convert . {options}")).clean();
        Vec::from_iter(
            text.lines()
                .map(|line| line.rsplit(' ').nth(1).unwrap().to_owned()),
        )
    };
    assert_eq!(graphs("--to-graph urn:g"), ["<urn:g>", "<urn:own>"]);
    assert!(graphs("--graph-per-document")[0].ends_with("/a%20b.trig>"));
    assert_eq!(
        graphs("--graph-per-document --base http://example.org/r")[0],
        "<http://example.org/r/a%20b.trig>"
    );
    let line = "<urn:s> <urn:p> <urn:o> .";
    crate::support::pipe("convert --graph-per-document", line).expect(1, "--base");
    assert!(
        crate::support::pipe("convert --graph-per-document --base urn:g", line)
            .clean()
            .ends_with("<urn:g> .\n")
    );
}

#[test]
fn a_rewrite_keeps_each_id_once_and_the_header_first() {
    let body = r##"<FullModel xmlns="http://iec.ch/TC57/61970-552/ModelDescription/1#" rdf:about="urn:uuid:1"/>
        <e:Line xmlns:e="urn:e:" rdf:ID="_a"><e:to rdf:resource="#_b"/></e:Line>
        <e:Bus xmlns:e="urn:e:" rdf:ID="_b"/> <e:Bus xmlns:e="urn:e:" rdf:about="#1"/>
        <rdf:Description xmlns:e="urn:e:" rdf:about="#_a" e:on="true"/>"##;
    let state = r##"<rdf:Description xmlns:e="urn:e:" rdf:about="#_b" e:volts="10"/>"##;
    let folder = Folder::new()
        .with("eq.xml", document(body))
        .with("sv.xml", document(state));
    for options in ["-j3 --chunk-size 16", "--pretty"] {
        folder
            .run(&format!("convert eq.xml --rdf-id -o out.xml {options}"))
            .clean();
        let text = folder.read("out.xml");
        assert_eq!(text.matches("rdf:ID=").count(), 2, "{text}");
        assert!(
            text.contains("rdf:resource=\"#_b\"") && text.find("FullModel") < text.find("rdf:ID"),
            "{text}"
        );
        folder.run("diff eq.xml out.xml").clean();
    }
    folder
        .run("convert eq.xml --rdf-id --to turtle")
        .expect(0, "--rdf-id has named no subject");
    folder
        .run("count eq.xml sv.xml")
        .expect(0, "sv.xml: warning[separate-bases]: #_b");
    folder
        .run("count sv.xml eq.xml")
        .expect(0, "(give them one with --base");
    let folder = folder.with("q.rq", "ASK { ?line <urn:e:to>/<urn:e:volts> '10' }");
    assert_eq!(
        folder
            .run("query q.rq --base urn:grid eq.xml sv.xml")
            .clean(),
        "true\n"
    );
}

#[test]
fn a_rewrite_keeps_the_base_that_a_model_declares() {
    let body = r##"<e:Line xmlns:e="urn:e:" rdf:ID="_a"><e:to rdf:resource="#_b"/></e:Line>"##;
    for base in ["http://example.org/grid", "urn:uuid:"] {
        let declaration = format!("xml:base=\"{base}\"");
        let model = document(body).replacen("<rdf:RDF", &format!("<rdf:RDF {declaration}"), 1);
        let folder = Folder::new().with("a.xml", &model).with("b.xml", &model);
        folder.run("convert b.xml --rdf-id -o b.xml").clean();
        let text = folder.read("b.xml");
        for kept in [&declaration, "rdf:ID=\"_a\"", "rdf:resource=\"#_b\""] {
            assert!(text.contains(kept), "{text}");
        }
        folder.run("diff a.xml b.xml").clean();
    }
}

#[test]
fn statements_are_a_graph_on_request() {
    let body = r#"<rdf:Description xmlns:e="urn:e:" rdf:about="urn:m">
        <e:adds rdf:parseType="Statements">
          <rdf:Description rdf:about="urn:a" e:p="1"><e:had rdf:parseType="Statements"><e:B rdf:about="urn:b"/></e:had></rdf:Description>
          <rdf:Description rdf:about="urn:c"><e:p>2</e:p></rdf:Description>
        </e:adds>
        <e:removes rdf:parseType="Statements"/> <e:p>3</e:p></rdf:Description>"#;
    let expected = "PREFIX e: <urn:e:> <urn:m> e:adds _:g ; e:removes [] ; e:p '3' .
        _:g { <urn:a> e:p '1' ; e:had _:h . <urn:c> e:p '2' } _:h { <urn:b> a e:B }";
    let folder = Folder::new()
        .with("in.xml", document(body))
        .with("expected.trig", expected);
    folder
        .run("diff --statements-as-graphs --chunk-size 1 in.xml expected.trig")
        .clean();
    assert_eq!(
        folder
            .run("count in.xml")
            .expect(0, "--statements-as-graphs")
            .stdout,
        "3\n"
    );
}

#[test]
fn a_cut_member_is_a_bad_document_but_a_cut_archive_is_a_failure() {
    let packed = crate::downloads::gzip(crate::support::statements(300).as_bytes());
    let mut tar = tar::Builder::new(Vec::new());
    for (name, length) in [("a.nt.gz", 0), ("b.nt.gz", 200), ("c.nt.gz", packed.len())] {
        let mut header = tar::Header::new_gnu();
        header.set_size(length as u64);
        tar.append_data(&mut header, name, &packed[..length])
            .unwrap();
    }
    let tar = tar.into_inner().unwrap();
    let folder = Folder::new()
        .with("a.tar", &tar)
        .with("b.tar", &tar[..4 * 512 + 300]);
    for jobs in [1, 3] {
        let count = |name| {
            folder.run(&format!(
                "count -j{jobs} --chunk-size 16 --skip-bad-documents {name}"
            ))
        };
        assert_eq!(count("a.tar").expect(0, "left out 2 of 3").stdout, "300\n");
        assert_eq!(
            count("a.tar b.tar")
                .expect(1, "tar archive is cut short")
                .stdout,
            ""
        );
    }
}
