//! The look-ahead at the start of an object: steps 7 to 12 of Expansion, and the object's kind.

use std::sync::Arc;

use super::frames::Slot;
use super::{Cursor, Halt, Step, Wait};
use crate::common::terms::STREAMING_TERM;
use crate::engine::json::Kind;
use crate::syntax::jsonld::context::{Context, Expanded, Relative, Scope};
use crate::syntax::jsonld::keyword::{Keyword, Keywords};

/// An object is first tried before its end when this much of it is held. In streaming mode, that
/// is also how long its `@id` is waited for.
const PATIENCE: usize = 64 << 10;

pub(super) struct Head {
    pub at: u64,
    pub context: Arc<Context>,
    /// The context before those of the types, in which the types themselves are expanded.
    pub type_context: Arc<Context>,
    /// The context of a `@nest` that holds the `@id`.
    pub id_context: Option<Arc<Context>>,
    pub keywords: Keywords,
    /// For each of `keywords`, its first key, counted from `at`.
    keys: [u32; Keyword::COUNT],
    /// There is a key that is no keyword. It may yet be dropped.
    has_others: bool,
}

impl Head {
    #[inline]
    pub fn key(&self, keyword: Keyword) -> Option<u64> {
        self.keywords
            .has(keyword)
            .then(|| self.at + u64::from(self.keys[keyword as usize]))
    }

    #[inline]
    pub fn value(&self, keyword: Keyword) -> Option<u64> {
        self.key(keyword).map(|key| key + 1)
    }
}

impl Cursor<'_, '_> {
    /// Looks at the object at `at`. If it is still open, it is a node object.
    pub(super) fn head(&mut self, slot: &Slot, at: u64) -> Step<Head> {
        if self.tape.after(at).is_some() {
            let context = self.object_context(slot, at)?;
            return self.read_head(context, at);
        }
        let held = self.tape.size(at, self.tape.start(self.tape.end() - 1));
        let wait = || {
            Halt::Wait(Wait::Object {
                size: PATIENCE.max(2 * held),
            })
        };
        let mut streaming = self.state.is_streaming();
        let is_small = held <= PATIENCE;
        if is_small && self.state.frames.len() > 1 || slot.extra.is_some() {
            return Err(wait());
        }
        let has_context = self
            .tape
            .keys(at)
            .any(|key| self.tape.string(key) == "@context");
        if !streaming && !has_context {
            return Err(wait());
        }
        let on_hold = |halt| match halt {
            Halt::Wait(Wait::End(_)) => wait(),
            halt => halt,
        };
        let context = self.object_context(slot, at).map_err(on_hold)?;
        let (term, profile) = STREAMING_TERM;
        if at == 0
            && has_context
            && self.tape.string(1) == "@context"
            && context.term(term).is_some_and(|t| t.maps_to(profile))
        {
            self.state.promises_order = true;
            streaming = true;
        }
        // Any order is allowed, so a type with a context of its own might yet come.
        if !streaming && context.has_scoped_contexts {
            return Err(wait());
        }
        let head = self.read_head(context, at).map_err(on_hold)?;
        let has_id = head.keywords.has(Keyword::Id);
        // A key that is dropped leaves it open whether this is a value, a list or a wrapper.
        let has_content = has_id && head.has_others
            || self.has_properties(&head)
            || head
                .keywords
                .has_any(&[Keyword::Graph, Keyword::Included, Keyword::Reverse]);
        let is_certain = if streaming {
            has_content && (has_id || !is_small)
        } else {
            has_id
        };
        let is_node = !head
            .keywords
            .has_any(&[Keyword::Value, Keyword::List, Keyword::Set]);
        if is_certain && is_node {
            Ok(head)
        } else {
            Err(wait())
        }
    }

    fn read_head(&mut self, context: Arc<Context>, at: u64) -> Step<Head> {
        let mut head = Head {
            at,
            type_context: context.clone(),
            context: self.type_scoped(context, at)?,
            id_context: None,
            keywords: Keywords::default(),
            keys: [0; Keyword::COUNT],
            has_others: false,
        };
        let (mut object, mut nested) = (Some((at, None)), Vec::new());
        while let Some((at, context)) = object {
            self.note_keys(&mut head, at, context, &mut nested)?;
            object = nested.pop();
        }
        Ok(head)
    }

    /// Steps 7 to 9.
    pub(super) fn object_context(&mut self, slot: &Slot, at: u64) -> Step<Arc<Context>> {
        let tape = self.tape;
        let mut context = &slot.context;
        if let Some(previous) = context.previous.as_ref().filter(|_| slot.extra.is_none()) {
            let keywords = || {
                tape.keys(at)
                    .map(|key| slot.context.keyword(tape.string(key)))
            };
            let is_reference = keywords().eq([Some(Keyword::Id)]);
            if !is_reference && !keywords().any(|keyword| keyword == Some(Keyword::Value)) {
                context = previous;
            }
        }
        let mut context = self.property_scoped(context, slot, at)?;
        if let Some(key) = tape.keys(at).find(|&key| tape.string(key) == "@context") {
            if self.state.is_streaming() && key != at + 1 {
                return self.out_of_order(key, "it must be the first key");
            }
            self.whole(key + 1)?;
            let result = self.state.contexts.embedded(
                &context,
                (tape, key + 1),
                self.offset(key + 1),
                self.out,
            );
            context = self.processed(result, key + 1)?;
        }
        Ok(context)
    }

    #[inline]
    pub(super) fn property_scoped(
        &mut self,
        context: &Arc<Context>,
        slot: &Slot,
        at: u64,
    ) -> Step<Arc<Context>> {
        match slot.term.as_ref().filter(|term| term.context.is_some()) {
            Some(term) => {
                let result = self.state.contexts.scoped(
                    context,
                    term,
                    Scope::Property,
                    self.offset(at),
                    self.out,
                );
                self.processed(result, at)
            }
            None => Ok(context.clone()),
        }
    }

    /// Step 11.
    fn type_scoped(&mut self, context: Arc<Context>, at: u64) -> Step<Arc<Context>> {
        if !context.has_scoped_contexts {
            return Ok(context);
        }
        let tape = self.tape;
        let (mut types, mut first_other) = (Vec::new(), None);
        for key in tape.keys(at) {
            match context.keyword(tape.string(key)) {
                Some(Keyword::Context) => {}
                Some(Keyword::Type) => {
                    self.whole(key + 1)?;
                    for item in tape
                        .items(key + 1)
                        .filter(|&item| tape.kind(item) == Kind::String)
                    {
                        let term = context
                            .term(tape.string(item))
                            .filter(|term| term.context.is_some());
                        if term.is_some() && first_other.is_some() && self.state.is_streaming() {
                            return self.out_of_order(key, LATE_TYPE);
                        }
                        types.extend(term.map(|term| (tape.string(key), term, item)));
                    }
                }
                _ => first_other = Some(key),
            }
        }
        types.sort_by_key(|&(key, term, _)| (key, &term.name));
        let mut result = context.clone();
        for (_, term, item) in types {
            let scoped =
                self.state
                    .contexts
                    .scoped(&result, term, Scope::Type, self.offset(item), self.out);
            result = self.processed(scoped, item)?;
        }
        Ok(result)
    }

    /// Notes the keys of the object at `at`, which is the head's own or is nested in it.
    #[inline]
    fn note_keys(
        &mut self,
        head: &mut Head,
        at: u64,
        own: Option<Arc<Context>>,
        nested: &mut Vec<(u64, Option<Arc<Context>>)>,
    ) -> Step {
        let tape = self.tape;
        for key in tape.keys(at) {
            let context = own.as_ref().unwrap_or(&head.context);
            let Some(keyword) = context.keyword(tape.string(key)) else {
                head.has_others = true;
                continue;
            };
            if keyword == Keyword::Nest {
                self.whole(key + 1)?;
                let context = self.nest_context(context, key)?;
                let objects = tape
                    .items(key + 1)
                    .filter(|&item| tape.kind(item) == Kind::Object);
                nested.extend(objects.map(|object| (object, Some(context.clone()))));
            } else if own.is_some()
                && matches!(
                    keyword,
                    Keyword::Value | Keyword::List | Keyword::Set | Keyword::Context
                )
            {
                // That is reported where it stands.
            } else if head.keywords.insert(keyword) {
                head.keys[keyword as usize] = (key - head.at) as u32;
                if keyword == Keyword::Id {
                    self.whole(key + 1)?;
                    head.id_context.clone_from(&own);
                }
            } else if !self.may_repeat(keyword) {
                return self.collision(keyword, key);
            }
        }
        Ok(())
    }

    /// The context for the objects under the `@nest` key at `key`.
    pub(super) fn nest_context(&mut self, context: &Arc<Context>, key: u64) -> Step<Arc<Context>> {
        let Some(term) = context.term(self.tape.string(key)) else {
            return Ok(context.clone());
        };
        let result =
            self.state
                .contexts
                .scoped(context, term, Scope::Property, self.offset(key), self.out);
        self.processed(result, key)
    }

    pub(super) fn may_repeat(&self, keyword: Keyword) -> bool {
        keyword == Keyword::Nest
            || matches!(keyword, Keyword::Type | Keyword::Included) && !self.state.contexts.is_1_0
    }

    pub(super) fn collision<T>(&mut self, keyword: Keyword, key: u64) -> Step<T> {
        self.fault(
            "colliding keywords",
            key,
            &format!("the object has {} twice", keyword.name()),
        )
    }

    /// Whether the object has nothing but `keywords`, once what expansion drops is left out.
    pub(super) fn has_only(&self, head: &Head, keywords: &[Keyword]) -> bool {
        let mut allowed = Keywords::of(keywords);
        allowed.insert(Keyword::Context);
        allowed.contains(head.keywords)
            && !self.has_properties(head)
            && !self.tape.keys(head.at).any(|key| {
                head.has_others
                    && head.context.keyword(self.tape.string(key)) == Some(Keyword::Nest)
            })
    }

    fn has_properties(&self, head: &Head) -> bool {
        let is_property = |key: u64| {
            let mut iri = String::new();
            self.peek(key + 1).is_ok_and(|kind| kind != Kind::Null)
                && head
                    .context
                    .expand(self.tape.string(key), Relative::Vocabulary, &mut iri)
                    == Expanded::Iri
                && iri.contains(':')
        };
        head.has_others && self.tape.keys(head.at).any(is_property)
    }

    /// The keys that are no keywords, in an object that [has no properties](Self::has_only).
    pub(super) fn warn_of_other_keys(&mut self, head: &Head) {
        let tape = self.tape;
        for key in tape.keys(head.at).filter(|_| head.has_others) {
            if head.context.keyword(tape.string(key)).is_none() && tape.kind(key + 1) != Kind::Null
            {
                self.warn_of_key(&head.context, key);
            }
        }
    }
}

pub(super) const LATE_TYPE: &str =
    "a type with a context of its own must precede every key but @context";
