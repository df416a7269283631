//! Server and clients share the test's one thread, on loopback.

use std::net::SocketAddr;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

async fn start() -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(crate::example::serve(listener));
    address
}

fn request(body: &str, length: usize) -> String {
    format!("POST / HTTP/1.1\r\nContent-Length: {length}\r\n\r\n{body}")
}

async fn response(mut socket: TcpStream) -> String {
    socket.shutdown().await.unwrap();
    let mut text = String::new();
    socket.read_to_string(&mut text).await.unwrap();
    text
}

fn document(client: usize, statements: usize) -> String {
    match client % 3 {
        0 => format!(
            "<a:A xmlns:a='urn:a:'>{}</a:A>",
            "<a:p>é</a:p>".repeat(statements - 1)
        ),
        1 => format!(
            "@prefix : <urn:a:> . :s :p {}0 .",
            "'é', ".repeat(statements - 1)
        ),
        _ => "_:s <urn:a:p> \"é\" <urn:a:g> .\n".repeat(statements),
    }
}

#[tokio::test]
async fn a_thousand_trickled_uploads_at_once_each_get_their_count() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit, setrlimit};
        let mut files = getrlimit(Resource::Nofile);
        files.current = files.current.map(|current| current.max(2100));
        setrlimit(Resource::Nofile, files).expect("the test needs 2,100 open files");
    }
    let address = start().await;
    let mut clients = Vec::new();
    for client in 0..1000 {
        let statements = 1 + client % 47;
        let body = document(client, statements);
        let socket = TcpStream::connect(address).await.unwrap();
        socket.set_nodelay(true).unwrap();
        clients.push((socket, request(&body, body.len()), statements));
    }
    // Each round sends a twentieth of every upload, so none is over before the last.
    const ROUNDS: usize = 20;
    for round in 0..ROUNDS {
        for (socket, request, _) in &mut clients {
            let [start, end] = [round, round + 1].map(|round| request.len() * round / ROUNDS);
            socket
                .write_all(&request.as_bytes()[start..end])
                .await
                .unwrap();
        }
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
    for (socket, _, statements) in clients {
        let text = response(socket).await;
        assert!(
            text.starts_with("HTTP/1.1 200") && text.ends_with(&format!("\r\n\r\n{statements}\n")),
            "{text}"
        );
    }
}

#[tokio::test]
async fn a_faulty_or_broken_off_upload_is_refused() {
    let address = start().await;
    for (body, missing, words) in [
        (
            "<a:A xmlns:a='urn:a:'></a:B>",
            0,
            "1:23: error[xml-mismatched-tag]",
        ),
        ("<urn:s> <urn:p> <urn:o> .\n", 1, "cut short"),
    ] {
        let mut socket = TcpStream::connect(address).await.unwrap();
        socket
            .write_all(request(body, body.len() + missing).as_bytes())
            .await
            .unwrap();
        let text = response(socket).await;
        assert!(
            text.starts_with("HTTP/1.1 400") && text.contains(words),
            "{text}"
        );
    }
}

async fn upload(address: SocketAddr, body: &str) -> TcpStream {
    let mut socket = TcpStream::connect(address).await.unwrap();
    let request = request(body, body.len());
    socket.write_all(request.as_bytes()).await.unwrap();
    socket
}

#[tokio::test]
async fn a_costly_upload_lets_a_later_one_pass() {
    let level = |n: usize| format!("<!ENTITY b{} '{}'>", n + 1, format!("&b{n};").repeat(10));
    let entities: String = (0..4).map(level).collect();
    let address = start().await;
    let body = format!("<!DOCTYPE A [<!ENTITY b0 '<p/>'>{entities}]><A xmlns='urn:a:'>&b4;</A>");
    let costly = upload(address, &body).await;
    let small = upload(address, "<urn:s> <urn:p> <urn:o> .").await;
    assert!(response(small).await.ends_with("\r\n\r\n1\n"));
    let costly = costly.into_std().unwrap();
    assert!(costly.peek(&mut [0]).is_err(), "it was answered first");
    let text = response(TcpStream::from_std(costly).unwrap()).await;
    assert!(text.ends_with("\r\n\r\n10001\n"), "{text}");
}

#[tokio::test]
async fn a_refusal_names_no_option() {
    let address = start().await;
    for (body, words) in [
        ("<urn:s> <urn:p> <urn:o o> .", "error["),
        #[cfg(feature = "jsonld")]
        (r#"{"@context": "urn:c"}"#, "fetches no contexts"),
    ] {
        let text = response(upload(address, body).await).await;
        assert!(text.contains(words), "{text}");
        for option in ["--", "skip", "lenient", "remote_context"] {
            assert!(!text.contains(option), "{text}");
        }
    }
}

#[tokio::test]
async fn a_huge_upload_is_refused_before_it_is_sent() {
    let mut socket = TcpStream::connect(start().await).await.unwrap();
    let head = request("", 2 << 30);
    socket.write_all(head.as_bytes()).await.unwrap();
    assert!(response(socket).await.starts_with("HTTP/1.1 413"));
}
