//! The kinds of element that the HTML Standard's tree construction tells apart.

use crate::syntax::html::rdfa::{Foreign, Tag};

/// Its start tag ends an open `<p>`.
#[rustfmt::skip]
pub(super) fn closes_p(name: &str) -> bool {
    is_heading(name) || matches!(
        name,
        "address" | "article" | "aside" | "blockquote" | "center" | "dd" | "details" | "dialog"
            | "dir" | "div" | "dl" | "dt" | "fieldset" | "figcaption" | "figure" | "footer" | "form"
            | "header" | "hgroup" | "hr" | "li" | "listing" | "main" | "menu" | "nav" | "ol" | "p"
            | "plaintext" | "pre" | "search" | "section" | "summary" | "table" | "ul" | "xmp"
    )
}

pub(super) const HEADINGS: [&str; 6] = ["h1", "h2", "h3", "h4", "h5", "h6"];

pub(super) fn is_heading(name: &str) -> bool {
    matches!(name.as_bytes(), [b'h', b'1'..=b'6'])
}

pub(super) fn is_table_part(name: &str) -> bool {
    matches!(
        name,
        "caption" | "col" | "colgroup" | "tbody" | "td" | "tfoot" | "th" | "thead" | "tr"
    )
}

/// Few end tags inside it can close anything outside it.
pub(super) fn bounds_scope(name: &str) -> bool {
    matches!(
        name,
        "applet" | "caption" | "marquee" | "object" | "select" | "table" | "td" | "template" | "th"
    )
}

/// The end tag of an ordinary element does not close it. Those that hold no elements are left out.
pub(super) fn is_special(name: &str) -> bool {
    closes_p(name) && name != "dialog"
        || is_table_part(name)
        || bounds_scope(name)
        || matches!(
            name,
            "body" | "button" | "frameset" | "head" | "html" | "noscript"
        )
}

#[rustfmt::skip]
pub(super) fn is_formatting(name: &str) -> bool {
    matches!(
        name,
        "a" | "b" | "big" | "code" | "em" | "font" | "i" | "nobr" | "s" | "small" | "strike"
            | "strong" | "tt" | "u"
    )
}

#[rustfmt::skip]
pub(super) fn belongs_in_head(name: &str) -> bool {
    matches!(
        name,
        "base" | "basefont" | "bgsound" | "link" | "meta" | "noframes" | "noscript" | "script"
            | "style" | "template" | "title"
    )
}

/// Its start tag ends SVG and MathML.
#[rustfmt::skip]
pub(super) fn leaves_foreign_content(tag: &dyn Tag) -> bool {
    let name = tag.name();
    if name == "font" {
        return ["color", "face", "size"].iter().any(|attribute| tag.get(attribute).is_some());
    }
    is_heading(name) || matches!(
        name,
        "b" | "big" | "blockquote" | "body" | "br" | "center" | "code" | "dd" | "div" | "dl" | "dt"
            | "em" | "embed" | "head" | "hr" | "i" | "img" | "li" | "listing" | "menu" | "meta"
            | "nobr" | "ol" | "p" | "pre" | "ruby" | "s" | "small" | "span" | "strike" | "strong"
            | "sub" | "sup" | "table" | "tt" | "u" | "ul" | "var"
    )
}

/// An element of SVG or MathML whose content is HTML.
pub(super) fn is_integration_point(tag: &dyn Tag) -> bool {
    match (tag.foreign(), tag.name()) {
        (Some(Foreign::Svg), "desc" | "foreignobject" | "title") => true,
        (Some(Foreign::MathMl), "mi" | "mn" | "mo" | "ms" | "mtext") => true,
        (Some(Foreign::MathMl), "annotation-xml") => tag.get("encoding").is_some_and(|encoding| {
            encoding.eq_ignore_ascii_case("text/html")
                || encoding.eq_ignore_ascii_case("application/xhtml+xml")
        }),
        _ => false,
    }
}

/// The end tag of an element around it closes it too, even where that closes nothing else.
pub(super) fn has_implied_end(name: &str) -> bool {
    matches!(
        name,
        "dd" | "dt" | "li" | "optgroup" | "option" | "p" | "rb" | "rp" | "rt" | "rtc"
    )
}
