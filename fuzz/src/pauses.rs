//! Calls with a budget against `feed`.

use std::cell::Cell;

use rdfpush::{Code, Error, Format, ParserBuilder};

use crate::annotated::GRAMMARS;
use crate::case::Case;
use crate::cost::{is_in_proportion, with_small_limits};
use crate::support::{Verdict, run_loading, run_pausing};

const REMOTE: &[u8] = br#"{"@context":{"@vocab":"urn:v:","id":"@id"}}"#;

/// Any bytes give the same with pauses as without, also where a limit ends the parse.
///
/// Five bytes follow the options of a [`Case`]. The first is a letter: `A` has the syntax
/// recognised, and those after it choose a format or a grammar. The others are the size of the
/// chunks and three budgets.
pub fn pauses_change_nothing(data: &[u8]) {
    let Some((data, &[syntax, chunk, ref budgets @ ..])) = data.split_last_chunk::<5>() else {
        return;
    };
    let syntaxes = 1 + Format::ALL.len() + GRAMMARS.len();
    let index = (usize::from(syntax.wrapping_sub(b'A')) % syntaxes).checked_sub(1);
    let format = index.and_then(|index| Format::ALL.get(index).copied());
    let mut case = Case::new(format, data);
    if let Some(grammar) = index.and_then(|index| index.checked_sub(Format::ALL.len())) {
        case.builder = case.builder.grammar(&GRAMMARS[grammar]);
    }
    // Squares reach from tiny to large, and are odd as often as not. Under an odd budget the sink
    // asks for pauses too.
    let square = |byte: u8| usize::from(byte).pow(2);
    let (chunk, budgets) = (1 + square(chunk), budgets.map(square));
    case.check(is_in_proportion(&case.builder, case.document));
    for builder in [case.builder.clone(), with_small_limits(&case.builder)] {
        let verdict = same_with_pauses(&builder, case.document, chunk, &budgets);
        case.check(verdict.map_err(|why| {
            format!("fed whole, then in chunks of {chunk} with budgets {budgets:?}: {why}")
        }));
    }
}

fn same_with_pauses(
    builder: &ParserBuilder,
    document: &[u8],
    chunk: usize,
    budgets: &[usize],
) -> Verdict {
    let has_waited = Cell::new(false);
    let load = |url: &str| {
        has_waited.set(true);
        (url == "urn:c").then(|| REMOTE.to_vec())
    };
    let mut whole = run_loading(builder, [document], load);
    let mut paused = run_pausing(builder, document.chunks(chunk), budgets, Some(&load));
    // While it waits for a context, `feed` decodes and holds the rest of its chunk, which `feed_some`
    // leaves with the host. So only `feed` can hold too much, or warn early of the bytes that it mends.
    // Those warnings count as output, so they can move the place where a limit is passed.
    let is_mended = |fault: &Error| fault.code() == Code::MalformedBytes;
    let warns_early = has_waited.get() && whole.diagnostics.iter().any(is_mended);
    if let Some(error) = &whole.error
        && error.code() == Code::LimitExceeded
        && (warns_early || error.needed_context().is_some())
    {
        return Ok(());
    }
    if warns_early {
        whole.diagnostics.retain(|fault| !is_mended(fault));
        paused.diagnostics.retain(|fault| !is_mended(fault));
    }
    whole.same_as(&paused)
}
