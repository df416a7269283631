//! `--fetch-contexts`, against servers and proxies of the test's own, on loopback.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use flate2::{Compression, write::GzEncoder};
use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use crate::support::{Folder, Ran, wait};

const CONTEXT: &[u8] = br#"{"@context": {"p": "urn:p"}}"#;
const STATEMENT: &str = "<urn:s> <urn:p> \"v\" .\n";

/// Gives its host and port, and counts its connections.
pub fn listen(
    serve: impl Fn(TcpStream) -> io::Result<()> + Send + 'static,
) -> (String, Arc<AtomicUsize>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let count = Arc::<AtomicUsize>::default();
    let counter = count.clone();
    thread::spawn(move || {
        for socket in listener.incoming().take(50) {
            counter.fetch_add(1, Ordering::SeqCst);
            // The command hangs up on what it refuses.
            let _ = socket.and_then(&serve);
        }
    });
    (address, count)
}

pub fn head(socket: impl Read) -> String {
    let lines = BufReader::new(socket).lines().map_while(Result::ok);
    lines
        .take_while(|line| !line.is_empty())
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn answer(mut socket: impl Read + Write) -> io::Result<()> {
    const GZIP: &str = "200 OK\r\nContent-Encoding: gzip";
    let head = head(&mut socket);
    let (status, body) = match head.split(' ').nth(1).unwrap_or_default() {
        "/v2/terms" | "/caf%C3%A9%20a%2Fb?q=%7C" => ("200 OK", CONTEXT.into()),
        "/moved" => ("301 Moved\r\nLocation: v2/start", Vec::new()),
        "/v2/start" => ("200 OK", br#"{"@context": "terms"}"#.into()),
        "/gzip" if head.contains("accept-encoding: gzip") => (GZIP, gzip(CONTEXT)),
        "/swells" => (GZIP, gzip(&[b' '; 1 << 20]).repeat(17)),
        "/page" => ("200 OK\r\nContent-Type: text/html", b"<html>".into()),
        _ => ("403 Forbidden\r\nContent-Type: text/plain", Vec::new()),
    };
    let length = body.len();
    write!(
        socket,
        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n"
    )?;
    socket.write_all(&body)?;
    socket.flush()
}

/// A proxy that answers in the server's place.
fn tunnel(mut socket: TcpStream) -> io::Result<()> {
    assert!(head(&socket).starts_with("CONNECT 127.0.0.1:"));
    socket.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
    answer(socket)
}

fn fetch(url: &str, variables: &[(&str, &str)]) -> Ran {
    let document = format!(r#"{{"@context": "{url}", "@id": "urn:s", "p": "v"}}"#);
    let folder = Folder::new().with("in.jsonld", document);
    run_with(&folder, "convert in.jsonld --fetch-contexts", variables)
}

/// Runs the command with no proxy and no certificates but those in `variables`.
pub fn run_with(folder: &Folder, args: &str, variables: &[(&str, &str)]) -> Ran {
    let mut command = folder.command(args);
    for name in [
        "http_proxy",
        "https_proxy",
        "all_proxy",
        "no_proxy",
        "ssl_cert_file",
        "ssl_cert_dir",
    ] {
        command.env_remove(name).env_remove(name.to_uppercase());
    }
    wait(command.envs(variables.iter().copied()).spawn().unwrap())
}

#[test]
fn requests_and_replies_are_as_the_web_has_them() {
    let (server, _) = listen(answer);
    let get = |path| fetch(&format!("http://{server}/{path}"), &[]);
    for path in ["moved", "gzip", "café a%2Fb?q=|"] {
        assert_eq!(get(path).clean(), STATEMENT);
    }
    get("swells").expect(1, "16 MiB");
    get("page").expect(1, "status 200 and the type text/html");
    get("secret").expect(1, "status 403 and the type text/plain");
}

#[test]
fn an_alternate_is_followed_just_where_the_headers_say_so() {
    for row in include_str!("links.tsv").lines().skip(1) {
        let [media_type, link, expected] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let (server, _) = listen(move |mut socket| {
            let head = head(&socket);
            assert!(head.contains("json;profile=\"http://www.w3.org/ns/json-ld#context\""));
            let name = head.split([' ', '/']).nth(2).unwrap();
            write!(socket, "HTTP/1.1 200 OK\r\nConnection: close\r\n")?;
            write!(socket, "Content-Type: {media_type}\r\nLink: {link}\r\n\r\n")?;
            write!(socket, r#"{{"@context": {{"p": "urn:{name}"}}}}"#)
        });
        let statement = fetch(&format!("http://{server}/own"), &[]).clean();
        assert_eq!(
            statement,
            STATEMENT.replace("urn:p", &format!("urn:{expected}")),
            "{row}"
        );
    }
}

// Windows does not tell the cases of a variable's name apart.
#[cfg(unix)]
#[test]
fn proxies_are_chosen_as_curl_does() {
    let ((server, direct), (proxy, proxied)) = (listen(answer), listen(tunnel));
    let (url, proxy) = (format!("http://{server}/v2/terms"), &*proxy);
    let taken = || [&direct, &proxied].map(|count| count.swap(0, Ordering::SeqCst));
    for (variables, expected) in [
        (
            &[("http_proxy", proxy), ("all_proxy", "ftp://")][..],
            [0, 1],
        ),
        (&[("http_proxy", ""), ("ALL_PROXY", proxy)], [0, 1]),
        (&[("https_proxy", proxy)], [1, 0]),
        (
            &[("http_proxy", proxy), ("NO_PROXY", "a.test, 127.0.0.0/8")],
            [1, 0],
        ),
    ] {
        assert_eq!(fetch(&url, variables).clean(), STATEMENT);
        assert_eq!(taken(), expected, "{variables:?}");
    }
    fetch(&url, &[("HTTP_PROXY", proxy)]).expect(0, "set http_proxy");
    assert_eq!(taken(), [1, 0]);
    let (closing, tried) = listen(|_| Ok(()));
    for scheme in ["ftp", "socks5", "http"] {
        let value = format!("{scheme}://user:secret@{closing}");
        let ran = fetch(&url, &[("http_proxy", &value)]).expect(1, "http_proxy");
        assert!(!ran.stderr.contains("secret"));
    }
    assert_eq!((taken(), tried.load(Ordering::SeqCst)), ([0, 0], 2));
}

#[test]
fn a_certificate_is_trusted_by_ssl_cert_file() {
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = PrivateKeyDer::Pkcs8(made.signing_key.serialize_der().into());
    #[allow(deprecated, reason = "the command uses the same provider")]
    let provider = rustls::crypto::ring::default_provider();
    let config = ServerConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .and_then(|builder| {
            builder
                .with_no_client_auth()
                .with_single_cert(vec![made.cert.der().clone()], key)
        });
    let config = Arc::new(config.unwrap());
    let (server, _) = listen(move |socket| {
        answer(StreamOwned::new(
            ServerConnection::new(config.clone()).unwrap(),
            socket,
        ))
    });
    let (url, folder) = (
        format!("https://{server}/v2/terms"),
        Folder::new().with("root.pem", made.cert.pem()),
    );
    let trusting = |name| {
        fetch(
            &url,
            &[("SSL_CERT_FILE", folder.path(name).to_str().unwrap())],
        )
    };
    assert_eq!(trusting("root.pem").clean(), STATEMENT);
    trusting("missing.pem").expect(1, "SSL_CERT_FILE leads to no certificate");
    fetch(&url, &[]).expect(1, "certificate");
}
