//! From a query's text to its algebra, by recursive descent over the grammar of SPARQL 1.2. This
//! file has the prologue and the four forms.

mod calls;
mod expressions;
mod lexer;
mod parser;
mod paths;
mod patterns;
mod select;
mod tags;
mod terms;
mod triples;

use oxrdf::Term;

use self::lexer::Token;
pub(super) use self::parser::GREATEST_DEPTH;
use self::parser::Parser;
use self::select::{Member, Selection};
use super::algebra::{Group, Node, Slots, Step};
use super::parsed::{Dataset, Form, Parsed};
use crate::common::error::Result;
use crate::common::terms::Base;

const UPDATES: &[&str] = &[
    "ADD", "CLEAR", "COPY", "CREATE", "DELETE", "DROP", "INSERT", "LOAD", "MOVE", "WITH",
];

pub(super) fn parse(text: &str, base: Option<Base>, max_depth: usize) -> Result<Parsed> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let mut parser = Parser::new(text, base, max_depth)?;
    parser.prologue()?;
    let (mut selection, mut template, mut described) = (Selection::default(), None, Vec::new());
    let form = if parser.is("SELECT") {
        selection = parser.select_clause()?;
        Form::Select
    } else if parser.eat("CONSTRUCT")? {
        template = parser.is("{").then(|| parser.template()).transpose()?;
        Form::Construct
    } else if parser.eat("DESCRIBE")? {
        described = parser.describe_clause(&mut selection)?;
        Form::Describe
    } else if parser.eat("ASK")? {
        Form::Ask
    } else if parser.is_any(UPDATES) {
        let message =
            "this is an update, and the input is only read; use CONSTRUCT to make new data";
        return Err(parser.unsupported(parser.at, message));
    } else {
        return Err(parser.expected("SELECT, ASK, CONSTRUCT or DESCRIBE"));
    };
    let dataset = parser.dataset()?;
    let mut pattern = Box::<Group>::default();
    if form == Form::Construct && template.is_none() {
        parser.expect("WHERE")?;
        let steps = template.insert(parser.template_block()?);
        parser.labels.clear();
        for step in steps {
            pattern.push(step.clone());
        }
    } else if form != Form::Describe || parser.is_any(&["WHERE", "{"]) {
        pattern = parser.where_clause()?;
    }
    let mut select = *parser.modifiers(pattern, selection)?;
    if parser.token != Token::End {
        return Err(parser.expected("the end of the query"));
    }
    let template = template.unwrap_or_default();
    let in_template: Slots = template
        .iter()
        .map(Step::scope)
        .flat_map(|scope| scope.possible)
        .collect();
    let names = parser.names;
    select
        .projection
        .extend(in_template.iter().filter(|&&slot| names[slot].is_some()));
    let variables = select
        .projection
        .iter()
        .filter_map(|&slot| names[slot].clone())
        .filter(|_| form == Form::Select);
    Ok(Parsed {
        text: text.into(),
        form,
        variables: variables.collect(),
        select,
        names,
        template,
        described,
        dataset,
        calls: parser.calls,
        calls_bnode: parser.calls_bnode,
        base: parser.base,
    })
}

impl Parser<'_> {
    fn prologue(&mut self) -> Result {
        loop {
            if self.eat("BASE")? {
                self.base = Some(Base::new(&self.iri_reference()?));
            } else if self.eat("PREFIX")? {
                let Token::PrefixedName(prefix, "") = self.token else {
                    return Err(self.expected("a prefix that ends in a colon"));
                };
                self.advance()?;
                let iri = self.iri_reference()?;
                self.prefixes.insert(prefix, iri);
            } else if self.eat("VERSION")? {
                if matches!(self.token, Token::String(s) if self.written().len() > s.len() + 2) {
                    return Err(self.invalid(self.at, "a VERSION takes one quote on each side"));
                }
                self.string()?;
            } else {
                return Ok(());
            }
        }
    }

    fn iri_reference(&mut self) -> Result<String> {
        match self.token {
            Token::Iri(_) => Ok(self.iri()?.into_string()),
            _ => Err(self.expected("an IRI in angle brackets")),
        }
    }

    /// Gives the IRIs, and selects the variables.
    fn describe_clause(&mut self, selection: &mut Selection) -> Result<Vec<Term>> {
        let mut iris = Vec::new();
        if self.is("*") {
            selection.star = Some(self.at);
            return self.advance().map(|()| iris);
        }
        loop {
            let at = self.at;
            match self.variable_or_iri()? {
                Node::Constant(iri) => iris.push(iri),
                Node::Variable(slot) => selection.members.push(Member {
                    at,
                    slot,
                    expression: None,
                }),
            }
            if !self.is_iri() && !matches!(self.token, Token::Variable(_)) {
                return Ok(iris);
            }
        }
    }

    fn dataset(&mut self) -> Result<Option<Dataset>> {
        let mut dataset: Option<Dataset> = None;
        while self.eat("FROM")? {
            let Dataset { default, named } = dataset.get_or_insert_default();
            if self.eat("NAMED")? { named } else { default }.push(self.iri()?);
        }
        Ok(dataset)
    }
}
