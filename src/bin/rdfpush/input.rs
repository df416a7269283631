//! One input, and what its name says about how to read it.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{self, Component, Path, PathBuf};

use percent_encoding::{AsciiSet, CONTROLS, percent_encode};
use rdfpush::{Format, Parser, ParserBuilder};

use crate::args::InputArgs;
use crate::snippet::printable;
use crate::source::Source;

/// The ASCII that RFC 3986 does not allow in a path segment.
#[rustfmt::skip]
const NOT_PCHAR: &AsciiSet = &CONTROLS
    .add(b' ').add(b'"').add(b'#').add(b'%').add(b'/').add(b'<').add(b'>').add(b'?')
    .add(b'[').add(b'\\').add(b']').add(b'^').add(b'`').add(b'{').add(b'|').add(b'}');

/// A file, or standard input.
#[derive(Clone, Copy)]
pub struct Input<'a>(Option<&'a Path>);

impl<'a> Input<'a> {
    pub fn all(args: &'a InputArgs) -> Vec<Self> {
        if args.files.is_empty() {
            return vec![Self(None)];
        }
        args.files
            .iter()
            .map(|path| Self((path != Path::new("-")).then_some(path)))
            .collect()
    }

    /// The name in diagnostics.
    pub fn name(self) -> String {
        self.0
            .map_or("<stdin>".into(), |path| printable(&path.to_string_lossy()))
    }

    /// The size in bytes, if it is known ahead.
    pub fn size(self) -> Option<u64> {
        fs::metadata(self.0?)
            .ok()
            .filter(fs::Metadata::is_file)
            .map(|file| file.len())
    }

    pub fn is_typed(self) -> bool {
        self.0.is_none() && io::stdin().is_terminal()
    }

    pub fn open(self) -> io::Result<Source> {
        Source::new(match self.0 {
            Some(path) => Box::new(File::open(path)?),
            None => Box::new(io::stdin().lock()),
        })
    }

    /// A parser for this input, with the options of the command line.
    pub fn builder(self, args: &InputArgs) -> io::Result<ParserBuilder> {
        let extension = self.0.and_then(extension).unwrap_or_default();
        let host = matches!(extension.as_str(), "svg" | "svgz" | "xmp");
        let mut builder = Parser::builder(args.from.or(Format::from_extension(&extension)))
            .lenient(args.lenient)
            .skip_errors(args.skip_errors)
            .embedded(args.embedded || host);
        let base = match &args.base {
            Some(base) => Some(base.clone()),
            None => self.0.map(file_iri).transpose()?,
        };
        if let Some(base) = base {
            builder = builder.base_iri(&base).map_err(io::Error::other)?;
        }
        if let Some(label) = &args.encoding {
            builder = builder.encoding(label).map_err(io::Error::other)?;
        }
        for &(limit, value) in &args.limits.0 {
            builder = builder.limit(limit, value);
        }
        Ok(args.jsonld.apply(builder))
    }
}

/// The extension in lower case, beneath that of an archive.
pub fn extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    let mut extensions = name.split_once('.')?.1.rsplit('.');
    extensions
        .find(|&e| !matches!(e, "gz" | "bz2" | "xz" | "zst" | "zstd"))
        .map(str::to_owned)
}

pub fn file_iri(path: &Path) -> io::Result<String> {
    let mut absolute = PathBuf::new();
    for component in path::absolute(path)?.components() {
        absolute.push(component);
        if component == Component::ParentDir {
            // Only the file system knows where `..` leads after a symbolic link.
            absolute = fs::canonicalize(absolute)?;
        }
    }
    let mut iri = String::from("file://");
    for component in absolute.components() {
        let segment = match component {
            Component::RootDir => continue,
            Component::Prefix(prefix) => match prefix.kind() {
                path::Prefix::Disk(drive) | path::Prefix::VerbatimDisk(drive) => &[drive, b':'],
                path::Prefix::UNC(host, share) | path::Prefix::VerbatimUNC(host, share) => {
                    iri.extend(percent_encode(host.as_encoded_bytes(), NOT_PCHAR));
                    share.as_encoded_bytes()
                }
                _ => prefix.as_os_str().as_encoded_bytes(),
            },
            name => name.as_os_str().as_encoded_bytes(),
        };
        iri.push('/');
        iri.extend(percent_encode(segment, NOT_PCHAR));
    }
    Ok(iri)
}
