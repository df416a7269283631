//! Counts the statements in many uploads at once, on one thread.
//!
//! ```sh
//! cargo run --example server --features async -- 127.0.0.1:8080
//! curl --data-binary @examples/data/library.rdf http://127.0.0.1:8080/
//! ```
//!
//! A few bytes can stand for millions of statements, so each call to the parser has a budget, and
//! the other uploads get a turn after it. Limits bound the memory and the time of each upload.
//!
//! It speaks just enough HTTP for that. With an HTTP framework, hand the request's body to
//! `ParserBuilder::read_chunks`.

use std::time::Duration;
use std::{env, io};

use rdfpush::oxrdf::QuadRef;
use rdfpush::{Error, Format, Limit, Parser, ParserBuilder};
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::yield_now;
use tokio::time::{sleep, timeout};

/// The work of one turn. A timer may have to wait for a turn of every upload, so it is small.
const BUDGET: usize = 8 << 10;
const MAX_HEAD: u64 = 16 << 10;
const MAX_BODY: u64 = 1 << 30;
const MAX_TIME: Duration = Duration::from_secs(600);

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let address = env::args().nth(1).unwrap_or("127.0.0.1:8080".into());
    let listener = TcpListener::bind(address).await?;
    println!("listening on http://{}/", listener.local_addr()?);
    serve(listener).await;
    Ok(())
}

/// The options for an upload in `format`.
pub fn builder(format: Option<Format>) -> ParserBuilder {
    Parser::builder(format)
        .base_iri("http://example.org/upload")
        .expect("the base is an absolute IRI")
        .limit(Limit::TokenSize, 1 << 20)
        .limit(Limit::HeldSize, 64 << 20)
}

/// Answers each connection in a task of its own.
pub async fn serve(listener: TcpListener) {
    serve_with(listener, builder).await;
}

/// Like [`serve`], with other options, such as JSON-LD contexts that are given in advance.
pub async fn serve_with(
    listener: TcpListener,
    builder: impl Fn(Option<Format>) -> ParserBuilder + Clone + Send + 'static,
) {
    loop {
        match listener.accept().await {
            Ok((socket, _)) => {
                tokio::spawn(timeout(MAX_TIME, answer(socket, builder.clone())));
            }
            Err(error) => {
                // Most likely there are too many open sockets, which will pass.
                eprintln!("cannot accept a connection: {error}");
                sleep(Duration::from_millis(100)).await;
            }
        }
    }
}

async fn answer(
    socket: TcpStream,
    builder: impl Fn(Option<Format>) -> ParserBuilder,
) -> io::Result<()> {
    let mut socket = BufReader::new(socket);
    let head = read_head(&mut socket).await?;
    let Some(length) = head.length else {
        return respond(&mut socket, "411 Length Required", "send a Content-Length").await;
    };
    if length > MAX_BODY {
        return respond(&mut socket, "413 Content Too Large", "send at most 1 GiB").await;
    }
    if head.expects_continue {
        socket.write_all(b"HTTP/1.1 100 Continue\r\n\r\n").await?;
    }
    let mut body = (&mut socket).take(length);
    let counted = count(builder(head.format), &mut body).await;
    // Closing a socket with unread bytes would reset it, and lose the answer.
    tokio::io::copy(&mut body, &mut tokio::io::sink()).await?;
    let (status, text) = match counted {
        _ if body.limit() > 0 => ("400 Bad Request", "the upload is cut short".into()),
        Ok(count) => ("200 OK", count.to_string()),
        // A client can set no option of the parser, so advice that needs one is left out.
        Err(error) => ("400 Bad Request", error.reworded("", |_| None).to_string()),
    };
    respond(&mut socket, status, &text).await
}

/// The number of statements in `body`, parsed a turn at a time.
async fn count(builder: ParserBuilder, mut body: impl AsyncBufRead + Unpin) -> Result<u64, Error> {
    let mut count = 0;
    let mut parser = builder.build_with_sink(|_: QuadRef<'_>| count += 1);
    // A body that fails is left short of its length, which the caller sees.
    while let Ok(chunk @ [_, ..]) = body.fill_buf().await {
        let mut rest = chunk;
        let mut has_more = true;
        while has_more {
            let progress = parser.feed_some(rest, BUDGET)?;
            rest = &rest[progress.taken()..];
            has_more = progress.has_more();
            // A stranger's document must not make the server fetch a URL.
            #[cfg(feature = "jsonld")]
            if parser.needed_context().is_some() {
                parser.refuse_context("this server fetches no contexts")?;
                has_more = true;
            }
            yield_now().await;
        }
        let length = chunk.len();
        body.consume(length);
    }
    // The end can set off much work too, such as all of a JSON-LD object that was held.
    while parser.finish_some(BUDGET)?.has_more() {
        yield_now().await;
    }
    Ok(count)
}

#[derive(Default)]
struct Head {
    length: Option<u64>,
    /// Without one, the parser recognises the syntax.
    format: Option<Format>,
    expects_continue: bool,
}

async fn read_head(socket: impl AsyncBufRead + Unpin) -> io::Result<Head> {
    let mut head = Head::default();
    let mut lines = socket.take(MAX_HEAD).lines();
    while let Some(line) = lines.next_line().await?.filter(|line| !line.is_empty()) {
        let (name, value) = line.split_once(':').unwrap_or_default();
        match name.to_ascii_lowercase().as_str() {
            "content-length" => head.length = value.trim().parse().ok(),
            "content-type" => head.format = Format::from_media_type(value),
            "expect" => head.expects_continue = true,
            _ => {}
        }
    }
    Ok(head)
}

async fn respond(socket: &mut BufReader<TcpStream>, status: &str, text: &str) -> io::Result<()> {
    let response = format!(
        "HTTP/1.1 {status}\r\nContent-Type: text/plain; charset=utf-8\r\nConnection: close\r\n\r\n{text}\n"
    );
    socket.write_all(response.as_bytes()).await?;
    socket.shutdown().await
}
