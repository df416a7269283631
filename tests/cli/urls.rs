//! URLs as inputs, against a server of the test's own, on loopback.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::sync::atomic::Ordering;

use crate::downloads::{gzip, head, listen, run_with};
use crate::support::{Folder, Ran};

const TURTLE: &str = "<#kettle> <urn:name> 'café' .\n";
const LINE: &str = "<urn:s> <urn:p> <urn:o> .\n";

fn tar() -> Vec<u8> {
    let (mut builder, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
    header.set_size(TURTLE.len() as u64);
    builder
        .append_data(&mut header, "a.ttl", TURTLE.as_bytes())
        .unwrap();
    builder.into_inner().unwrap()
}

fn serve(mut socket: TcpStream) -> io::Result<()> {
    let head = head(&socket);
    assert!(
        head.contains("text/turtle") && head.contains("accept-encoding: gzip"),
        "{head}"
    );
    let (path, chunk) = (
        head.split(' ').nth(1).unwrap(),
        format!("{:x}\r\n{LINE}\r\n", LINE.len()),
    );
    let (start, body) = match path {
        "/moved" => ("303 See\r\nLocation: a/data?v=1.rdf", Vec::new()),
        "/loop" => ("302 Found\r\nLocation: /loop", Vec::new()),
        "/local" => ("302 Found\r\nLocation: file:///data.ttl", Vec::new()),
        "/a/data?v=1.rdf" => ("200 OK\r\nContent-Type: text/plain", TURTLE.into()),
        "/typed.rdf" => ("200 OK\r\nContent-Type: Text/Turtle", TURTLE.into()),
        "/latin" => (
            "200 OK\r\nContent-Type: text/turtle; charset=\"ISO-8859-1\"",
            TURTLE.chars().map(|c| c as u8).collect(),
        ),
        "/coded" => ("200 OK\r\nContent-Encoding: gzip", gzip(TURTLE.as_bytes())),
        "/a.tar.gz" | "/a.tar.gz?v=1" => {
            ("200 OK\r\nContent-Type: application/rdf+xml", gzip(&tar()))
        }
        "/secret" if head.contains("authorization: Basic YW5hOmtleQ==") => {
            ("200 OK", TURTLE.into())
        }
        "/page.ttl" => (
            "200 OK\r\nContent-Type: text/html",
            "<!DOCTYPE html><p>Gone".into(),
        ),
        "/no-page.ttl" => ("200 OK\r\nContent-Type: text/html", TURTLE.into()),
        "/wrong" => ("200 OK\r\nContent-Type: application/rdf+xml", TURTLE.into()),
        "/context" => (
            "200 OK\r\nContent-Type: application/ld+json",
            br#"{"@context": "more"}"#.into(),
        ),
        "/chunks" => (
            "200 OK\r\nTransfer-Encoding: chunked",
            (chunk.repeat(20_000) + "0\r\n\r\n").into(),
        ),
        "/cut-chunks" => ("200 OK\r\nTransfer-Encoding: chunked", chunk.into()),
        "/cut" | "/stall" => ("200 OK\r\nContent-Length: 999", LINE.into()),
        "/silent" => return socket.read(&mut [0]).map(drop),
        _ => ("404 Not Found", LINE.into()),
    };
    write!(socket, "HTTP/1.1 {start}\r\nConnection: close\r\n\r\n")?;
    socket.write_all(&body)?;
    if path == "/stall" {
        // Until the command hangs up.
        return socket.read(&mut [0]).map(drop);
    }
    Ok(())
}

fn run(args: &str) -> Ran {
    run_with(&Folder::new(), args, &[])
}

#[test]
fn the_server_says_what_a_document_is() {
    let (site, _) = listen(serve);
    for (path, base) in [
        ("moved#part", "a/data?v=1.rdf"),
        ("typed.rdf", "typed.rdf"),
        ("no-page.ttl", "no-page.ttl"),
        ("latin", "latin"),
        ("coded", "coded"),
        ("a.tar.gz", "a.tar.gz/a.ttl"),
        ("secret", "secret"),
    ] {
        let expected = format!("<http://{site}/{base}#kettle> <urn:name> \"café\" .\n");
        assert_eq!(
            run(&format!("convert http://ana:key@{site}/{path}")).clean(),
            expected
        );
    }
    assert_eq!(
        run(&format!(
            "count -j2 http://{site}/chunks http://{site}/coded"
        ))
        .clean(),
        "20001\n"
    );
    run(&format!(
        "diff --base urn:b http://{site}/latin http://{site}/coded"
    ))
    .clean();
    run(&format!("count http://{site}/page.ttl")).expect(1, "wrong-format");
    run(&format!("count http://{site}/wrong")).expect(1, "--from");
    assert_eq!(
        run(&format!("count --from turtle http://{site}/wrong")).clean(),
        "1\n"
    );
}

#[test]
fn the_body_of_a_failure_is_not_parsed() {
    let (site, _) = listen(serve);
    for (path, cause) in [
        ("none", "404"),
        ("loop", "20 redirects"),
        ("local", "not for HTTP"),
        ("silent", "--timeout"),
    ] {
        let ran =
            run(&format!("convert --timeout 1 http://ana:key@{site}/{path}")).expect(2, cause);
        assert!(
            ran.stdout.is_empty() && !ran.stderr.contains("key"),
            "{}",
            ran.stderr
        );
    }
}

#[test]
fn a_download_that_breaks_off_fails_after_its_statements() {
    let (site, _) = listen(serve);
    for (path, status, cause) in [
        ("cut", 1, "cut short"),
        ("cut-chunks", 1, "cut short"),
        ("stall", 2, "--timeout"),
    ] {
        let ran = run(&format!("convert --timeout 1 http://{site}/{path}"));
        assert_eq!(ran.expect(status, cause).stdout, LINE);
    }
}

#[test]
fn only_what_is_named_is_fetched() {
    let (site, connections) = listen(serve);
    run(&format!("convert http://{site}/context")).expect(1, "--fetch-contexts");
    assert_eq!(connections.load(Ordering::SeqCst), 1);
}

#[test]
fn a_member_lies_under_the_path_of_its_archive_and_not_under_the_query() {
    let (site, _) = listen(serve);
    let text = run(&format!("convert http://{site}/a.tar.gz?v=1")).clean();
    let subject = format!("<http://{site}/a.tar.gz/a.ttl?v=1#kettle> ");
    assert!(text.starts_with(&subject), "{text}");
}

#[test]
fn a_harvest_of_urls_leaves_out_a_cut_one_and_names_graphs_by_them() {
    let (site, _) = listen(serve);
    let options = "--skip-bad-documents --graph-per-document --base urn:b";
    let ran = run(&format!(
        "convert {options} http://{site}/cut http://{site}/coded"
    ));
    assert_eq!(
        ran.expect(0, "left out 1 of 2").stdout,
        format!("<urn:b#kettle> <urn:name> \"café\" <http://{site}/coded> .\n")
    );
}
