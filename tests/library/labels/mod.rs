//! The labels that the canonical form, pretty output and a diff give to blank nodes.

mod costly;
mod edits;
mod properties;

fn link(from: usize, to: usize) -> String {
    format!("_:n{from} <urn:p> _:n{to} .")
}

/// A ring of each length.
fn rings(lengths: &[usize]) -> Vec<String> {
    let mut lines = Vec::new();
    for &length in lengths {
        let first = lines.len();
        lines.extend((0..length).map(|n| link(first + n, first + (n + 1) % length)));
    }
    lines
}
