//! Which document types put a browser into quirks mode, where a table may be inside a paragraph.

/// The starts of the public identifiers of old versions and of vendors' dialects.
const LEGACY: &[&str] = &[
    "+//silmaril//",
    "-//advasoft ltd//",
    "-//as//",
    "-//ietf//dtd html",
    "-//metrius//",
    "-//microsoft//dtd internet explorer",
    "-//netscape comm. corp.//",
    "-//o'reilly and associates//",
    "-//softquad",
    "-//spyglass//",
    "-//sq//",
    "-//sun microsystems corp.//",
    "-//w3c//dtd html 3",
    "-//w3c//dtd html 4.0 frameset//",
    "-//w3c//dtd html 4.0 transitional//",
    "-//w3c//dtd html experimental",
    "-//w3c//dtd w3 html//",
    "-//w3o//",
    "-//webtechs//",
    "-/w3c/dtd html 4.0 transitional/en",
];

/// These are legacy only without a system identifier.
const LOOSE: &[&str] = &[
    "-//w3c//dtd html 4.01 frameset//",
    "-//w3c//dtd html 4.01 transitional//",
];

/// `None` if the markup is no document type.
pub(super) fn has_quirks(markup: &str) -> Option<bool> {
    let markup = markup.to_ascii_lowercase();
    let content = markup.strip_prefix("<!doctype")?.trim_end_matches('>');
    let Some(rest) = content.trim_ascii().strip_prefix("html") else {
        return Some(true);
    };
    let Some(identifiers) = rest.trim_ascii().strip_prefix("public") else {
        return Some(!rest.is_empty() && !rest.trim_ascii().starts_with("system"));
    };
    let mut chars = identifiers.trim_ascii().chars();
    let quote = chars.next().filter(|quote| matches!(quote, '"' | '\''));
    let Some((public, system)) = quote.and_then(|quote| chars.as_str().split_once(quote)) else {
        return Some(true);
    };
    let is_among = |starts: &[&str]| starts.iter().any(|start| public.starts_with(start));
    Some(public == "html" || is_among(LEGACY) || system.is_empty() && is_among(LOOSE))
}
