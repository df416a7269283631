use std::borrow::Cow;

/// Makes a line feed of each CR LF and each lone CR.
#[inline]
pub(crate) fn normalize_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}
