//! The command, run as its users run it.

mod archives;
mod containers;
mod contexts;
mod convert;
mod diagnostics;
mod downloads;
mod formats;
mod grammars;
mod html;
mod jobs;
#[cfg(unix)]
mod manual;
mod options;
mod output;
mod query;
mod round_trip;
mod streaming;
mod support;
#[cfg(unix)]
mod terminal;
mod writing;
