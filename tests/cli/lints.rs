//! The lints of `check`, and its options.

use std::fs;

use serde_json::Value;

use crate::support::Folder;

const PREFIXES: &str = "PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> \
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX owl: <http://www.w3.org/2002/07/owl#> \
    PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX sh: <http://www.w3.org/ns/shacl#>\n";

fn findings(folder: &Folder, args: &str) -> Vec<Value> {
    let ran = folder.run(&format!("check --message-format json {args}"));
    ran.stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn with_objects<'o>(objects: impl Iterator<Item = &'o str>) -> Folder {
    let lines: String = objects
        .map(|it| format!("<urn:s> <urn:p> {it} .\n"))
        .collect();
    Folder::new().with("in.ttl", format!("{PREFIXES}{lines}"))
}

#[test]
fn what_is_odd_but_valid_draws_no_warning() {
    let objects = r#"
        "-0044-03-15"^^xsd:date | "24:00:00"^^xsd:time | "INF"^^xsd:double | "-0"^^xsd:nonNegativeInteger
        | 123456789012345678901234567890123456789012345678901234567890 | "2032-02-29"^^xsd:date
        | "123456789012345678901234567890-01-01"^^xsd:date | "P999999999999999999999999999Y"^^xsd:duration
        | "2031-01-01T00:00:00.1234567890123456789012345Z"^^xsd:dateTimeStamp | "x"^^<urn:own> | ""^^xsd:hexBinary
        | "QU I="^^xsd:base64Binary | "QQ= ="^^xsd:base64Binary | "a b"^^xsd:anyURI | "de-1996"^^xsd:language
        | "a:b"^^xsd:Name | "1.a"^^xsd:NMTOKEN | "a:b"^^xsd:QName | "a &amp; <b c='d'>&#233;</b>"^^rdf:XMLLiteral
        | "<p>"^^rdf:HTML | " [1, {}] "^^rdf:JSON | rdf:_12 | rdf:reifies | rdfs: | xsd:minInclusive
        | sh:InConstraintComponent-in | <http://www.w3.org/2002/07/owl> | <https://www.w3.org/ns/prov#>
        | <http://www.w3.org/ns/org#Organization> | <http://www.w3.org/ns/dcat2.ttl> | <http://http:8080/>
        | <http://www.w3.org/2001/XMLSchema-instance#type> | <http://example.org/?to=http://example.org/>"#;
    let folder = with_objects(objects.split('|').map(str::trim));
    assert_eq!(findings(&folder, "in.ttl"), [] as [Value; 0]);
    folder.run("check --deny-warnings in.ttl").clean();
}

const ILL: &str = "ill-typed-literal";

/// An object, its code, a part of its hint, and what following that gives.
#[rustfmt::skip]
const MISTAKES: &[(&str, &str, &str, &str)] = &[
    ("'some'^^xsd:integer", ILL, "", ""),
    ("'2031-02-29'^^xsd:date", ILL, "", ""),
    ("'2031-01-01T10:00:00'^^xsd:date", ILL, "xsd:dateTime", "'2031-01-01T10:00:00'^^xsd:dateTime"),
    ("'2031-01-01 10:00:00'^^xsd:dateTime", ILL, "\"2031-01-01T10:00:00\"", "'2031-01-01T10:00:00'^^xsd:dateTime"),
    ("'200'^^xsd:byte", ILL, "xsd:integer", "'200'^^xsd:integer"),
    ("'True'^^xsd:boolean", ILL, "\"true\"", "'true'^^xsd:boolean"),
    ("' 5'^^xsd:int", ILL, "\"5\"", "'5'^^xsd:int"),
    ("'ABC'^^xsd:hexBinary", ILL, "", ""),
    ("'QUJ='^^xsd:base64Binary", ILL, "", ""),
    ("'en_GB'^^xsd:language", ILL, "", ""),
    ("'a  b'^^xsd:token", ILL, "", ""),
    ("'a\\tb'^^xsd:normalizedString", ILL, "", ""),
    ("'a:b'^^xsd:NCName", ILL, "", ""),
    ("'a\\u0000'", ILL, "", ""),
    ("'<a>'^^rdf:XMLLiteral", ILL, "", ""),
    ("'<p:a/>'^^rdf:XMLLiteral", ILL, "", ""),
    ("'&nbsp;'^^rdf:XMLLiteral", ILL, "", ""),
    ("'{'^^rdf:JSON", ILL, "", ""),
    ("<<( <urn:s> <urn:p> 'x'^^xsd:double )>>", ILL, "", ""),
    ("'5'^^xsd:Integer", "unknown-datatype", "xsd:integer?", "'5'^^xsd:integer"),
    ("'5'^^xsd:pattern", "unknown-datatype", "", ""),
    ("xsd:datetime", "unknown-term", "xsd:dateTime?", "xsd:dateTime"),
    ("rdfs:commnet", "unknown-term", "rdfs:comment?", "rdfs:comment"),
    ("owl:subClassOf", "unknown-term", "rdfs:subClassOf?", "rdfs:subClassOf"),
    ("rdfs:class", "unknown-term", "rdfs:Class?", "rdfs:Class"),
    ("rdf:_0", "unknown-term", "", ""),
    ("<http://purl.org/dc/terms/titel>", "unknown-term", "dcterms:title?", "<http://purl.org/dc/terms/title>"),
    ("<http://www.w3.org/2002/07/owlThing>", "misspelt-namespace", "07/owl#>", "owl:Thing"),
    ("<https://www.w3.org/ns/prov#used>", "misspelt-namespace", "<http://www.w3.org/ns/prov#>", "<http://www.w3.org/ns/prov#used>"),
    ("<http://www.w3.org/2004/02/skos/core/broader>", "misspelt-namespace", "core#>", ""),
    ("'5'^^<http://w3.org/2001/XMLSchema#int>", "misspelt-namespace", "www.w3.org", ""),
    ("<https://xmlns.com/foaf/0.1/name>", "misspelt-namespace", "<http://xmlns.com", "<http://xmlns.com/foaf/0.1/name>"),
    ("<http://www.w3.org/2004/02/skos#Concept>", "misspelt-namespace", "core#>", ""),
    ("<http://www.w3.org/1999/02/22-rdf-schema#label>", "misspelt-namespace", "01/rdf-schema#>", "rdfs:label"),
    ("<owl:Class>", "misspelt-namespace", "07/owl#>", "owl:Class"),
    ("'5'^^<xsd:integer>", "misspelt-namespace", "XMLSchema#>", "'5'^^xsd:integer, <sh:ls>"),
    ("<https://http://example.org/>", "repeated-scheme", "one out", "<http://example.org/>"),
    ("<mailto:mailto:a@example.org>", "repeated-scheme", "one out", "<mailto:a@example.org>"),
];

#[test]
fn each_mistake_is_found_on_its_line_and_its_mend_is_sound() {
    let found = findings(&with_objects(MISTAKES.iter().map(|case| case.0)), "in.ttl");
    assert_eq!(found.len(), MISTAKES.len(), "{found:#?}");
    for (index, ((object, code, hint, _), found)) in MISTAKES.iter().zip(&found).enumerate() {
        assert!(
            found["code"] == *code && found["line"] == index + 2,
            "{object}: {found}"
        );
        let given = found["hint"].as_str().unwrap_or_default();
        assert!(
            given.contains(hint) && given.is_empty() == hint.is_empty(),
            "{object}: {given}"
        );
        assert!(found["snippet"].as_str().unwrap().contains('^'), "{object}");
    }
    let mends = MISTAKES
        .iter()
        .map(|case| case.3)
        .filter(|it| !it.is_empty());
    with_objects(mends).run("check in.ttl").clean();
}

#[test]
fn options_choose_the_status() {
    let folder = with_objects(["rdfs:lable", "rdfs:lable"].into_iter())
        .with("dropped.jsonld", r#"{"@id": "urn:s", "name": "x"}"#)
        .with(
            "faulty.nt",
            "<urn:s> <urn:p> <urn:o> .\n<a> <urn:p> <urn:o> .\n",
        );
    folder.run("check in.ttl").expect(0, "0 errors, 1 warning,");
    folder
        .run("check --deny-warnings in.ttl")
        .expect(1, "unknown-term");
    folder
        .run("check --deny-warnings --allow unknown-term in.ttl")
        .clean();
    folder
        .run("check --deny-warnings --allow dropped-data dropped.jsonld")
        .expect(1, "no-statements");
    folder
        .run("check --deny-warnings --allow dropped-data,no-statements dropped.jsonld")
        .clean();
    let code = findings(&folder, "faulty.nt")[0]["code"].clone();
    folder
        .run(&format!(
            "check --allow {} faulty.nt",
            code.as_str().unwrap()
        ))
        .expect(1, "1 error");
    folder
        .run("check --allow lable in.ttl")
        .expect(2, "not a code");
    assert_eq!(folder.run("count in.ttl").clean(), "2\n");
}

#[test]
fn the_findings_are_the_same_for_any_jobs() {
    let mut text = String::from(PREFIXES);
    for n in 0..3000 {
        text += &format!(
            "<urn:s{n}> rdfs:labe{} '{n}'^^xsd:short, '{}'^^xsd:byte .\n",
            n / 700,
            n % 130
        );
        if n % 1000 == 500 {
            text += &format!("PREFIX p: <urn:{}>\n", n / 2000);
        }
    }
    let folder = Folder::new()
        .with("a.ttl", text)
        .with("b.ttl", "# Nothing yet.\n".repeat(400))
        .with("c.nt", "<urn:s> <urn:p> <urn:urn:o> .");
    let expected = findings(&folder, "-j1 .");
    let count = |code: &str| expected.iter().filter(|it| it["code"] == code).count();
    let codes = [
        "unknown-term",
        "ill-typed-literal",
        "redefined-prefix",
        "no-statements",
        "repeated-scheme",
    ];
    assert_eq!(codes.map(count), [5, 46, 1, 1, 1]);
    let run = |options: &str| folder.run(&format!("check {options} .")).stderr;
    assert_eq!(run("-j3 --chunk-size 256"), run("-j1"));
}

#[test]
fn the_other_files_of_a_repository_are_passed_over_unless_they_are_named() {
    let rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    let folder = Folder::new()
        .with(
            "pom.xml",
            "<project xmlns='urn:build'><name>kettle</name></project>",
        )
        .with(
            "catalog.xml",
            format!("<catalog><uri name='{rdf}' uri='rdf.ttl'/></catalog>"),
        )
        .with(
            "package.json",
            r#"{"name": "kettle", "dependencies": {"@types/node": "1"}}"#,
        )
        .with("data.json", r#"{"@id": "urn:s", "urn:p": 1}"#)
        .with(
            "data.xml",
            format!("<!DOCTYPE r:RDF [<!ENTITY r '{rdf}'>]><r:RDF xmlns:r='&r;'><r:Bag/></r:RDF>"),
        );
    let ran = folder
        .run("check --deny-warnings .")
        .expect(0, "passed over 3 files");
    assert_eq!(ran.stderr.lines().count(), 1);
    folder.run("check catalog.xml").expect(1, "error");
    folder
        .run("check --include *.json .")
        .expect(0, "package.json");
    fs::rename(folder.path("catalog.xml"), folder.path("catalog.rdf")).unwrap();
    folder.run("check .").expect(1, "catalog.rdf");
}

#[test]
#[cfg(unix)]
fn data_cannot_break_out_of_a_message() {
    let name = "a,b:c\n::error::%0A\u{2028}.ttl";
    let object = r#""\n::error::x\r\"}%0A\u2028"^^xsd:int"#;
    let folder = Folder::new().with(name, format!("{PREFIXES}<urn:s> <urn:p> {object} ."));
    let found = findings(&folder, ".");
    assert!(
        found.len() == 1 && found[0]["file"] == format!("./{name}"),
        "{found:?}"
    );
    let github = folder.run("check --message-format github .").stdout;
    let start = "::warning file=a%2Cb%3Ac%0A%3A%3Aerror%3A%3A%250A\\u{2028}.ttl,line=2,";
    assert!(github.starts_with(start), "{github}");
    assert_eq!(github.matches(['\n', '\r', '\u{2028}']).count(), 1);
}
