//! A grammar's statements, sorted and checked for what their names mean.

use hashbrown::HashMap;

use crate::common::error::Excerpt;
use crate::common::terms::{PREFIXES, iri};
use crate::syntax::annotated::fault::{Result, fault, within};
use crate::syntax::annotated::language::ast::{
    Branch, Element, Kind, Name, Pattern, Rule, Statement,
};
use crate::syntax::annotated::terminals::{ANY, XmlName};

const MAX_RULES: usize = 1000;

/// A rule that `tokens` or `ignore` names.
pub(crate) struct TokenRule {
    pub rule: usize,
    pub is_ignored: bool,
}

#[derive(Default)]
pub(crate) struct Rules {
    /// The first is the start.
    pub list: Vec<Rule>,
    indexes: HashMap<String, usize>,
    /// For each rule, those that its patterns name.
    pub uses: Vec<Vec<usize>>,
    pub users: Vec<Vec<usize>>,
    pub prefixes: Vec<(String, String)>,
    /// The rules that are tokens, in the order of their declaration.
    pub tokens: Vec<TokenRule>,
    pub is_xml: bool,
    /// The attributes that an element takes from those around it.
    pub inherited: Vec<XmlName>,
    /// The namespace in which `*:name` is written.
    pub written_namespace: Option<Name>,
}

impl Rules {
    pub fn new(statements: Vec<Statement>) -> Result<Self> {
        let (mut rules, mut tokens) = (Self::default(), Vec::new());
        let mut inherited = Vec::new();
        for statement in statements {
            match statement {
                Statement::Prefix(name, iri) => rules.add_prefix(&name, &iri)?,
                Statement::Tokens(names) => {
                    tokens.extend(names.into_iter().map(|name| (name, false)))
                }
                Statement::Ignore(names) => {
                    tokens.extend(names.into_iter().map(|name| (name, true)))
                }
                Statement::Inherit(names) => inherited.extend(names),
                Statement::WriteNamespace(iri) => rules.set_written_namespace(iri)?,
                Statement::Rule(rule) => rules.add_rule(rule)?,
            }
        }
        if rules.list.is_empty() {
            return fault(0, "the grammar has no rule");
        }
        for rule in &rules.list {
            let names = rule
                .branches
                .iter()
                .flat_map(|branch| branch.pattern.rules());
            let used = names
                .map(|(name, at)| rules.index(name, at))
                .collect::<Result<_>>()?;
            rules.uses.push(used);
        }
        rules.users = vec![Vec::new(); rules.list.len()];
        for (rule, used) in rules.uses.iter().enumerate() {
            for &used in used {
                if rules.users[used].last() != Some(&rule) {
                    rules.users[used].push(rule);
                }
            }
        }
        let is_xml = rules
            .parts()
            .any(|part| matches!(part.kind, Kind::Element(_) | Kind::OtherElement));
        rules.is_xml = is_xml;
        for (name, is_ignored) in tokens {
            let index = rules.index(&name.text, name.at)?;
            if rules.is_xml {
                return fault(
                    name.at,
                    "a grammar with xml() has no tokens: XML's own are used",
                );
            } else if rules.token(index).is_some() {
                return fault(
                    name.at,
                    format!("{} is declared twice", Excerpt(&name.text)),
                );
            }
            rules.tokens.push(TokenRule {
                rule: index,
                is_ignored,
            });
        }
        for name in &inherited {
            rules.add_inherited(name)?;
        }
        if let Some(iri) = &rules.written_namespace
            && !rules.elements().any(|it| it.name.text.starts_with("*:"))
        {
            let message = "this is the namespace for names such as *:name, but no element has one";
            return fault(iri.at, message);
        }
        Ok(rules)
    }

    fn set_written_namespace(&mut self, iri: Name) -> Result {
        if self.written_namespace.is_some() {
            return fault(iri.at, "the namespace to write is declared twice");
        }
        absolute(iri.text.clone(), iri.at)?;
        self.written_namespace = Some(iri);
        Ok(())
    }

    fn add_inherited(&mut self, name: &Name) -> Result {
        let (expanded, shown) = (self.xml_name(name)?, Excerpt(&name.text));
        if self.inherited.contains(&expanded) {
            return fault(name.at, format!("{shown} is declared twice"));
        }
        let is_named = self
            .elements()
            .flat_map(|element| &element.attributes)
            .any(|it| self.xml_name(&it.name).is_ok_and(|it| it == expanded));
        if !is_named {
            return fault(name.at, format!("no xml() names the attribute {shown}"));
        }
        self.inherited.push(expanded);
        Ok(())
    }

    fn add_prefix(&mut self, name: &Name, iri: &Name) -> Result {
        let Some(prefix) = name.text.strip_suffix(':') else {
            return fault(name.at, "a prefix ends at its colon");
        };
        if self.prefixes.iter().any(|(known, _)| known == prefix) {
            return fault(
                name.at,
                format!("the prefix {} is declared twice", Excerpt(&name.text)),
            );
        }
        self.prefixes
            .push((prefix.into(), absolute(iri.text.clone(), iri.at)?));
        Ok(())
    }

    fn add_rule(&mut self, rule: Rule) -> Result {
        let Name { at, text } = &rule.name;
        within(self.list.len() + 1, MAX_RULES, *at, "rules")?;
        if self.indexes.insert(text.clone(), self.list.len()).is_some() {
            return fault(
                *at,
                format!(
                    "the rule {} is defined twice; join its alternatives with |",
                    Excerpt(text)
                ),
            );
        }
        self.list.push(rule);
        Ok(())
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.indexes.get(name).copied()
    }

    pub fn index(&self, name: &str, at: usize) -> Result<usize> {
        match self.find(name) {
            Some(index) => Ok(index),
            None => fault(at, format!("there is no rule {}", Excerpt(name))),
        }
    }

    pub fn name(&self, rule: usize) -> Excerpt<'_> {
        Excerpt(&self.list[rule].name.text)
    }

    /// If the rule is a token, whether it is ignored.
    pub fn token(&self, rule: usize) -> Option<bool> {
        self.tokens
            .iter()
            .find(|token| token.rule == rule)
            .map(|token| token.is_ignored)
    }

    pub fn parts(&self) -> impl Iterator<Item = &Pattern> {
        self.list
            .iter()
            .flat_map(|rule| &rule.branches)
            .flat_map(|branch| branch.pattern.descendants())
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.parts().filter_map(|part| match &part.kind {
            Kind::Element(element) => Some(&**element),
            _ => None,
        })
    }

    /// For each rule, whether it can occur inside `outer` with no `barrier` between them.
    pub fn inside(&self, outer: usize, barrier: Option<usize>) -> Vec<bool> {
        let (mut is_inside, mut waiting) = (vec![false; self.list.len()], vec![outer]);
        while let Some(rule) = waiting.pop() {
            if Some(rule) != barrier {
                waiting.extend(
                    self.uses[rule]
                        .iter()
                        .filter(|&&used| !std::mem::replace(&mut is_inside[used], true)),
                );
            }
        }
        is_inside
    }

    /// Whether a rule in `pattern`, at any depth, has annotations for reading.
    pub fn has_meaning_in(&self, pattern: &Pattern) -> bool {
        let mut waiting: Vec<_> = pattern.rules().filter_map(|it| self.find(it.0)).collect();
        let mut seen = vec![false; self.list.len()];
        while let Some(rule) = waiting.pop() {
            if self.list[rule].branches.iter().any(Branch::has_meaning) {
                return true;
            } else if !std::mem::replace(&mut seen[rule], true) {
                waiting.extend(&self.uses[rule]);
            }
        }
        false
    }

    /// For each rule, whether it is `inner` or can have it inside.
    pub fn reaching(&self, inner: usize) -> Vec<bool> {
        let (mut reaches, mut waiting) = (vec![false; self.list.len()], vec![inner]);
        while let Some(rule) = waiting.pop() {
            if !std::mem::replace(&mut reaches[rule], true) {
                waiting.extend(&self.users[rule]);
            }
        }
        reaches
    }

    pub fn xml_name(&self, name: &Name) -> Result<XmlName> {
        let Some((prefix, local)) = name.text.split_once(':') else {
            let namespace = if name.text == ANY { ANY } else { "" };
            return Ok((namespace.into(), name.text.clone()));
        };
        let declared = self
            .prefixes
            .iter()
            .map(|(name, iri)| (name.as_str(), iri.as_str()));
        let built_in = PREFIXES
            .iter()
            .copied()
            .chain([("xml", crate::engine::xml::XML), (ANY, ANY)]);
        match declared.chain(built_in).find(|known| known.0 == prefix) {
            Some((_, namespace)) => Ok((namespace.into(), local.into())),
            None => fault(
                name.at,
                format!("the prefix {}: is not declared", Excerpt(prefix)),
            ),
        }
    }
}

pub(super) fn absolute(iri: String, at: usize) -> Result<String> {
    if iri::is_valid(&iri) {
        return Ok(iri);
    }
    fault(
        at,
        format!(
            "<{}> is not an absolute IRI; iri(\"...\") resolves one against the base",
            Excerpt(&iri)
        ),
    )
}
