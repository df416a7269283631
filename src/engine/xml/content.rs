//! The event loop: quick-xml reads a window, or an entity's replacement text.

use std::mem;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::aside::check_aside;
use super::document::{Document, Phase};
use super::entities::{Expansion, Frame, Reference};
use super::markup_end::MarkupEnd;
use super::{Handler, Origin, Whitespace};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::{normalize_line_ends, scan};
use crate::engine::input::Tokenizer;
use crate::{Code, Limit};

/// Why the loop returned, and how far it got.
enum Stop {
    End(usize),
    /// At markup that is unfinished or malformed, or that quick-xml is not trusted with.
    Stuck(usize),
    Paused(usize),
    /// After a reference to an entity that holds markup.
    Entity {
        entity: usize,
        reference: usize,
        resume: usize,
    },
}

/// The event that `text` starts with, which is no tag, and its length.
#[inline]
fn read_event(text: &str) -> Option<(Event<'_>, usize)> {
    let mut reader = Reader::from_str(text);
    // A reader drops a U+FEFF at its very start, so there it starts on something else.
    if text.starts_with('\u{FEFF}') {
        reader = Reader::from_str("<a/>");
        reader.read_event().ok()?;
        *reader.get_mut() = text.as_bytes();
    }
    let event = reader.read_event().ok()?;
    Some((event, text.len() - reader.get_ref().len()))
}

impl<H: Handler> Document<H> {
    pub(super) fn read_window(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize> {
        let origin = Origin::new(out.offset(0));
        let mut at = 0;
        if let Some(length) = self.paused_reference {
            if !self.expand(origin.at(0), out)? {
                return Ok(0);
            }
            self.paused_reference = None;
            at = length;
        }
        loop {
            at = match self.events(window, at, origin, 0, out)? {
                Stop::End(end) | Stop::Paused(end) => return Ok(end),
                Stop::Entity {
                    entity,
                    reference,
                    resume,
                } => {
                    self.enter(entity, origin.at(reference), out)?;
                    if !self.expand(origin.at(reference), out)? {
                        // The reference stays in the window, since it is the place of all in the entity.
                        self.paused_reference = Some(resume - reference);
                        return Ok(reference);
                    }
                    resume
                }
                Stop::Stuck(start) => {
                    self.unfinished = MarkupEnd::default();
                    let Some(length) = self.unfinished.find(&window.as_bytes()[start..]) else {
                        return Ok(start);
                    };
                    let end = window.ceil_char_boundary(start + length);
                    out.check_limit(
                        Limit::TokenSize,
                        length,
                        origin.at(start),
                        self.unfinished(),
                    )?;
                    self.other_markup(&window[start..end], origin.at(start), out)?;
                    end
                }
            };
        }
    }

    /// Reads `text` from `from` on. End tags may not close the first `floor` open elements.
    fn events(
        &mut self,
        text: &str,
        from: usize,
        origin: Origin,
        floor: usize,
        out: &mut Output<'_>,
    ) -> Result<Stop> {
        let bytes = text.as_bytes();
        let mut end = from;
        loop {
            // Before the root, a declaration may yet change how the text is to be checked.
            if out.is_budget_spent() && self.phase == Phase::Root && out.pauses() {
                return Ok(Stop::Paused(end));
            }
            let start = match self.elements.depth() {
                0 => match self.outside_root(text, end, origin, out)? {
                    word if self.in_word => return Ok(Stop::End(word)),
                    markup => markup,
                },
                _ if bytes.get(end) > Some(&b' ') => end,
                _ => skip_ignorable(bytes, end, self.handler.whitespace()),
            };
            let (rest, here) = (&text[start..], origin.skip(start));
            match *rest.as_bytes() {
                [b'<', second, ..] if second != b'!' && second != b'?' => {
                    let length = if second == b'/' {
                        self.end_tag(rest, here, floor, out)?
                    } else {
                        self.start_tag(rest, here, out)?
                    };
                    let Some(length) = length else {
                        return Ok(Stop::Stuck(start));
                    };
                    end = start + length;
                    continue;
                }
                [b'<', b'!', b'D' | b'd', ..] => return Ok(Stop::Stuck(start)),
                [] => return Ok(Stop::End(start)),
                _ => {}
            }
            let Some((event, length)) = &read_event(rest) else {
                return Ok(Stop::Stuck(start));
            };
            end = start + length;
            if let Event::Text(piece) = event {
                self.characters(piece, here, end == bytes.len(), out)?;
                continue;
            }
            out.check_limit(Limit::TokenSize, end - start, here.at(0), self.unfinished())?;
            match event {
                Event::GeneralRef(name) => {
                    if let Some(entity) = self.reference(name, here.at(0), out)? {
                        return Ok(Stop::Entity {
                            entity,
                            reference: start,
                            resume: end,
                        });
                    }
                }
                _ if self.rare_event(event, &text[start..end], here, out)? => {}
                _ => return Ok(Stop::Stuck(start)),
            }
        }
    }

    /// Whether the event has a place here.
    #[inline(never)]
    fn rare_event(
        &mut self,
        event: &Event<'_>,
        markup: &str,
        at: Origin,
        out: &mut Output<'_>,
    ) -> Result<bool> {
        match event {
            Event::CData(data) if self.elements.depth() > 0 => {
                self.lines(data, at.skip("<![CDATA[".len()), out)?
            }
            Event::Comment(_) | Event::PI(_) => self.aside(markup, at, out)?,
            Event::Decl(_) => self.declaration(markup, at.at(0), out)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A piece of raw character data. `cut` says that it reaches the end of its window.
    #[inline]
    fn characters(&mut self, text: &str, at: Origin, cut: bool, out: &mut Output<'_>) -> Result {
        let resumed = self.text.cut == Some(at.at(0));
        if self.text.plain && !resumed && !cut && !at.pinned {
            return self.deliver(text, at, out);
        }
        self.careful_characters(text, at, cut, out)
    }

    #[inline(never)]
    fn careful_characters(
        &mut self,
        text: &str,
        at: Origin,
        cut: bool,
        out: &mut Output<'_>,
    ) -> Result {
        let resumed = self.text.cut == Some(at.at(0));
        let (after_cr, brackets) = if resumed && !at.pinned {
            (self.text.after_cr, self.text.brackets)
        } else {
            (false, 0)
        };
        let brackets_before = |end: usize| {
            let run = text.as_bytes()[..end]
                .iter()
                .rev()
                .take(2)
                .take_while(|&&b| b == b']')
                .count();
            if run == end {
                (run + brackets).min(2)
            } else {
                run
            }
        };
        let closer = memchr::memchr_iter(b'>', text.as_bytes()).find(|&i| brackets_before(i) == 2);
        let start = usize::from(after_cr && text.starts_with('\n'));
        self.lines(
            &text[start..closer.unwrap_or(text.len())],
            at.skip(start),
            out,
        )?;
        if let Some(closer) = closer {
            let message = "\"]]>\" is not allowed in text: write \"]]&gt;\"";
            return out.fail(Code::XmlSyntax, at.at(closer), message);
        }
        if cut && !at.pinned {
            self.text.cut = Some(at.at(text.len()));
            self.text.after_cr = text.ends_with('\r');
            self.text.brackets = brackets_before(text.len());
        }
        Ok(())
    }

    /// Delivers `text` with its line ends normalised. Those of an entity already are.
    fn lines(&mut self, text: &str, at: Origin, out: &mut Output<'_>) -> Result {
        let mut start = 0;
        if !at.pinned {
            for cr in memchr::memchr_iter(b'\r', text.as_bytes()) {
                self.deliver(&text[start..cr], at.skip(start), out)?;
                start = cr + 1;
                if !text[start..].starts_with('\n') {
                    self.deliver("\n", at.skip(cr), out)?;
                }
            }
        }
        self.deliver(&text[start..], at.skip(start), out)
    }

    #[inline]
    fn deliver(&mut self, text: &str, at: Origin, out: &mut Output<'_>) -> Result {
        self.handler.text(text, at, self.elements.ancestors(), out)
    }

    /// Delivers what a reference stands for, unless that is an entity with markup in it.
    fn reference(
        &mut self,
        name: &str,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result<Option<usize>> {
        let (at, ancestors) = (Origin::pinned(offset), self.elements.ancestors());
        match self.dtd.entities.resolve(name, self.version, offset, out)? {
            Reference::Char(c) => {
                self.handler
                    .text(c.encode_utf8(&mut [0; 4]), at, ancestors, out)?
            }
            Reference::Text(text) => self.handler.text(text, at, ancestors, out)?,
            Reference::Entity(entity) => return Ok(Some(entity)),
        }
        Ok(None)
    }

    fn enter(&mut self, entity: usize, offset: u64, out: &mut Output<'_>) -> Result {
        let entities = &mut self.dtd.entities;
        let mut expansion: Expansion = mem::take(&mut entities.in_content);
        expansion.enter(entities, entity, self.elements.depth(), offset, out)?;
        entities.in_content = expansion;
        Ok(())
    }

    /// Reads the replacement text of the entities that were entered, and of those that they use.
    /// Tells whether it has reached the end, or else has paused.
    fn expand(&mut self, offset: u64, out: &mut Output<'_>) -> Result<bool> {
        while let Some(Frame {
            entity,
            resume,
            depth,
        }) = self.dtd.entities.in_content.top()
        {
            let text = self.dtd.entities.text(entity).clone();
            let stop = self.events(&text, resume, Origin::pinned(offset), depth, out)?;
            let expansion = &mut self.dtd.entities.in_content;
            match stop {
                Stop::End(_) if self.elements.depth() == depth => expansion.leave(),
                Stop::Paused(resume) => {
                    expansion.resume_at(resume);
                    return Ok(false);
                }
                Stop::Entity { entity, resume, .. } => {
                    expansion.resume_at(resume);
                    self.enter(entity, offset, out)?;
                }
                Stop::End(_) | Stop::Stuck(_) => {
                    let name = Excerpt(self.dtd.entities.name(entity));
                    let message =
                        format!("the entity &{name}; holds unfinished or malformed markup");
                    return out.fail(Code::XmlEntity, offset, message);
                }
            }
        }
        Ok(true)
    }

    /// A comment or a processing instruction, with its delimiters.
    fn aside(&mut self, markup: &str, at: Origin, out: &mut Output<'_>) -> Result {
        let instruction = check_aside(markup, at, out)?;
        if self.elements.depth() == 0 || self.handler.whitespace() != Whitespace::Keep {
            return Ok(());
        }
        let markup = match instruction {
            Some((target, "")) => format!("<?{target}?>"),
            Some((target, data)) => format!("<?{target} {data}?>"),
            None => markup.into(),
        };
        let markup = if at.pinned {
            markup.as_str().into()
        } else {
            normalize_line_ends(&markup)
        };
        self.handler.aside(&markup, out)
    }
}

/// Steps over white space that means nothing, which spares quick-xml an event.
#[inline]
fn skip_ignorable(bytes: &[u8], from: usize, whitespace: Whitespace) -> usize {
    if whitespace == Whitespace::Keep {
        return from;
    }
    let end = scan::find(bytes, from, |b| !b.is_space());
    let before_start_tag = matches!(bytes[end..], [b'<', next, ..] if next > b'?');
    if whitespace == Whitespace::Drop || before_start_tag {
        end
    } else {
        from
    }
}
