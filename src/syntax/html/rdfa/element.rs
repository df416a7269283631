//! What RDFa needs to know of an element, and of the language that it is in.

use crate::Limit;
use crate::common::error::Result;
use crate::common::output::Output;

/// The host language.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Host {
    Xml,
    /// XHTML+RDFa, which a document asks for by its type or its `version`.
    Xhtml1,
    Xhtml5,
    Html,
}

/// The languages that an element of an HTML page may be in, beside HTML.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Foreign {
    Svg,
    MathMl,
}

/// A start tag. Its place is the output's mark.
pub(crate) trait Tag {
    /// As written.
    fn name(&self) -> &str;

    /// The local name of an element of HTML, and otherwise empty.
    fn html_name(&self) -> &str;

    /// It is `None` in XML, where names have their case and their declarations.
    fn foreign(&self) -> Option<Foreign> {
        None
    }

    /// A name and a value. Of two with one name, the first counts.
    fn attribute(&self, index: usize) -> Option<(&str, &str)>;
}

impl dyn Tag + '_ {
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        (0..).map_while(|index| self.attribute(index))
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        Some(self.attributes().find(|found| found.0 == name)?.1)
    }
}

#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub about: Option<&'a str>,
    pub content: Option<&'a str>,
    pub datatype: Option<&'a str>,
    pub datetime: Option<&'a str>,
    pub href: Option<&'a str>,
    pub inlist: Option<&'a str>,
    pub lang: Option<&'a str>,
    pub prefix: Option<&'a str>,
    pub property: Option<&'a str>,
    pub rel: Option<&'a str>,
    pub resource: Option<&'a str>,
    pub rev: Option<&'a str>,
    pub role: Option<&'a str>,
    pub src: Option<&'a str>,
    pub type_of: Option<&'a str>,
    pub vocab: Option<&'a str>,
    pub xml_base: Option<&'a str>,
    pub xml_lang: Option<&'a str>,
    pub xmlns: Option<&'a str>,
    pub has_any: bool,
}

impl<'a> Attributes<'a> {
    pub fn of(tag: &'a dyn Tag, host: Host) -> Self {
        let mut found = Self::default();
        for (name, value) in tag.attributes() {
            let slot = match name {
                "about" => &mut found.about,
                "content" => &mut found.content,
                "datatype" => &mut found.datatype,
                "datetime" if host != Host::Xml => &mut found.datetime,
                "href" => &mut found.href,
                "inlist" => &mut found.inlist,
                "lang" if host != Host::Xml => &mut found.lang,
                "prefix" => &mut found.prefix,
                "property" => &mut found.property,
                "rel" => &mut found.rel,
                "resource" => &mut found.resource,
                "rev" => &mut found.rev,
                "role" if host != Host::Xml => &mut found.role,
                "src" => &mut found.src,
                "typeof" => &mut found.type_of,
                "vocab" => &mut found.vocab,
                "xml:base" if matches!(host, Host::Xml | Host::Xhtml5) => &mut found.xml_base,
                "xml:lang" => &mut found.xml_lang,
                _ if name == "xmlns" || name.starts_with("xmlns:") => &mut found.xmlns,
                _ => continue,
            };
            slot.get_or_insert(value);
            found.has_any = true;
        }
        // HTML+RDFa 3.1: beside a property, `rel="nofollow"` and its like are not RDFa.
        if found.property.is_some() && matches!(host, Host::Html | Host::Xhtml5) {
            found.rel.take_if(|rel| !rel.contains(':'));
            found.rev.take_if(|rev| !rev.contains(':'));
        }
        found
    }
}

/// Whether an element of HTML never has content.
#[rustfmt::skip]
pub(crate) fn is_void(name: &str) -> bool {
    matches!(
        name,
        "area" | "base" | "basefont" | "bgsound" | "br" | "col" | "embed" | "frame" | "hr" | "img"
            | "input" | "keygen" | "link" | "meta" | "param" | "source" | "track" | "wbr"
    )
}

/// One message serves all that is held. Which of two things passes the limit first may depend on
/// how text is cut into pieces.
pub(crate) fn check_held(size: usize, out: &mut Output<'_>) -> Result {
    let what = "what an unfinished literal, list, pattern or script needs";
    out.check_limit(Limit::HeldSize, size, out.marked(), what)
}
