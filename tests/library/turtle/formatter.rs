use proptest::collection::vec;
use proptest::prelude::*;
use rdfpush::Format::{TriG, Turtle};

use crate::formatting::{formatted, only_layout_changes};
use crate::generator::Choices;
use crate::generator::turtle::{damage, generate_commented};
use crate::properties::{choices, config, holds};

#[track_caller]
fn assert_formats(document: &str, expected: &str) {
    assert_eq!(formatted(TriG, document.as_bytes(), 7).unwrap(), expected);
    only_layout_changes(TriG, document.as_bytes(), 1).unwrap();
}

#[test]
fn each_predicate_object_and_item_has_a_line() {
    assert_formats(
        "prefix : <#> @base <x/>. :s a :C,:D;:p[:q(1 () []);:r 'x' @EN],[:q '1' ^^ :t]. [:p 1;]:q +1.0;. GRAPH :g{:a :b :c. :d :e :f}{}",
        "\
prefix : <#>
@base <x/> .

:s a :C,
        :D ;
    :p [
        :q (
            1
            ()
            []
        ) ;
        :r 'x'@EN
    ], [
        :q '1'^^:t
    ] .

[
    :p 1 ;
] :q +1.0 ;
    .

GRAPH :g {
    :a :b :c .

    :d :e :f
}

{}
",
    );
}

#[test]
fn triples_in_brackets_stay_on_their_line() {
    assert_formats(
        "VERSION '1.2' <<<a><b>[]~<r>>> <p> <<(<a><b>1)>>~<q>{|<c>2|}.",
        "VERSION '1.2'\n\n<< <a> <b> [] ~ <r> >> <p> <<( <a> <b> 1 )>> ~ <q> {|\n        <c> 2\n    |} .\n",
    );
}

#[test]
fn comments_stay_with_their_statements() {
    assert_formats(
        "\n\n # head\n\n\n<a> # subject\n<p> 1;# one\n\n\n# two\n<q> 2 # last\n, 3\n# gone\n. # end\n# about b\n<b> <p> 1 .\n# still b\n\n<c> <p> 1 .\n#",
        "\
# head

<a> # subject
    <p> 1 ; # one

    # two
    <q> 2 # last
        , 3
    # gone
    . # end

# about b
<b> <p> 1 .
# still b

<c> <p> 1 .
#
",
    );
}

#[test]
fn the_first_line_chooses_the_line_ends_but_not_those_of_strings() {
    assert_formats(
        "\u{FEFF}# a\r\n<s> <p> '''x\ny''',\n2.",
        "# a\r\n<s> <p> '''x\ny''',\r\n        2 .\r\n",
    );
    assert_formats(
        "# a\n<s> <p> '''\r\n'''.\r\n",
        "# a\n<s> <p> '''\r\n''' .\n",
    );
    assert_formats(" \n", "");
}

#[test]
fn comments_of_any_length_are_kept() {
    for length in [65_533, 65_534, 65_535, 200_000] {
        let document = format!("<a> <p> 1 .\n#{}\n<b> <p> 2 .", "x".repeat(length));
        only_layout_changes(Turtle, document.as_bytes(), 100).unwrap();
    }
}

#[test]
fn deep_nesting_does_not_square_the_size() {
    let document = format!("<s> <p> {}{} .", "(".repeat(5000), ")".repeat(5000));
    let text = formatted(Turtle, document.as_bytes(), 4096).unwrap();
    assert!(text.len() < 150 * document.len());
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn comments_may_stand_between_any_two_tokens(
        choices in choices(),
        edits in vec(any::<u8>(), 16),
        chunk_size in 1..40usize,
    ) {
        for format in [Turtle, TriG] {
            let mut document = generate_commented(format, &mut Choices::new(&choices)).into_bytes();
            prop_assert!(formatted(format, &document, chunk_size).is_ok());
            holds(only_layout_changes(format, &document, chunk_size), &document)?;
            damage(&mut document, &mut Choices::new(&edits));
            holds(only_layout_changes(format, &document, chunk_size), &document)?;
        }
    }
}
