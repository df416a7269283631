//! `--fetch-contexts`.

use std::io::Read;
use std::time::{Duration, Instant};

use flate2::read::MultiGzDecoder;
use ureq::Body;
use ureq::http::Response;

use super::link;
use crate::http::{Client, Patience, describe, essence, media_type, resolve};

const TIME: Duration = Duration::from_secs(20);
const SIZE: u64 = 16 << 20;

/// The JSON-LD API asks for the profile.
const ACCEPT: &str = "application/ld+json;profile=\"http://www.w3.org/ns/json-ld#context\", \
                      application/ld+json;q=0.9, application/json;q=0.8, */*;q=0.1";

/// The URL that `url` leads to, and the document there.
pub fn fetch(url: &str) -> Result<(String, Vec<u8>), String> {
    let client = Client {
        accept: ACCEPT,
        patience: Patience::Until(Instant::now() + TIME, TIME),
        max_redirects: 5,
        other_scheme: "--fetch-contexts downloads only over HTTP and HTTPS; use --map",
    };
    let (mut url, mut response) = client.follow(url.into())?;
    if let Some(target) = alternate(&response) {
        (url, response) = client.follow(resolve(&url, &target))?;
    }
    let reply = describe(&response);
    let document = read(response, client.patience)?;
    // Files are served under all kinds of types, so the type only explains what is not JSON.
    let text = document.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&document);
    if !text.trim_ascii_start().starts_with(b"{") {
        return Err(format!("{reply}, and no JSON object"));
    }
    Ok((url, document))
}

/// The body, whose limit holds both before and after it is decompressed.
fn read(mut response: Response<Body>, patience: Patience) -> Result<Vec<u8>, String> {
    let explain = |error| match error {
        ureq::Error::BodyExceedsLimit(_) => format!("it is larger than {} MiB", SIZE >> 20),
        error => patience.explain(error),
    };
    let body = response
        .body_mut()
        .with_config()
        .limit(SIZE)
        .read_to_vec()
        .map_err(explain)?;
    let coding = response.headers().get("content-encoding");
    let coding = coding.map(|name| String::from_utf8_lossy(name.as_bytes()).to_ascii_lowercase());
    match coding.as_deref() {
        Some("gzip" | "x-gzip") => {
            let mut document = Vec::new();
            MultiGzDecoder::new(&body[..])
                .take(SIZE + 1)
                .read_to_end(&mut document)
                .map_err(|error| format!("its gzip is damaged: {error}"))?;
            if document.len() as u64 > SIZE {
                return Err(explain(ureq::Error::BodyExceedsLimit(SIZE)));
            }
            Ok(document)
        }
        Some(name @ ("br" | "compress" | "deflate" | "zstd")) => Err(format!(
            "it is compressed with {name}, which was not asked for"
        )),
        // Some servers put the name of a character encoding there.
        _ => Ok(body),
    }
}

/// Where a page that is not JSON says its JSON-LD is, as schema.org does.
fn alternate(response: &Response<Body>) -> Option<String> {
    let own_type = media_type(response).unwrap_or_default();
    if own_type == "application/json" || own_type.ends_with("+json") {
        return None;
    }
    for header in response.headers().get_all("link") {
        for link in link::parse(&String::from_utf8_lossy(header.as_bytes())) {
            let link_type = link.parameter("type").and_then(essence);
            // With an anchor, the link is about something other than this page.
            let is_about_page = link.parameter("anchor").is_none_or(str::is_empty);
            if link.has_relation("alternate")
                && link_type.as_deref() == Some("application/ld+json")
                && is_about_page
            {
                return Some(link.target.into());
            }
        }
    }
    None
}
