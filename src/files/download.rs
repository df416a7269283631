//! An input that the host fetches. What a server says of it takes the place of a file's name.

use std::fmt;
use std::io::Read;
use std::path::Path;

use super::names::{Origin, encoded_segments, extension};
use crate::Format;
use crate::common::terms::iri;

/// A server's answer, for [`FilesBuilder::download`](super::FilesBuilder::download).
#[must_use]
pub struct Download {
    url: String,
    content_type: String,
    body: Box<dyn Read + Send>,
}

impl Download {
    /// `url` is where the redirects have led, and is the base. `body` may be compressed with gzip or zstd, whether
    /// by `Content-Encoding` or not. If it is cut short, it should fail with `UnexpectedEof`.
    pub fn new(url: &str, body: impl Read + Send + 'static) -> Self {
        Self {
            url: url.split('#').next().unwrap_or(url).into(),
            content_type: String::new(),
            body: Box::new(body),
        }
    }

    /// Takes the header `Content-Type`. Its media type and charset count unless the parser has a syntax and an
    /// encoding of its own. If the type names no syntax, the URL's extension and the content do.
    pub fn content_type(mut self, value: &str) -> Self {
        self.content_type = value.into();
        self
    }

    pub(super) fn open(self, name: String) -> (Origin, Box<dyn Read + Send>) {
        let mut parameters = self
            .content_type
            .split(';')
            .filter_map(|it| it.split_once('='));
        let charset = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"));
        // A redirect often leads to a store whose names say nothing.
        let file_name = match file_name(&self.url) {
            last if last.contains('.') => last.to_owned(),
            _ => file_name(&name).to_owned(),
        };
        // At the URL of an RDF file, a page is an error page or a mislabelled file, and must not pass as empty.
        let extension = extension(&file_name);
        let is_named_rdf = !matches!(&*extension, "xml" | "json")
            && Format::from_extension(&extension).is_some_and(|format| !format.is_page());
        let format = Format::from_media_type(&self.content_type);
        let origin = Origin {
            file_name: Some(file_name),
            format: format.filter(|format| !(format.is_page() && is_named_rdf)),
            charset: charset.map(|(_, label)| label.trim().trim_matches('"').into()),
            base: Some(self.url.clone()).filter(|url| iri::is_valid(url)),
            segments: encoded_segments(Path::new(&name)),
            name,
            path: String::new(),
        };
        (origin, self.body)
    }
}

/// The last segment of the path.
fn file_name(url: &str) -> &str {
    let url = url.split(['?', '#']).next().unwrap_or(url);
    let rest = url.split_once("://").map_or(url, |parts| parts.1);
    rest.rsplit_once('/').map_or("", |parts| parts.1)
}

impl fmt::Debug for Download {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Download")
            .field("url", &self.url)
            .finish_non_exhaustive()
    }
}
