//! Bytes to text. UTF-8 is checked and passed on in place; anything else goes through a buffer.
//! The text before a bad byte is always passed on first, so that the outcome is the same wherever
//! the chunks end.

use std::mem;

use encoding_rs::{DecoderResult, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Syntax;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::text::{Charset, Evidence, jis};
use crate::{Code, Error};

/// Several passes run over each window, so it should stay in the processor's cache.
const WINDOW: usize = 32 << 10;

#[derive(Default)]
pub(crate) struct Decoder {
    sniffed: bool,
    /// The first bytes while they are being sniffed, and later a cut UTF-8 character.
    held: Vec<u8>,
    converter: Option<Box<encoding_rs::Decoder>>,
    converted: String,
}

impl Decoder {
    /// One for the middle of a document.
    pub fn resumed() -> Self {
        Self {
            sniffed: true,
            ..Self::default()
        }
    }

    pub fn is_between_characters(&self) -> bool {
        self.sniffed && self.held.is_empty()
    }

    pub fn feed(
        &mut self,
        mut bytes: &[u8],
        syntax: &mut dyn Syntax,
        out: &mut Output<'_>,
    ) -> Result {
        if !self.sniffed {
            let (first, rest) = bytes.split_at(bytes.len().min(4 - self.held.len()));
            self.held.extend_from_slice(first);
            if self.held.len() < 4 {
                return Ok(());
            }
            self.sniff(syntax, out)?;
            bytes = rest;
        }
        while !bytes.is_empty() {
            let mut window = &bytes[..bytes.len().min(WINDOW)];
            if syntax.may_declare_encoding(out.options.lenient) {
                window = up_to_declaration_end(window);
            }
            self.pass(window, false, syntax, out)?;
            bytes = &bytes[window.len()..];
        }
        Ok(())
    }

    pub fn finish(&mut self, syntax: &mut dyn Syntax, out: &mut Output<'_>) -> Result {
        if !self.sniffed {
            self.sniff(syntax, out)?;
        }
        self.pass(&[], true, syntax, out)?;
        syntax.finish(out)
    }

    fn sniff(&mut self, syntax: &mut dyn Syntax, out: &mut Output<'_>) -> Result {
        self.sniffed = true;
        let first = mem::take(&mut self.held);
        let (charset, mark) = match first[..] {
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
        self.pass(&first[mark..], false, syntax, out)
    }

    fn pass(
        &mut self,
        mut bytes: &[u8],
        last: bool,
        syntax: &mut dyn Syntax,
        out: &mut Output<'_>,
    ) -> Result {
        while let Some((taken, ready)) = syntax.prescan(bytes, last, out) {
            self.decode(&ready, false, syntax, out)?;
            bytes = &bytes[taken..];
            if bytes.is_empty() && !last {
                return Ok(());
            }
        }
        self.decode(bytes, last, syntax, out)
    }

    fn decode(
        &mut self,
        bytes: &[u8],
        last: bool,
        syntax: &mut dyn Syntax,
        out: &mut Output<'_>,
    ) -> Result {
        match out.input.charset {
            Charset::Utf8 => self.utf8(bytes, last, syntax, out),
            Charset::Ascii => {
                let (ascii, rest) = bytes.split_at(encoding_rs::Encoding::ascii_valid_up_to(bytes));
                self.utf8(ascii, false, syntax, out)?;
                if let Some(&byte) = rest.first() {
                    let error = malformed(Some(byte), syntax, out);
                    out.mend_or_fail(error, "the rest is read as UTF-8")?;
                    out.input.charset = Charset::Utf8;
                }
                self.utf8(rest, last, syntax, out)
            }
            Charset::Iso(page) => {
                for run in bytes.split_inclusive(|byte| (0x80..0xA0).contains(byte)) {
                    match run.split_last() {
                        Some((&control @ 0x80..0xA0, run)) => {
                            self.convert(page, run, false, syntax, out)?;
                            syntax.feed(char::from(control).encode_utf8(&mut [0; 2]), out)?;
                        }
                        _ => self.convert(page, run, false, syntax, out)?,
                    }
                }
                Ok(())
            }
            Charset::Jis(encoding) => {
                let mut rest = bytes;
                while let Some(at) = jis::own_code_end(encoding, rest) {
                    self.convert(encoding, &rest[..at], false, syntax, out)?;
                    self.convert(encoding, &rest[at..=at], false, syntax, out)?;
                    rest = &rest[at + 1..];
                }
                self.convert(encoding, rest, last, syntax, out)
            }
            Charset::Other(encoding) => self.convert(encoding, bytes, last, syntax, out),
        }
    }

    fn utf8(
        &mut self,
        mut bytes: &[u8],
        last: bool,
        syntax: &mut dyn Syntax,
        out: &mut Output<'_>,
    ) -> Result {
        while !self.held.is_empty() {
            let Some((&next, rest)) = bytes.split_first() else {
                break;
            };
            self.held.push(next);
            bytes = rest;
            let left = pass_utf8(&self.held, false, syntax, out)?.len();
            self.held.drain(..self.held.len() - left);
        }
        self.held
            .extend_from_slice(pass_utf8(bytes, false, syntax, out)?);
        if last {
            pass_utf8(&self.held, true, syntax, out)?;
        }
        Ok(())
    }

    fn convert(
        &mut self,
        encoding: &'static encoding_rs::Encoding,
        mut bytes: &[u8],
        last: bool,
        syntax: &mut dyn Syntax,
        out: &mut Output<'_>,
    ) -> Result {
        let restores = out.input.charset == Charset::Jis(encoding)
            && (bytes.len() > 1 || jis::own_code_end(encoding, bytes).is_none());
        self.converter
            .take_if(|converter| converter.encoding() != encoding);
        let converter = self
            .converter
            .get_or_insert_with(|| Box::new(encoding.new_decoder_without_bom_handling()));
        loop {
            self.converted.clear();
            self.converted.reserve(bytes.len() + 16);
            let (result, read) =
                converter.decode_to_string_without_replacement(bytes, &mut self.converted, last);
            if restores {
                jis::restore(&mut self.converted);
            }
            syntax.feed(&self.converted, out)?;
            bytes = &bytes[read..];
            match result {
                DecoderResult::InputEmpty => return Ok(()),
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) if syntax.takes_any_bytes() => {
                    replace(None, syntax, out)?
                }
                DecoderResult::Malformed(..) => {
                    let error = malformed(None, syntax, out);
                    syntax.skip_malformed(error, out)?;
                }
            }
        }
    }
}

/// Cuts after the first `?>`. A leading `>` may end one too.
fn up_to_declaration_end(bytes: &[u8]) -> &[u8] {
    match bytes {
        [b'>', ..] => &bytes[..1],
        _ => memchr::memmem::find(bytes, b"?>").map_or(bytes, |at| &bytes[..at + 2]),
    }
}

/// Passes `bytes` on as UTF-8, and returns the cut character at their end.
fn pass_utf8<'a>(
    mut bytes: &'a [u8],
    last: bool,
    syntax: &mut dyn Syntax,
    out: &mut Output<'_>,
) -> Result<&'a [u8]> {
    let whole = if last {
        bytes.len()
    } else {
        without_cut_character(bytes)
    };
    if let Ok(text) = simdutf8::basic::from_utf8(&bytes[..whole]) {
        syntax.feed(text, out)?;
        bytes = &bytes[whole..];
    }
    while let Some(piece) = bytes.utf8_chunks().next() {
        syntax.feed(piece.valid(), out)?;
        bytes = &bytes[piece.valid().len()..];
        let Some(&byte) = bytes.first() else { break };
        let cut =
            str::from_utf8(&bytes[..bytes.len().min(4)]).is_err_and(|e| e.error_len().is_none());
        if cut && !last {
            break;
        }
        if syntax.takes_any_bytes() {
            replace(Some(byte), syntax, out)?;
            bytes = &bytes[1..];
            continue;
        }
        if cut && byte >= 0xC2 && bytes.len() > 1 {
            let message = "the input ends in the middle of a character";
            let error = out
                .over(syntax.tail())
                .error(Code::Truncated, u64::MAX, message);
            return syntax.skip_malformed(error, out).map(|()| &bytes[..0]);
        }
        let error = malformed(Some(byte), syntax, out);
        match out.mend_or_fail(error, "the byte is read as windows-1252") {
            Ok(()) => syntax.feed(&WINDOWS_1252.decode_without_bom_handling(&[byte]).0, out)?,
            Err(error) => syntax.skip_malformed(error, out)?,
        }
        bytes = &bytes[1..];
    }
    Ok(bytes)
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
        warning.with_hint("give the real encoding with --encoding"),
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
        .with_hint(format!(
            "give the real encoding with --encoding, such as --encoding {likely}"
        ))
}
