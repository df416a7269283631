//! The bottom layer: a file, or a reader that may keep us waiting.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::Duration;

use super::layer::{Filter, Layer, Stack, fault, stopped};
use super::stretch::Stretch;
use crate::common::error::Result;
use crate::{Code, Error, Position};

/// A busy process at the other end of a pipe needs about this long to be scheduled.
const GRACE: Duration = Duration::from_millis(5);

type Reader = Box<dyn Read + Send>;

pub(super) struct Source {
    state: State,
    /// What is being read, if that is a regular file. Any other reader may keep us waiting.
    file: Option<Arc<File>>,
    is_download: bool,
}

enum State {
    Direct(Reader),
    /// A thread reads, so that we can ask whether bytes have come. The second field holds any that have.
    Pumped(Receiver<io::Result<Vec<u8>>>, Option<io::Result<Vec<u8>>>),
    /// A terminal reports its end only once.
    Ended,
}

impl Source {
    pub fn of_file(file: File) -> Layer {
        let file = Arc::new(file);
        Layer::new(Box::new(Self {
            state: State::Direct(Box::new(file.clone())),
            file: Some(file),
            is_download: false,
        }))
    }

    pub fn of_reader(reader: Reader, is_download: bool) -> Layer {
        let state = State::Direct(reader);
        Layer::new(Box::new(Self {
            state,
            file: None,
            is_download,
        }))
    }

    fn may_wait(&self) -> bool {
        self.file.is_none()
    }

    fn start_pump(&mut self) {
        let (handover, taken) = sync_channel::<Reader>(1);
        let (sender, receiver) = sync_channel(8);
        let pump = move || {
            let Ok(mut reader) = taken.recv() else { return };
            loop {
                let mut bytes = vec![0; 64 << 10];
                let read = read(&mut reader, &mut bytes).map(|length| bytes.truncate(length));
                let is_last = read.is_err();
                if bytes.is_empty() || sender.send(read.map(|()| bytes)).is_err() || is_last {
                    return;
                }
            }
        };
        if thread::Builder::new().spawn(pump).is_ok()
            && let State::Direct(reader) =
                std::mem::replace(&mut self.state, State::Pumped(receiver, None))
        {
            let _ = handover.send(reader);
        }
    }
}

fn read(reader: &mut Reader, output: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(output) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

impl Filter for Source {
    fn read(&mut self, below: &mut Stack<'_>, output: &mut [u8]) -> Result<usize> {
        let is_at_hand = matches!(self.state, State::Ended | State::Pumped(_, Some(_)));
        if self.may_wait() && !is_at_hand && (below.before_wait)().is_break() {
            return Err(stopped());
        }
        let read = match &mut self.state {
            State::Direct(reader) => read(reader, output),
            State::Pumped(receiver, next) => {
                let bytes = next
                    .take()
                    .unwrap_or_else(|| receiver.recv().unwrap_or(Ok(Vec::new())));
                bytes.map(|bytes| {
                    let (head, rest) = bytes.split_at(bytes.len().min(output.len()));
                    output[..head.len()].copy_from_slice(head);
                    *next = (!rest.is_empty()).then(|| Ok(rest.into()));
                    head.len()
                })
            }
            State::Ended => Ok(0),
        };
        let length = read.map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset if self.is_download => {
                fault(Code::Truncated, "the download is cut short")
            }
            _ => Error::io(error, Position::START),
        })?;
        if length == 0 {
            self.state = State::Ended;
        }
        below.notes.consumed += length as u64;
        Ok(length)
    }

    fn pass_over(&mut self, length: usize) -> Option<Stretch> {
        match self.state {
            State::Direct(_) => Stretch::take(self.file.as_mut()?, length),
            _ => None,
        }
    }

    fn would_wait(&mut self) -> bool {
        if self.may_wait() && matches!(self.state, State::Direct(_)) {
            self.start_pump();
        }
        match &mut self.state {
            State::Direct(_) => self.may_wait(),
            State::Pumped(receiver, next @ None) => match receiver.recv_timeout(GRACE) {
                Ok(bytes) => {
                    *next = Some(bytes);
                    false
                }
                Err(error) => error == RecvTimeoutError::Timeout,
            },
            _ => false,
        }
    }
}
