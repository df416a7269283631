//! What the formats share.

/// Writes each item, with `separator` between them.
pub(super) fn separated<T>(
    items: impl IntoIterator<Item = T>,
    separator: char,
    out: &mut String,
    mut write: impl FnMut(T, &mut String),
) {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(separator);
        }
        write(item, out);
    }
}
