//! From inputs to documents, one after another: it unpacks until it reaches text.

use std::collections::HashSet;
use std::fs::File;
use std::io::Cursor;

use super::archive::Archive;
use super::blank::{check_empty, skip_empty_tar};
use super::bzip2::Bzip2;
use super::codec::Codec;
use super::decompress::Decompress;
use super::foreign::{is_foreign, may_be_foreign};
use super::layer::{BUFFER_SIZE, BeforeWait, Filter, Kind, Layer, Notes, Stack, fault};
use super::names::{Origin, Selection};
use super::signature::{Content, content};
use super::source::Source;
use super::stretch::Stretch;
use super::tar::{BLOCK, Tar, is_header};
use super::walk::{Found, Opened, Walk};
use super::zip::{Zip, ends_in_directory};
use crate::common::error::Result;
use crate::{Code, Error, Limit, Position};

/// How deeply archives and compressions may nest, each counting for one.
const MAX_DEPTH: usize = 12;

pub(super) struct Documents {
    pub walk: Walk,
    pub selection: Selection,
    pub notes: Notes,
    /// The memory for the zips that are not files of their own, all together.
    max_held_size: usize,
    jobs: usize,
    layers: Vec<Layer>,
    /// How many of them belong to archives, and not to the current file or member alone.
    shared_layers: usize,
    /// The archives that are open, the outermost first.
    archives: Vec<Archive>,
}

/// What comes after a document.
pub(super) enum Next {
    Document(Origin),
    /// It follows those in the notes. Each is handed over at once, so that they cannot pile up.
    Warning(Error),
    End,
}

impl Documents {
    pub fn new(walk: Walk, selection: Selection, max_held_size: usize, jobs: usize) -> Self {
        Self {
            walk,
            selection,
            notes: Notes::default(),
            max_held_size,
            jobs,
            layers: Vec::new(),
            shared_layers: 0,
            archives: Vec::new(),
        }
    }

    fn stack<'s>(&'s mut self, before_wait: BeforeWait<'s>) -> Stack<'s> {
        Stack {
            layers: &mut self.layers,
            notes: &mut self.notes,
            before_wait,
        }
    }

    /// The next bytes of the current document.
    pub fn read(&mut self, output: &mut [u8], before_wait: BeforeWait<'_>) -> Result<usize> {
        let read = self.stack(before_wait).read(output);
        read.map_err(|fault| fault.of_source(self.is_archive_damaged()))
    }

    fn is_archive_damaged(&self) -> bool {
        let shared = &self.layers[..self.shared_layers];
        shared.iter().any(|layer| layer.fault.is_some())
    }

    /// Leaves its next `length` bytes to be read later, if it is a file that is not packed.
    pub fn pass_over(&mut self, length: usize) -> Option<Stretch> {
        let before_wait = &mut || std::ops::ControlFlow::Continue(());
        self.stack(before_wait).pass_over(length)
    }

    /// The innermost archive's fault, if it has one, under the archive's own name.
    pub fn archive_fault(&self) -> Option<Error> {
        let archive = self.archives.last()?;
        let fault = self.layers[archive.layers - 1].fault.clone()?;
        Some(fault.in_input(&archive.origin.name, None))
    }

    /// Moves on to the next document. After an `Err`, it goes on with what the fault has left.
    pub fn next(&mut self, before_wait: BeforeWait<'_>) -> Result<Next> {
        loop {
            if let Some(warning) = self.notes.warnings.pop() {
                return Ok(Next::Warning(warning));
            }
            let (origin, file) = if self.archives.is_empty() {
                self.layers.clear();
                self.shared_layers = 0;
                let (origin, opened) = match self.walk.next(&self.selection)? {
                    Some((origin, Found::Bytes(opened))) => (origin, opened),
                    Some((origin, Found::Warning(warning))) => {
                        return Ok(Next::Warning(warning.in_input(&origin.name, None)));
                    }
                    None => return Ok(Next::End),
                };
                let file = self
                    .start(opened)
                    .map_err(|e| e.in_input(&origin.name, None))?;
                (origin, file)
            } else {
                match self.next_member(before_wait)? {
                    Some(origin) => (origin, None),
                    None => continue,
                }
            };
            let unpacked = self.unpack(&origin, file, before_wait);
            self.name_warnings(&origin);
            let may_hide_more = self.is_archive_damaged() || !origin.is_named_document();
            let place = |error: Error| error.of_source(may_hide_more).in_input(&origin.name, None);
            if unpacked.map_err(place)? {
                return Ok(Next::Document(origin));
            }
        }
    }

    /// Adds the bottom layer. For a regular file it returns a second handle, in which a zip can seek.
    fn start(&mut self, opened: Opened) -> Result<Option<File>> {
        let (layer, again) = match opened {
            Opened::File(file) => {
                let again = file
                    .try_clone()
                    .map_err(|e| Error::io(e, Position::START))?;
                (Source::of_file(file), Some(again))
            }
            Opened::Reader(reader) => (Source::of_reader(reader, false), None),
            Opened::Download(body) => (Source::of_reader(body, true), None),
        };
        self.layers.push(layer);
        Ok(again)
    }

    fn name_warnings(&mut self, origin: &Origin) {
        for warning in self
            .notes
            .warnings
            .iter_mut()
            .filter(|w| w.input_name().is_none())
        {
            *warning = warning.clone().in_input(&origin.name, None);
        }
    }

    /// The innermost archive's next member, if that is wanted.
    fn next_member(&mut self, before_wait: BeforeWait<'_>) -> Result<Option<Origin>> {
        let Some(mut archive) = self.archives.pop() else {
            return Ok(None);
        };
        self.layers.truncate(archive.layers);
        // The archive has a fault, which has already been reported.
        if self
            .layers
            .last()
            .is_some_and(|layer| layer.fault.is_some())
        {
            return Ok(None);
        }
        let member = self.stack(before_wait).next_member();
        self.name_warnings(&archive.origin);
        let Some(member) = member.map_err(|error| error.in_input(&archive.origin.name, None))?
        else {
            return Ok(None);
        };
        let origin = archive.origin.member(&member.path);
        let is_wanted = self.selection.wants(&origin.path);
        if !is_wanted {
            self.walk.passed_over += 1;
        } else if let Some(warning) = archive.choose(&origin, &member.kind) {
            let warning = warning.in_input(&origin.name, None);
            self.notes.warnings.push(warning);
        }
        self.archives.push(archive);
        if !is_wanted || !matches!(member.kind, Kind::File) {
            return Ok(None);
        }
        self.layers
            .extend(member.filters.into_iter().map(Layer::new));
        self.shared_layers = self.layers.len();
        match member.obstacle {
            Some(obstacle) => Err(obstacle.in_input(&origin.name, None)),
            None => Ok(Some(origin)),
        }
    }

    fn sniff(&mut self, before_wait: BeforeWait<'_>) -> Result<Content> {
        let (mut stack, mut is_all) = (self.stack(before_wait), false);
        loop {
            if let Some(content) = content(stack.buffer(), is_all) {
                return Ok(content);
            }
            is_all = match stack.fill() {
                Ok(has_more) => !has_more,
                Err(error) if stack.buffer().is_empty() => return Err(error),
                // The bytes before the fault are read, and then it is met again.
                Err(_) => true,
            };
        }
    }

    /// What the bytes are. The name decides only where to look, for archives whose start does not show.
    fn recognise(
        &mut self,
        origin: &Origin,
        file: Option<&mut File>,
        before_wait: BeforeWait<'_>,
    ) -> Result<Content> {
        let content = self.sniff(before_wait)?;
        if !matches!(content, Content::Text | Content::Binary(_)) {
            return Ok(content);
        }
        // The name of a tar's first member may look like the start of a document.
        if origin.is_named_tar() && self.stack(before_wait).peek(BLOCK).is_ok_and(is_header) {
            return Ok(Content::Tar);
        }
        // A zip may follow a program that unpacks it.
        if origin.is_named_zip()
            && let Some(file) = file
            && ends_in_directory(file)?
        {
            return Ok(Content::Zip);
        }
        Ok(content)
    }

    fn is_foreign(&mut self, origin: &Origin, before_wait: BeforeWait<'_>) -> bool {
        let Selection {
            passes_over_foreign,
            takes_any_name,
            ..
        } = self.selection;
        let is_found = !origin.path.is_empty() && !self.selection.has_globs() && !takes_any_name;
        passes_over_foreign
            && is_found
            && may_be_foreign(&origin.path)
            && self
                .stack(before_wait)
                .peek(BUFFER_SIZE)
                .is_ok_and(is_foreign)
    }

    /// Adds layers until it reaches a document or an archive, and tells whether it is a document.
    fn unpack(
        &mut self,
        origin: &Origin,
        mut file: Option<File>,
        before_wait: BeforeWait<'_>,
    ) -> Result<bool> {
        let (mut depth, mut held_size) = self
            .archives
            .last()
            .map_or((0, 0), |a| (a.depth, a.held_size));
        let mut is_decompressed = false;
        let filter: Box<dyn Filter> = loop {
            let content = self.recognise(origin, file.as_mut(), before_wait)?;
            depth += 1;
            match content {
                Content::Text if self.is_foreign(origin, before_wait) => {
                    self.walk.passed_over += 1;
                    return Ok(false);
                }
                Content::Text => return Ok(true),
                Content::Empty => return check_empty(origin, is_decompressed).map(|()| true),
                // A grammar may be meant for just this.
                Content::Binary(_) if self.selection.takes_any_name => return Ok(true),
                Content::Binary(what) => {
                    let cause = self.layers.last().and_then(|layer| layer.fault.clone());
                    let message = format!("the input is {what}, which cannot be read as RDF");
                    return Err(cause.unwrap_or_else(|| fault(Code::WrongFormat, message)));
                }
                _ if depth > MAX_DEPTH => {
                    let message =
                        format!("archives and compressions nest over {MAX_DEPTH} deep here");
                    return Err(fault(Code::LimitExceeded, message));
                }
                Content::Compressed(codec) => {
                    let filter = match codec {
                        Codec::Bzip2 if depth == 1 => Bzip2::filter(self.jobs),
                        _ => Decompress::filter(codec),
                    };
                    self.layers.push(Layer::new(filter));
                    file = None;
                    is_decompressed = true;
                }
                Content::Zeros => {
                    if !skip_empty_tar(origin, is_decompressed, &mut self.stack(before_wait))? {
                        return Ok(false);
                    }
                    break Box::<Tar>::default();
                }
                Content::Tar => break Box::<Tar>::default(),
                Content::Zip if let Some(file) = file.take() => break Zip::filter(file, true)?,
                Content::Zip => {
                    let bytes =
                        self.hold(self.max_held_size.saturating_sub(held_size), before_wait)?;
                    held_size += bytes.len();
                    break Zip::filter(Cursor::new(bytes), false)?;
                }
            }
        };
        self.layers.push(Layer::new(filter));
        self.archives.push(Archive {
            origin: origin.clone(),
            layers: self.layers.len(),
            depth,
            held_size,
            chosen: HashSet::new(),
        });
        Ok(false)
    }

    /// A zip's directory is at its end, so one that cannot be searched is read whole.
    fn hold(&mut self, room: usize, before_wait: BeforeWait<'_>) -> Result<Vec<u8>> {
        let (name, limit) = (Limit::HeldSize.name(), self.max_held_size);
        let (mut stack, mut bytes) = (self.stack(before_wait), Vec::new());
        while let length @ 1.. = stack.peek(1)?.len() {
            if bytes.len() + length > room {
                let message = format!(
                    "a zip archive that is not a file of its own has to be held, and is over the limit {name} ({limit})"
                );
                let hint = "save it as a file|, or |raise `max-held-size`";
                return Err(fault(Code::LimitExceeded, message).with_hint(hint));
            }
            bytes.extend_from_slice(stack.buffer());
            stack.consume(length);
        }
        Ok(bytes)
    }
}
