use super::{Environment, Function, Value, check, shown, term};

#[test]
fn equality_is_that_of_an_open_world() {
    check(
        r#"
        'a "a"@en = => false
        "a"@en "a"@EN = => true
        '1 1 = => false
        a^other a^other = => true
        a^other b^other != => error
        a^other 'a = => error
        x^integer 1 = => error
        x^integer "x"@en = => false
        x^integer <urn:x> = => false
        <urn:a> <urn:b> < => error
        false true < => true
        'a 'b < => true
        <urn:a> <urn:b> 1 TRIPLE <urn:a> <urn:b> 1.0 TRIPLE = => true
        <urn:a> <urn:b> 1 TRIPLE <urn:a> <urn:b> 1.0 TRIPLE sameTerm => false
        ' ebv => false
        "a"@en ebv => error
        z^boolean ebv => error
        "#,
    );
}

#[test]
fn strings_keep_their_tags() {
    check(
        r#"
        "añb"@es 2 SUBSTR => "ñb"@es
        '12345 0 3 SUBSTR/3 => '12
        '12345 1.5 2.6 SUBSTR/3 => '234
        '12345 5 -3 SUBSTR/3 => '
        '12345 -42 INF^double SUBSTR/3 => '12345
        '12345 -INF^double INF^double SUBSTR/3 => '
        '𝄞é STRLEN => 2
        "ß"@de--ltr UCASE => "SS"@de--ltr
        "abc"@en 'b STRBEFORE => "a"@en
        "abc"@en 'z STRAFTER => '
        "abc"@en ' STRAFTER => "abc"@en
        'abc "b"@en CONTAINS => error
        'abc 'ab STRSTARTS => true
        'abc 'ab STRENDS => false
        CONCAT => '
        "a"@en "b"@en CONCAT/2 => "ab"@en
        "a"@en "b"@en--ltr "c"@en CONCAT/3 => 'abc
        'é␣~/ ENCODE_FOR_URI => '%C3%A9%20~%2F
        'de-CH 'DE LANGMATCHES => true
        'deu 'de LANGMATCHES => false
        ' '* LANGMATCHES => false
        'abc MD5 => '900150983cd24fb0d6963f7d28e17f72
        'abc SHA1 => 'a9993e364706816aba3e25717850c26c9cd0d89d
        "abc"@en SHA256 => error
        "#,
    );
}

#[test]
fn terms_are_made_and_taken_apart() {
    check(
        r#"
        '../c IRI => <http://e/c>
        'urn:a␣b IRI => error
        'a 'en-GB STRLANG => "a"@en-gb
        'a ' STRLANG => error
        'a 'ar 'rtl STRLANGDIR LANGDIR => 'rtl
        'a 'ar 'RTL STRLANGDIR => error
        "a"@en hasLANGDIR => false
        <urn:a> LANG => error
        '007 1 DATATYPE STRDT => 007
        'a 'b DATATYPE STRDT 'a = => true
        'a "b"@en DATATYPE STRDT => error
        _:a <urn:b> 1.50 TRIPLE OBJECT => 1.50
        _:a <urn:b> 1 TRIPLE SUBJECT => _:a
        1 <urn:b> 1 TRIPLE => error
        STRUUID '^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$ REGEX => true
        UUID UUID = => false
        RAND 1 < => true
        "#,
    );
    let nested = |n| {
        format!(
            "{} 1 {} isTRIPLE",
            "_:a <urn:b> ".repeat(n),
            "TRIPLE ".repeat(n)
        )
    };
    check(&format!(
        "{} => true\n{} => limit",
        nested(128),
        nested(129)
    ));
}

#[test]
fn a_named_blank_node_lasts_for_one_solution() {
    let environment = Environment::new(None);
    let node = |name: &str| shown(Function::BNode.call(&[term(name).into()], &environment));
    assert_eq!(
        [node("'x"), node("'y"), node("'x")],
        ["_:q_b0", "_:q_b1", "_:q_b0"]
    );
    environment.next_solution();
    assert_eq!(node("'x"), "_:q_b2");
}

#[test]
fn patterns_follow_xpath() {
    check(
        r"
        'a_b '^\w+$ REGEX => false
        'é+1 '^\w+$ REGEX => true
        'a_b '^[\w_]+$ REGEX => true
        'a-b. '^[\w-.]+$ REGEX => true
        'a-b. '^[.-\w]+$ REGEX => true
        'x:1 '^\i\c*$ REGEX => true
        '1 '\i REGEX => false
        '␣ '^[^\S]$ REGEX => true
        'a␍c 'a.c REGEX => false
        'a␍c 'a.c 's REGEX/3 => true
        'a␊ 'a$ REGEX => false
        'a␊b '^b$ 'm REGEX/3 => true
        'a#b 'a␣#␣c 'x REGEX/3 => false
        'a␣b 'a␣[␣]b 'x REGEX/3 => true
        'A.[ 'a.[ 'iq REGEX/3 => true
        'a '\p{Lu} 'i REGEX/3 => false
        'e '[a-z-[aeiou]] REGEX => false
        'f '[a-z-[aeiou]] REGEX => true
        '1 '[^a-z-[0-9]] REGEX => false
        'e '[a-z-[a-f-[e]]] REGEX => true
        '& '[a&&b] REGEX => true
        ': '[:alpha:] REGEX => true
        'é '\p{IsLatin-1Supplement} REGEX => true
        'é '\P{IsBasicLatin} REGEX => true
        'λ '\p{IsGreek} REGEX => true
        'abab '^(ab)\1$ REGEX => true
        'abac '^(ab)\1$ REGEX => false
        'aa0 '^(a)\10$ REGEX => true
        'b '^(a)?b\1$ REGEX => true
        'fF␍ '^([\w-[aeiou]])\1.$ 'is REGEX/3 => true
        'ff␍ '^(f)\1.$ REGEX => false
        'a '(a\1) REGEX => error
        'a '( REGEX => error
        'a '[a REGEX => error
        'a 'a 'g REGEX/3 => error
        <urn:a> 'a REGEX => error
        ",
    );
}

#[test]
fn common_extensions_work() {
    check(
        r"
        'a␣b '\bb REGEX => true
        'A '(?i)a REGEX => true
        '␊ '(?s). REGEX => true
        'A '\x41 REGEX => true
        'b '^[[:alpha:]]$ REGEX => true
        '] '[]a] REGEX => true
        '€ '^[\x{20A0}-\x{20AF}]$ REGEX => true
        '1 '^[[:^alpha:]]$ REGEX => true
        'ab 'a\Bb REGEX => true
        'Ab '^(?i:a)(?-i)b$ REGEX => true
        'aa '^(?P<x>a)\1$ REGEX => true
        'a/b}] '^a\/b}]$ REGEX => true
        'ab '(?<x>a) '${x}1${1} REPLACE => 'a1ab
        ",
    );
}

#[test]
fn punctuation_is_no_operator_of_the_regex_crates() {
    check(
        r"
        '<b> '^\<b\>$ REGEX => true
        'a␣b '\<b\> REGEX => false
        '<<> '^(\<)\1[\>]$ REGEX => true
        '+,- '^[+--]+$ REGEX => true
        '. '[+--] REGEX => false
        '-./ '^[--/]+$ REGEX => true
        '-a '^[a-]+$ REGEX => true
        '- '^[a-z--[b]]$ REGEX => true
        'b '^[a-z--[b]]$ REGEX => false
        '&1a '^[a&&\p{N}]+$ REGEX => true
        '~a '^[a~~a]+$ REGEX => true
        '^ '[a^] REGEX => true
        'A '^\D$ 'i REGEX/3 => true
        'aaa '^a{2,}?$ REGEX => true
        'ж '\p{IsCyrillic} REGEX => true
        ",
    );
}

#[test]
fn other_syntax_of_the_regex_crates_is_refused() {
    let patterns = r"
        \Aa a\z \b{start}a \b{end} \a \f \v \0 \u0061 \U00000061 \x6 \x{+61} \x{D800} [\b]
        \pL \p{Cyrillic} \p{IsAlphabetic} \p{sc=Greek} \p{lu} \p{Lul} \p{^L}
        [a-z&&[^b]] [a~~[b]] [a[b]] [[:vowel:]] [a-z--b] [\w--\d] [a-z-[b]c] [a- [a--
        a** a++ a?+ a*?? a{1}{2} a{,2} a{1,␣2} a{1 (?x)a (?U)a* (?-u)a (?R)a (?=a) (?<!b>)a
        (a)\1++ (a)\1(?>a) (a)\1\h (?<n>a)\k<n>";
    for pattern in patterns.split_whitespace() {
        check(&format!("'a '{pattern} REGEX => error"));
    }
}

#[test]
fn replacements_follow_xpath() {
    check(
        r#"
        '2020-01 '(\d+)-(\d+) '$2_$1 REPLACE => '01_2020
        "abc"@en 'b '\$\\ REPLACE => "a$\\c"@en
        'abc '(b) '$10$2$0 REPLACE => 'ab0bc
        'aab '(a)\1 '[$1] REPLACE => '[a]b
        'a.b '. '$1 'q REPLACE/4 => 'a$1b
        'abc 'b '$ REPLACE => error
        'abc 'b '\n REPLACE => error
        'abc 'x* 'y REPLACE => error
        "#,
    );
}

#[test]
fn patterns_are_bounded() {
    let (letters, deep) = ("a".repeat(40), "(".repeat(5_000) + &")".repeat(5_000));
    let long = "a".repeat(20_000);
    check(&format!(
        r"
        '{letters} '^\w{{1,500}}$ REGEX => true
        '{letters} '^(a*)*b REGEX => false
        '{letters}! '^(a|aa|\w)*\1$ REGEX => limit
        'a '((a{{1000}}){{1000}}){{1000}} REGEX => limit
        'a '{deep} REGEX => limit
        '{long} 'a '{long} REPLACE => limit
        "
    ));
}

#[test]
fn a_faulty_constant_is_named() {
    for (keyword, words, index, cause) in [
        ("REGEX", "? '(a", 1, "unclosed group"),
        ("REGEX", "? ? 'z", 2, "flags"),
        ("REPLACE", "? 'a* 'b", 1, "empty string"),
        ("REPLACE", "? ? '$x", 2, "needs a digit"),
        ("REPLACE", "? 'a 'b 'z", 3, "flags"),
    ] {
        let constant = |word| (word != "?").then(|| Value::constant(term(word)));
        let constants: Vec<_> = words.split(' ').map(constant).collect();
        let mut function = Function::by_keyword(keyword).unwrap();
        let bad = function.prepare(&constants).unwrap_err();
        let (at, message) = (bad.index, bad.message);
        assert!(
            at == index && message.contains(cause),
            "{words}: {at} {message}"
        );
    }
}
