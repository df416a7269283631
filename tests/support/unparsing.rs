//! Reads by a grammar, writes by it, and reads again.

use std::collections::{HashMap, HashSet};

use rdfpush::oxrdf::{Quad, Term};
use rdfpush::{Code, Error, Grammar, Limit, Parser, Severity, Writer};

use crate::support::{Verdict, run, same_dataset};

/// Telling larger graphs of alike blank nodes apart can take very long.
const MAX_COMPARED: usize = 60;

pub struct Written {
    pub text: String,
    /// How many statements are in it, and the errors for the others.
    pub written: usize,
    pub refused: Vec<Error>,
}

fn read(grammar: &Grammar, input: &[u8], max_size: usize) -> Verdict<Vec<Quad>> {
    let builder = Parser::builder(None)
        .base_iri("http://example.org/")
        .unwrap();
    let builder = builder.limit(Limit::TokenSize, max_size).grammar(grammar);
    let (outcome, mut seen) = (run(&builder, [input]), HashSet::new());
    let quads = outcome.success()?.iter().filter(|&quad| seen.insert(quad));
    Ok(quads.cloned().collect())
}

/// The inner error says why there is no document. It checks that any document has just the
/// statements that were not refused.
pub fn write(grammar: &Grammar, quads: &[Quad]) -> Verdict<Result<Written, Error>> {
    let mut writer = match Writer::builder(None).grammar(grammar) {
        Ok(builder) => builder.max_kept_size(2 << 20).build(),
        Err(error) => return Ok(Err(error)),
    };
    let mut refused: Vec<_> = quads
        .iter()
        .filter_map(|it| writer.write(it).err())
        .collect();
    let (outcome, text) = (writer.finish(), writer.take_bytes());
    match outcome {
        Err(_) if writer.left_out().next().is_some() => {}
        Err(error) if error.severity() == Severity::Fatal && text.is_empty() => {
            return Ok(Err(error));
        }
        Err(error) => return Err(format!("there is text, though: {error}")),
        Ok(()) => {}
    }
    refused.extend(writer.left_out());
    let text = String::from_utf8(text).map_err(|error| error.to_string())?;
    let again = read(grammar, text.as_bytes(), usize::MAX);
    let verdict = again.and_then(|again| compare(&again, quads, &refused).map(|()| again.len()));
    let written = verdict.map_err(|why| format!("{why}\nafter writing:\n{text}"))?;
    Ok(Ok(Written {
        text,
        written,
        refused,
    }))
}

fn compare(again: &[Quad], quads: &[Quad], refused: &[Error]) -> Verdict {
    if refused.iter().any(|it| it.code() != Code::Inexpressible)
        || again.len() + refused.len() != quads.len()
    {
        return Err(format!(
            "{} of {} statements, and {refused:?}",
            again.len(),
            quads.len()
        ));
    } else if refused.is_empty() && quads.len() <= MAX_COMPARED {
        return same_dataset(again, quads);
    }
    let shape = |quad: &Quad| {
        let terms: [Term; 3] = [
            quad.subject.clone().into(),
            quad.predicate.clone().into(),
            quad.object.clone(),
        ];
        terms.map(|term| (!term.is_blank_node()).then_some(term))
    };
    let mut counts = HashMap::<_, usize>::new();
    quads
        .iter()
        .for_each(|quad| *counts.entry(shape(quad)).or_default() += 1);
    again.iter().try_for_each(|quad| {
        let count = counts.entry(shape(quad)).or_default();
        *count = count.checked_sub(1).ok_or(format!("it adds {quad}"))?;
        Ok(())
    })
}

/// Writes the statements of `input` in an order that `seed` chooses. `None` if it cannot be read.
pub fn round_trip(
    grammar: &Grammar,
    input: &[u8],
    mut seed: u64,
) -> Verdict<Option<Result<Written, Error>>> {
    let Ok(mut quads) = read(grammar, input, 100_000) else {
        return Ok(None);
    };
    for last in (1..quads.len()).rev() {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        quads.swap(last, (seed >> 33) as usize % (last + 1));
    }
    write(grammar, &quads).map(Some)
}

/// Like [`round_trip`], for a grammar that writes all that it reads. Tells whether it read `input`.
pub fn whole_round_trip(grammar: &Grammar, input: &[u8], seed: u64) -> Verdict<bool> {
    match round_trip(grammar, input, seed)? {
        Some(Ok(Written { refused, .. })) if !refused.is_empty() => Err(refused[0].to_string()),
        Some(Err(error)) => Err(error.to_string()),
        outcome => Ok(outcome.is_some()),
    }
}
