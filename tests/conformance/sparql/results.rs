//! The result of a query, and the formats in which the suites give it.

use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{Graph, NamedNode, Quad, Term, TermRef, Triple, Variable};
use rdfpush::query::Form;
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};

use super::entry::{Entry, statements};
use crate::manifest::{node, path};
use crate::read;
use crate::support::Verdict;

const RS: &str = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#";

pub type Row = Vec<Option<Term>>;

#[derive(Debug)]
pub enum Results {
    Solutions(Vec<Variable>, Vec<Row>),
    /// There should be exactly one.
    Booleans(Vec<bool>),
    Graph(Vec<Quad>),
}

impl Results {
    pub fn expected(entry: &Entry, form: Form) -> Verdict<Self> {
        let result = entry.result.as_ref().ok_or("it has no result")?;
        match (result.rsplit('.').next().unwrap(), form) {
            (extension @ ("srx" | "srj" | "tsv"), _) => Self::read(extension, &read(&path(result))),
            (_, Form::Select | Form::Ask) => Ok(Self::from_result_set(statements(result, 0))),
            _ => Ok(Self::Graph(statements(result, 0))),
        }
    }

    /// Reads one of the W3C's formats with an independent parser.
    pub fn read(extension: &str, bytes: &[u8]) -> Verdict<Self> {
        let format = QueryResultsFormat::from_extension(extension).unwrap();
        let parsed = QueryResultsParser::from_format(format).for_slice(bytes);
        match parsed.map_err(|error| error.to_string())? {
            SliceQueryResultsParserOutput::Boolean(value) => Ok(Self::Booleans(vec![value])),
            SliceQueryResultsParserOutput::Solutions(solutions) => {
                let variables = solutions.variables().to_vec();
                let rows = solutions.map(|row| row.map(|row| row.values().to_vec()));
                let rows = rows.collect::<Result<_, _>>();
                Ok(Self::Solutions(
                    variables,
                    rows.map_err(|error| error.to_string())?,
                ))
            }
        }
    }

    /// Reads the vocabulary in which SPARQL 1.0 writes results as RDF.
    fn from_result_set(quads: Vec<Quad>) -> Self {
        let graph: Graph = quads.into_iter().map(Triple::from).collect();
        let rs = |name: &str| NamedNode::new(format!("{RS}{name}")).unwrap();
        let all = |subject, name| -> Vec<TermRef<'_>> {
            graph
                .objects_for_subject_predicate(node(subject), &rs(name))
                .collect()
        };
        let text = |term: TermRef<'_>| match term {
            TermRef::Literal(literal) => literal.value().to_owned(),
            _ => panic!("{term} is no literal"),
        };
        let set = graph.subject_for_predicate_object(rdf::TYPE, &rs("ResultSet"));
        let set = TermRef::from(set.expect("a result set"));
        if let [value] = all(set, "boolean")[..] {
            return Self::Booleans(vec![text(value).parse().unwrap()]);
        }
        let names: Vec<_> = all(set, "resultVariable").into_iter().map(text).collect();
        let mut solutions = all(set, "solution");
        solutions.sort_by_key(|&solution| {
            all(solution, "index")
                .pop()
                .map(|index| text(index).parse::<u32>().unwrap())
        });
        let rows = solutions.into_iter().map(|solution| {
            let mut row = vec![None; names.len()];
            for binding in all(solution, "binding") {
                let name = text(all(binding, "variable")[0]);
                let column = names.iter().position(|known| *known == name).unwrap();
                row[column] = Some(all(binding, "value")[0].into_owned());
            }
            row
        });
        let rows = rows.collect();
        Self::Solutions(
            names.into_iter().map(Variable::new_unchecked).collect(),
            rows,
        )
    }
}
