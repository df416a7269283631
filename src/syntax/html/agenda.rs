//! The readers of a page, and the work that waits for them.
//!
//! One tag can set off much work: it may close many elements, release the head, or end a script. That
//! work is done strictly in order, and stops where the budget is spent or a context is needed. The
//! page's tokenizer then pauses too, so the agenda holds little more than one token's work.
//!
//! A script in the head has to wait for the base. The page may end first, and then it is too late to
//! ask the host for a remote context. So it is rehearsed at once: a second reader reads it for the sake
//! of those requests alone, and all else that it finds is thrown away.

use std::collections::VecDeque;

use super::event::Event;
use super::readers::Readers;
use crate::Position;
use crate::common::error::Result;
use crate::common::meter::Totals;
use crate::common::output::Output;
use crate::common::text::Lines;
use crate::syntax::jsonld::{Script, ScriptReader};

pub(super) enum Task {
    Script(Script),
    Rehearsal(Script),
    /// An event of the head. It is read even after a fault in a script, as it came before that was found.
    Head(Event, Position),
    Event(Event, Position),
    Finish(Position),
}

pub(super) struct Agenda {
    pub readers: Readers,
    scripts: ScriptReader,
    rehearser: Option<Box<Rehearser>>,
    tasks: VecDeque<Task>,
    /// The parse has failed, so no context will come.
    pub is_winding_up: bool,
}

struct Rehearser {
    reader: ScriptReader,
    totals: Totals,
}

impl Rehearser {
    fn work(
        &mut self,
        out: &mut Output<'_>,
        work: impl FnOnce(&mut ScriptReader, &mut Output<'_>) -> Result,
    ) {
        // A fault comes again when the script is read in earnest.
        let _ = out.silently(&mut self.totals, |out| work(&mut self.reader, out));
    }
}

impl Agenda {
    pub fn new(readers: Readers, scripts: ScriptReader) -> Self {
        Self {
            readers,
            scripts,
            rehearser: None,
            tasks: VecDeque::new(),
            is_winding_up: false,
        }
    }

    pub fn has_stated(&self) -> bool {
        self.readers.has_stated() || self.scripts.has_stated
    }

    pub fn add(&mut self, task: Task) {
        self.tasks.push_back(task);
    }

    /// Whether the readers may be given an event directly.
    #[inline]
    pub fn is_clear(&self, out: &Output<'_>) -> bool {
        self.tasks.is_empty() && !out.is_paused() && !out.is_budget_spent()
    }

    fn busy_reader(&self) -> Option<&ScriptReader> {
        let rehearser = self.rehearser.as_ref().map(|rehearser| &rehearser.reader);
        [Some(&self.scripts), rehearser]
            .into_iter()
            .flatten()
            .find(|reader| reader.is_busy())
    }

    pub fn awaited(&self) -> Option<&str> {
        self.busy_reader()?.awaited()
    }

    /// Does the work that waits, until there is none or it has to pause.
    pub fn work(&mut self, out: &mut Output<'_>) -> Result {
        loop {
            let is_busy = match self.busy_reader().map(ScriptReader::awaited) {
                Some(Some(_)) if !self.is_winding_up => {
                    out.force_pause();
                    return Ok(());
                }
                Some(None) => true,
                _ => false,
            };
            if !is_busy && self.tasks.is_empty() || out.pauses() {
                return Ok(());
            }
            if is_busy {
                self.with_busy_reader(out, ScriptReader::proceed)?;
            } else if let Some(task) = self.tasks.pop_front() {
                self.perform(task, out)?;
            }
        }
    }

    fn perform(&mut self, task: Task, out: &mut Output<'_>) -> Result {
        let result = match task {
            Task::Script(script) => {
                let read = self.scripts.read(script, out);
                return self.after_script(read);
            }
            Task::Rehearsal(script) => {
                let rehearser = self.rehearser.get_or_insert_with(|| {
                    let (reader, totals) = (self.scripts.twin(), Totals::default());
                    Box::new(Rehearser { reader, totals })
                });
                rehearser.work(out, |reader, out| reader.read(script, out));
                Ok(())
            }
            Task::Head(event, position) | Task::Event(event, position) => {
                out.spend(event.size());
                out.elsewhere(&mut Lines::at(position), |out| {
                    event.pass_to(&mut self.readers, out)
                })
            }
            Task::Finish(position) => {
                let finished =
                    out.elsewhere(&mut Lines::at(position), |out| self.readers.finish(out));
                if out.is_paused() {
                    self.tasks.push_front(task);
                }
                finished
            }
        };
        if result.is_err() {
            self.tasks.clear();
        }
        result
    }

    fn after_script(&mut self, result: Result) -> Result {
        if result.is_err() {
            self.tasks.retain(|task| matches!(task, Task::Head(..)));
        }
        result
    }

    fn with_busy_reader(
        &mut self,
        out: &mut Output<'_>,
        work: impl FnOnce(&mut ScriptReader, &mut Output<'_>) -> Result,
    ) -> Result {
        if self.scripts.is_busy() {
            let result = work(&mut self.scripts, out);
            return self.after_script(result);
        }
        if let Some(rehearser) = &mut self.rehearser {
            rehearser.work(out, work);
        }
        Ok(())
    }

    pub fn resume(
        &mut self,
        document: Result<(&str, &[u8]), &str>,
        out: &mut Output<'_>,
    ) -> Result {
        if !self.scripts.is_busy() {
            let url = self.awaited().unwrap_or_default().to_owned();
            self.scripts.learn(&url, document);
        }
        self.with_busy_reader(out, |reader, out| reader.resume(document, out))
    }

    /// Fails if a context is needed, at the end of the input.
    pub fn refuse_to_wait(&mut self, out: &mut Output<'_>) -> Result {
        self.waiting_reader().finish(out)
    }

    /// Fails if `size` bytes of the page are too many to wait for a context.
    pub fn check_wait(&mut self, size: usize, out: &mut Output<'_>) -> Result {
        self.waiting_reader().check_pause(size, out)
    }

    fn waiting_reader(&mut self) -> &mut ScriptReader {
        match &mut self.rehearser {
            Some(rehearser) if !self.scripts.is_busy() => &mut rehearser.reader,
            _ => &mut self.scripts,
        }
    }
}
