//! Property paths.

use super::parser::Parser;
use crate::common::error::Result;
use crate::query::algebra::Path;

fn joined(mut paths: Vec<Path>, join: fn(Vec<Path>) -> Path) -> Path {
    if paths.len() == 1 {
        return paths.remove(0);
    }
    join(paths)
}

impl Parser<'_> {
    pub fn path(&mut self) -> Result<Path> {
        let sequence = |parser: &mut Self| {
            let elements = parser.separated("/", Self::path_element)?;
            Ok(joined(elements, Path::Sequence))
        };
        Ok(joined(self.separated("|", sequence)?, Path::Alternative))
    }

    fn path_element(&mut self) -> Result<Path> {
        let is_inverse = self.eat("^")?;
        let mut path = if self.is("(") {
            self.open("(")?;
            let path = self.path()?;
            self.close(")")?;
            path
        } else if self.eat("!")? {
            self.negated_property_set()?
        } else {
            Path::Link(self.predicate()?)
        };
        if self.is_any(&["?", "*", "+"]) {
            path = Path::Repeat {
                path: path.into(),
                zero: !self.is("+"),
                many: !self.is("?"),
            };
            self.advance()?;
        }
        Ok(if is_inverse {
            Path::Inverse(path.into())
        } else {
            path
        })
    }

    fn negated_property_set(&mut self) -> Result<Path> {
        let member = |parser: &mut Self| Ok((parser.eat("^")?, parser.predicate()?));
        let members = if !self.eat("(")? {
            vec![member(self)?]
        } else if self.eat(")")? {
            Vec::new()
        } else {
            let members = self.separated("|", member)?;
            self.expect(")")?;
            members
        };
        let (mut forward, mut backward) = (Vec::new(), Vec::new());
        for (is_inverse, predicate) in members {
            if is_inverse {
                &mut backward
            } else {
                &mut forward
            }
            .push(predicate);
        }
        let mut paths = Vec::new();
        if !forward.is_empty() || backward.is_empty() {
            paths.push(Path::Negated(forward));
        }
        if !backward.is_empty() {
            paths.push(Path::Inverse(Path::Negated(backward).into()));
        }
        Ok(joined(paths, Path::Alternative))
    }
}
