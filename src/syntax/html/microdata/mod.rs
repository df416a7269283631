//! [Microdata to RDF](https://www.w3.org/TR/microdata-rdf/) over the events of a page.
//!
//! A property of the item around it is stated as soon as its value is known. What `itemref` adds
//! waits for the end of the page.

mod references;
mod triples;
mod value;

use std::sync::Arc;

use self::references::{Place, References};
use self::triples::{Item, Names, Triples, Vocabulary};
use self::value::{Kind, Value};
use super::rdfa::{Checked, Node, Tag, check_held};
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};

pub(super) struct Microdata {
    pub triples: Triples,
    blank_nodes: BlankNodes,
    references: References,
    frames: Vec<Frame>,
    /// The text of the outermost open property whose value is its text.
    text: String,
    open_texts: usize,
}

#[derive(Default)]
struct Attributes<'a> {
    id: Option<&'a str>,
    itemprop: Option<&'a str>,
    itemprop_reverse: Option<&'a str>,
    itemscope: Option<&'a str>,
    lang: Option<&'a str>,
    xml_lang: Option<&'a str>,
}

impl<'a> Attributes<'a> {
    /// `None` if the tag has none of them.
    fn of(tag: &'a dyn Tag) -> Option<Self> {
        let (mut found, mut has_any) = (Self::default(), false);
        for (name, value) in tag.attributes() {
            let slot = match name {
                "id" => &mut found.id,
                "itemprop" => &mut found.itemprop,
                "itemprop-reverse" => &mut found.itemprop_reverse,
                "itemscope" => &mut found.itemscope,
                "lang" => &mut found.lang,
                "xml:lang" => &mut found.xml_lang,
                _ => continue,
            };
            slot.get_or_insert(value);
            has_any = true;
        }
        has_any.then_some(found)
    }
}

/// What an element's children inherit.
#[derive(Clone, Default)]
struct Context {
    /// The nearest item and its vocabulary, unless only `itemref` can lead to it.
    item: Option<(Node, Vocabulary)>,
    /// Where among the references its properties are kept.
    scope: Option<usize>,
    /// Whether `itemref` could lead to a property here.
    is_kept: bool,
    language: Option<Checked>,
}

/// An open element that has some of the [`Attributes`].
#[derive(Default)]
struct Frame {
    context: Context,
    /// The open elements in it that have none.
    plain: usize,
    /// The number of its `id` among the references.
    id: Option<usize>,
    pending: Option<Pending>,
    /// The bytes that it and the frames around it hold.
    size: usize,
}

/// A property whose value is the element's text.
struct Pending {
    names: Names,
    kind: Kind,
    start: usize,
    place: Option<Place>,
}

impl Microdata {
    pub fn new(base: Option<Arc<Base>>, blank_nodes: &BlankNodes) -> Self {
        Self {
            triples: Triples::new(base),
            // The scripts have line 0.
            blank_nodes: blank_nodes.for_line(1),
            references: References::new(),
            frames: Vec::new(),
            text: String::new(),
            open_texts: 0,
        }
    }

    pub fn start(&mut self, tag: &dyn Tag, out: &mut Output<'_>) -> Result {
        let Some(attributes) = Attributes::of(tag) else {
            if let Some(frame) = self.frames.last_mut() {
                frame.plain += 1;
            }
            return Ok(());
        };
        let mut frame = Frame::default();
        if let Some(outer) = self.frames.last() {
            (frame.context, frame.size) = (outer.context.clone(), outer.size);
        }
        let context = &mut frame.context;
        if let Some(language) = attributes.xml_lang.or(attributes.lang) {
            context.language = (!language.is_empty()).then(|| Checked::language(language, out));
            frame.size += language.len();
        }
        if let Some(id) = attributes.id {
            frame.id = self.references.open_id(id, &mut context.scope);
            context.is_kept |= frame.id.is_some();
        }
        let names = Names::new(attributes.itemprop, attributes.itemprop_reverse);
        if attributes.itemscope.is_some() {
            frame.size += self.start_item(tag, names, context, out)?;
        } else if let Some(names) = names.filter(|_| context.item.is_some() || context.is_kept) {
            frame.size += names.size();
            frame.pending = self.start_property(tag, names, context, out)?;
        }
        let size = frame.size;
        self.frames.push(frame);
        self.references.check(out)?;
        out.check_held(size)
    }

    /// Makes `context` that of the item's children, and gives the bytes that it holds.
    fn start_item(
        &mut self,
        tag: &dyn Tag,
        names: Option<Names>,
        context: &mut Context,
        out: &mut Output<'_>,
    ) -> Result<usize> {
        let subject = match tag.get("itemid") {
            Some(id) => self.triples.iri(id, "itemid", out)?,
            None => {
                let (number, mut label) = (self.blank_nodes.generate(), String::new());
                self.blank_nodes.append_generated(number, &mut label);
                Node::Blank(label.into())
            }
        };
        let item = Item::new(subject, tag.get("itemtype").unwrap_or_default());
        let size = item.size();
        let is_stray = names.is_some() && context.item.is_none() && tag.get("itemtype").is_some();
        context.item = match (&names, &context.item) {
            _ if is_stray && out.options.lenient => {
                Some((item.subject.clone(), item.vocabulary(&None)))
            }
            (None, _) => Some((item.subject.clone(), item.vocabulary(&None))),
            (Some(names), Some(outer)) => {
                let value = Value::Node(item.subject.clone());
                self.triples.property(outer, names, &value, out)?;
                Some((item.subject.clone(), item.vocabulary(&outer.1)))
            }
            (Some(_), None) => None,
        };
        if context.item.is_some() {
            self.triples.types(&item, out)?;
        }
        let names = names.filter(|_| context.is_kept);
        context.is_kept = names.is_some();
        let stated = context.item.as_ref().map(|item| item.1.clone());
        let itemref = tag.get("itemref").unwrap_or_default();
        let property = context.scope.zip(names);
        context.scope = self
            .references
            .add_item(item, stated, itemref, property, out);
        if is_stray {
            self.references.note_stray(context.scope, out);
        }
        Ok(size)
    }

    fn start_property(
        &mut self,
        tag: &dyn Tag,
        names: Names,
        context: &Context,
        out: &mut Output<'_>,
    ) -> Result<Option<Pending>> {
        let scope = context.scope.filter(|_| context.is_kept);
        let place = scope.and_then(|scope| self.references.add_property(scope, names.clone()));
        let (kind, text) = Kind::of(tag);
        let Some(text) = text else {
            self.open_texts += 1;
            let start = self.text.len();
            return Ok(Some(Pending {
                names,
                kind,
                start,
                place,
            }));
        };
        let value = match kind {
            Kind::Url => Value::Node(self.triples.iri(text, "a property's URL", out)?),
            _ => kind.literal(text, &context.language),
        };
        self.take_value(context, &names, value, place, out)?;
        Ok(None)
    }

    fn take_value(
        &mut self,
        context: &Context,
        names: &Names,
        value: Value,
        place: Option<Place>,
        out: &mut Output<'_>,
    ) -> Result {
        if let Some(item) = &context.item {
            self.triples.property(item, names, &value, out)?;
        }
        if let Some(place) = place {
            self.references.set_value(place, value);
        }
        self.references.check(out)
    }

    pub fn end(&mut self, out: &mut Output<'_>) -> Result {
        if let Some(frame) = self.frames.last_mut().filter(|frame| frame.plain > 0) {
            frame.plain -= 1;
            return Ok(());
        }
        let Some(frame) = self.frames.pop() else {
            return Ok(());
        };
        if let Some(id) = frame.id {
            self.references.close_id(id);
        }
        let Some(pending) = frame.pending else {
            return Ok(());
        };
        let text = &self.text[pending.start..];
        let value = pending.kind.literal(text, &frame.context.language);
        self.open_texts -= 1;
        if self.open_texts == 0 {
            self.text.clear();
        }
        self.take_value(&frame.context, &pending.names, value, pending.place, out)
    }

    pub fn text(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        if self.open_texts == 0 {
            return Ok(());
        }
        self.text.push_str(text);
        check_held(self.text.len(), out)
    }

    /// Follows `itemref`. After a pause, call it again.
    pub fn finish(&mut self, out: &mut Output<'_>) -> Result {
        // Only a fault leaves elements open.
        self.frames.clear();
        while !out.pauses() {
            match self.references.step(&mut self.triples, out) {
                Ok(true) => {}
                last => {
                    if last.is_ok() {
                        self.references.warn_of_stray(out);
                    }
                    self.references = References::new();
                    return last.map(drop);
                }
            }
        }
        Ok(())
    }
}
