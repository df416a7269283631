//! One whole tag or character reference, as html5gum reads it.

use std::convert::Infallible;
use std::mem;

use html5gum::{Emitter, Readable, Reader, State, StringReader, Tokenizer};

use crate::syntax::html::rdfa::{Foreign, Tag};

/// It is reused, to spare allocations.
#[derive(Default)]
pub(super) struct Token {
    /// A tag's name, and then the name and value of each attribute. Or else characters.
    pub text: String,
    /// Where each attribute's name and value start.
    attributes: Vec<(usize, usize)>,
    pub is_end: bool,
    pub is_self_closing: bool,
    pub foreign: Option<Foreign>,
}

impl Token {
    /// A start tag that the page leaves out.
    pub fn implied(name: &str) -> Self {
        Self {
            text: name.into(),
            ..Self::default()
        }
    }

    pub fn read(&mut self, piece: &str) {
        self.read_at_most(piece, usize::MAX);
    }

    /// Keeps just enough attributes to show that there are more than `limit`.
    pub fn read_at_most(&mut self, piece: &str, limit: usize) {
        let mut bytes = mem::take(&mut self.text).into_bytes();
        bytes.clear();
        self.attributes.clear();
        self.is_end = false;
        self.is_self_closing = false;
        self.foreign = None;
        let filler = Filler {
            bytes: &mut bytes,
            token: self,
            limit,
        };
        let Ok(()) = Tokenizer::new_with_emitter(Source(piece.to_reader()), filler).finish();
        self.text = String::from_utf8(bytes).unwrap_or_default();
    }

    pub fn attribute_count(&self) -> usize {
        self.attributes.len()
    }

    fn start_of(&self, attribute: usize) -> usize {
        self.attributes
            .get(attribute)
            .map_or(self.text.len(), |starts| starts.0)
    }
}

impl Tag for Token {
    fn name(&self) -> &str {
        self.text.get(..self.start_of(0)).unwrap_or_default()
    }

    fn html_name(&self) -> &str {
        if self.foreign.is_some() {
            ""
        } else {
            self.name()
        }
    }

    fn foreign(&self) -> Option<Foreign> {
        self.foreign
    }

    fn attribute(&self, index: usize) -> Option<(&str, &str)> {
        let &(name, value) = self.attributes.get(index)?;
        Some((
            self.text.get(name..value)?,
            self.text.get(value..self.start_of(index + 1))?,
        ))
    }
}

/// The characters of a named reference such as `&eacute;`, given its name.
pub(super) fn named_character(name: &str) -> Option<String> {
    let mut token = Token::default();
    token.read(&format!("&{name};"));
    // A name that merely starts with a known one, as `notable` does, leaves its rest behind.
    (token.text == ";" || !token.text.ends_with(';')).then_some(token.text)
}

/// Inlined in each state of the tokenizer, reading would make the WebAssembly module too large.
struct Source<'a>(StringReader<'a>);

impl Reader for Source<'_> {
    type Error = Infallible;

    #[cfg_attr(target_family = "wasm", inline(never))]
    fn read_byte(&mut self) -> Result<Option<u8>, Infallible> {
        self.0.read_byte()
    }

    #[cfg_attr(target_family = "wasm", inline(never))]
    fn try_read_string(&mut self, text: &[u8], exact: bool) -> Result<bool, Infallible> {
        self.0.try_read_string(text, exact)
    }

    #[cfg_attr(target_family = "wasm", inline(never))]
    fn read_until<'b>(
        &'b mut self,
        needle: &[u8],
        buffer: &'b mut [u8; 4],
    ) -> Result<Option<&'b [u8]>, Infallible> {
        self.0.read_until(needle, buffer)
    }
}

struct Filler<'a> {
    bytes: &'a mut Vec<u8>,
    token: &'a mut Token,
    limit: usize,
}

impl Emitter for Filler<'_> {
    type Token = Infallible;

    #[cfg_attr(target_family = "wasm", inline(never))]
    fn emit_string(&mut self, text: &[u8]) {
        self.bytes.extend_from_slice(text);
    }

    fn init_end_tag(&mut self) {
        self.token.is_end = true;
    }

    fn set_self_closing(&mut self) {
        self.token.is_self_closing = true;
    }

    #[cfg_attr(target_family = "wasm", inline(never))]
    fn push_tag_name(&mut self, text: &[u8]) {
        self.bytes.extend_from_slice(text);
    }

    #[cfg_attr(target_family = "wasm", inline(never))]
    fn init_attribute(&mut self) {
        if self.token.attributes.len() <= self.limit {
            self.token
                .attributes
                .push((self.bytes.len(), self.bytes.len()));
        }
    }

    #[cfg_attr(target_family = "wasm", inline(never))]
    fn push_attribute_name(&mut self, text: &[u8]) {
        self.bytes.extend_from_slice(text);
        if let Some(starts) = self.token.attributes.last_mut() {
            starts.1 = self.bytes.len();
        }
    }

    #[cfg_attr(target_family = "wasm", inline(never))]
    fn push_attribute_value(&mut self, text: &[u8]) {
        self.bytes.extend_from_slice(text);
    }

    fn should_emit_errors(&mut self) -> bool {
        false
    }

    fn pop_token(&mut self) -> Option<Infallible> {
        None
    }

    fn emit_current_tag(&mut self) -> Option<State> {
        None
    }

    fn current_is_appropriate_end_tag_token(&mut self) -> bool {
        false
    }

    fn set_last_start_tag(&mut self, _: Option<&[u8]>) {}
    fn emit_eof(&mut self) {}
    fn emit_error(&mut self, _: html5gum::Error) {}
    fn init_start_tag(&mut self) {}
    fn init_comment(&mut self) {}
    fn push_comment(&mut self, _: &[u8]) {}
    fn emit_current_comment(&mut self) {}
    fn init_doctype(&mut self) {}
    fn push_doctype_name(&mut self, _: &[u8]) {}
    fn set_force_quirks(&mut self) {}
    fn set_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn set_doctype_system_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_system_identifier(&mut self, _: &[u8]) {}
    fn emit_current_doctype(&mut self) {}
    fn init_processing_instruction(&mut self) {}
    fn push_processing_instruction_target(&mut self, _: &[u8]) {}
    fn push_processing_instruction_data(&mut self, _: &[u8]) {}
    fn emit_current_processing_instruction(&mut self) {}
}
