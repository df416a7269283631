//! Bytes to text. UTF-8 is checked and passed on in place; anything else goes through a buffer.
//!
//! Each step hands the syntax one piece of text or one fault, and no more. So the text before a bad
//! byte is always read first, wherever the chunks end and wherever the syntax pauses.

use std::collections::VecDeque;
use std::mem;

use encoding_rs::{DecoderResult, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Syntax;
use crate::common::error::Result;
use crate::common::hint::{Hint, Remedy};
use crate::common::output::Output;
use crate::common::text::{Charset, Evidence, jis};
use crate::{Code, Error};

/// Several passes run over each window, so it should stay in the processor's cache.
const WINDOW: usize = 32 << 10;

/// In some encodings each step searches its window for special bytes, and may then stop at once.
const SEARCHED_WINDOW: usize = 1 << 10;

#[derive(Default)]
pub(crate) struct Decoder {
    is_sniffed: bool,
    /// The first four bytes, until they have been sniffed and passed on.
    first: Vec<u8>,
    /// Bytes that were taken but not decoded: those that a page's prescan has let go, or a cut character.
    held: VecDeque<u8>,
    /// `held` is the start of a UTF-8 character.
    is_cut: bool,
    converter: Option<Box<encoding_rs::Decoder>>,
    converted: String,
    /// The converter has met malformed bytes after its latest text.
    is_malformed: bool,
    is_finished: bool,
}

impl Decoder {
    /// One for the middle of a document.
    pub fn resumed() -> Self {
        Self {
            is_sniffed: true,
            ..Self::default()
        }
    }

    pub fn is_between_characters(&self) -> bool {
        self.is_sniffed && self.first.is_empty() && self.held.is_empty()
    }

    /// Whether it can take a step with no more bytes. `last` says that none will come.
    pub fn has_work(&self, last: bool) -> bool {
        self.is_malformed
            || self.is_sniffed && !self.first.is_empty()
            || !self.held.is_empty() && !self.is_cut
            || last && !self.is_finished
    }

    /// Does the next thing, and gives the number of `bytes` that it has taken. If it is the `last`,
    /// there are none.
    pub fn step(
        &mut self,
        bytes: &[u8],
        last: bool,
        syntax: &mut dyn Syntax,
        out: &mut Output<'_>,
    ) -> Result<usize> {
        if mem::take(&mut self.is_malformed) {
            if syntax.takes_any_bytes() {
                replace(None, syntax, out)?;
            } else {
                let error = malformed(None, syntax, out);
                syntax.skip_malformed(error, out)?;
            }
            return Ok(0);
        }
        if !self.is_sniffed {
            let taken = bytes.len().min(4 - self.first.len());
            self.first.extend_from_slice(&bytes[..taken]);
            if self.first.len() == 4 || last {
                self.sniff(out)?;
            }
            return Ok(taken);
        }
        if !self.first.is_empty() {
            let mut first = mem::take(&mut self.first);
            let taken = self.pass(&first, false, syntax, out)?;
            first.drain(..taken);
            self.first = first;
            return Ok(0);
        }
        self.pass(bytes, last, syntax, out)
    }

    fn sniff(&mut self, out: &mut Output<'_>) -> Result {
        self.is_sniffed = true;
        let (charset, mark) = match self.first[..] {
            [0xFF, 0xFE, 0, 0] | [0, 0, 0xFE, 0xFF] | [1..=255, 0, 0, 0] | [0, 0, 0, 1..=255] => {
                let message = "the input is in UTF-32, which cannot be read";
                return Err(out
                    .error(Code::UnknownEncoding, 0, message)
                    .with_hint("save it as UTF-8"));
            }
            [0xEF, 0xBB, 0xBF, ..] => (Some(Charset::Utf8), 3),
            [0xFF, 0xFE, ..] => (Some(Charset::Other(UTF_16LE)), 2),
            [0xFE, 0xFF, ..] => (Some(Charset::Other(UTF_16BE)), 2),
            [1..=255, 0, 1..=255, 0] => (Some(Charset::Other(UTF_16LE)), 0),
            [0, 1..=255, 0, 1..=255] => (Some(Charset::Other(UTF_16BE)), 0),
            _ => (None, 0),
        };
        if let Some(charset) = charset {
            out.input.charset = charset;
            if out.input.evidence != Evidence::Forced {
                out.input.evidence = Evidence::FirstBytes;
            }
            out.input
                .lines
                .skip_bytes(if charset == Charset::Utf8 { mark } else { 0 });
        }
        self.first.drain(..mark);
        Ok(())
    }

    fn pass(
        &mut self,
        bytes: &[u8],
        last: bool,
        syntax: &mut dyn Syntax,
        out: &mut Output<'_>,
    ) -> Result<usize> {
        if !self.held.is_empty() && !self.is_cut {
            self.decode_held(false, syntax, out)?;
            return Ok(0);
        }
        if let Some((taken, ready)) = syntax.prescan(bytes, last, out) {
            self.held.extend(ready);
            self.is_cut = false;
            return Ok(taken);
        }
        if self.is_cut {
            let Some(&next) = bytes.first() else {
                self.decode_held(true, syntax, out)?;
                return Ok(0);
            };
            self.held.push_back(next);
            self.is_cut = false;
            return Ok(1);
        }
        let mut window = &bytes[..bytes.len().min(WINDOW)];
        if syntax.may_declare_encoding(out.options.lenient) {
            window = up_to_declaration_end(window);
        }
        let Some(taken) = self.decode(window, last, syntax, out)? else {
            self.held.extend(window);
            self.is_cut = true;
            return Ok(window.len());
        };
        self.is_finished = last && !self.is_malformed;
        Ok(taken)
    }

    fn decode_held(&mut self, last: bool, syntax: &mut dyn Syntax, out: &mut Output<'_>) -> Result {
        let mut held = mem::take(&mut self.held);
        let taken = self.decode(held.make_contiguous(), last, syntax, out)?;
        held.drain(..taken.unwrap_or(0));
        self.held = held;
        self.is_cut = taken.is_none();
        Ok(())
    }

    /// Passes on the start of `bytes`, and gives its length. `None` means that they are a cut character.
    fn decode(
        &mut self,
        bytes: &[u8],
        last: bool,
        syntax: &mut dyn Syntax,
        out: &mut Output<'_>,
    ) -> Result<Option<usize>> {
        let searched = &bytes[..bytes.len().min(SEARCHED_WINDOW)];
        let (encoding, run) = match out.input.charset {
            Charset::Utf8 => return pass_utf8(bytes, last, syntax, out),
            Charset::Ascii => return pass_ascii(bytes, syntax, out).map(Some),
            Charset::Iso(page) => {
                match searched.iter().position(|byte| (0x80..0xA0).contains(byte)) {
                    Some(0) => {
                        syntax.feed(char::from(bytes[0]).encode_utf8(&mut [0; 2]), out)?;
                        return Ok(Some(1));
                    }
                    control => (page, &searched[..control.unwrap_or(searched.len())]),
                }
            }
            Charset::Jis(encoding) => match jis::own_code_end(encoding, searched) {
                Some(at) => (encoding, &searched[..at.max(1)]),
                None => (encoding, searched),
            },
            Charset::Other(encoding) => (encoding, bytes),
        };
        self.convert(encoding, run, last, syntax, out).map(Some)
    }

    fn convert(
        &mut self,
        encoding: &'static Encoding,
        bytes: &[u8],
        last: bool,
        syntax: &mut dyn Syntax,
        out: &mut Output<'_>,
    ) -> Result<usize> {
        let restores = out.input.charset == Charset::Jis(encoding)
            && (bytes.len() > 1 || jis::own_code_end(encoding, bytes).is_none());
        self.converter
            .take_if(|converter| converter.encoding() != encoding);
        let converter = self
            .converter
            .get_or_insert_with(|| Box::new(encoding.new_decoder_without_bom_handling()));
        self.converted.clear();
        self.converted.reserve(bytes.len() + 16);
        let (result, read) =
            converter.decode_to_string_without_replacement(bytes, &mut self.converted, last);
        if restores {
            jis::restore(&mut self.converted);
        }
        self.is_malformed = matches!(result, DecoderResult::Malformed(..));
        syntax.feed(&self.converted, out)?;
        Ok(read)
    }
}

/// Cuts after the first `?>`. A leading `>` may end one too.
fn up_to_declaration_end(bytes: &[u8]) -> &[u8] {
    match bytes {
        [b'>', ..] => &bytes[..1],
        _ => memchr::memmem::find(bytes, b"?>").map_or(bytes, |at| &bytes[..at + 2]),
    }
}

fn pass_ascii(bytes: &[u8], syntax: &mut dyn Syntax, out: &mut Output<'_>) -> Result<usize> {
    let ascii = &bytes[..Encoding::ascii_valid_up_to(bytes)];
    if let ([], [byte, ..]) = (ascii, bytes) {
        let error = malformed(Some(*byte), syntax, out);
        out.mend_or_fail(error, "the rest is read as UTF-8")?;
        out.input.charset = Charset::Utf8;
    }
    pass_utf8(ascii, false, syntax, out)?;
    Ok(ascii.len())
}

/// Passes on the sound text that `bytes` start with, or else their first fault.
fn pass_utf8(
    bytes: &[u8],
    last: bool,
    syntax: &mut dyn Syntax,
    out: &mut Output<'_>,
) -> Result<Option<usize>> {
    let Some(&byte) = bytes.first() else {
        return Ok(Some(0));
    };
    let text = match simdutf8::compat::from_utf8(&bytes[..without_cut_character(bytes)]) {
        Ok(text) if !text.is_empty() => text,
        _ => bytes.utf8_chunks().next().map_or("", |piece| piece.valid()),
    };
    if !text.is_empty() {
        syntax.feed(text, out)?;
        return Ok(Some(text.len()));
    }
    let is_cut =
        str::from_utf8(&bytes[..bytes.len().min(4)]).is_err_and(|e| e.error_len().is_none());
    if is_cut && !last {
        return Ok(None);
    }
    if syntax.takes_any_bytes() {
        replace(Some(byte), syntax, out)?;
        return Ok(Some(1));
    }
    if is_cut && byte >= 0xC2 && bytes.len() > 1 {
        let message = "the input ends in the middle of a character";
        let error = out
            .over(syntax.tail())
            .error(Code::Truncated, u64::MAX, message);
        syntax.skip_malformed(error, out)?;
        return Ok(Some(bytes.len()));
    }
    let error = malformed(Some(byte), syntax, out);
    match out.mend_or_fail(error, "the byte is read as windows-1252") {
        Ok(()) => syntax.feed(&WINDOWS_1252.decode_without_bom_handling(&[byte]).0, out)?,
        Err(error) => syntax.skip_malformed(error, out)?,
    }
    Ok(Some(1))
}

/// A page that names no encoding and is not UTF-8 is most likely windows-1252.
#[cold]
fn replace(byte: Option<u8>, syntax: &mut dyn Syntax, out: &mut Output<'_>) -> Result {
    let guess = byte
        .filter(|_| out.input.evidence == Evidence::None)
        .map(|byte| [byte]);
    let (text, remedy) = match &guess {
        Some(byte) => (
            WINDOWS_1252.decode_without_bom_handling(byte).0,
            "all such bytes are read as windows-1252",
        ),
        None => ("\u{FFFD}".into(), "all such bytes are read as U+FFFD"),
    };
    let warning = malformed(byte, syntax, out).mended(remedy);
    syntax.skip_malformed(
        warning.with_hint("give the real encoding with `encoding`"),
        out,
    )?;
    syntax.feed(&text, out)
}

/// A length that leaves out a last character that is not ASCII, in case it is cut.
fn without_cut_character(bytes: &[u8]) -> usize {
    let continuations = bytes
        .iter()
        .rev()
        .take(3)
        .take_while(|byte| **byte & 0xC0 == 0x80)
        .count();
    match bytes[..bytes.len() - continuations] {
        [ref before @ .., 0xC0..=0xFF] => before.len(),
        _ => bytes.len(),
    }
}

#[cold]
fn malformed(byte: Option<u8>, syntax: &dyn Syntax, out: &mut Output<'_>) -> Error {
    let charset = out.input.charset;
    let what = byte.map_or("these bytes are".into(), |byte| {
        format!("the byte 0x{byte:02X} is")
    });
    let why = match out.input.evidence {
        Evidence::None => "the default encoding",
        Evidence::Declared => "the declared encoding",
        Evidence::FirstBytes => "the encoding that the first bytes show",
        Evidence::Forced => "the encoding that was asked for",
    };
    let likely = if charset == Charset::Utf8 {
        "windows-1252"
    } else {
        "utf-8"
    };
    out.over(syntax.tail())
        .error(
            Code::MalformedBytes,
            u64::MAX,
            format!("{what} not valid {charset}, {why}"),
        )
        .with_hint(
            Hint::from("give the real encoding with `encoding`, such as ")
                .remedy(Remedy::new("encoding", Some(likely))),
        )
}
