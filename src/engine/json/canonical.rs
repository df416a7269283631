//! The JSON Canonicalization Scheme, RFC 8785.

use std::fmt::Write;

use super::Json;

impl Json {
    pub fn append_canonical(&self, buffer: &mut String) -> Result<(), &'static str> {
        match self {
            Self::Null => buffer.push_str("null"),
            Self::Boolean(value) => buffer.push_str(if *value { "true" } else { "false" }),
            Self::Number(number) if !number.is_finite() => {
                return Err("a number in it is too large for a double");
            }
            Self::Number(number) => buffer.push_str(ryu_js::Buffer::new().format(*number)),
            Self::String(text) => append_string(text, buffer),
            Self::Array(items) => {
                buffer.push('[');
                for (index, item) in items.iter().enumerate() {
                    buffer.extend((index > 0).then_some(','));
                    item.append_canonical(buffer)?;
                }
                buffer.push(']');
            }
            Self::Object(map) => {
                let mut entries: Vec<_> = map.iter().collect();
                entries.sort_by(|(a, _), (b, _)| a.encode_utf16().cmp(b.encode_utf16()));
                buffer.push('{');
                for (index, (key, value)) in entries.into_iter().enumerate() {
                    buffer.extend((index > 0).then_some(','));
                    append_string(key, buffer);
                    buffer.push(':');
                    value.append_canonical(buffer)?;
                }
                buffer.push('}');
            }
        }
        Ok(())
    }
}

fn append_string(text: &str, buffer: &mut String) {
    buffer.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => buffer.extend(['\\', c]),
            '\u{8}' => buffer.push_str("\\b"),
            '\t' => buffer.push_str("\\t"),
            '\n' => buffer.push_str("\\n"),
            '\u{C}' => buffer.push_str("\\f"),
            '\r' => buffer.push_str("\\r"),
            ..' ' => drop(write!(buffer, "\\u{:04x}", u32::from(c))),
            _ => buffer.push(c),
        }
    }
    buffer.push('"');
}
