//! Local copies of JSON-LD's remote contexts.

use std::io;
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

/// Says which file holds the JSON-LD context that a URL names.
///
/// ```
/// use rdfpush::files::ContextMap;
///
/// let mut map = ContextMap::default();
/// map.insert("https://schema.org/", "schema.jsonld");
/// assert_eq!(map.locate("http://schema.org")?, Some("schema.jsonld".into()));
/// assert_eq!(map.locate("http://example.org/")?, None);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ContextMap {
    mappings: Vec<Mapping>,
}

#[derive(Clone, Debug)]
struct Mapping {
    /// It has no fragment.
    url: String,
    path: PathBuf,
}

impl ContextMap {
    /// Maps `url` to the file at `path`, or the URLs under `url` to the files in the folder at
    /// `path`. The path need not exist yet. Fragments and final slashes make no difference, and a
    /// later mapping of the same URL wins.
    pub fn insert(&mut self, url: &str, path: impl Into<PathBuf>) {
        self.mappings.push(Mapping {
            url: without_fragment(url).into(),
            path: path.into(),
        });
    }

    /// The file for `url`, by the longest mapping that covers it. A mapping of schema.org covers
    /// both http and https, with or without `www.`, because pages use either and mean the same.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](io::ErrorKind::InvalidInput) if the URL leads out of a mapped folder, as
    /// it can with `..`.
    pub fn locate(&self, url: &str) -> io::Result<Option<PathBuf>> {
        let url = without_fragment(url);
        if let Some(path) = self.locate_as_written(url)? {
            return Ok(Some(path));
        }
        for twin in schema_org_twins(url).into_iter().flatten() {
            if let Some(path) = self.locate_as_written(&twin)? {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    fn locate_as_written(&self, url: &str) -> io::Result<Option<PathBuf>> {
        let covering = self
            .mappings
            .iter()
            .filter_map(|mapping| Some((mapping, mapping.cover(url)?)));
        let best = covering
            .max_by_key(|(mapping, cover)| (mapping.stem().len(), matches!(cover, Cover::File)));
        match best {
            None => Ok(None),
            Some((mapping, Cover::File)) => Ok(Some(mapping.path.clone())),
            Some((mapping, Cover::Folder { rest })) => file_in(&mapping.path, rest).map(Some),
        }
    }
}

/// How a mapping covers a URL.
enum Cover<'u> {
    File,
    Folder { rest: &'u str },
}

impl Mapping {
    /// The URL without final slashes, which documents write or leave out as they like.
    fn stem(&self) -> &str {
        self.url.trim_end_matches('/')
    }

    fn cover<'u>(&self, url: &'u str) -> Option<Cover<'u>> {
        let after_stem = url.strip_prefix(self.stem())?;
        if !self.path.is_dir() {
            return after_stem
                .bytes()
                .all(|byte| byte == b'/')
                .then_some(Cover::File);
        }
        // A mapping such as `https://` ends with more than one slash.
        let rest = match url.strip_prefix(&self.url) {
            Some(rest) if self.url.ends_with('/') => rest,
            _ => after_stem.strip_prefix('/')?,
        };
        Some(Cover::Folder { rest })
    }
}

/// `rest` comes from a document, so it is not trusted to stay in the folder.
fn file_in(folder: &Path, rest: &str) -> io::Result<PathBuf> {
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    let rest = Path::new(&*rest);
    let stays_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    if !rest.components().all(stays_inside) {
        let message = "its path leads out of the mapped folder";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    Ok(folder.join(rest))
}

fn without_fragment(url: &str) -> &str {
    url.split('#').next().unwrap_or(url)
}

/// Every spelling of a URL of schema.org.
fn schema_org_twins(url: &str) -> Option<[String; 4]> {
    const SITES: [&str; 4] = [
        "https://schema.org",
        "http://schema.org",
        "https://www.schema.org",
        "http://www.schema.org",
    ];
    let path = SITES.iter().find_map(|site| url.strip_prefix(site))?;
    (path.is_empty() || path.starts_with('/')).then(|| SITES.map(|site| format!("{site}{path}")))
}
