//! Finds where each piece of HTML ends. html5gum pulls its input and cannot resume inside a token,
//! so it is given whole ones. The search resumes, so time stays linear however small the chunks are.

use memchr::{memchr, memchr2, memchr3, memmem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    /// It may be cut anywhere.
    Text,
    Reference,
    Tag,
    Comment,
    Cdata,
    /// A document type, or markup that means nothing.
    Other,
    /// Markup that the input ends in.
    Unfinished,
}

/// How the text of the open element is read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Mode {
    #[default]
    Data,
    /// Up to this start of an end tag.
    RawText(&'static str),
    /// The same, but with character references.
    RcData(&'static str),
    Script,
    /// After `<!--` in a script.
    Escaped,
    /// After `<script` in that, where `</script>` does not end the element.
    DoubleEscaped,
    Plain,
}

impl Mode {
    pub fn of(element: &str) -> Self {
        match element {
            "iframe" => Self::RawText("</iframe"),
            "noembed" => Self::RawText("</noembed"),
            "noframes" => Self::RawText("</noframes"),
            "plaintext" => Self::Plain,
            "script" => Self::Script,
            "style" => Self::RawText("</style"),
            "textarea" => Self::RcData("</textarea"),
            "title" => Self::RcData("</title"),
            "xmp" => Self::RawText("</xmp"),
            _ => Self::Data,
        }
    }
}

#[derive(Clone, Copy, Default)]
enum InTag {
    #[default]
    Name,
    BeforeAttribute,
    Attribute,
    BeforeValue,
    Quoted(u8),
    Unquoted,
}

#[derive(Default)]
pub(super) struct Pieces {
    pub mode: Mode,
    /// How much of the unfinished piece has been searched.
    searched: usize,
    in_tag: InTag,
}

/// The text from a piece's start on.
#[derive(Clone, Copy)]
struct Rest<'a> {
    bytes: &'a [u8],
    at_end: bool,
}

impl Rest<'_> {
    /// `None` if it is too early to tell.
    fn starts_with(self, start: &str) -> Option<bool> {
        let length = start.len().min(self.bytes.len());
        let agrees = self.bytes[..length].eq_ignore_ascii_case(&start.as_bytes()[..length]);
        if agrees && length < start.len() {
            return self.at_end.then_some(false);
        }
        Some(agrees)
    }

    fn starts_with_tag(self, start: &str) -> Option<bool> {
        if !self.starts_with(start)? {
            return Some(false);
        }
        let next = self.byte(start.len())?;
        Some(next.is_ascii_whitespace() || b"/>".contains(&next))
    }

    /// `None` if it is too early to tell. The end of the input counts as a NUL, which is no markup.
    fn byte(self, index: usize) -> Option<u8> {
        match self.bytes.get(index) {
            Some(&byte) => Some(byte),
            None => self.at_end.then_some(0),
        }
    }
}

impl Pieces {
    /// The first piece of `bytes` and its length, or `None` if more is needed. Then the next call
    /// must start with the same bytes.
    pub fn next(&mut self, bytes: &[u8], at_end: bool, in_foreign: bool) -> Option<(Piece, usize)> {
        let rest = Rest { bytes, at_end };
        let special = match self.mode {
            Mode::Data | Mode::RcData(_) => memchr2(b'<', b'&', bytes),
            Mode::RawText(_) | Mode::Script => memchr(b'<', bytes),
            Mode::Escaped | Mode::DoubleEscaped => memchr2(b'<', b'-', bytes),
            Mode::Plain => None,
        };
        let found = match (special, *bytes.first()?) {
            (Some(0), b'&') => self.reference(rest)?,
            (Some(0), _) if self.mode == Mode::Data => self.markup(rest, in_foreign)?,
            (Some(0), _) => self.raw(rest)?,
            (end, _) => (Piece::Text, end.unwrap_or(bytes.len())),
        };
        self.searched = 0;
        self.in_tag = InTag::Name;
        Some(found)
    }

    fn raw(&mut self, rest: Rest<'_>) -> Option<(Piece, usize)> {
        self.mode = match self.mode {
            Mode::RawText(end) | Mode::RcData(end) if rest.starts_with_tag(end)? => Mode::Data,
            Mode::Script | Mode::Escaped if rest.starts_with_tag("</script")? => Mode::Data,
            Mode::Script if rest.starts_with("<!--")? => Mode::Escaped,
            Mode::Escaped if rest.starts_with_tag("<script")? => Mode::DoubleEscaped,
            Mode::DoubleEscaped if rest.starts_with_tag("</script")? => Mode::Escaped,
            Mode::Escaped | Mode::DoubleEscaped if rest.starts_with("-->")? => Mode::Script,
            mode => mode,
        };
        match self.mode {
            Mode::Data => self.markup(rest, false),
            _ => Some((Piece::Text, 1)),
        }
    }

    fn reference(&mut self, rest: Rest<'_>) -> Option<(Piece, usize)> {
        let start = self.searched.max(if rest.byte(1)? == b'#' { 2 } else { 1 });
        let name = rest.bytes[start..]
            .iter()
            .take_while(|b| b.is_ascii_alphanumeric());
        self.searched = start + name.count();
        let has_semicolon = rest.byte(self.searched)? == b';';
        Some((Piece::Reference, self.searched + usize::from(has_semicolon)))
    }

    fn markup(&mut self, rest: Rest<'_>, in_foreign: bool) -> Option<(Piece, usize)> {
        let bytes = rest.bytes;
        let (piece, end) = match rest.byte(1)? {
            b'a'..=b'z' | b'A'..=b'Z' => (Piece::Tag, self.tag_end(bytes)),
            b'/' if rest.byte(2)?.is_ascii_alphabetic() => (Piece::Tag, self.tag_end(bytes)),
            b'/' if bytes.len() == 2 => return Some((Piece::Text, 2)),
            b'!' if rest.starts_with("<!--")? => (Piece::Comment, self.comment_end(bytes)),
            b'!' if in_foreign && rest.starts_with("<![CDATA[")? && bytes[3..8] == *b"CDATA" => {
                (Piece::Cdata, self.find(bytes, b"]]>"))
            }
            b'!' | b'/' | b'?' => (Piece::Other, self.find(bytes, b">")),
            _ => return Some((Piece::Text, 1)),
        };
        match end {
            Some(end) => Some((piece, end)),
            None => rest.at_end.then_some((Piece::Unfinished, bytes.len())),
        }
    }

    fn find(&mut self, bytes: &[u8], end: &[u8]) -> Option<usize> {
        let start = std::mem::replace(&mut self.searched, bytes.len()).saturating_sub(end.len());
        memmem::find(&bytes[start..], end).map(|at| start + at + end.len())
    }

    fn comment_end(&mut self, bytes: &[u8]) -> Option<usize> {
        let start = std::mem::replace(&mut self.searched, bytes.len());
        // The dashes of `<!-->` count twice, and those of `<!--!>` do not.
        let ends = |&end: &usize| {
            bytes[..end].ends_with(b"-->") || end >= 8 && bytes[..end].ends_with(b"--!>")
        };
        memchr::memchr_iter(b'>', &bytes[start..])
            .map(|at| start + at + 1)
            .find(ends)
    }

    fn tag_end(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut at = std::mem::replace(&mut self.searched, bytes.len()).max(2);
        loop {
            let rest = &bytes[at..];
            at += match self.in_tag {
                InTag::Quoted(quote) => memchr(quote, rest)?,
                InTag::Attribute => memchr3(b'=', b'/', b'>', rest)?,
                _ => 0,
            };
            let byte = *bytes.get(at)?;
            at += 1;
            let is_space = byte.is_ascii_whitespace();
            self.in_tag = match (self.in_tag, byte) {
                (InTag::Quoted(_), _) => InTag::BeforeAttribute,
                (_, b'>') => return Some(at),
                (InTag::Name | InTag::Unquoted, _) if is_space => InTag::BeforeAttribute,
                (InTag::Name | InTag::BeforeAttribute | InTag::Attribute, b'/') => {
                    InTag::BeforeAttribute
                }
                (InTag::BeforeAttribute, _) if !is_space => InTag::Attribute,
                (InTag::Attribute, b'=') => InTag::BeforeValue,
                (InTag::BeforeValue, b'"' | b'\'') => InTag::Quoted(byte),
                (InTag::BeforeValue, _) if !is_space => InTag::Unquoted,
                (state, _) => state,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use html5gum::{DefaultEmitter, Token as Theirs, Tokenizer};
    use proptest::prelude::*;

    use super::*;
    use crate::common::testing::{matching, seeded};
    use crate::syntax::html::rdfa::Tag;
    use crate::syntax::html::token::Token;

    const SOUP: &str = "(</?(a|script|title|style)[ />]?|<!--|--!?>|<!doctype|&(amp|not|#6)?|[-<>/!?='\" ;a]){0,24}";

    /// The text, with each tag's name in braces, as it arrives byte by byte.
    fn in_pieces(page: &str) -> String {
        let (mut pieces, mut token, mut found) =
            (Pieces::default(), Token::default(), String::new());
        let mut read = 0;
        for (end, at_end) in (0..=page.len())
            .map(|end| (end, false))
            .chain([(page.len(), true)])
        {
            while let Some((piece, length)) =
                pieces.next(&page.as_bytes()[read..end], at_end, false)
            {
                let text = &page[read..read + length];
                read += length;
                token.read(text);
                match piece {
                    Piece::Text => found.push_str(text),
                    Piece::Reference => found.push_str(&token.text),
                    Piece::Tag => found.extend(["{", token.name(), "}"]),
                    _ => {}
                }
                if piece == Piece::Tag && !token.is_end {
                    pieces.mode = Mode::of(token.name());
                }
            }
        }
        found
    }

    proptest! {
        #![proptest_config(seeded(10_000))]
        #[test]
        fn pieces_end_where_the_tokenizer_ends_them_in_a_whole_page(page in matching(SOUP)) {
            let mut emitter = DefaultEmitter::default();
            emitter.naively_switch_states(true);
            let mut expected = Vec::new();
            for Ok(token) in Tokenizer::new_with_emitter(&*page, emitter) {
                match token {
                    Theirs::String(text) => expected.extend_from_slice(&text),
                    Theirs::StartTag(tag) => expected.extend([b"{", &tag.name[..], b"}"].concat()),
                    Theirs::EndTag(tag) => expected.extend([b"{", &tag.name[..], b"}"].concat()),
                    _ => {}
                }
            }
            prop_assert_eq!(in_pieces(&page), String::from_utf8_lossy(&expected));
        }
    }
}
