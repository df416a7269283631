//! The event loop: quick-xml reads a window, or an entity's replacement text.

use std::mem;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::entities::{Expansion, Frame, Reference};
use super::markup_end::MarkupEnd;
use super::{Document, Handler, Origin, Whitespace};
use crate::error::{Excerpt, Result};
use crate::input::Tokenizer;
use crate::output::Output;
use crate::text::name_chars::is_ncname;
use crate::text::{normalize_line_ends, scan};
use crate::{Code, Limit};

/// What character data needs to know across events and windows.
#[derive(Clone, Default)]
pub(super) struct TextState {
    /// The window has no CR and no `]]`.
    pub plain: bool,
    /// Where the last piece that reached a window's end stopped, and what it ended in.
    cut: Option<u64>,
    after_cr: bool,
    brackets: usize,
}

/// Why the loop returned, and how far it got.
enum Pause {
    End(usize),
    /// At markup that is unfinished or malformed, or that quick-xml is not trusted with.
    Stuck(usize),
    /// After a reference to an entity that holds markup.
    Entity {
        entity: usize,
        reference: usize,
        resume: usize,
    },
}

/// A reader that is ready to be pointed into `text`.
fn new_reader(text: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str("<a/>");
    let config = reader.config_mut();
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    config.trim_markup_names_in_closing_tags = false;
    // A reader drops a U+FEFF at its very start, so there it starts on something else.
    if text[scan::skip_space(text.as_bytes(), 0)..].starts_with('\u{FEFF}') {
        let _ = reader.read_event();
    }
    reader
}

impl<H: Handler> Document<H> {
    pub(super) fn read_window(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize> {
        let origin = Origin::new(out.offset(0));
        let mut at = 0;
        loop {
            at = match self.events(window, at, origin, 0, out)? {
                Pause::End(end) => return Ok(end),
                Pause::Entity {
                    entity,
                    reference,
                    resume,
                } => {
                    self.expand(entity, origin.at(reference), out)?;
                    resume
                }
                Pause::Stuck(start) => {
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
    ) -> Result<Pause> {
        let bytes = text.as_bytes();
        let mut reader = new_reader(&text[from..]);
        let mut end = from;
        loop {
            let start = match self.elements.depth() {
                0 => match self.outside_root(text, end, origin, out)? {
                    word if self.in_word => return Ok(Pause::End(word)),
                    markup => markup,
                },
                _ => skip_ignorable(bytes, end, self.handler.whitespace()),
            };
            match bytes[start..] {
                [] => return Ok(Pause::End(start)),
                [b'<', b'!', b'D' | b'd', ..] => return Ok(Pause::Stuck(start)),
                _ => *reader.get_mut() = &bytes[start..],
            }
            let event = reader.read_event();
            end = bytes.len() - reader.get_ref().len();
            let here = origin.skip(start);
            let Ok(event) = &event else {
                return Ok(Pause::Stuck(start));
            };
            if let Event::Text(piece) = event {
                self.characters(piece, here, end == bytes.len(), out)?;
                continue;
            }
            out.check_limit(Limit::TokenSize, end - start, here.at(0), self.unfinished())?;
            match event {
                Event::Start(tag) | Event::Empty(tag) => {
                    self.start_tag(&text[start..], tag, here, out)?;
                    if matches!(event, Event::Start(_)) {
                        continue;
                    }
                }
                Event::End(name) => self.match_end_tag(name, floor, here.at(0), out)?,
                Event::GeneralRef(name) => match self.reference(name, here.at(0), out)? {
                    Some(entity) => {
                        return Ok(Pause::Entity {
                            entity,
                            reference: start,
                            resume: end,
                        });
                    }
                    None => continue,
                },
                _ if self.rare_event(event, &text[start..end], here, out)? => continue,
                _ => return Ok(Pause::Stuck(start)),
            }
            self.close(here.at(0), out)?;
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
    #[inline(always)]
    fn characters(&mut self, text: &str, at: Origin, cut: bool, out: &mut Output<'_>) -> Result {
        let resumed = self.text.cut == Some(at.at(0));
        if self.text.plain && !resumed && !cut && !at.pinned {
            return self.deliver(text, at, out);
        }
        self.careful_characters(text, at, (resumed, cut), out)
    }

    #[inline(never)]
    fn careful_characters(
        &mut self,
        text: &str,
        at: Origin,
        (resumed, cut): (bool, bool),
        out: &mut Output<'_>,
    ) -> Result {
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

    #[inline(always)]
    fn deliver(&mut self, text: &str, at: Origin, out: &mut Output<'_>) -> Result {
        self.handler.text(text, at, self.elements.innermost(), out)
    }

    /// Delivers what a reference stands for, unless that is an entity with markup in it.
    fn reference(
        &mut self,
        name: &str,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result<Option<usize>> {
        let (at, parent) = (Origin::pinned(offset), self.elements.innermost());
        match self.dtd.entities.resolve(name, self.version, offset, out)? {
            Reference::Char(c) => self
                .handler
                .text(c.encode_utf8(&mut [0; 4]), at, parent, out)?,
            Reference::Text(text) => self.handler.text(text, at, parent, out)?,
            Reference::Entity(entity) => return Ok(Some(entity)),
        }
        Ok(None)
    }

    /// Reads an entity's replacement text as content, and those of the entities that it uses.
    fn expand(&mut self, entity: usize, offset: u64, out: &mut Output<'_>) -> Result {
        let mut expansion: Expansion = mem::take(&mut self.dtd.entities.in_content);
        expansion.enter(
            &self.dtd.entities,
            entity,
            self.elements.depth(),
            offset,
            out,
        )?;
        while let Some(Frame {
            entity,
            resume,
            depth,
        }) = expansion.top()
        {
            let text = self.dtd.entities.text(entity).clone();
            match self.events(&text, resume, Origin::pinned(offset), depth, out)? {
                Pause::End(_) if self.elements.depth() == depth => expansion.leave(),
                Pause::Entity { entity, resume, .. } => {
                    expansion.resume_at(resume);
                    expansion.enter(
                        &self.dtd.entities,
                        entity,
                        self.elements.depth(),
                        offset,
                        out,
                    )?;
                }
                Pause::End(_) | Pause::Stuck(_) => {
                    let name = Excerpt(self.dtd.entities.name(entity));
                    let message =
                        format!("the entity &{name}; holds unfinished or malformed markup");
                    return out.fail(Code::XmlEntity, offset, message);
                }
            }
        }
        self.dtd.entities.in_content = expansion;
        Ok(())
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

/// Checks a comment or a processing instruction, and returns the latter's target and data.
pub(super) fn check_aside<'a>(
    markup: &'a str,
    at: Origin,
    out: &mut Output<'_>,
) -> Result<Option<(&'a str, &'a str)>> {
    if let Some(comment) = markup.strip_prefix("<!--") {
        let mut hyphens = memchr::memchr_iter(b'-', comment.as_bytes());
        return match hyphens.find(|&i| comment[i + 1..].starts_with('-')) {
            Some(i) if i + 3 < comment.len() => out.fail(
                Code::XmlSyntax,
                at.at(4 + i),
                "\"--\" is not allowed inside a comment",
            ),
            _ => Ok(None),
        };
    }
    let content = markup.get(2..markup.len() - 2).unwrap_or("");
    let (target, data) = content.split_at(scan::find(content.as_bytes(), 0, scan::Block::is_space));
    if !is_ncname(target) || target.eq_ignore_ascii_case("xml") {
        let message = format!(
            "\"{}\" cannot name a processing instruction",
            Excerpt(target)
        );
        return out.fail(Code::XmlName, at.at(0), message);
    }
    Ok(Some((
        target,
        &data[scan::skip_space(data.as_bytes(), 0)..],
    )))
}

/// Steps over white space that means nothing, which spares quick-xml an event.
#[inline(always)]
fn skip_ignorable(bytes: &[u8], from: usize, whitespace: Whitespace) -> usize {
    if whitespace == Whitespace::Keep {
        return from;
    }
    let end = scan::skip_space(bytes, from);
    let before_start_tag = matches!(bytes[end..], [b'<', next, ..] if next > b'?');
    if whitespace == Whitespace::Drop || before_start_tag {
        end
    } else {
        from
    }
}
