//! What the templates of web pages do to the JSON in a script.

/// The length of the HTML comment, or of the mark that opens a comment or a CDATA section around
/// the JSON, that `text` starts with.
pub(super) fn mark_length(text: &str) -> Option<usize> {
    if text.starts_with("<![CDATA[") {
        return Some("<![CDATA[".len());
    }
    let starts_json = |text: &str| text.trim_ascii_start().starts_with(['{', '[']);
    let inside = text.strip_prefix("<!--")?;
    let after = inside.split_once("-->").map(|(_, after)| after);
    if starts_json(inside) && !after.is_some_and(starts_json) {
        return Some("<!--".len());
    }
    Some(text.len() - after?.len())
}

/// The JSON of a script that was escaped as if it were an attribute.
pub(super) fn unescaped(text: &str) -> Option<String> {
    if text.contains('"') || !text.contains("&quot;") && !text.contains("&#34;") {
        return None;
    }
    let mut pieces = text.split('&');
    let mut json = String::from(pieces.next()?);
    for piece in pieces {
        let reference = piece.split_once(';');
        let (first, rest) = reference
            .and_then(|(name, rest)| Some((character(name)?, rest)))
            .unwrap_or(('&', piece));
        json.push(first);
        json.push_str(rest);
    }
    Some(json)
}

fn character(name: &str) -> Option<char> {
    let number = match name {
        "amp" => return Some('&'),
        "apos" => return Some('\''),
        "gt" => return Some('>'),
        "lt" => return Some('<'),
        "quot" => return Some('"'),
        _ => name.strip_prefix('#')?,
    };
    let code = match number.strip_prefix(['x', 'X']) {
        Some(hex) => u32::from_str_radix(hex, 16),
        None => number.parse(),
    };
    char::from_u32(code.ok()?)
}
