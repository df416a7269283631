//! A URL as an input.

use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::time::Duration;

use percent_encoding::utf8_percent_encode;
use rdfpush::files::Download;

use super::{Client, Patience, UNFIT};

const ACCEPT: &str = "application/n-quads, application/trig, text/turtle, application/n-triples, \
    application/rdf+xml;q=0.9, application/ld+json;q=0.8, text/html;q=0.3, application/xhtml+xml;q=0.3, */*;q=0.1";

pub fn as_url(input: &Path) -> Option<&str> {
    let text = input.to_str()?;
    let (scheme, _) = text.split_once("://")?;
    (scheme.eq_ignore_ascii_case("http") || scheme.eq_ignore_ascii_case("https")).then_some(text)
}

/// A URL without its user and password, which belong neither in a message nor in the data.
pub fn without_password(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else {
        return url.into();
    };
    let authority = rest.split(['/', '?', '#']).next().unwrap_or(rest);
    format!(
        "{scheme}://{}",
        &rest[authority.rfind('@').map_or(0, |at| at + 1)..]
    )
}

/// Gives the answer, and its length if that is known.
pub fn download(url: &str, timeout: Duration) -> io::Result<(Download, Option<u64>)> {
    let patience = Patience::Each(timeout);
    let client = Client {
        accept: ACCEPT,
        patience,
        max_redirects: 20,
        other_scheme: "it is redirected to a URL that is not for HTTP",
    };
    let url = url.split('#').next().unwrap_or(url);
    let (url, response) = client.follow(url.into()).map_err(io::Error::other)?;
    let header = |name| {
        let value = response.headers().get(name).map(|it| it.as_bytes());
        String::from_utf8_lossy(value.unwrap_or_default()).to_ascii_lowercase()
    };
    if let coding @ ("br" | "compress" | "deflate") = header("content-encoding").trim() {
        return Err(io::Error::other(format!(
            "it is compressed with {coding}, which was not asked for"
        )));
    }
    let (content_type, length) = (header("content-type"), response.body().content_length());
    let base: String = without_password(&url).chars().map(in_iri).collect();
    let body = Body(response.into_body().into_reader(), patience);
    Ok((
        Download::new(&base, body).content_type(&content_type),
        length,
    ))
}

/// An IRI takes what is not ASCII as it is.
fn in_iri(c: char) -> String {
    if c.is_ascii() {
        utf8_percent_encode(c.encode_utf8(&mut [0]), UNFIT).to_string()
    } else {
        c.into()
    }
}

/// It words a time-out.
struct Body<R>(R, Patience);

impl<R: Read> Read for Body<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .map_err(|error| match ureq::Error::from(error) {
                error @ ureq::Error::Timeout(_) => {
                    io::Error::new(ErrorKind::TimedOut, self.1.explain(error))
                }
                error => error.into_io(),
            })
    }
}
