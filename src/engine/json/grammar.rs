//! Where a reader stands in the grammar of JSON, and so which tokens may come next.

use super::Kind;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Expected {
    #[default]
    Document,
    Nothing,
    KeyOrEnd,
    Key,
    Colon,
    Member,
    AfterMember,
    ItemOrEnd,
    Item,
    AfterItem,
}

#[derive(Default)]
pub(super) struct Grammar {
    expected: Expected,
    /// What follows each open object or array.
    outer: Vec<Expected>,
}

impl Grammar {
    pub fn restart(&mut self) {
        self.expected = Expected::Document;
        self.outer.clear();
    }

    /// Whether the document's value has ended.
    pub fn is_whole(&self) -> bool {
        self.expected == Expected::Nothing
    }

    /// Takes a comma or a colon. `None` if it may not come here.
    #[inline]
    pub fn separator(&mut self, byte: u8) -> Option<()> {
        self.expected = match (byte, self.expected) {
            (b':', Expected::Colon) => Expected::Member,
            (b',', Expected::AfterMember) => Expected::Key,
            (b',', Expected::AfterItem) => Expected::Item,
            _ => return None,
        };
        Some(())
    }

    /// Takes the sound token that starts with `byte`. `None` if it may not come here.
    #[inline(always)]
    pub fn token(&mut self, byte: u8) -> Option<Kind> {
        match (byte, self.expected) {
            (b'"', Expected::KeyOrEnd | Expected::Key) => {
                self.expected = Expected::Colon;
                Some(Kind::Key)
            }
            (b'}', Expected::KeyOrEnd | Expected::AfterMember)
            | (b']', Expected::ItemOrEnd | Expected::AfterItem) => Some(self.close()),
            (b'{', _) => self.open(Kind::Object, Expected::KeyOrEnd),
            (b'[', _) => self.open(Kind::Array, Expected::ItemOrEnd),
            (b'"', _) => self.value(Kind::String),
            (b't' | b'f', _) => self.value(Kind::Boolean),
            (b'n', _) => self.value(Kind::Null),
            (b'-' | b'0'..=b'9', _) => self.value(Kind::Number),
            _ => None,
        }
    }

    #[inline]
    fn value(&mut self, kind: Kind) -> Option<Kind> {
        self.expected = match self.expected {
            Expected::Member => Expected::AfterMember,
            Expected::ItemOrEnd | Expected::Item => Expected::AfterItem,
            Expected::Document => Expected::Nothing,
            _ => return None,
        };
        Some(kind)
    }

    #[inline]
    fn open(&mut self, kind: Kind, first: Expected) -> Option<Kind> {
        self.value(kind)?;
        self.outer.push(self.expected);
        self.expected = first;
        Some(kind)
    }

    #[inline]
    pub fn close(&mut self) -> Kind {
        self.expected = self.outer.pop().unwrap_or(Expected::Nothing);
        Kind::End
    }

    /// A start of a document, after which the token that starts with `byte` is judged as it is
    /// here. It has three bytes or more, after which no byte-order mark is looked for.
    pub fn lead_in(&self, byte: Option<u8>) -> &'static str {
        match self.expected {
            Expected::ItemOrEnd if byte == Some(b']') => "[  ",
            Expected::Item if byte == Some(b']') => "[0,",
            Expected::Document | Expected::Member | Expected::ItemOrEnd | Expected::Item => "   ",
            Expected::Nothing => "[] ",
            Expected::KeyOrEnd => "{  ",
            Expected::Key => r#"{"":0,"#,
            Expected::Colon => r#"{"""#,
            Expected::AfterMember => r#"{"":"""#,
            Expected::AfterItem => r#"["""#,
        }
    }
}

#[cfg(test)]
mod tests {
    use json_event_parser::LowLevelJsonParser;

    use super::*;

    /// The message for the first fault in `text`, which may go on.
    fn fault(text: &str) -> Option<String> {
        let padded = format!("{text}   ");
        let (mut parser, mut rest) = (LowLevelJsonParser::new(), padded.as_bytes());
        loop {
            let result = parser.parse_next(rest, false);
            if let Err(error) = result.event? {
                return Some(error.message().into());
            }
            rest = &rest[result.consumed_bytes..];
        }
    }

    fn takes(grammar: &mut Grammar, token: &str) -> bool {
        let byte = token.as_bytes()[0];
        grammar.separator(byte).is_some() || grammar.token(byte).is_some()
    }

    #[test]
    fn each_token_is_judged_as_the_library_judges_it_in_the_whole_text() {
        let mut starts = vec![Vec::new()];
        while let Some(start) = starts.pop() {
            for token in ["{", "}", "[", "]", ",", ":", "\"a\"", "1", "null"] {
                let mut grammar = Grammar::default();
                assert!(start.iter().all(|&token| takes(&mut grammar, token)));
                let lead_in = grammar.lead_in(token.bytes().next());
                let tokens = [&start[..], &[token]].concat();
                let expected = fault(&tokens.join(" "));
                assert_eq!(fault(&format!("{lead_in}{token}")), expected, "{tokens:?}");
                assert_eq!(takes(&mut grammar, token), expected.is_none(), "{tokens:?}");
                if expected.is_none() && tokens.len() < 7 {
                    starts.push(tokens);
                }
            }
        }
    }
}
