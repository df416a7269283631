//! The argument of `--map URL=PATH`.

use std::fs;
use std::path::PathBuf;

#[derive(Clone)]
pub struct Mapping {
    pub url: String,
    pub path: PathBuf,
}

impl Mapping {
    /// Either side may have an `=` of its own, so it splits at the first that a real path follows.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut cause = "expected URL=PATH".to_owned();
        for (at, _) in text.match_indices('=').filter(|&(at, _)| at > 0) {
            let (url, path) = (&text[..at], &text[at + 1..]);
            match fs::metadata(path) {
                Ok(_) => {
                    return Ok(Self {
                        url: url.into(),
                        path: path.into(),
                    });
                }
                Err(error) => cause = format!("{path}: {error}"),
            }
        }
        Err(cause)
    }
}
