//! Reads one of the two datasets.

use std::io;
use std::ops::ControlFlow;

use rdfpush::files::Shortcut;
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Locator, Writer};

use super::{Trouble, stdout};
use crate::args::InputArgs;
use crate::report::Status;
use crate::run::{self, Consumer, Mode};
use crate::writing::WriteError;

/// Each IRI is tried against all of them.
const MAX_PREFIXES: usize = 200;

/// Names with their IRIs. The first declaration of a name counts.
pub type Prefixes = Vec<(String, String)>;

pub(super) fn read(
    args: &InputArgs,
    index: usize,
    writer: &mut Writer<io::Sink>,
    prefixes: &mut Prefixes,
) -> Result<(), Trouble> {
    let mode = Mode {
        only: Some(&args.files[index]),
        ..Mode::default()
    };
    match run::read(args, mode, &mut Side { writer, prefixes })
        .map_err(stdout)?
        .status
    {
        Status::Done => Ok(()),
        _ => Err(Trouble::Reported),
    }
}

struct Side<'a> {
    writer: &'a mut Writer<io::Sink>,
    prefixes: &'a mut Prefixes,
}

impl Consumer for Side<'_> {
    #[inline]
    fn quad(
        &mut self,
        quad: QuadRef<'_>,
        locator: &mut Locator<'_>,
    ) -> Result<ControlFlow<()>, WriteError> {
        Consumer::quad(self.writer, quad, locator)
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.writer.prefix(name, iri);
        if self.prefixes.len() < MAX_PREFIXES && self.prefixes.iter().all(|known| known.0 != name) {
            self.prefixes.push((name.into(), iri.into()));
        }
    }

    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        Consumer::shortcut(self.writer)
    }

    fn flush(&mut self, is_idle: bool) -> io::Result<()> {
        Consumer::flush(self.writer, is_idle)
    }
}
