//! Recognises JSON formats that are often taken for JSON-LD. They are valid JSON-LD too, but would
//! give meaningless statements or none.

use crate::engine::json::{Kind, Tape};

/// Each format shows within this many tokens.
pub(super) const TOKENS: u64 = 16;

/// Judges a tape that still has its first token, when an object or array on it has just ended.
pub(super) fn other_format(tape: &Tape) -> Option<&'static str> {
    use Kind::{Array, Key, Object};
    let kinds: Vec<_> = (0..tape.end()).map(|at| tape.kind(at)).collect();
    match kinds[..] {
        [Object, Key, Object, Key, Array, Object, ..] if is_rdf_json(tape) => Some("RDF/JSON"),
        [Object, Key, Object, Key, Array, ..]
            if tape.string(1) == "head" && matches!(tape.string(3), "vars" | "link") =>
        {
            Some("the result of a SPARQL query")
        }
        _ => None,
    }
}

/// Whether the first subject's first value is an object with a `type` and a `value` of RDF/JSON.
fn is_rdf_json(tape: &Tape) -> bool {
    const VALUE: u64 = 5;
    if tape.after(VALUE).is_none() || !tape.string(1).contains(':') {
        return false;
    }
    let entry = |name| {
        let key = tape.keys(VALUE).find(|&key| tape.string(key) == name)?;
        (tape.kind(key + 1) == Kind::String).then(|| tape.string(key + 1))
    };
    matches!(entry("type"), Some("uri" | "literal" | "bnode")) && entry("value").is_some()
}
