//! Looks for a page's encoding in its bytes, ahead of the decoder. ASCII reads the same in every
//! encoding that a page can declare, so only the bytes from the first other one on have to wait.

use std::mem;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252, X_USER_DEFINED};

use super::page::is_jsonld;
use super::pieces::{Mode, Piece, Pieces};
use super::token::Token;
use crate::common::input_state::InputState;
use crate::common::text::{Charset, Evidence};
use crate::syntax::html::rdfa::Tag;

/// How far a declaration is looked for.
const PATIENCE: usize = 64 << 10;

/// Browsers look this far even if the body has begun.
const PATIENCE_IN_BODY: usize = 1024;

#[derive(Default)]
pub(super) struct Prescan {
    pieces: Pieces,
    /// The unfinished piece, with a stand-in for each byte that is not ASCII.
    text: String,
    waiting: Vec<u8>,
    length: usize,
    is_in_body: bool,
    /// The text of the JSON-LD script that is open.
    script: Option<String>,
    /// One that has ended while bytes wait.
    pub waiting_script: Option<String>,
    pub is_over: bool,
}

/// On the web, ASCII and Latin-1 mean windows-1252, and Shift_JIS has Windows' mappings.
fn as_browsers_have_it(charset: Charset) -> Charset {
    match charset {
        Charset::Ascii => Charset::Other(WINDOWS_1252),
        Charset::Iso(encoding) | Charset::Jis(encoding) => Charset::Other(encoding),
        charset => charset,
    }
}

fn for_label(label: &str) -> Option<Charset> {
    let charset = match Encoding::for_label(label.as_bytes()) {
        Some(encoding) if encoding == UTF_8 => Charset::Utf8,
        Some(encoding) if encoding == X_USER_DEFINED => Charset::Ascii,
        _ => Charset::for_label(label)?,
    };
    // It could be read so far, so it is not UTF-16.
    Some(if charset.is_utf16() {
        Charset::Utf8
    } else {
        as_browsers_have_it(charset)
    })
}

fn declared(tag: &dyn Tag) -> Option<Charset> {
    let in_content = || {
        tag.get("http-equiv")
            .filter(|name| name.eq_ignore_ascii_case("content-type"))?;
        let content = tag.get("content")?.to_ascii_lowercase();
        let value = content
            .split_once("charset")?
            .1
            .trim_ascii_start()
            .strip_prefix('=')?;
        let mut words = value.split([' ', ';', '"', '\'']);
        for_label(words.find(|word| !word.is_empty())?)
    };
    tag.get("charset").and_then(for_label).or_else(in_content)
}

impl Prescan {
    /// Takes some of `bytes`. It gives how many, and the bytes that can now be decoded.
    pub fn feed(&mut self, bytes: &[u8], last: bool, input: &mut InputState) -> (usize, Vec<u8>) {
        if input.evidence != Evidence::None {
            input.charset = as_browsers_have_it(input.charset);
            self.is_over = true;
            return (0, Vec::new());
        }
        let room = &bytes[..bytes.len().min(self.patience() - self.length)];
        let run = &room[..memchr::memchr(b'>', room).map_or(room.len(), |at| at + 1)];
        self.length += run.len();
        // ISO-2022-JP is all below 0x80, but for its shifts.
        let is_plain = |byte: &u8| byte.is_ascii() && !matches!(byte, 0x0E | 0x0F | 0x1B);
        let plain = run
            .iter()
            .take_while(|b| self.waiting.is_empty() && is_plain(b))
            .count();
        let mut ready = run[..plain].to_vec();
        self.waiting.extend_from_slice(&run[plain..]);
        self.text.extend(
            run.iter()
                .map(|&b| if b.is_ascii() { char::from(b) } else { '_' }),
        );
        self.search(input);
        self.is_over |= self.length >= self.patience() || last && run.len() == bytes.len();
        if self.is_over {
            ready.append(&mut self.waiting);
        }
        (run.len(), ready)
    }

    fn patience(&self) -> usize {
        if self.is_in_body {
            PATIENCE_IN_BODY
        } else {
            PATIENCE
        }
    }

    fn search(&mut self, input: &mut InputState) {
        let (mut text, mut token) = (mem::take(&mut self.text), Token::default());
        let mut read = 0;
        while let Some((piece, length)) = self.pieces.next(&text.as_bytes()[read..], false, false) {
            let markup = &text[read..read + length];
            read += length;
            let charset = match piece {
                Piece::Other if length == self.length && markup.starts_with("<?xml ") => {
                    token.read(&markup.replacen('?', "", 1));
                    (&token as &dyn Tag).get("encoding").and_then(for_label)
                }
                Piece::Tag => {
                    token.read(markup);
                    match (token.name(), token.is_end) {
                        ("body", false) => self.is_in_body = true,
                        ("script", false) if is_jsonld(&token) => {
                            self.pieces.mode = Mode::Script;
                            self.script = Some(String::new());
                        }
                        (name, false) => self.pieces.mode = Mode::of(name),
                        (_, true) => {
                            self.waiting_script =
                                self.script.take().filter(|_| !self.waiting.is_empty());
                        }
                    }
                    declared(&token).filter(|_| token.name() == "meta" && !token.is_end)
                }
                _ => {
                    if let Some(script) = &mut self.script {
                        script.push_str(markup);
                    }
                    None
                }
            };
            if let Some(charset) = charset {
                // A `<meta>` may yet overrule an XML declaration.
                input.charset = charset;
                if piece == Piece::Tag {
                    input.evidence = Evidence::Declared;
                    self.is_over = true;
                }
            }
        }
        text.drain(..read);
        self.text = text;
    }
}
