//! What the tests must know of a query, found without the parser that they test.

/// It goes by words, which is enough for the queries of the suites.
#[derive(Default)]
pub struct Outline {
    /// The references after FROM and FROM NAMED.
    pub documents: Vec<String>,
    /// The variables that an AS binds.
    pub computed: Vec<String>,
    /// The outermost query has an ORDER BY.
    pub is_ordered: bool,
    pub has_service: bool,
}

impl Outline {
    pub fn of(text: &str) -> Self {
        let spaced = text.replace('{', " { ").replace('}', " } ");
        let words = spaced.lines().flat_map(|line| {
            let words = line.split(|c: char| c.is_whitespace() || matches!(c, '(' | ')'));
            words
                .filter(|word| !word.is_empty())
                .take_while(|word| !word.starts_with('#'))
        });
        let (mut outline, mut depth, mut previous) = (Self::default(), 0, String::new());
        for word in words {
            let keyword = word.to_ascii_uppercase();
            match (previous.as_str(), keyword.as_str()) {
                (_, "{") => depth += 1,
                (_, "}") => depth -= 1,
                (_, "SERVICE") => outline.has_service = true,
                ("ORDER", "BY") => outline.is_ordered |= depth == 0,
                ("AS", _) => outline
                    .computed
                    .push(word.trim_start_matches(['?', '$']).into()),
                ("FROM" | "NAMED", _) if word.starts_with('<') => {
                    outline.documents.push(word.trim_matches(['<', '>']).into());
                }
                _ => {}
            }
            previous = keyword;
        }
        outline
    }
}
