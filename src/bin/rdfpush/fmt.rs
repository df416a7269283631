//! `rdfpush fmt`. Its manual is `docs/fmt.md`.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use rdfpush::{Error, Format, Formatter};

use crate::destination::Destination;
use crate::report::{Status, say};
use crate::snippet::printable;

const CHUNK_SIZE: usize = 64 << 10;

/// More text than this waits for standard output in a temporary file.
const SPOOL_SIZE: usize = 4 << 20;

#[derive(Args)]
pub struct FmtArgs {
    /// Turtle or TriG files to rewrite, or folders of .ttl and .trig files; none or - filters standard input
    #[arg(value_name = "FILE|FOLDER", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change nothing, name the files that would change, and exit with status 1 if any would
    #[arg(long)]
    check: bool,
}

/// Why an input was left alone.
enum Trouble {
    Fault(Error),
    OtherFormat(Format),
    Input(io::Error),
    Output(io::Error),
}

use Trouble::{Fault, Input, OtherFormat, Output};

pub fn fmt(args: &FmtArgs) -> Status {
    let stdin = [PathBuf::from("-")];
    let paths = if args.paths.is_empty() {
        &stdin[..]
    } else {
        &args.paths
    };
    let mut status = Status::Done;
    for path in paths {
        status = status.max(if *path == stdin[0] {
            report(Path::new("<stdin>"), format_stdin(args.check))
        } else if path.is_dir() {
            format_folder(path, args.check)
        } else {
            report(path, format_file(path, args.check))
        });
    }
    status
}

/// Takes whether an input has failed `--check`, or its trouble, and tells the user.
fn report(path: &Path, outcome: Result<bool, Trouble>) -> Status {
    let name = printable(&path.to_string_lossy());
    let (status, message) = match outcome {
        Ok(false) => return Status::Done,
        Ok(true) => {
            // The status tells of it, even if no one reads the name.
            let _ = writeln!(io::stdout(), "{name}");
            return Status::Fault;
        }
        Err(Fault(error)) => {
            // This subcommand has none of the options that a hint could name.
            let error = error.reworded("", |_| None);
            let space = if error.has_position() { "" } else { " " };
            (Status::Fault, format!("{space}{error}"))
        }
        Err(OtherFormat(format)) => (
            Status::Failure,
            format!(" error[wrong-format]: the name says {format}, and fmt is for Turtle and TriG"),
        ),
        Err(Output(error)) if error.kind() == ErrorKind::BrokenPipe => return Status::Done,
        Err(Input(error)) => (
            Status::Failure,
            format!(" error[io]: cannot read the input: {error}"),
        ),
        Err(Output(error)) => (
            Status::Failure,
            format!(" error[io]: cannot write the output: {error}"),
        ),
    };
    say(&format!("{name}:{message}\n"));
    status
}

/// Links and hidden names are passed over, so that nothing changes outside the folder or in `.git`.
fn format_folder(folder: &Path, check: bool) -> Status {
    let mut entries: Vec<_> = match fs::read_dir(folder).and_then(Iterator::collect) {
        Ok(entries) => entries,
        Err(error) => return report(folder, Err(Input(error))),
    };
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut status = Status::Done;
    for entry in entries {
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        let path = entry.path();
        let is_wanted = matches!(named_format(&path), Some(Format::Turtle | Format::TriG));
        status = status.max(match entry.file_type() {
            Ok(kind) if kind.is_dir() => format_folder(&path, check),
            Ok(kind) if kind.is_file() && is_wanted => report(&path, format_file(&path, check)),
            Ok(_) => Status::Done,
            Err(error) => report(&path, Err(Input(error))),
        });
    }
    status
}

fn named_format(path: &Path) -> Option<Format> {
    Format::from_extension(path.extension()?.to_str()?)
}

/// Tells whether the file fails `--check`. One that is formatted already is only read.
fn format_file(path: &Path, check: bool) -> Result<bool, Trouble> {
    let formatter = match named_format(path) {
        Some(Format::Turtle) => Formatter::turtle,
        Some(Format::TriG) | None => Formatter::trig,
        // N-Triples would be read as Turtle, and then be N-Triples no more.
        Some(format) => return Err(OtherFormat(format)),
    };
    let before = fs::metadata(path).map_err(Input)?;
    if !before.is_file() {
        let cause = "it is no regular file (give it as standard input)";
        return Err(Input(io::Error::other(cause)));
    }
    let open = || File::open(path).map_err(Input);
    let differs = would_change(formatter(), open()?, open()?)?;
    if check || !differs {
        return Ok(differs);
    }
    let mut draft = Destination::open(Some(path), &[path.to_owned()]).map_err(Output)?;
    format(formatter(), open()?, |text| {
        draft.write_all(text).map_err(Output)
    })?;
    let after = fs::metadata(path).map_err(Input)?;
    if (after.len(), after.modified().ok()) != (before.len(), before.modified().ok()) {
        let cause = "the file has changed while it was being formatted";
        return Err(Output(io::Error::other(cause)));
    }
    draft.commit().map_err(Output)?;
    Ok(false)
}

/// Nothing is written until all is proved, so that an editor never gets half of a document back.
fn format_stdin(check: bool) -> Result<bool, Trouble> {
    let mut stdin = io::stdin().lock();
    if check {
        let mut copy = tempfile::NamedTempFile::new().map_err(Output)?;
        io::copy(&mut stdin, &mut copy).map_err(Input)?;
        let open = || copy.reopen().map_err(Input);
        let (input, original) = (open()?, open()?);
        return would_change(Formatter::trig(), input, original);
    }
    let mut spool = tempfile::spooled_tempfile(SPOOL_SIZE);
    format(Formatter::trig(), stdin, |text| {
        spool.write_all(text).map_err(Output)
    })?;
    spool.rewind().and_then(|()| print(spool)).map_err(Output)?;
    Ok(false)
}

/// It writes whole lines, since a terminal must get whole characters.
fn print(text: impl Read) -> io::Result<()> {
    let mut output = BufWriter::new(Destination::open(None, &[])?);
    let mut text = BufReader::new(text);
    let mut line = Vec::new();
    while text.read_until(b'\n', &mut line)? > 0 {
        output.write_all(&line)?;
        line.clear();
    }
    output.flush()
}

/// `input` and `original` have the same bytes.
fn would_change(formatter: Formatter, input: File, mut original: File) -> Result<bool, Trouble> {
    let mut differs = false;
    let mut old = Vec::new();
    format(formatter, input, |text| {
        if !differs {
            old.clear();
            let mut same_length = (&mut original).take(text.len() as u64);
            same_length.read_to_end(&mut old).map_err(Input)?;
            differs = old != text;
        }
        Ok(())
    })?;
    Ok(differs || original.read(&mut [0]).map_err(Input)? > 0)
}

fn format(
    mut formatter: Formatter,
    mut input: impl Read,
    mut take: impl FnMut(&[u8]) -> Result<(), Trouble>,
) -> Result<(), Trouble> {
    let mut chunk = vec![0; CHUNK_SIZE];
    loop {
        match input.read(&mut chunk) {
            Ok(0) => return take(formatter.finish().map_err(Fault)?.as_bytes()),
            Ok(length) => take(formatter.feed(&chunk[..length]).map_err(Fault)?.as_bytes())?,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(Input(error)),
        }
    }
}
