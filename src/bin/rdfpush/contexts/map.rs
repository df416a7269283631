//! `--map URL=PATH`.

use std::fs;
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

#[derive(Clone)]
pub struct Mapping {
    /// Without a fragment or a last slash, which documents write or leave out as they like.
    url: String,
    path: PathBuf,
    is_folder: bool,
}

impl Mapping {
    pub fn parse(text: &str) -> Result<Self, String> {
        // Either side may have an `=` of its own.
        let mut cause = "expected URL=PATH".to_owned();
        for (at, _) in text.match_indices('=').filter(|&(at, _)| at > 0) {
            let (url, path) = (&text[..at], &text[at + 1..]);
            match fs::metadata(path) {
                Ok(found) => {
                    let url = url.split('#').next().unwrap_or(url);
                    let url = url.strip_suffix('/').unwrap_or(url).into();
                    return Ok(Self {
                        url,
                        path: path.into(),
                        is_folder: found.is_dir(),
                    });
                }
                Err(error) => cause = format!("{path}: {error}"),
            }
        }
        Err(cause)
    }

    /// The part of `url` after this mapping's own, if that covers it.
    fn rest<'u>(&self, url: &'u str) -> Option<&'u str> {
        let rest = url.strip_prefix(&self.url)?;
        match self.is_folder {
            true => rest.strip_prefix('/'),
            false => matches!(rest, "" | "/").then_some(""),
        }
    }
}

/// The file for `url`. Pages name schema.org by http and by https, and mean the same.
pub fn locate(mappings: &[Mapping], url: &str) -> Result<Option<PathBuf>, String> {
    let twin = match url.split_once("://") {
        Some((scheme @ ("http" | "https"), rest))
            if rest.split('/').next() == Some("schema.org") =>
        {
            format!(
                "{}://{rest}",
                if scheme == "http" { "https" } else { "http" }
            )
        }
        _ => return locate_as_written(mappings, url),
    };
    match locate_as_written(mappings, url)? {
        None => locate_as_written(mappings, &twin),
        found => Ok(found),
    }
}

/// The file for `url`, by the longest mapping that covers it.
fn locate_as_written(mappings: &[Mapping], url: &str) -> Result<Option<PathBuf>, String> {
    let covering = mappings
        .iter()
        .filter_map(|mapping| Some((mapping, mapping.rest(url)?)));
    let Some((mapping, rest)) =
        covering.max_by_key(|(mapping, _)| (mapping.url.len(), !mapping.is_folder))
    else {
        return Ok(None);
    };
    if !mapping.is_folder {
        return Ok(Some(mapping.path.clone()));
    }
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    let rest = Path::new(&*rest);
    // The URL comes from the document.
    if !rest
        .components()
        .all(|part| matches!(part, Component::Normal(_)))
    {
        return Err("its path leaves the folder that --map gives".into());
    }
    Ok(Some(mapping.path.join(rest)))
}
