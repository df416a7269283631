//! Web pages.

use rdfpush::{Code, Extract, Format, Limit, Parser};

use crate::case::Case;
use crate::check_output;
use crate::generator::BASE;
use crate::support::{run, run_loading, run_pausing};

const REMOTE: &[u8] = br#"{"@context":{"@vocab":"urn:v:","id":"@id"}}"#;

/// Checks every property of arbitrary bytes. The last byte chooses what is extracted and how much
/// may be held, and a line feed leaves those as they are.
pub fn any_page(format: Format, data: &[u8]) {
    let Some((choice, data)) = data.split_last() else {
        return;
    };
    let choice = usize::from(choice ^ b'\n');
    let mut case = Case::new(Some(format), data);
    if let Some(&extract) = Extract::ALL.get((choice & 7).wrapping_sub(1)) {
        case.builder = case.builder.extract(extract);
    }
    if choice >= 128 {
        case.builder = case.builder.limit(Limit::HeldSize, (choice - 128) * 8);
    }
    check_output(&case);

    let load = |url: &str| (url == "urn:c").then(|| REMOTE.to_vec());
    let read = |size: usize| {
        let mut outcome = run_loading(&case.builder, case.document.chunks(size), load);
        // In XML, the decoder warns of the bytes that it mends even while the parser is paused.
        outcome
            .diagnostics
            .retain(|fault| format == Format::Html || fault.code() != Code::MalformedBytes);
        outcome
    };
    let whole = read(usize::MAX);
    // How much a pause has to hold depends on the chunks, by its nature.
    let overflows = whole
        .error
        .as_ref()
        .is_some_and(|e| e.needed_context().is_some());
    let sum: usize = data.iter().map(|&byte| usize::from(byte)).sum();
    for size in [1, 2 + sum % 61].into_iter().filter(|_| !overflows) {
        let verdict = whole.same_as(&read(size));
        case.check(verdict.map_err(|why| format!("whole, then in chunks of {size}: {why}")));
    }

    if format == Format::Html {
        let builder = Parser::builder(format).extract(Extract::Rdfa);
        let error = run(&builder.base_iri(BASE).unwrap(), [case.document]).error;
        // UTF-32 is the one encoding that is refused.
        let error = error.filter(|error| error.code() != Code::UnknownEncoding);
        case.check(error.map_or(Ok(()), |error| Err(format!("refused: {error}"))));
    }
}

/// Each byte chooses a piece of a page, in which few ids make many references meet.
pub fn microdata_page(data: &[u8]) {
    const PIECES: [&str; 16] = [
        "<div itemscope>",
        "<div itemscope itemtype=u:v#/T itemref='# 0'>",
        "<div itemscope itemprop=p itemref=#>",
        "<div itemscope itemprop=p id=# itemref='1 2'>",
        "<div itemscope itemprop-reverse=r itemid=i# id=#>",
        "<div id=#>",
        "<b itemprop='p u:q'>",
        "<time itemprop=t id=# lang=e#>",
        "<link itemprop=% href='a #'>",
        "<data itemprop=n value=#>",
        "<base href=/#/>",
        "</div>",
        "</div>",
        "</b>",
        "</time>",
        "200#",
    ];
    let piece = |&byte: &u8| PIECES[usize::from(byte & 15)].replace('#', &(byte >> 5).to_string());
    let page: String = data.iter().take(400).map(piece).collect();
    let choice = data.first().copied().unwrap_or_default();
    let held = if choice & 32 == 0 { 1 << 20 } else { 4000 };
    let builder = Parser::builder(Format::Html).base_iri(BASE).unwrap();
    let builder = builder.extract(Extract::All).lenient(choice & 16 == 0);
    let builder = builder.limit(Limit::HeldSize, held);
    let whole = run(&builder, [page.as_bytes()]);
    let code = whole.error.as_ref().map(|error| error.code());
    let is_allowed = matches!(code, None | Some(Code::ItemrefCycle | Code::LimitExceeded));
    assert!(is_allowed, "{code:?}: {page}");
    let cut = run_pausing(&builder, page.as_bytes().chunks(7), &[0, 300], None);
    assert_eq!(whole.same_as(&cut), Ok(()), "{page}");
}
