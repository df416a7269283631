//! Puts spellings together, and makes productions of them.

use super::Lowering;
use crate::syntax::annotated::compile::bnf::{Body, Nonterminal, Production, Role, Symbol};
use crate::syntax::annotated::fault::{Result, within};

const MAX_PRODUCTIONS: usize = 8000;
const MAX_SYMBOLS: usize = 100_000;
/// How many productions one sequence may become.
const MAX_SPELLINGS: usize = 32;

impl Lowering<'_> {
    pub(super) fn sequence(&mut self, parts: Vec<(Vec<Body>, usize)>) -> Result<Vec<Body>> {
        let mut bodies = vec![Body::default()];
        for (mut part, at) in parts {
            if bodies.len() * part.len() > MAX_SPELLINGS {
                part = self.grouped(part, at)?;
            }
            if let [only] = &part[..] {
                for body in bodies.iter_mut() {
                    body.append(only);
                }
            } else {
                let longer = |body: &Body, next| {
                    let mut body = body.clone();
                    body.append(next);
                    body
                };
                bodies = bodies
                    .iter()
                    .flat_map(|body| part.iter().map(|next| longer(body, next)))
                    .collect();
            }
            within(
                bodies.iter().map(|body| body.symbols.len()).sum(),
                MAX_SYMBOLS,
                at,
                "symbols",
            )?;
        }
        Ok(bodies)
    }

    pub(super) fn grouped(&mut self, bodies: Vec<Body>, at: usize) -> Result<Vec<Body>> {
        Ok(vec![Body::of([Symbol::Nonterminal(self.helper(
            Role::Group,
            vec![bodies],
            at,
        )?)])])
    }

    /// A rule's name means the same wherever it stands, so helpers that differ only in which names
    /// are wanted are one, and capture them all. Labels keep helpers apart.
    pub(super) fn helper(
        &mut self,
        role: Role,
        choices: Vec<Vec<Body>>,
        at: usize,
    ) -> Result<usize> {
        let choices: Vec<_> = choices.into_iter().map(distinct).collect();
        let unnamed = |body: &Body| Body {
            names: Vec::new(),
            ways: Vec::new(),
            tags: Vec::new(),
            ..body.clone()
        };
        let key = (role, choices.iter().flatten().map(unnamed).collect());
        if let Some(&helper) = self.helpers.get(&key) {
            for (body, &index) in choices
                .iter()
                .flatten()
                .zip(&self.bnf.nonterminals[helper].productions)
            {
                let Body { names, ways, .. } = &mut self.bnf.productions[index].body;
                ways.extend(&body.ways);
                let missing: Vec<_> = body
                    .names
                    .iter()
                    .filter(|name| !names.contains(name))
                    .cloned()
                    .collect();
                names.extend(missing);
            }
            return Ok(helper);
        }
        self.helpers.insert(key, self.bnf.nonterminals.len());
        self.unshared(role, choices, at)
    }

    pub(super) fn unshared(
        &mut self,
        role: Role,
        choices: Vec<Vec<Body>>,
        at: usize,
    ) -> Result<usize> {
        let helper = self.bnf.nonterminals.len();
        self.bnf.nonterminals.push(Nonterminal {
            role,
            rule: self.rule,
            at,
            productions: Vec::new(),
        });
        self.add(helper, choices, at)?;
        Ok(helper)
    }

    pub(super) fn add(&mut self, nonterminal: usize, choices: Vec<Vec<Body>>, at: usize) -> Result {
        for bodies in choices {
            let origin = self.bnf.productions.len();
            for body in distinct(bodies) {
                self.symbols += body.symbols.len();
                self.bnf.nonterminals[nonterminal]
                    .productions
                    .push(self.bnf.productions.len());
                self.bnf.productions.push(Production {
                    nonterminal,
                    body,
                    origin,
                    at,
                    meaning: None,
                });
            }
        }
        within(self.symbols, MAX_SYMBOLS, at, "symbols")?;
        within(
            self.bnf.productions.len(),
            MAX_PRODUCTIONS,
            at,
            "productions",
        )
    }
}

/// Of spellings that are the same, the first is the greedy one.
fn distinct(bodies: Vec<Body>) -> Vec<Body> {
    let mut kept: Vec<Body> = Vec::new();
    for body in bodies {
        if !kept.iter().any(|known| known.symbols == body.symbols) {
            kept.push(body);
        }
    }
    kept
}
