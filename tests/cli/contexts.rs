//! JSON-LD's options. Downloads are from a server of the test's own, on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::thread;

use crate::support::{Folder, Ran, pipe, wait};

const CONTEXT: &str = r#"{"@context": {"p": "urn:p"}}"#;
const STATEMENT: &str = "<urn:s> <urn:p> \"v\" .\n";

fn using(url: &str) -> Folder {
    let document = format!("{{\n\"@context\": \"{url}\", \"@id\": \"urn:s\", \"p\": \"v\"}}");
    Folder::new()
        .with("in.jsonld", document)
        .with("local/terms/a b.json", CONTEXT)
        .with("c=1.json", CONTEXT)
}

#[test]
fn a_context_is_read_from_a_mapped_file_or_folder() {
    for (url, map) in [
        ("https://example.org/", "https://example.org=c=1.json"),
        (
            "https://example.org/c?v=1#f",
            "https://example.org/c?v=1=c=1.json",
        ),
        (
            "https://example.org/x/terms/a%20b.json",
            "https://example.org/x/=local",
        ),
        (
            "https://example.org/x/c",
            "https://example.org/x=local --map https://example.org/x/c=c=1.json",
        ),
    ] {
        assert_eq!(
            using(url)
                .run(&format!("convert in.jsonld --map {map}"))
                .clean(),
            STATEMENT
        );
    }
}

#[test]
fn a_context_that_is_not_mapped_is_an_error_that_names_the_ways_out() {
    let folder = using("https://example.org/c");
    for args in [
        "count in.jsonld",
        "count in.jsonld --map https://example.org/c/d=local",
    ] {
        let ran = folder.run(args).expect(1, "in.jsonld:2:13: error[remote-context]: loading remote context failed: <https://example.org/c>");
        ran.expect(1, "--map").expect(1, "--fetch-contexts");
    }
    folder
        .run("count in.jsonld --map https://example.org/c=missing")
        .expect(2, "missing");
}

#[test]
fn the_url_that_an_error_prints_can_be_mapped() {
    for rest in ["ns#", "ns/#a=b", &"long/".repeat(60)] {
        let folder = using(&format!("https://example.org/{rest}"));
        let message = folder.run("count in.jsonld").expect(1, "--map").stderr;
        let url = message.split(['<', '>']).nth(1).unwrap();
        let mapped = folder.run(&format!("convert in.jsonld --map {url}=c=1.json"));
        assert_eq!(mapped.clean(), STATEMENT);
    }
}

#[test]
fn a_document_cannot_reach_outside_a_mapped_folder() {
    for rest in [
        "../c=1.json",
        "%2E%2E/c=1.json",
        "terms/..%2F../c=1.json",
        "/c=1.json",
    ] {
        let folder = using(&format!("https://example.org/x/{rest}"));
        folder
            .run("count in.jsonld --map https://example.org/x/=local")
            .expect(1, "leaves the folder");
    }
}

#[test]
fn the_options_of_the_spec_reach_the_parser() {
    let folder = using("").with("plain.json", r#"{"@id": "urn:s", "p": "v"}"#);
    for context in [
        "c=1.json",
        "https://example.org/c --map https://example.org/c=c=1.json",
    ] {
        assert_eq!(
            folder
                .run(&format!("convert plain.json --expand-context {context}"))
                .clean(),
            STATEMENT
        );
    }
    folder
        .run("convert plain.json")
        .expect(0, "warning[dropped-data]: the key \"p\"");
    let directed =
        r#"{"@id": "urn:s", "urn:p": {"@value": "v", "@language": "ar", "@direction": "rtl"}}"#;
    assert_eq!(
        pipe("convert --rdf-direction dir-lang-string", directed).clean(),
        "<urn:s> <urn:p> \"v\"@ar--rtl .\n"
    );
    pipe(
        "count --processing-mode json-ld-1.0",
        r#"{"@context": {"@version": 1.1}}"#,
    )
    .expect(1, "processing mode conflict");
    pipe("count --streaming", r#"{"urn:p": 1, "@context": {}}"#).expect(1, "error[key-order]");
    pipe("count --max-held-size 50", directed).expect(1, "--streaming");
}

/// Gives its address, and the paths that it is asked for.
fn server() -> (String, Arc<Mutex<Vec<String>>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    let asked = Arc::<Mutex<Vec<String>>>::default();
    let log = asked.clone();
    thread::spawn(move || {
        for socket in listener.incoming().take(50) {
            let mut socket = socket.unwrap();
            let head: Vec<_> = BufReader::new(&socket)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let path = head[0].split(' ').nth(1).unwrap();
            log.lock().unwrap().push(path.into());
            let (status, body) = match path {
                "/context" => (
                    "200 OK\r\nContent-Type: application/ld+json",
                    CONTEXT.into(),
                ),
                "/moved" => ("302 Found\r\nLocation: /context", String::new()),
                "/loop" => ("302 Found\r\nLocation: /loop", String::new()),
                "/page" => (
                    "200 OK\r\nContent-Type: text/html\r\nLink: </context>; rel=\"alternate\"; type=\"application/ld+json\"",
                    "<html>".into(),
                ),
                "/huge" => ("200 OK", " ".repeat(17 << 20) + CONTEXT),
                _ => ("404 Not Found", String::new()),
            };
            // The command hangs up on a body that is too large.
            let _ = write!(
                socket,
                "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                body.len()
            );
        }
    });
    (address, asked)
}

fn run_without_proxy(folder: &Folder, args: &str) -> Ran {
    wait(
        folder
            .command(args)
            .env("NO_PROXY", "*")
            .env("no_proxy", "*")
            .spawn()
            .unwrap(),
    )
}

#[test]
fn the_network_is_used_only_on_request_and_once_for_each_url() {
    let (address, asked) = server();
    let folder = using(&format!("{address}/context"));
    run_without_proxy(&folder, "count in.jsonld").expect(1, "--fetch-contexts");
    assert!(asked.lock().unwrap().is_empty());
    assert_eq!(
        run_without_proxy(&folder, "count in.jsonld in.jsonld --fetch-contexts").clean(),
        "2\n"
    );
    assert_eq!(*asked.lock().unwrap(), ["/context"]);
}

#[test]
fn downloads_follow_redirects_and_links_within_limits() {
    let (address, _) = server();
    let fetch = |url: &str| run_without_proxy(&using(url), "convert in.jsonld --fetch-contexts");
    for path in ["moved", "page"] {
        assert_eq!(fetch(&format!("{address}/{path}")).clean(), STATEMENT);
    }
    for (path, words) in [
        ("loop", "over 5 redirects"),
        ("huge", "16 MiB"),
        ("gone", "404"),
    ] {
        fetch(&format!("{address}/{path}")).expect(1, words);
    }
    fetch("c=1.json").expect(1, "only over HTTP and HTTPS");
}
