//! Output for people. The graph is kept, laid out, and written twice: once to learn which
//! prefixes it uses, and once in earnest.

mod blanks;
#[cfg(feature = "jsonld")]
mod compacted;
mod graph;
#[cfg(feature = "jsonld")]
mod jsonld;
mod layout;
mod page;
mod ranks;
mod rdfxml;
mod turtle;
mod vocabularies;

#[cfg(feature = "jsonld")]
pub(super) use self::compacted::WriteCompacted;
use std::io::{self, Write};

use hashbrown::HashSet;
use oxrdf::QuadRef;

use self::graph::Graph;
use self::layout::{Layout, Style};
use self::page::Page;
use super::buffered::BufferedWriter;
use super::checker::Checker;
use super::document::Document;
use super::prefixes::{Prefix, Prefixes, Recent};
use crate::common::error::Result;
use crate::graph::canon::Work;
use crate::{Code, Error, Format};

/// JSON-LD of this many bytes says that it can be read as it arrives.
#[cfg(feature = "jsonld")]
const LARGE: usize = 1 << 20;

pub(super) struct Pretty {
    graph: Graph,
    max_kept_size: usize,
    max_canonical_work: u64,
    checker: Checker,
    warning: Option<Error>,
}

impl Pretty {
    pub fn new(format: Format, max_kept_size: usize, max_canonical_work: u64) -> Self {
        Self {
            graph: Graph::default(),
            max_kept_size,
            max_canonical_work,
            checker: Checker::new(format),
            warning: None,
        }
    }
}

impl BufferedWriter for Pretty {
    fn keep(&mut self, quad: QuadRef<'_>) -> Result {
        self.checker.check(&quad)?;
        let limit = self.max_kept_size;
        if self.graph.size() > limit {
            let message =
                format!("what pretty output has to keep is over the limit max-kept-size ({limit})");
            return Err(Error::placeless(Code::LimitExceeded, message)
                .with_hint("leave out `pretty`|, or |raise `max-kept-size`"));
        }
        self.graph.insert(quad);
        Ok(())
    }

    fn write(&mut self, document: &Document, output: &mut dyn Write) -> io::Result<Result> {
        let mut graph = std::mem::take(&mut self.graph);
        let blanks = graph.sort(&mut Work::new(self.max_canonical_work));
        let is_xml = document.format == Format::RdfXml;
        let style = Style {
            lists_anything: !is_xml,
            nests_annotations: !is_xml,
        };
        let layout = Layout::new(&graph, &blanks, style);
        self.warning = blanks.warning;
        #[cfg(feature = "jsonld")]
        if let Some(compaction) = &document.compaction {
            let (write, pen) = (compaction.pretty.0, document.pen.clone());
            return write(&layout, &compaction.context, pen, output).map(Ok);
        }
        let known = known_vocabularies(&graph);
        let mut document = document.clone();
        // A prefix that is not used makes way for a well-known one, as it would on a second run.
        let mut trial = None;
        for _ in 0..4 {
            let before = document.pen.prefixes().all().len();
            for (name, iri) in &known {
                if !document.pen.prefixes().has_iri(iri) {
                    document.offer(name, iri);
                }
            }
            if trial.is_some() && document.pen.prefixes().all().len() == before {
                break;
            }
            #[cfg(feature = "jsonld")]
            if document.format == Format::JsonLd {
                drop_schemes(&mut document.pen, &graph);
            }
            let found = Trial::of(&layout, &document)?;
            document.pen.set_prefixes(found.used.iter().collect());
            trial = Some(found);
        }
        let trial = trial.unwrap_or_default();
        document.pen.set_prefixes(trial.used.iter().collect());
        let mut names = (1..).map(|number| format!("ns{number}"));
        for namespace in &trial.undeclared {
            let name = names.find(|name| !document.pen.prefixes().has_name(name));
            document.offer(&name.unwrap_or_default(), namespace);
        }
        let mut declared = document.pen.prefixes().all().to_vec();
        declared.sort();
        let mut page = Page::new(&layout, document.pen, output);
        render(&mut page, document.format, &declared, trial.length).map(Ok)
    }

    fn warning(&self) -> Option<Error> {
        self.warning.clone()
    }
}

/// The findings of a trial writing, whose text is thrown away.
#[derive(Default)]
struct Trial {
    used: Vec<Prefix>,
    undeclared: Vec<String>,
    length: usize,
}

impl Trial {
    fn of(layout: &Layout<'_>, document: &Document) -> io::Result<Self> {
        let all = document.pen.prefixes().all();
        let mut pen = document.pen.clone();
        pen.used = vec![false; all.len()];
        let nowhere = &mut io::sink();
        let mut page = Page::new(layout, pen, nowhere);
        render(&mut page, document.format, &[], 0)?;
        let used = all.iter().zip(&page.pen.used).filter(|prefix| *prefix.1);
        Ok(Self {
            used: used.map(|prefix| prefix.0.clone()).collect(),
            undeclared: page.undeclared.iter().map(|&iri| iri.into()).collect(),
            length: page.length,
        })
    }
}

/// `length` is about that of the result.
#[cfg_attr(not(feature = "jsonld"), expect(unused_variables))]
fn render(
    page: &mut Page<'_>,
    format: Format,
    prefixes: &[Prefix],
    length: usize,
) -> io::Result<()> {
    match format {
        Format::RdfXml => rdfxml::write(page, prefixes).map_err(io::Error::other)?,
        #[cfg(feature = "jsonld")]
        Format::JsonLd => jsonld::write(page, prefixes, length >= LARGE),
        _ => turtle::write(page, prefixes),
    }
    page.finish()
}

/// The well-known vocabularies that the graph uses.
fn known_vocabularies(graph: &Graph) -> Vec<(&'static str, &'static str)> {
    let mut all = Prefixes::default();
    for (_, iri) in vocabularies::all() {
        all.add(iri, iri);
    }
    let recent = &mut Recent::default();
    let found = graph
        .ids()
        .filter_map(|id| all.split(graph.iri(id), |_, _| true, recent));
    let found: HashSet<_> = found.map(|(index, _)| index).collect();
    let known = vocabularies::all().enumerate();
    known
        .filter(|v| found.contains(&v.0))
        .map(|v| v.1)
        .collect()
}

/// Drops the prefixes for which the scheme of an IRI would be taken.
#[cfg(feature = "jsonld")]
fn drop_schemes(pen: &mut super::pen::Pen, graph: &Graph) {
    use super::jsonld::{as_prefix, without_schemes};
    let schemes: HashSet<_> = graph
        .ids()
        .filter_map(|id| as_prefix(graph.iri(id)))
        .collect();
    let safe = without_schemes(pen);
    let safe = safe.all().iter().filter(|p| !schemes.contains(&*p.name));
    pen.set_prefixes(safe.collect());
}
