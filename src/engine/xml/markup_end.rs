//! Finds where a piece of markup ends, a little at a time. It agrees with quick-xml's reader on
//! sound markup. Markup that can no longer become sound ends at once, so that it is reported.

use quick_xml::parser::{ElementParser, Parser};

#[derive(Clone, Copy, Default)]
pub(super) enum MarkupEnd {
    #[default]
    Start,
    Reference,
    /// After `<`.
    Open,
    /// After `<!`.
    Bang,
    /// In the keyword that opens a comment or CDATA section; the rest of it is still to come.
    Keyword(&'static [u8], Closer),
    Tag(ElementParser),
    Until(Closer),
    Doctype(Doctype),
}

/// Looks for `?>`, `-->` or `]]>`.
#[derive(Clone, Copy)]
pub(super) struct Closer {
    byte: u8,
    needed: usize,
    seen: usize,
}

impl Closer {
    const PI: Self = Self {
        byte: b'?',
        needed: 1,
        seen: 0,
    };
    const COMMENT: Self = Self {
        byte: b'-',
        needed: 2,
        seen: 0,
    };
    const CDATA: Self = Self {
        byte: b']',
        needed: 2,
        seen: 0,
    };

    fn find(&mut self, bytes: &[u8]) -> Option<usize> {
        let run_before = |end: usize| {
            let run = bytes[..end]
                .iter()
                .rev()
                .take(2)
                .take_while(|&&b| b == self.byte)
                .count();
            if run == end {
                (run + self.seen).min(2)
            } else {
                run
            }
        };
        let end = memchr::memchr_iter(b'>', bytes).find(|&end| run_before(end) >= self.needed);
        self.seen = run_before(bytes.len());
        end.map(|end| end + 1)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Doctype {
    in_subset: bool,
    quote: Option<u8>,
    /// How much of `<!--` was just seen.
    opener: usize,
    aside: Option<Closer>,
}

impl Doctype {
    fn find(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            if let Some(closer) = &mut self.aside {
                at += closer.find(&bytes[at..])?;
                self.aside = None;
            }
            if let Some(quote) = self.quote {
                at += memchr::memchr(quote, &bytes[at..])? + 1;
                self.quote = None;
            }
            let byte = *bytes.get(at)?;
            at += 1;
            match (std::mem::take(&mut self.opener), byte) {
                (_, b'"' | b'\'') => self.quote = Some(byte),
                (_, b'[') => self.in_subset = true,
                (_, b']') => self.in_subset = false,
                (_, b'>') if !self.in_subset => return Some(at),
                (_, b'<') => self.opener = 1,
                (1, b'?') => self.aside = Some(Closer::PI),
                (seen @ 1, b'!') | (seen @ 2, b'-') => self.opener = seen + 1,
                (3, b'-') => self.aside = Some(Closer::COMMENT),
                _ => {}
            }
        }
    }
}

impl MarkupEnd {
    /// The length of the part of `bytes` that ends the markup.
    pub fn find(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            let rest = &bytes[at..];
            let length = match self {
                Self::Reference => memchr::memchr3(b';', b'&', b'<', rest)? + 1,
                Self::Tag(tag) => tag.feed(rest)? + 1,
                Self::Until(closer) => closer.find(rest)?,
                Self::Doctype(doctype) => doctype.find(rest)?,
                _ => {
                    *self = match (*self, *rest.first()?) {
                        (Self::Start, b'&') => Self::Reference,
                        (Self::Start, _) => Self::Open,
                        (Self::Open, b'!') => Self::Bang,
                        // quick-xml lets the `?` that opens an instruction close it too.
                        (Self::Open, b'?') => Self::Until(Closer {
                            seen: 1,
                            ..Closer::PI
                        }),
                        (Self::Open, _) => {
                            *self = Self::Tag(ElementParser::Outside);
                            continue;
                        }
                        (Self::Bang, b'-') => Self::Keyword(b"-", Closer::COMMENT),
                        (Self::Bang, b'[') => Self::Keyword(b"CDATA[", Closer::CDATA),
                        (Self::Bang, b'D' | b'd') => Self::Doctype(Doctype::default()),
                        (Self::Keyword([last], closer), byte) if byte == *last => {
                            Self::Until(closer)
                        }
                        (Self::Keyword([next, rest @ ..], closer), byte) if byte == *next => {
                            Self::Keyword(rest, closer)
                        }
                        _ => return Some(at + 1),
                    };
                    at += 1;
                    continue;
                }
            };
            return Some(at + length);
        }
    }

    pub fn description(&self) -> &'static str {
        match self {
            Self::Reference => "a reference",
            Self::Tag(ElementParser::SingleQ | ElementParser::DoubleQ) => "an attribute value",
            Self::Until(Closer { byte: b'?', .. }) => "a processing instruction or XML declaration",
            Self::Until(Closer { byte: b'-', .. }) => "a comment",
            Self::Until(_) => "a CDATA section",
            Self::Doctype(_) => "the document type declaration",
            _ => "a tag",
        }
    }
}
