//! `--fetch-contexts`: the only code that touches the network.

use std::time::Duration;

use oxiri::Iri;
use ureq::http::Response;
use ureq::{Agent, Body, ResponseExt};

const TIME: Duration = Duration::from_secs(20);
const SIZE: u64 = 16 << 20;
const REDIRECTS: u32 = 5;

pub fn fetch(url: &str) -> Result<(String, Vec<u8>), String> {
    // It fails only if it was done before.
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange; contexts are public"
    )]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let agent: Agent = Agent::config_builder()
        .timeout_global(Some(TIME))
        .max_redirects(REDIRECTS)
        .user_agent(concat!("rdfpush/", env!("CARGO_PKG_VERSION")))
        .accept("application/ld+json, application/json;q=0.9, */*;q=0.1")
        .build()
        .into();
    let mut response = get(&agent, url)?;
    if let Some(alternate) = alternate(&response) {
        response = get(&agent, &alternate)?;
    }
    let url = response.get_uri().to_string();
    response
        .body_mut()
        .with_config()
        .limit(SIZE)
        .read_to_vec()
        .map(|document| (url, document))
        .map_err(explain)
}

fn get(agent: &Agent, url: &str) -> Result<Response<Body>, String> {
    let scheme = url
        .split(':')
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    if !matches!(scheme.as_str(), "http" | "https") {
        return Err("--fetch-contexts downloads only over HTTP and HTTPS; use --map".into());
    }
    agent.get(url).call().map_err(explain)
}

/// Where a page that is not JSON says its JSON-LD is, as schema.org does.
fn alternate(response: &Response<Body>) -> Option<String> {
    if response
        .body()
        .mime_type()
        .is_some_and(|media_type| media_type.ends_with("json"))
    {
        return None;
    }
    let headers = response
        .headers()
        .get_all("link")
        .iter()
        .filter_map(|value| value.to_str().ok());
    let mut links = headers
        .flat_map(|header| header.split('<'))
        .filter_map(|link| link.split_once('>'));
    let (target, _) = links
        .find(|(_, about)| about.contains("alternate") && about.contains("application/ld+json"))?;
    let base = Iri::parse(response.get_uri().to_string()).ok()?;
    Some(base.resolve(target).ok()?.into_inner())
}

fn explain(error: ureq::Error) -> String {
    match error {
        ureq::Error::StatusCode(status) => format!("the server answers with the status {status}"),
        ureq::Error::Timeout(_) => format!("the download takes over {} seconds", TIME.as_secs()),
        ureq::Error::BodyExceedsLimit(_) => format!("it is larger than {} MiB", SIZE >> 20),
        ureq::Error::TooManyRedirects => format!("there are over {REDIRECTS} redirects"),
        error => error.to_string(),
    }
}
