//! The one action of plain lines.

use oxrdf::{
    BlankNodeRef, GraphNameRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, QuadRef, TermRef,
};

use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{BlankNodes, language};
use crate::syntax::turtle::escapes::{self, Within};

#[derive(Clone, Copy)]
pub(crate) enum Node {
    Iri,
    Blank,
}

#[derive(Clone, Copy)]
pub(crate) enum Object {
    Node(Node),
    String,
    Tagged,
    Typed,
}

/// Room for the terms that are not stated as they are written.
#[derive(Clone, Default)]
pub(super) struct Buffers {
    subject: String,
    object: String,
    language: String,
    graph: String,
}

/// The line being read.
#[derive(Default)]
pub(super) struct Line<'a> {
    /// The text of each token so far. The grammar has no place for a seventh.
    pub texts: [&'a str; 8],
    pub offset: u64,
    pub length: usize,
    /// Its string has a backslash in it.
    pub is_escaped: bool,
    pub is_stated: bool,
}

pub(crate) struct Actions<'a, 'o> {
    pub(super) line: Line<'a>,
    pub(super) takes_graphs: bool,
    /// No limit can be reached by a line of this length.
    pub(super) longest_line: usize,
    /// A line may have this many bytes beside its string, and none of its terms has to be charged.
    pub(super) longest_rest: usize,
    pub(super) blank_nodes: &'a BlankNodes,
    pub(super) buffers: &'a mut Buffers,
    pub(super) out: &'a mut Output<'o>,
}

impl Actions<'_, '_> {
    /// States the line, unless it turns out not to be plain. It then has no effect.
    #[inline(never)]
    pub(crate) fn quad(&mut self, subject: Node, object: Object, graph: Option<Node>) -> Result {
        let (line, labels, buffers) = (&mut self.line, self.blank_nodes, &mut *self.buffers);
        let (texts, options) = (&line.texts, self.out.options);
        let (mut string, mut graph_text) = ("", texts[3]);
        if !matches!(object, Object::Node(_)) {
            string = texts[2];
        }
        if matches!(object, Object::Tagged | Object::Typed) {
            graph_text = texts[4];
        }
        if line.length > self.longest_line || line.length - string.len() > self.longest_rest {
            return Ok(());
        }
        if line.is_escaped {
            buffers.object.clear();
            if escapes::unescape_sound(string, Within::String, &mut buffers.object) < string.len() {
                return Ok(());
            }
        }
        let mut charged = 0;
        let object: TermRef<'_> = match object {
            Object::Node(kind) => node(kind, texts[2], labels, &mut buffers.object).into(),
            _ => {
                let value = if line.is_escaped {
                    &buffers.object
                } else {
                    string
                };
                charged = value.len();
                match object {
                    Object::Tagged => {
                        let Some(tag) = language::sound(texts[3], &mut buffers.language, options)
                        else {
                            return Ok(());
                        };
                        LiteralRef::new_language_tagged_literal_unchecked(value, tag).into()
                    }
                    Object::Typed => {
                        LiteralRef::new_typed_literal(value, options.datatype(texts[3])).into()
                    }
                    _ => LiteralRef::new_simple_literal(value).into(),
                }
            }
        };
        let graph_name = match graph {
            None => GraphNameRef::DefaultGraph,
            Some(_) if !self.takes_graphs => return Ok(()),
            Some(kind) => node(kind, graph_text, labels, &mut buffers.graph).into(),
        };
        line.is_stated = true;
        self.out.mark(line.offset);
        self.out.charge_term(charged)?;
        self.out.quad(QuadRef {
            subject: node(subject, texts[0], labels, &mut buffers.subject),
            predicate: NamedNodeRef::new_unchecked(texts[1]),
            object,
            graph_name,
        })
    }
}

#[inline]
fn node<'a>(
    kind: Node,
    text: &'a str,
    labels: &BlankNodes,
    buffer: &'a mut String,
) -> NamedOrBlankNodeRef<'a> {
    match kind {
        Node::Iri => NamedNodeRef::new_unchecked(text).into(),
        Node::Blank => BlankNodeRef::new_unchecked(labels.legal(text, buffer)).into(),
    }
}
