//! Many threads against one.

use rdfpush::{Format, Parser};

use crate::cost::is_in_proportion;
use crate::generator::{BASE, Choices, long};
use crate::jobs::{all_jobs, split_equals_whole};

/// A long document, sound or damaged, gives the same in tiny parts as it does whole.
pub fn split_changes_nothing(data: &[u8]) {
    let Some((&[format, job, mode, chunk], rest)) = data.split_first_chunk() else {
        return;
    };
    // Web pages cannot be split.
    let formats = Vec::from_iter(Format::ALL.iter().filter(|format| format.is_writable()));
    let format = *formats[usize::from(format) % formats.len()];
    let (edits, choices) = rest.split_at(rest.len().min(16 * usize::from(mode >> 6)));
    let parts: Vec<_> = choices.chunks(400).collect();
    let mut document = long::generate(format, &parts);
    for edit in edits.chunks(16) {
        long::damage(format, &mut document, &mut Choices::new(edit));
    }
    let parser = Parser::builder((mode & 4 == 0).then_some(format))
        .base_iri(BASE)
        .unwrap()
        .lenient(mode & 1 != 0)
        .skip_errors(mode & 2 != 0);
    let jobs = all_jobs();
    let job = jobs[usize::from(job) % jobs.len()];
    let verdict = is_in_proportion(&parser, &document)
        .and_then(|()| split_equals_whole(&parser, &[&document], job, 16 + usize::from(chunk)));
    if let Err(why) = verdict {
        panic!("{why}\nin {:?}", String::from_utf8_lossy(&document));
    }
}
