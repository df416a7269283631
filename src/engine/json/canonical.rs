//! The JSON Canonicalization Scheme, RFC 8785.

use super::Json;
use crate::common::text::escape::json_string;

impl Json {
    pub fn append_canonical(&self, buffer: &mut String) -> Result<(), &'static str> {
        match self {
            Self::Null => buffer.push_str("null"),
            Self::Boolean(value) => buffer.push_str(if *value { "true" } else { "false" }),
            Self::Number(number) if !number.is_finite() => {
                return Err("a number in it is too large for a double");
            }
            Self::Number(number) => buffer.push_str(ryu_js::Buffer::new().format(*number)),
            Self::String(text) => json_string(text, buffer),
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
                    json_string(key, buffer);
                    buffer.push(':');
                    value.append_canonical(buffer)?;
                }
                buffer.push('}');
            }
        }
        Ok(())
    }
}
