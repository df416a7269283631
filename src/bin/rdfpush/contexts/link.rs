//! The `Link` header, by appendix B of RFC 8288. The crates for it refuse a whole header for a space
//! before an `=`, or split it at a comma in quotes.

pub struct Link<'h> {
    pub target: &'h str,
    parameters: Vec<(&'h str, String)>,
}

impl Link<'_> {
    /// The value of the first parameter with this name. Later ones must be ignored.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        let mut all = self.parameters.iter();
        let (_, value) = all.find(|(own, _)| own.eq_ignore_ascii_case(name))?;
        Some(value)
    }

    pub fn has_relation(&self, relation: &str) -> bool {
        let relations = self.parameter("rel").unwrap_or_default();
        let mut relations = relations.split_ascii_whitespace();
        relations.any(|own| own.eq_ignore_ascii_case(relation))
    }
}

/// The links in a header, up to any that is malformed.
pub fn parse(mut rest: &str) -> Vec<Link<'_>> {
    let mut links = Vec::new();
    while let Some(link) = rest.trim_start_matches([' ', '\t', ',']).strip_prefix('<')
        && let Some((target, after)) = link.split_once('>')
    {
        rest = after;
        let mut parameters = Vec::new();
        while let Some(parameter) = rest.trim_start().strip_prefix(';') {
            let name_end = parameter.find(['=', ';', ',']).unwrap_or(parameter.len());
            let name;
            (name, rest) = parameter.split_at(name_end);
            let mut value = String::new();
            if let Some(text) = rest.strip_prefix('=') {
                rest = read_value(text.trim_start(), &mut value);
            }
            parameters.push((name.trim(), value));
        }
        links.push(Link { target, parameters });
    }
    links
}

/// Reads the token or quoted string that `text` starts with, and gives the text after it.
fn read_value<'t>(text: &'t str, value: &mut String) -> &'t str {
    let Some(quoted) = text.strip_prefix('"') else {
        let (token, rest) = text.split_at(text.find([';', ',']).unwrap_or(text.len()));
        value.push_str(token.trim_end());
        return rest;
    };
    let mut chars = quoted.chars();
    while let Some(c) = chars.next() {
        match c {
            '"' => break,
            '\\' => value.extend(chars.next()),
            _ => value.push(c),
        }
    }
    chars.as_str()
}
