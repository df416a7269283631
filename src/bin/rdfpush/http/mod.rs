//! The only code that touches the network.

mod download;
mod proxy;

use std::env;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use mediatype::MediaType;
use oxiri::Iri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use ureq::http::{Response, Uri};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Body, ProxyProtocol};

pub use self::download::{as_url, download, without_password};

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

pub struct Client {
    pub accept: &'static str,
    pub patience: Patience,
    pub max_redirects: u32,
    /// What to say of a URL that is not for HTTP.
    pub other_scheme: &'static str,
}

#[derive(Clone, Copy)]
pub enum Patience {
    /// For all requests and their bodies, with the time that this was from the start.
    Until(Instant, Duration),
    /// For each wait, however long the whole takes.
    Each(Duration),
}

impl Patience {
    pub fn explain(self, error: ureq::Error) -> String {
        match (error, self) {
            (ureq::Error::Timeout(_), Self::Until(_, time)) => {
                format!("the download takes over {} seconds", time.as_secs())
            }
            (ureq::Error::Timeout(_), Self::Each(time)) => {
                format!(
                    "the server has sent nothing for {} s; --timeout allows more",
                    time.as_secs()
                )
            }
            (error, _) => error.to_string(),
        }
    }
}

impl Client {
    /// Gives a success, and its URL. It follows redirects itself, since each may need another proxy.
    pub fn follow(&self, mut url: String) -> Result<(String, Response<Body>), String> {
        // It fails only if it was done before.
        #[allow(deprecated, reason = "ring has no post-quantum key exchange")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        for _ in 0..=self.max_redirects {
            let response = self.get(&url)?;
            match response.headers().get("location") {
                _ if response.status().is_success() => return Ok((url, response)),
                Some(target) if response.status().is_redirection() => {
                    url = resolve(&url, &String::from_utf8_lossy(target.as_bytes()));
                }
                _ => return Err(describe(&response)),
            }
        }
        Err(format!("there are over {} redirects", self.max_redirects))
    }

    fn get(&self, url: &str) -> Result<Response<Body>, String> {
        let (scheme, rest) = url.split_once(':').unwrap_or_default();
        let scheme = scheme.to_ascii_lowercase();
        if !matches!(scheme.as_str(), "http" | "https") {
            return Err(self.other_scheme.into());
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
        let config = match self.patience {
            Patience::Until(deadline, _) => Agent::config_builder()
                .timeout_global(Some(deadline.saturating_duration_since(Instant::now()))),
            Patience::Each(time) => Agent::config_builder()
                .timeout_resolve(Some(time))
                .timeout_connect(Some(time))
                .timeout_per_write(Some(time))
                .timeout_per_read(Some(time)),
        };
        let agent: Agent = config
            .max_redirects(0)
            .http_status_as_error(false)
            .proxy(proxy)
            .tls_config(tls.build())
            .user_agent(concat!("rdfpush/", env!("CARGO_PKG_VERSION")))
            .accept(self.accept)
            .accept_encoding("gzip")
            .build()
            .into();
        agent.get(uri).call().map_err(|error| {
            let cause = self.patience.explain(error);
            match variable {
                Some(variable) => format!("{cause}, through the proxy in {variable}"),
                None => cause,
            }
        })
    }
}

pub fn resolve(base: &str, reference: &str) -> String {
    let reference = reference.split('#').next().unwrap_or(reference);
    Iri::parse_unchecked(base)
        .resolve_unchecked(reference)
        .into_inner()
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

pub fn describe(response: &Response<Body>) -> String {
    let status = response.status().as_u16();
    match media_type(response) {
        Some(name) => format!("the server answers with the status {status} and the type {name}"),
        None => format!("the server answers with the status {status}"),
    }
}

/// A media type in lower case, without its parameters. A fault in those does not hide it.
pub fn essence(value: &str) -> Option<String> {
    let name = value.split(';').next()?.trim();
    Some(
        MediaType::parse(name)
            .ok()?
            .to_string()
            .to_ascii_lowercase(),
    )
}

pub fn media_type(response: &Response<Body>) -> Option<String> {
    let value = response.headers().get("content-type")?;
    essence(&String::from_utf8_lossy(value.as_bytes()))
}
