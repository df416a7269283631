//! [Role Attribute 1.0](https://www.w3.org/TR/role-attribute/), section 4.

use super::Rdfa;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::syntax::html::rdfa::initial_context::XHV;
use crate::syntax::html::rdfa::names::Scope;

const ROLE: &str = "http://www.w3.org/1999/xhtml/vocab#role";

impl Rdfa {
    /// A role is that of the element itself, whatever the subject around it.
    pub(super) fn state_roles(
        &mut self,
        roles: &str,
        id: Option<&str>,
        scope: &Scope,
        out: &mut Output<'_>,
    ) -> Result {
        let subject = match id {
            // Most pages with roles mean no RDF by them, so they are no reason to ask for a base.
            Some(id) if scope.base.is_some() => {
                scope.iri(&format!("#{}", id.trim_ascii()), "id", out)?
            }
            _ => self.names.fresh_node(),
        };
        let scope = Scope {
            vocabulary: Some(XHV.into()),
            ..scope.clone()
        };
        for role in roles.split_ascii_whitespace() {
            if let Some(role) = self.names.term(role, &scope, "role", out)? {
                self.graph.link(&subject, ROLE, &role, out)?;
            }
        }
        Ok(())
    }
}
