//! Annotated grammars, and input for them.

use std::sync::LazyLock;

use rdfpush::{Code, Grammar, Limit};

use crate::case::Case;
use crate::unparsing::{round_trip, whole_round_trip};
use crate::{check_chunks, check_output};

pub static GRAMMARS: LazyLock<[Grammar; 12]> = LazyLock::new(|| {
    [
        include_str!("../../examples/grammars/hosts.ebnf"),
        include_str!("../../examples/grammars/group.ebnf"),
        include_str!("../../examples/grammars/csv.ebnf"),
        include_str!("../../examples/grammars/access-log.ebnf"),
        include_str!("../../examples/grammars/sitemap.ebnf"),
        include_str!("../grammars/tokens.ebnf"),
        include_str!("../grammars/trees.ebnf"),
        include_str!("../grammars/separated.ebnf"),
        include_str!("../grammars/outline.ebnf"),
        include_str!("../../tests/releases/94b0907/grammars/csv.ebnf"),
        include_str!("../../examples/grammars/atom.ebnf"),
        include_str!("../../examples/grammars/icalendar.ebnf"),
    ]
    .map(|text| Grammar::parse(text).unwrap())
});

/// Checks every property of arbitrary bytes. The low half of the last byte chooses the grammar. The
/// high half sets a limit on what is held, unless it is that of a digit.
pub fn any_grammar_input(data: &[u8]) {
    let Some((choice, data)) = data.split_last() else {
        return;
    };
    let choice = usize::from(choice ^ b'0');
    let mut case = Case::new(None, data);
    case.builder = case
        .builder
        .grammar(&GRAMMARS[choice % 16 % GRAMMARS.len()]);
    if choice >= 16 {
        case.builder = case.builder.limit(Limit::HeldSize, choice / 16 * 100);
    }
    check_output(&case);
    check_chunks(&case, data);
}

/// What is read can be written, and is then read again. The last byte chooses the grammar, as above,
/// and the order of the statements.
pub fn any_grammar_round_trip(data: &[u8]) {
    /// These grammars write all that they read.
    const WHOLE: [usize; 4] = [0, 1, 9, 10];
    let Some((choice, input)) = data.split_last() else {
        return;
    };
    let (index, seed) = (
        usize::from(choice ^ b'0') % 16 % GRAMMARS.len(),
        u64::from(*choice),
    );
    let verdict = if WHOLE.contains(&index) {
        whole_round_trip(&GRAMMARS[index], input, seed).map(drop)
    } else {
        round_trip(&GRAMMARS[index], input, seed).map(drop)
    };
    verdict.unwrap();
}

/// Any text loads or is refused at a place in it. If it loads, it reads what follows each NUL,
/// and writes nothing else.
pub fn any_grammar(data: &[u8]) {
    let mut pieces = data.split(|&byte| byte == 0);
    let text = String::from_utf8_lossy(pieces.next().unwrap_or_default());
    let grammar = match Grammar::parse(&text) {
        Ok(grammar) => grammar,
        Err(error) => {
            let codes = [
                Code::InvalidGrammar,
                Code::GrammarConflict,
                Code::LimitExceeded,
            ];
            assert!(codes.contains(&error.code()), "{error}");
            assert!(error.position().byte() <= text.len() as u64, "{error}");
            return;
        }
    };
    for input in pieces.take(3).chain([&b""[..]]) {
        // A grammar may rightly ask for quadratic output, or for terms that keep doubling.
        let input = &input[..input.len().min(200)];
        for skips in [false, true] {
            let mut case = Case::new(None, b"");
            case.document = input;
            case.builder = case
                .builder
                .grammar(&grammar)
                .skip_errors(skips)
                .limit(Limit::TokenSize, 1000)
                .limit(Limit::HeldSize, 100_000);
            check_output(&case);
            check_chunks(&case, input);
        }
        round_trip(&grammar, &input[..input.len().min(40)], 0).unwrap();
    }
}
