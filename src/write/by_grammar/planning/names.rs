//! The names of XML elements and attributes as they are written, and their declarations.

use crate::syntax::annotated::compile::Rules;
use crate::syntax::annotated::fault::Result;
use crate::syntax::annotated::language::ast::Name;
use crate::syntax::annotated::terminals::{ANY, XmlName};
use crate::write::by_grammar::pen::escape;

pub(super) struct Names<'g> {
    rules: &'g Rules,
    /// That of the first element, unless another has none.
    default: Option<String>,
    /// The prefixes in use, with their namespaces.
    prefixes: Vec<(String, String)>,
    /// A name that the grammar does not have.
    pub other: String,
}

impl<'g> Names<'g> {
    pub fn new(rules: &'g Rules) -> Result<Self> {
        let names = rules.elements().map(|it| element_name(rules, &it.name));
        let names = names.collect::<Result<Vec<_>>>()?;
        let mut other = String::from("other");
        while names.iter().any(|name| name.1 == other) {
            other.push('_');
        }
        let is_plain = names.iter().any(|name| name.0.is_empty());
        let first = names.into_iter().map(|name| name.0).find(|it| it != ANY);
        Ok(Self {
            rules,
            default: first.filter(|it| !is_plain && it != crate::engine::xml::XML),
            prefixes: Vec::new(),
            other,
        })
    }

    pub fn qualified(&mut self, name: &Name, is_attribute: bool) -> Result<String> {
        let (namespace, local) = if is_attribute {
            self.rules.xml_name(name)?
        } else {
            element_name(self.rules, name)?
        };
        if local == ANY {
            return Ok(self.other.clone());
        } else if namespace == crate::engine::xml::XML {
            return Ok(format!("xml:{local}"));
        } else if ["", ANY].contains(&&*namespace)
            || !is_attribute && self.default.as_ref() == Some(&namespace)
        {
            return Ok(local);
        }
        let index = self.prefixes.iter().position(|known| known.1 == namespace);
        let index = index.unwrap_or_else(|| {
            let mut prefix = name
                .text
                .split([':', '*'])
                .next()
                .unwrap_or_default()
                .to_owned();
            while prefix.is_empty()
                || prefix.to_lowercase().starts_with("xml")
                || self.prefixes.iter().any(|known| known.0 == prefix)
            {
                prefix.insert(0, 'n');
            }
            self.prefixes.push((prefix, namespace));
            self.prefixes.len() - 1
        });
        Ok(format!("{}:{local}", self.prefixes[index].0))
    }

    pub fn declarations(&self) -> String {
        let mut text = String::new();
        let named = self
            .prefixes
            .iter()
            .map(|(prefix, it)| (format!(":{prefix}"), it));
        for (prefix, namespace) in self
            .default
            .iter()
            .map(|it| (String::new(), it))
            .chain(named)
        {
            text.extend([" xmlns", &prefix, "=\""]);
            escape(namespace, true, &mut text);
            text.push('"');
        }
        text
    }
}

/// An element that may have any namespace is written in the one that the grammar asks for.
fn element_name(rules: &Rules, name: &Name) -> Result<XmlName> {
    let (namespace, local) = rules.xml_name(name)?;
    match &rules.written_namespace {
        Some(written) if namespace == ANY && local != ANY => Ok((written.text.clone(), local)),
        _ => Ok((namespace, local)),
    }
}
