use std::cell::Cell;
use std::io;
use std::pin::pin;

use futures_util::{FutureExt, Stream, StreamExt, stream};
use rdfpush::oxrdf::Quad;
use rdfpush::{Code, Error, Format, Parser, ParserBuilder};
use tokio::io::AsyncWriteExt;

fn builder() -> ParserBuilder {
    Parser::builder(Format::NTriples)
}

fn lines(count: usize) -> String {
    (0..count)
        .map(|i| format!("<urn:s> <urn:p> \"é{i}\" .\n"))
        .collect()
}

async fn items(quads: impl Stream<Item = Result<Quad, Error>> + Send) -> Vec<Result<Quad, Error>> {
    quads.collect().await
}

#[tokio::test]
async fn streams_give_what_the_iterator_gives_errors_included() {
    for document in [String::new(), lines(3000), lines(3000) + "<urn:s> <urn:p"] {
        let bytes = document.as_bytes();
        let expected: Vec<_> = builder().read(bytes).collect();
        assert_eq!(items(builder().read_async(bytes)).await, expected);
        for size in [1, 7, usize::MAX] {
            // An empty chunk is not the end.
            let chunks: Vec<_> = bytes
                .chunks(size)
                .flat_map(|chunk| [&[], chunk])
                .map(io::Result::Ok)
                .collect();
            assert_eq!(
                items(builder().read_chunks(stream::iter(chunks))).await,
                expected
            );
        }
    }
}

#[tokio::test]
async fn a_failed_source_ends_the_stream_after_its_statements() {
    let chunks = stream::iter([Ok(lines(2)), Err("the line went dead"), Ok(lines(2))]);
    let items = items(builder().read_chunks(chunks)).await;
    let [Ok(_), Ok(_), Err(error)] = &items[..] else {
        panic!("{items:?}");
    };
    assert_eq!((error.code(), error.position().line()), (Code::Io, 3));
    assert!(error.message().ends_with("the line went dead"));
}

#[tokio::test]
async fn nothing_is_read_until_the_statements_so_far_are_taken() {
    let reads = Cell::new(0);
    let chunks = stream::repeat_with(|| {
        reads.set(reads.get() + 1);
        io::Result::Ok(lines(3))
    });
    let mut quads = builder().read_chunks(chunks);
    assert_eq!(reads.get(), 0);
    for expected in [1, 1, 1, 2] {
        quads.next().await.unwrap().unwrap();
        assert_eq!(reads.get(), expected);
    }
}

#[tokio::test]
async fn a_large_chunk_is_parsed_a_piece_at_a_time() {
    let chunks = stream::iter([io::Result::Ok(lines(3000) + "bad\n")]);
    let mut quads = builder().skip_errors(true).read_chunks(chunks);
    quads.next().await.unwrap().unwrap();
    assert_eq!(quads.diagnostics().count(), 0);
    assert_eq!(quads.by_ref().count().await, 2999);
    assert_eq!(quads.diagnostics().count(), 1);
}

#[tokio::test]
async fn cancelling_a_wait_loses_nothing() {
    let (mut client, socket) = tokio::io::duplex(64);
    let (mut quads, mut taken) = (builder().read_async(socket), Vec::new());
    let document = lines(5);
    for byte in document.bytes() {
        client.write_u8(byte).await.unwrap();
        // This polls once, and drops the future.
        taken.extend(quads.next().now_or_never().flatten());
    }
    drop(client);
    taken.extend(quads.collect::<Vec<_>>().await);
    assert_eq!(
        taken,
        builder().read(document.as_bytes()).collect::<Vec<_>>()
    );
}

#[test]
fn a_source_that_is_always_ready_does_not_starve_other_tasks() {
    let comments = stream::repeat_with(|| io::Result::Ok("# nothing\n")).take(10_000);
    assert!(
        pin!(builder().read_chunks(comments))
            .next()
            .now_or_never()
            .is_none()
    );
}

#[cfg(feature = "jsonld")]
#[tokio::test]
async fn a_loader_supplies_remote_contexts() {
    let document = br#"[{"@context": "urn:a", "p": 1}, {"@context": "urn:missing", "p": 2}]"#;
    let loader = async |url: String| {
        tokio::task::yield_now().await;
        match url.as_str() {
            "urn:a" => Ok(r#"{"@context": "urn:b"}"#),
            "urn:b" => Ok(r#"{"@context": {"p": "urn:p"}}"#),
            _ => Err("nobody has it"),
        }
    };
    let builder = Parser::builder(Format::JsonLd);
    let chunks = stream::iter(document.chunks(3).map(io::Result::Ok));
    let mut cancelled = builder
        .clone()
        .read_async(&document[..])
        .load_context(loader);
    for loaded in [
        (0..20)
            .filter_map(|_| cancelled.next().now_or_never().flatten())
            .collect(),
        items(builder.clone().read_chunks(chunks).load_context(loader)).await,
    ] {
        let [Ok(quad), Err(error)] = &loaded[..] else {
            panic!("{loaded:?}");
        };
        assert_eq!(quad.predicate.as_str(), "urn:p");
        assert!(
            error.message().contains("<urn:missing>: nobody has it"),
            "{error}"
        );
    }
    let redirected =
        builder
            .clone()
            .read_async(&document[..])
            .load_context_from(|url| async move {
                match url.as_str() {
                    "urn:a" => Ok(("http://example.org/v2/a".to_owned(), r#"{"@context": "b"}"#)),
                    _ => Err("nobody has it"),
                }
            });
    let error = items(redirected).await.remove(0).unwrap_err();
    assert!(
        error.message().contains("<http://example.org/v2/b>"),
        "{error}"
    );
    let without = items(builder.clone().read_async(&document[..])).await;
    assert!(
        matches!(&without[..], [Err(error)] if error.message().contains("<urn:a>")),
        "{without:?}"
    );
    assert_eq!(without, builder.read(&document[..]).collect::<Vec<_>>());
}

#[tokio::test]
async fn streams_give_their_prefixes_format_and_position() {
    let (first, second) = (
        "@prefix a: <urn:a:> .\na:s a:p 1 .\n",
        "@prefix b: <urn:b:> .\n",
    );
    let both = [("a", "urn:a:"), ("b", "urn:b:")];

    let chunks = stream::iter([first, second].map(io::Result::Ok));
    let mut quads = Parser::builder(None).read_chunks(chunks);
    assert_eq!(quads.format(), None);
    quads.next().await.unwrap().unwrap();
    assert_eq!(quads.prefixes().collect::<Vec<_>>(), both[..1]);
    assert_eq!(quads.format(), Some(Format::TriG));
    assert_eq!(quads.position().byte(), first.len() as u64);
    assert_eq!(quads.next().await, None);
    assert_eq!(quads.prefixes().collect::<Vec<_>>(), both);

    let document = [first, second].concat();
    let mut quads = Parser::builder(None).read_async(document.as_bytes());
    assert_eq!(items(&mut quads).await.len(), 1);
    assert_eq!(quads.prefixes().collect::<Vec<_>>(), both);
    assert_eq!(quads.format(), Some(Format::TriG));
    assert_eq!(quads.position().line(), 4);
}
