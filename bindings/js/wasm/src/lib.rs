//! The functions that `src/engine.ts` calls. A call's bytes are first written to [`input`], and
//! its results are then read from [`output`]. All parsers and writers share those two buffers.

mod batch;
mod options;
#[cfg(target_arch = "wasm32")]
mod random;
mod remedy;
mod writer;

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use rdfpush::oxrdf::QuadRef;
use rdfpush::{Code, Error, Format, Limit, Locator, Parser, Sink};

use batch::Batch;
use options::Refusal;

/// The work of one step of a stream, which bounds the size of its batch.
const BUDGET: usize = 128 << 10;

thread_local! {
    static INPUT: RefCell<Vec<u8>> = RefCell::default();
    static BATCH: RefCell<Batch> = RefCell::default();
    static OUTPUT: Cell<[usize; 4]> = Cell::default();
}

/// The sink that writes to the shared batch.
#[derive(Default)]
pub struct ToBatch {
    keeps_positions: bool,
}

impl Sink for ToBatch {
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        BATCH.with_borrow_mut(|batch| batch.quad(quad));
        if self.keeps_positions {
            BATCH.with_borrow_mut(|batch| batch.position(locator.position()));
        }
        ControlFlow::Continue(())
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        BATCH.with_borrow_mut(|batch| batch.prefix(name, iri));
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        fault(diagnostic);
    }
}

fn fault(error: Error) {
    BATCH.with_borrow_mut(|batch| batch.fault(&remedy::in_javascript(&error)));
}

fn value(value: &str) {
    BATCH.with_borrow_mut(|batch| batch.value(value));
}

/// Begins a call: empties the batch, and gives the place for `length` bytes of input.
#[unsafe(no_mangle)]
pub extern "C" fn input(length: usize) -> *mut u8 {
    BATCH.with_borrow_mut(Batch::clear);
    INPUT.with_borrow_mut(|input| {
        input.resize(length, 0);
        input.as_mut_ptr()
    })
}

/// Ends a call: gives the start and length of the batch's text, then those of its integers.
#[unsafe(no_mangle)]
pub extern "C" fn output() -> *const [usize; 4] {
    BATCH.with_borrow(|Batch { text, codes, .. }| {
        OUTPUT.set([
            text.as_ptr() as usize,
            text.len(),
            codes.as_ptr() as usize,
            codes.len(),
        ]);
    });
    OUTPUT.with(Cell::as_ptr)
}

/// Answers with four lists: formats, error codes, limits as `name=default`, and writable formats.
#[unsafe(no_mangle)]
pub extern "C" fn describe() {
    let limit =
        |&limit: &Limit| format!("{}={}", options::limit_name(limit), limit.default_value());
    value(&Vec::from_iter(Format::ALL.iter().map(|format| format.name())).join(" "));
    value(&Vec::from_iter(Code::ALL.iter().map(|code| code.name())).join(" "));
    value(&Vec::from_iter(Limit::ALL.iter().map(limit)).join(" "));
    let writable = Format::ALL.iter().filter(|format| format.is_writable());
    value(&Vec::from_iter(writable.map(|format| format.name())).join(" "));
}

/// Makes a parser from the options in the input, or gives null and answers with the reason.
#[unsafe(no_mangle)]
pub extern "C" fn create() -> Option<Box<Parser<ToBatch>>> {
    match INPUT.with_borrow(|input| options::builder(&String::from_utf8_lossy(input))) {
        Ok(builder) => return Some(Box::new(builder.build_with_sink(ToBatch::default()))),
        Err(Refusal::Fault(error)) => fault(error),
        Err(Refusal::Usage(message)) => value(&message),
    }
    None
}

/// Makes a parser give each statement's position.
#[unsafe(no_mangle)]
pub extern "C" fn keep_positions(parser: &mut Parser<ToBatch>) {
    parser.sink_mut().keeps_positions = true;
}

/// Gives the input to `step`. Answers with the URL of a context, if the parser then waits for one.
fn advance(
    parser: &mut Parser<ToBatch>,
    step: impl FnOnce(&mut Parser<ToBatch>, &[u8]) -> Result<(), Error>,
) {
    INPUT
        .with_borrow(|input| step(parser, input))
        .unwrap_or_else(fault);
    if let Some(url) = parser.needed_context() {
        value(url);
    }
}

/// Parses the input.
#[unsafe(no_mangle)]
pub extern "C" fn feed(parser: &mut Parser<ToBatch>) {
    advance(parser, Parser::feed);
}

/// Parses some of the input. It gives 0 if no work is left, or else 1 more than the bytes taken.
#[unsafe(no_mangle)]
pub extern "C" fn feed_some(parser: &mut Parser<ToBatch>) -> usize {
    let mut result = 0;
    advance(parser, |parser, input| {
        let progress = parser.feed_some(input, BUDGET)?;
        if progress.has_more() {
            result = progress.taken() + 1;
        }
        Ok(())
    });
    result
}

/// Does some of the work at the end of the document, and tells whether any is left.
#[unsafe(no_mangle)]
pub extern "C" fn finish_some(parser: &mut Parser<ToBatch>) -> bool {
    match parser.finish_some(BUDGET) {
        Ok(progress) => progress.has_more(),
        Err(error) => {
            fault(error);
            false
        }
    }
}

/// Takes the input as the context that the parser waits for: its URL after redirects, which is empty
/// if there were none, a zero byte, and the document.
#[unsafe(no_mangle)]
pub extern "C" fn supply(parser: &mut Parser<ToBatch>) {
    advance(parser, |parser, input| {
        let mut parts = input.splitn(2, |&byte| byte == 0);
        let url = String::from_utf8_lossy(parts.next().unwrap_or_default());
        parser.supply_context_from(&url, parts.next().unwrap_or_default())
    });
}

/// Takes the input as the reason why that context cannot be had.
#[unsafe(no_mangle)]
pub extern "C" fn refuse(parser: &mut Parser<ToBatch>) {
    advance(parser, |parser, reason| {
        parser.refuse_context(&String::from_utf8_lossy(reason))
    });
}

/// Ends the document.
#[unsafe(no_mangle)]
pub extern "C" fn finish(parser: &mut Parser<ToBatch>) {
    parser.finish().unwrap_or_else(fault);
}

/// Answers with the format, if it is known, and the byte, line and column reached.
#[unsafe(no_mangle)]
pub extern "C" fn progress(parser: &mut Parser<ToBatch>) {
    value(parser.format().map_or("", Format::name));
    for number in batch::numbers(parser.position()) {
        value(&number);
    }
}

/// Frees a parser.
#[unsafe(no_mangle)]
pub extern "C" fn release(parser: Box<Parser<ToBatch>>) {
    drop(parser);
}
