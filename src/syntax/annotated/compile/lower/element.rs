//! The productions for `xml()`.

use super::Lowering;
use crate::common::error::Excerpt;
use crate::syntax::annotated::compile::bnf::{Body, Role, Symbol};
use crate::syntax::annotated::fault::{Result, fault};
use crate::syntax::annotated::language::ast::Element;
use crate::syntax::annotated::terminals::{END_ATTRIBUTE, END_TAG, Named};

impl Lowering<'_> {
    /// A start tag, the attributes in the order of their terminals, the content and an end tag.
    pub(super) fn element(&mut self, element: &Element, at: usize) -> Result<Vec<Body>> {
        let terminal = |terminal| (vec![Body::of([Symbol::Terminal(terminal)])], at);
        let mut attributes = Vec::new();
        for attribute in &element.attributes {
            let at = attribute.name.at;
            let name = self
                .terminals
                .intern(Named::Attribute(self.rules.xml_name(&attribute.name)?));
            if attributes.iter().any(|(known, _)| *known == name) {
                return fault(
                    at,
                    format!(
                        "the attribute {} is given twice",
                        Excerpt(&attribute.name.text)
                    ),
                );
            }
            let value = (self.bodies(&attribute.value)?, at);
            let whole = self.sequence(vec![terminal(name), value, terminal(END_ATTRIBUTE)])?;
            let mut bodies = vec![Body::of([Symbol::Nonterminal(self.helper(
                Role::Attribute,
                vec![whole],
                at,
            )?)])];
            if attribute.is_optional {
                bodies = self.optional(bodies, at)?;
            }
            attributes.push((name, (bodies, at)));
        }
        attributes.sort_by_key(|(name, _)| *name);
        let names = attributes.iter().map(|(name, _)| *name);
        let name = self.rules.xml_name(&element.name)?;
        let mut parts = vec![terminal(
            self.terminals.declare_element(name, names.clone()),
        )];
        parts[0].0[0].tags.push((0, names.collect()));
        parts.extend(attributes.into_iter().map(|(_, part)| part));
        if let Some(content) = &element.content {
            parts.push((self.bodies(content)?, content.at));
        }
        parts.push(terminal(END_TAG));
        self.sequence(parts)
    }
}
