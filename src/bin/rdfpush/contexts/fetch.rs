//! `--fetch-contexts`: the only code that touches the network.

use std::env;
use std::io::Read;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use flate2::read::MultiGzDecoder;
use mediatype::MediaType;
use oxiri::Iri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use ureq::http::{Response, Uri};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Body, ProxyProtocol};

use super::{link, proxy};

const TIME: Duration = Duration::from_secs(20);
const SIZE: u64 = 16 << 20;
const REDIRECTS: u32 = 5;

/// The JSON-LD API asks for the profile.
const ACCEPT: &str = "application/ld+json;profile=\"http://www.w3.org/ns/json-ld#context\", \
                      application/ld+json;q=0.9, application/json;q=0.8, */*;q=0.1";

/// What a request cannot carry as it is, beside all that is not ASCII.
const UNFIT: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// The URL that `url` leads to, and the document there.
pub fn fetch(url: &str) -> Result<(String, Vec<u8>), String> {
    // It fails only if it was done before.
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange; contexts are public"
    )]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let deadline = Instant::now() + TIME;
    let (mut url, mut response) = follow(url.into(), deadline)?;
    if let Some(target) = alternate(&response) {
        (url, response) = follow(resolve(&url, &target), deadline)?;
    }
    let reply = describe(&response);
    let document = read(response)?;
    // Files are served under all kinds of types, so the type only explains what is not JSON.
    let text = document.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&document);
    if !text.trim_ascii_start().starts_with(b"{") {
        return Err(format!("{reply}, and no JSON object"));
    }
    Ok((url, document))
}

/// Follows redirects here, since each may need another proxy.
fn follow(mut url: String, deadline: Instant) -> Result<(String, Response<Body>), String> {
    for _ in 0..=REDIRECTS {
        let response = get(&url, deadline)?;
        match response.headers().get("location") {
            _ if response.status().is_success() => return Ok((url, response)),
            Some(target) if response.status().is_redirection() => {
                url = resolve(&url, &String::from_utf8_lossy(target.as_bytes()));
            }
            _ => return Err(describe(&response)),
        }
    }
    Err(format!("there are over {REDIRECTS} redirects"))
}

fn resolve(base: &str, reference: &str) -> String {
    let reference = reference.split('#').next().unwrap_or(reference);
    Iri::parse_unchecked(base)
        .resolve_unchecked(reference)
        .into_inner()
}

fn get(url: &str, deadline: Instant) -> Result<Response<Body>, String> {
    let (scheme, rest) = url.split_once(':').unwrap_or_default();
    let scheme = scheme.to_ascii_lowercase();
    if !matches!(scheme.as_str(), "http" | "https") {
        return Err("--fetch-contexts downloads only over HTTP and HTTPS; use --map".into());
    }
    let uri: Uri = format!("{scheme}:{}", utf8_percent_encode(rest, UNFIT))
        .parse()
        .map_err(|error| format!("the URL cannot be requested: {error}"))?;
    let (variable, proxy) = proxy::choose(&uri)?.unzip();
    let mut tls = TlsConfig::builder();
    if scheme == "https"
        || proxy
            .as_ref()
            .is_some_and(|proxy| proxy.protocol() == ProxyProtocol::Https)
    {
        static ROOTS: LazyLock<Result<RootCerts, String>> = LazyLock::new(roots);
        tls = tls.root_certs(ROOTS.clone()?);
    }
    let agent: Agent = Agent::config_builder()
        .timeout_global(Some(deadline.saturating_duration_since(Instant::now())))
        .max_redirects(0)
        .http_status_as_error(false)
        .proxy(proxy)
        .tls_config(tls.build())
        .user_agent(concat!("rdfpush/", env!("CARGO_PKG_VERSION")))
        .accept(ACCEPT)
        .accept_encoding("gzip")
        .build()
        .into();
    agent.get(uri).call().map_err(|error| match variable {
        Some(variable) => format!("{}, through the proxy in {variable}", explain(error)),
        None => explain(error),
    })
}

/// The certificates that the variables name, or else the system's, or else Mozilla's.
fn roots() -> Result<RootCerts, String> {
    let found = rustls_native_certs::load_native_certs().certs;
    if !found.is_empty() {
        return Ok(found
            .iter()
            .map(|der| Certificate::from_der(der).to_owned())
            .into());
    }
    let is_set = |name: &&str| env::var_os(name).is_some_and(|value| !value.is_empty());
    match ["SSL_CERT_FILE", "SSL_CERT_DIR"].into_iter().find(is_set) {
        Some(name) => Err(format!("{name} leads to no certificate")),
        None => Ok(RootCerts::WebPki),
    }
}

fn describe(response: &Response<Body>) -> String {
    let status = response.status().as_u16();
    match media_type(response) {
        Some(name) => format!("the server answers with the status {status} and the type {name}"),
        None => format!("the server answers with the status {status}"),
    }
}

/// The body, whose limit holds both before and after it is decompressed.
fn read(mut response: Response<Body>) -> Result<Vec<u8>, String> {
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

/// A media type in lower case, without its parameters. A fault in those does not hide it.
fn essence(value: &str) -> Option<String> {
    let name = value.split(';').next()?.trim();
    Some(
        MediaType::parse(name)
            .ok()?
            .to_string()
            .to_ascii_lowercase(),
    )
}

fn media_type(response: &Response<Body>) -> Option<String> {
    let value = response.headers().get("content-type")?;
    essence(&String::from_utf8_lossy(value.as_bytes()))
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

fn explain(error: ureq::Error) -> String {
    match error {
        ureq::Error::Timeout(_) => format!("the download takes over {} seconds", TIME.as_secs()),
        ureq::Error::BodyExceedsLimit(_) => format!("it is larger than {} MiB", SIZE >> 20),
        error => error.to_string(),
    }
}
