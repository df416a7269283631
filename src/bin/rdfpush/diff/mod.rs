//! The subcommand `diff`.

mod side;
mod view;

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use clap::{Arg, Args, ValueHint};
use rdfpush::oxrdf::{Quad, TermRef};
use rdfpush::{Diff, Writer};

use self::side::Prefixes;
use self::view::View;
use crate::args::InputArgs;
use crate::output::Output;
use crate::report::{Status, say};
use crate::resources::ResourceArgs;
use crate::snippet::printable;
use crate::writing::{format_for, io_error};
use crate::{output_name, report};

#[derive(Args)]
#[command(
    mut_arg("files", two_inputs),
    after_help = "Exit status: 0 the datasets are the same, 1 they differ, 2 any trouble, a fault in the data included."
)]
pub struct DiffArgs {
    /// Print nothing, and only give the status
    #[arg(short, long, conflicts_with = "stat", help_heading = "Output")]
    quiet: bool,
    /// Print how many statements were removed and added for each predicate
    #[arg(long, help_heading = "Output")]
    stat: bool,
    /// Write the statements that only NEW has to FILE, in the syntax of its extension, or else N-Quads
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = output_name::path(), help_heading = "Output")]
    added: Option<PathBuf>,
    /// Write those that only OLD has to FILE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = output_name::path(), help_heading = "Output")]
    removed: Option<PathBuf>,
    /// Put every statement in the default graph before comparing
    #[arg(long, help_heading = "Output")]
    merge_graphs: bool,
    #[command(flatten)]
    resources: ResourceArgs,
    #[command(flatten)]
    pub input: InputArgs,
}

fn two_inputs(files: Arg) -> Arg {
    files
        .value_names(["OLD", "NEW"])
        .num_args(2)
        .action(clap::ArgAction::Set)
        .required(true)
        .help("Files, folders or archives, as for convert; one may be - for standard input")
}

/// Why the comparison has no result.
enum Trouble {
    Reported,
    /// With the name of what was being written.
    Writing(String, io::Error),
}

impl From<Status> for Trouble {
    fn from(_: Status) -> Self {
        Self::Reported
    }
}

impl From<rdfpush::Error> for Trouble {
    fn from(error: rdfpush::Error) -> Self {
        stdout(io_error(error))
    }
}

fn stdout(error: io::Error) -> Trouble {
    Trouble::Writing("<stdout>".into(), error)
}

pub fn diff(args: &DiffArgs) -> Status {
    match compare(args) {
        Ok(false) => Status::Done,
        Ok(true) => Status::Fault,
        Err(Trouble::Reported) => Status::Failure,
        Err(Trouble::Writing(name, error)) => {
            report::failed_output(&name, &error);
            Status::Failure
        }
    }
}

/// Tells whether the datasets differ.
fn compare(args: &DiffArgs) -> Result<bool, Trouble> {
    check_names(args)?;
    let inputs = args.input.paths();
    let mut screen = Output::open(None, &inputs, 1).map_err(stdout)?;
    let mut removed = SideFile::open(args.removed.as_deref(), &args.input)?;
    let mut added = SideFile::open(args.added.as_deref(), &args.input)?;
    let mut diff = Diff::new(args.resources.resources(&args.input)?)
        .merge_graphs(args.merge_graphs)
        .max_canonical_work(args.resources.max_canonical_work);
    let mut prefixes = Prefixes::new();
    side::read(&args.input, 0, diff.old_side(), &mut prefixes)?;
    side::read(&args.input, 1, diff.new_side(), &mut prefixes)?;
    for file in removed.iter_mut().chain(&mut added) {
        for (name, iri) in &prefixes {
            file.writer.prefix(name, iri);
        }
    }

    let is_terminal = screen.destination().is_terminal();
    let mut view = (!args.quiet).then(|| View::new(args.stat, is_terminal.then_some(prefixes)));
    let mut differs = false;
    // Whether a removed statement, and an added one, has a `file:` IRI.
    let mut is_local = [false; 2];
    for change in diff.changes()? {
        let change = change?;
        differs = true;
        is_local[usize::from(change.is_added())] |= has_file_iri(change.quad());
        if let Some(file) = if change.is_added() {
            &mut added
        } else {
            &mut removed
        } {
            let written = file.writer.write(change.quad());
            written.map_err(|error| Trouble::Writing(file.name.clone(), io_error(error)))?;
        }
        if let Some(shown) = &mut view
            && !is_read(shown.show(&change, &mut screen))?
        {
            view = None;
        }
        if view.is_none() && added.is_none() && removed.is_none() {
            break;
        }
    }
    if let Some(view) = view {
        is_read(view.finish(&mut screen).and_then(|()| screen.commit()))?;
    }
    if is_local == [true; 2] && args.input.base.is_none() {
        say(
            "rdfpush: warning[relative-iri]: the changes have file: IRIs, as each input is its own base (give both the same with --base IRI)\n",
        );
    }
    // Both are whole before either replaces a file.
    let outputs = [removed, added].into_iter().flatten().map(SideFile::finish);
    for (name, output) in outputs.collect::<Result<Vec<_>, _>>()? {
        output
            .commit()
            .map_err(|error| Trouble::Writing(name, error))?;
    }
    Ok(differs)
}

fn has_file_iri(quad: &Quad) -> bool {
    let terms: [TermRef<'_>; 3] = [
        quad.subject.as_ref().into(),
        quad.predicate.as_ref().into(),
        quad.object.as_ref(),
    ];
    terms
        .iter()
        .any(|term| matches!(term, TermRef::NamedNode(node) if node.as_str().starts_with("file:")))
}

/// A reader that has gone, as `head` does, changes neither the status nor the files.
fn is_read(written: io::Result<()>) -> Result<bool, Trouble> {
    match written {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(stdout(error)),
    }
}

fn check_names(args: &DiffArgs) -> Result<(), Status> {
    let is_standard = |path: &PathBuf| path == Path::new("-");
    let outputs: Vec<_> = args.added.iter().chain(&args.removed).collect();
    let fault = if args.input.files.iter().all(is_standard) {
        "only one of OLD and NEW can be standard input"
    } else if outputs.iter().copied().any(is_standard) {
        "--added and --removed need files, as standard output has the changes"
    } else if matches!(outputs[..], [a, b] if is_same_file(a, b)) {
        "--added and --removed name the same file"
    } else if outputs.iter().any(|output| {
        args.input
            .files
            .iter()
            .any(|input| is_same_file(input, output))
    }) {
        "--added or --removed would replace an input"
    } else {
        return outputs
            .into_iter()
            .try_for_each(|path| output_name::check(path, None));
    };
    say(&format!("rdfpush: error: {fault}\n"));
    Err(Status::Failure)
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    let full = |path: &Path| {
        path.canonicalize()
            .or_else(|_| std::path::absolute(path))
            .ok()
    };
    full(a) == full(b)
}

/// Where the added or the removed statements go.
struct SideFile {
    name: String,
    writer: Writer<Output>,
}

impl SideFile {
    fn open(path: Option<&Path>, input: &InputArgs) -> Result<Option<Self>, Trouble> {
        let Some(path) = path else {
            return Ok(None);
        };
        let name = printable(&path.to_string_lossy());
        match Output::open(Some(path), &input.paths(), input.jobs()) {
            Ok(output) => {
                let format = format_for(&rdfpush::files::extension(path));
                let writer = Writer::builder(format).build_with_output(output);
                Ok(Some(Self { name, writer }))
            }
            Err(error) => Err(Trouble::Writing(name, error)),
        }
    }

    fn finish(mut self) -> Result<(String, Output), Trouble> {
        match self.writer.finish() {
            Ok(()) => Ok((self.name, self.writer.into_output())),
            Err(error) => Err(Trouble::Writing(self.name, io_error(error))),
        }
    }
}
