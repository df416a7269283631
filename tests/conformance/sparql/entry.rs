//! The entries of the manifests, and their datasets.

use std::collections::BTreeSet;

use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{Graph, NamedNode, Quad, TermRef};
use rdfpush::{Format, Parser};

use super::outline::Outline;
use crate::manifest::{SITE, for_each_entry, iri, mf, node, path};
use crate::{read, read_text};

const MANIFESTS: &[&str] = &[
    "sparql10/manifest.ttl",
    "sparql11/manifest-sparql11-query.ttl",
    "sparql11/manifest-sparql11-results.ttl",
    "sparql12/manifest.ttl",
];
const QT: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#";
/// It wants an extension's view of dates with and without a time zone.
const LEFT_OUT: &str = "/open-world/manifest#date-2>";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    PositiveSyntax,
    NegativeSyntax,
    Evaluation,
    CsvFormat,
    Update,
}

pub struct Entry {
    name: String,
    pub kind: Kind,
    /// The query's IRI, which is also its base.
    pub query: String,
    pub text: String,
    pub outline: Outline,
    data: Vec<String>,
    graph_data: Vec<String>,
    pub result: Option<String>,
    /// Repeats of a solution may be left out.
    pub is_lax: bool,
}

pub fn entries(kinds: &[Kind]) -> Vec<Entry> {
    let mut entries = Vec::new();
    for manifest in MANIFESTS {
        for_each_entry(&format!("{SITE}sparql/{manifest}"), &mut |graph, entry| {
            let kind = kind(graph, entry);
            if kinds.contains(&kind) && !entry.to_string().ends_with(LEFT_OUT) {
                entries.push(Entry::new(graph, entry, kind));
            }
        });
    }
    entries
}

fn kind(graph: &Graph, entry: TermRef<'_>) -> Kind {
    let kind = graph.object_for_subject_predicate(node(entry), rdf::TYPE);
    let kind = iri(kind.unwrap_or_else(|| panic!("{entry} has no type")));
    match kind.rsplit('#').next().unwrap().trim_end_matches("11") {
        "PositiveSyntaxTest" => Kind::PositiveSyntax,
        "NegativeSyntaxTest" => Kind::NegativeSyntax,
        "QueryEvaluationTest" => Kind::Evaluation,
        "CSVResultFormatTest" => Kind::CsvFormat,
        name if name.contains("Update") => Kind::Update,
        _ => panic!("unknown type of test: {kind}"),
    }
}

impl Entry {
    fn new(graph: &Graph, entry: TermRef<'_>, kind: Kind) -> Self {
        let value = |name| graph.object_for_subject_predicate(node(entry), &mf(name));
        let action = value("action").unwrap_or_else(|| panic!("{entry} has no action"));
        let files = |name: &str| {
            let predicate = NamedNode::new(format!("{QT}{name}")).unwrap();
            let files = graph.objects_for_subject_predicate(node(action), &predicate);
            Vec::from_iter(files.map(iri).collect::<BTreeSet<_>>())
        };
        let query = files("query").pop().unwrap_or_else(|| iri(action));
        let text = read_text(&path(&query));
        Self {
            name: entry.to_string(),
            kind,
            outline: Outline::of(&text),
            query,
            text,
            data: files("data"),
            graph_data: files("graphData"),
            result: value("result").map(iri),
            is_lax: value("resultCardinality") == Some(mf("LaxCardinality").as_ref().into()),
        }
    }

    pub fn title(&self) -> String {
        let name = self.name.rsplit('#').next().unwrap().trim_end_matches('>');
        format!("{name}: {}", path(&self.query).display())
    }

    /// The dataset as N-Quads.
    pub fn dataset(&self) -> String {
        self.quads()
            .iter()
            .map(|quad| format!("{quad} .\n"))
            .collect()
    }

    /// The dataset, with no statement twice. FROM picks among the input's graphs, so
    /// the documents that it names are loaded as named graphs too.
    pub fn quads(&self) -> Vec<Quad> {
        let folder = self.query.rsplit_once('/').unwrap().0;
        let from = self
            .outline
            .documents
            .iter()
            .map(|name| format!("{folder}/{name}"));
        let named: BTreeSet<_> = from.chain(self.graph_data.clone()).collect();
        let documents = self
            .data
            .iter()
            .map(|document| (document, false))
            .chain(named.iter().map(|document| (document, true)));
        let mut quads = Vec::new();
        for (scope, (document, is_named)) in (0..).zip(documents) {
            for mut quad in statements(document, scope) {
                if is_named {
                    quad.graph_name = NamedNode::new(document).unwrap().into();
                }
                if !quads.contains(&quad) {
                    quads.push(quad);
                }
            }
        }
        quads
    }
}

/// Documents of different `scope` share no blank node.
pub fn statements(document: &str, scope: u64) -> Vec<Quad> {
    let format = Format::from_extension(document.rsplit('.').next().unwrap());
    let builder = Parser::builder(format).base_iri(document).unwrap();
    let mut parser = builder
        .blank_node_scope(scope)
        .keep_blank_node_labels(false)
        .build();
    let parsed = parser.feed(&read(&path(document)));
    parsed
        .and_then(|()| parser.finish())
        .unwrap_or_else(|error| panic!("{document}:{error}"));
    parser.quads().collect()
}
