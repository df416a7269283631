//! Seams in RDF/XML, which lie between the children of `rdf:RDF`.

use memchr::memmem;

use super::lexer::Lexer;
use crate::common::text::scan::is_space;
use crate::engine::input::{MAX_CONTEXT_SIZE, Seam, Split, Syntax};
use crate::engine::xml::XmlParser;

impl Split for XmlParser<Lexer> {
    fn seam(&self, offset: u64) -> Option<Seam> {
        let (root, lexer) = self.in_root()?;
        // The DTD and the root's tag are all that has to be copied.
        let is_small = root.1 <= MAX_CONTEXT_SIZE as u64;
        (is_small && lexer.is_between_nodes(offset)).then_some(Seam {
            context: [root.0, 0, 0, 0],
            uses_offsets: true,
        })
    }

    fn fork(&self) -> Option<Box<dyn Syntax>> {
        Some(Box::new(self.clone()))
    }

    fn guess(&self, bytes: &[u8]) -> Option<usize> {
        guess(bytes)
    }
}

/// The first start tag that is as shallow as any in sight. The depth at the start is not known,
/// so the tag also has to look like a node element.
fn guess(bytes: &[u8]) -> Option<usize> {
    let (mut depth, mut least, mut found) = (0, 0, None);
    let mut at = after_open_section(bytes);
    while let Some(start) = memchr::memchr(b'<', &bytes[at..]).map(|index| at + index) {
        let Some(markup) = markup_length(&bytes[start..]).map(|length| &bytes[start..][..length])
        else {
            break;
        };
        at = start + markup.len();
        match markup {
            [_, b'!' | b'?', ..] => {}
            [_, b'/', ..] if local_name(markup) == b"RDF" => break,
            [_, b'/', ..] => {
                depth -= 1;
                if depth < least {
                    least = depth;
                    found = None;
                }
            }
            _ if local_name(markup) == b"RDF" => (least, found) = (depth, None),
            _ => {
                if depth == least && found.is_none() && is_node(markup) {
                    found = Some(start);
                }
                depth += i64::from(!markup.ends_with(b"/>"));
            }
        }
    }
    found
}

/// The end of a comment or a CDATA section that began before `bytes`.
fn after_open_section(bytes: &[u8]) -> usize {
    let end = |(opener, closer): (&[u8], &[u8])| {
        let end = memmem::find(bytes, closer)?;
        memmem::find(&bytes[..end], opener).is_none().then_some(end)
    };
    let sections: [(&[u8], &[u8]); 2] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>")];
    sections.into_iter().filter_map(end).max().unwrap_or(0)
}

fn markup_length(bytes: &[u8]) -> Option<usize> {
    let until = |closer: &[u8]| memmem::find(bytes, closer).map(|at| at + closer.len());
    match bytes {
        [_, b'!', b'-', ..] => until(b"-->"),
        [_, b'!', b'[', ..] => until(b"]]>"),
        [_, b'?', ..] => until(b"?>"),
        _ => {
            let mut at = 0;
            loop {
                at += memchr::memchr3(b'>', b'"', b'\'', &bytes[at..])? + 1;
                match bytes[at - 1] {
                    b'>' => return Some(at),
                    quote => at += memchr::memchr(quote, &bytes[at..])? + 1,
                }
            }
        }
    }
}

fn local_name(tag: &[u8]) -> &[u8] {
    let name = tag[1..].strip_prefix(b"/").unwrap_or(&tag[1..]);
    let end = name.iter().position(|&b| is_space(b) || b"/>".contains(&b));
    let name = &name[..end.unwrap_or(name.len())];
    &name[memchr::memrchr(b':', name).map_or(0, |colon| colon + 1)..]
}

/// Classes are capitalised, and have no dot in their names as CIM's properties do.
fn is_node(tag: &[u8]) -> bool {
    let has = |attribute: &[u8]| memmem::find(tag, attribute).is_some();
    let name = local_name(tag);
    has(b":about")
        || !(has(b":resource") || has(b":datatype") || has(b":parseType") || name.contains(&b'.'))
            && (has(b":ID") || !name.first().is_some_and(u8::is_ascii_lowercase))
}
