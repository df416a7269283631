//! Which proxy a request goes through, by the variables that curl reads. ureq would take one
//! proxy for every scheme, and go without if it cannot make sense of it.

use std::env;
use std::io::{self, Write};
use std::net::IpAddr;
use std::sync::Once;

use ureq::http::Uri;
use ureq::{Proxy, ProxyProtocol};

/// The first of these variables that has a value, with its name.
fn first_of(names: &[&'static str]) -> Option<(&'static str, String)> {
    names.iter().find_map(|&name| {
        let value = env::var_os(name).filter(|value| !value.is_empty())?;
        Some((name, value.to_string_lossy().into_owned()))
    })
}

/// The proxy for `uri`, with the name of its variable. Its value may hold a password.
pub fn choose(uri: &Uri) -> Result<Option<(&'static str, Proxy)>, String> {
    let host = uri.host().unwrap_or_default();
    if first_of(&["no_proxy", "NO_PROXY"]).is_some_and(|(_, list)| is_exempt(host, &list)) {
        return Ok(None);
    }
    let is_https = uri.scheme_str() == Some("https");
    let names: &[_] = if is_https {
        &["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"]
    } else {
        // Under CGI, any client can set HTTP_PROXY.
        &["http_proxy", "all_proxy", "ALL_PROXY"]
    };
    let Some((name, value)) = first_of(names) else {
        if !is_https && first_of(&["HTTP_PROXY"]).is_some() {
            static WARNED: Once = Once::new();
            let warning = "warning: HTTP_PROXY is not read, so no proxy is used; set http_proxy";
            WARNED.call_once(|| drop(writeln!(io::stderr(), "rdfpush: {warning}")));
        }
        return Ok(None);
    };
    match parse(&value) {
        Some(proxy) => Ok(Some((name, proxy))),
        None => Err(format!(
            "{name} is not the URL of an HTTP, HTTPS or SOCKS proxy"
        )),
    }
}

fn parse(value: &str) -> Option<Proxy> {
    let (scheme, rest) = value.split_once("://").unwrap_or(("http", value));
    let authority = rest.split('/').next()?;
    let proxy = Proxy::new(&format!("{scheme}://{authority}")).ok()?;
    match authority.rsplit(['@', ']']).next()?.split_once(':') {
        Some((_, port)) => port.parse::<u16>().ok().map(|_| proxy),
        None if proxy.protocol() == ProxyProtocol::Https => Some(proxy),
        None => Proxy::new(&format!("{scheme}://{authority}:1080")).ok(),
    }
}

/// Whether the value of `no_proxy` covers `host`.
fn is_exempt(host: &str, list: &str) -> bool {
    let host = host.trim_matches(['[', ']', '.']).to_ascii_lowercase();
    let covers = |entry: &str| match host.parse() {
        Ok(address) => is_in_network(address, entry).unwrap_or(false),
        Err(_) => host
            .strip_suffix(&entry.trim_matches('.').to_ascii_lowercase())
            .is_some_and(|rest| rest.is_empty() || rest.ends_with('.')),
    };
    list == "*" || list.split([',', ' ', '\t']).any(covers)
}

fn is_in_network(address: IpAddr, network: &str) -> Option<bool> {
    let (start, bits) = match network.split_once('/') {
        Some((start, bits)) => (start, Some(bits.parse::<u32>().ok()?)),
        None => (network, None),
    };
    let (shared, width) = match (address, start.parse().ok()?) {
        (IpAddr::V4(a), IpAddr::V4(b)) => ((a.to_bits() ^ b.to_bits()).leading_zeros(), 32),
        (IpAddr::V6(a), IpAddr::V6(b)) => ((a.to_bits() ^ b.to_bits()).leading_zeros(), 128),
        _ => return None,
    };
    Some(shared >= bits.unwrap_or(width))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_proxy_covers_domains_and_networks() {
        for (host, list, expected) in [
            ("example.org", "a.test, EXAMPLE.org", true),
            ("www.example.org", "example.org", true),
            ("example.org.", ".example.org", true),
            ("badexample.org", "example.org", false),
            ("example.org", "a.test,,*", false),
            ("192.0.2.7", "192.0.2.0/24", true),
            ("192.0.2.7", "192.0.2.0/30,2.7", false),
            ("[::1]", "::1", true),
        ] {
            assert_eq!(is_exempt(host, list), expected, "{host} in {list}");
        }
    }

    #[test]
    fn a_proxy_has_the_port_that_curl_would_take() {
        for (value, port) in [
            ("proxy.test", Some(1080)),
            ("http://a:b@proxy.test/", Some(1080)),
            ("https://proxy.test", Some(443)),
            ("socks5h://[::1]:9", Some(9)),
            ("proxy.test:99999", None),
            ("ftp://proxy.test", None),
        ] {
            assert_eq!(parse(value).map(|proxy| proxy.port()), port, "{value}");
        }
    }
}
