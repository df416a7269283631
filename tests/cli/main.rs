//! The command, run as its users run it.

#[cfg(target_os = "linux")]
mod archivers;
mod archives;
mod compaction;
mod containers;
mod contexts;
mod convert;
mod costly_graphs;
mod diagnostics;
mod diff;
mod downloads;
mod fmt;
#[cfg(unix)]
mod folders;
mod formats;
mod grammars;
mod harvest;
mod html;
mod in_place;
mod jobs;
mod lints;
#[cfg(unix)]
mod manual;
mod options;
mod output;
mod query;
#[cfg(unix)]
mod redirection;
mod round_trip;
mod sorting;
mod streaming;
mod support;
mod tar_headers;
#[cfg(unix)]
mod terminal;
mod urls;
mod writing;
mod zip_records;
