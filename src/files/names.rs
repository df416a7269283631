//! What a name says: whether a member is wanted, its syntax, and its base IRI.

use std::path::{self, Component, Path, PathBuf};
use std::{fs, io};

use globset::{GlobBuilder, GlobMatcher};
use percent_encoding::{AsciiSet, CONTROLS, percent_encode};

use super::layer::fault;
use crate::common::error::{Excerpt, Result};
use crate::{Code, Format};

/// The ASCII that RFC 3986 does not allow in a path segment.
#[rustfmt::skip]
const NOT_PCHAR: &AsciiSet = &CONTROLS
    .add(b' ').add(b'"').add(b'#').add(b'%').add(b'/').add(b'<').add(b'>').add(b'?')
    .add(b'[').add(b'\\').add(b']').add(b'^').add(b'`').add(b'{').add(b'|').add(b'}');

const COMPRESSED: &[&str] = &["gz", "bz2", "xz", "zst", "zstd"];
/// Rarer spellings of those compressions, which are recognised only after the name of an archive.
const RARELY_COMPRESSED: &[&str] = &["bz", "bzip2", "gzip", "pxz"];
const TARS: &[&str] = &[
    "tar", "taz", "tb2", "tbz", "tbz2", "tgz", "tpxz", "txz", "tz2", "tzst", "tzstd",
];
const ZIPS: &[&str] = &["jar", "zip", "zipx"];
/// Further names of compressions and archives. No member is chosen for having one.
const OTHER_PACKED: &[&str] = &[
    "7z", "br", "cpio", "lz", "lz4", "lzma", "lzo", "rar", "svgz", "sz", "tlz", "z",
];
/// These stand for RDF, but not for one syntax.
const ANY_SYNTAX: &[&str] = &["n3", "owl", "rdfs"];

/// A file's extension in lower case, beneath that of any compression. It is empty if there is none.
///
/// ```
/// assert_eq!(rdfpush::files::extension("dump/Books.TTL.gz"), "ttl");
/// ```
pub fn extension(path: impl AsRef<Path>) -> String {
    let name = path.as_ref().file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_ascii_lowercase();
    let mut extensions = name.split_once('.').map_or("", |name| name.1).rsplit('.');
    extensions
        .find(|e| !COMPRESSED.contains(e))
        .unwrap_or("")
        .into()
}

/// Whether a name ends in one of `extensions`, beneath those of any compressions.
fn is_named_as(name: &str, extensions: &[&str]) -> bool {
    // GNU tar takes `.taz` for gzip, but `.taZ` for Unix compress, which we cannot read.
    if name.ends_with(".taZ") {
        return false;
    }
    let name = name.to_ascii_lowercase();
    let is_compression =
        |part: &str| COMPRESSED.contains(&part) || RARELY_COMPRESSED.contains(&part);
    let last = name
        .split_once('.')
        .and_then(|(_, rest)| rest.rsplit('.').find(|part| !is_compression(part)));
    last.is_some_and(|last| extensions.contains(&last))
}

/// The absolute, percent-encoded `file:` IRI of a path, which is the base of a document there.
///
/// # Errors
///
/// If the current folder cannot be found, or one that the path leaves by `..`.
pub fn file_iri(path: impl AsRef<Path>) -> io::Result<String> {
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

/// Where some bytes come from.
#[derive(Clone, Default)]
pub(super) struct Origin {
    /// For diagnostics.
    pub name: String,
    pub base: Option<String>,
    /// Under the input that the host gave, where an archive counts as a folder. For that input
    /// itself it is empty.
    pub path: String,
    /// The whole name, percent-encoded. It tells apart names that are not UTF-8, which may show alike.
    pub segments: Vec<String>,
    /// What stands for `name` where an extension counts, if that is a URL.
    pub file_name: Option<String>,
    /// What a server has said of it.
    pub format: Option<Format>,
    pub charset: Option<String>,
}

impl Origin {
    pub fn file_name(&self) -> &str {
        self.file_name.as_ref().unwrap_or(&self.name)
    }

    pub fn is_named_document(&self) -> bool {
        let extension = extension(self.file_name());
        Format::from_extension(&extension).is_some() || ANY_SYNTAX.contains(&&*extension)
    }

    pub fn is_named_tar(&self) -> bool {
        is_named_as(self.file_name(), TARS)
    }

    pub fn is_named_zip(&self) -> bool {
        is_named_as(self.file_name(), ZIPS)
    }

    /// The last extension, if it is that of a compression or an archive.
    pub fn packed_extension(&self) -> Option<String> {
        let last = Path::new(self.file_name()).extension()?.to_str()?;
        let last = last.to_ascii_lowercase();
        let lists = [TARS, ZIPS, COMPRESSED, RARELY_COMPRESSED, OTHER_PACKED];
        let is_packed = lists.iter().any(|list| list.contains(&&*last));
        is_packed.then_some(last)
    }

    /// The name of its own graph. A base that the host has `given` is the same for all documents, so their
    /// paths are added to it: those under the input if that `is_alone`, and else their whole names.
    pub fn graph(&self, given: Option<&str>, is_alone: bool) -> Option<String> {
        let is_download = self
            .base
            .as_ref()
            .is_some_and(|own| own.starts_with("http"));
        let Some(given) = given.filter(|_| !is_download) else {
            return self.base.clone();
        };
        let under_input = segments(self.path.as_bytes()).count();
        let first = if is_alone {
            self.segments.len().saturating_sub(under_input)
        } else {
            0
        };
        let mut graph = given.to_owned();
        for segment in &self.segments[first..] {
            if !graph.ends_with(['/', '#', ':']) {
                graph.push('/');
            }
            graph.push_str(segment);
        }
        Some(graph)
    }

    pub fn member(&self, path: &[u8]) -> Self {
        let mut member = Self {
            name: format!("{}!", self.name),
            base: self.base.clone(),
            path: self.path.clone(),
            segments: self.segments.clone(),
            ..Self::default()
        };
        let mut added = String::new();
        for segment in segments(path) {
            let (text, encoded) = (String::from_utf8_lossy(segment), encode(segment));
            let slash = if member.path.is_empty() { "" } else { "/" };
            member.name.extend(["/", &text]);
            member.path.extend([slash, &text]);
            added.extend(["/", &encoded]);
            member.segments.push(encoded);
        }
        if let Some(base) = &mut member.base {
            // After a query, the member's path would be lost in resolving a relative IRI.
            base.insert_str(base.find(['?', '#']).unwrap_or(base.len()), &added);
        }
        member
    }
}

fn segments(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    let all = path.split(|&byte| byte == b'/');
    all.filter(|segment| !matches!(*segment, b"" | b"."))
}

fn encode(segment: &[u8]) -> String {
    percent_encode(segment, NOT_PCHAR).to_string()
}

/// The [`Origin::segments`] of an input, or of a file under it.
pub(super) fn encoded_segments(path: &Path) -> Vec<String> {
    let names = path.components().filter(|it| *it != Component::RootDir);
    let segments = names.flat_map(|name| segments(name.as_os_str().as_encoded_bytes()));
    segments.map(encode).collect()
}

/// Chooses among the members of folders and archives.
#[derive(Clone, Default)]
pub(super) struct Selection {
    globs: Vec<GlobMatcher>,
    /// Any extension will do, as when reading by a grammar.
    pub takes_any_name: bool,
    pub passes_over_foreign: bool,
}

impl Selection {
    pub fn include(&mut self, glob: &str) -> Result {
        let built = GlobBuilder::new(glob.trim_start_matches("./").trim_end_matches('/'))
            .literal_separator(true)
            .build();
        let built = built.map_err(|error| {
            let message = format!("\"{}\" is not a glob: {}", Excerpt(glob), error.kind());
            fault(Code::InvalidToken, message)
        })?;
        self.globs.push(built.compile_matcher());
        Ok(())
    }

    pub fn has_globs(&self) -> bool {
        !self.globs.is_empty()
    }

    /// Whether a glob matches the end of `path`.
    fn matches(&self, path: &str) -> bool {
        let mut starts = [0]
            .into_iter()
            .chain(path.match_indices('/').map(|m| m.0 + 1));
        starts.any(|start| self.globs.iter().any(|glob| glob.is_match(&path[start..])))
    }

    /// Whether anything at or under `path` may be wanted.
    pub fn may_enter(&self, path: &str) -> bool {
        let is_litter = |name: &str| name == "__MACOSX" || name.starts_with("._");
        !path.split('/').any(is_litter) && (self.has_globs() || !is_hidden(path))
    }

    pub fn wants(&self, path: &str) -> bool {
        if !self.may_enter(path) {
            return false;
        }
        if self.has_globs() && self.matches(path) {
            return true;
        }
        if is_hidden(path) {
            return false;
        }
        if is_named_as(path, TARS) || is_named_as(path, ZIPS) {
            return true;
        }
        let extension = extension(path);
        let is_rdf = self.takes_any_name
            || Format::from_extension(&extension).is_some_and(|format| !format.is_page())
            || ANY_SYNTAX.contains(&&*extension);
        let mut folders = path.match_indices('/').map(|m| &path[..m.0]);
        is_rdf && (!self.has_globs() || folders.any(|folder| self.matches(folder)))
    }
}

fn is_hidden(path: &str) -> bool {
    path.split('/')
        .any(|name| name.starts_with('.') && name != "..")
}
