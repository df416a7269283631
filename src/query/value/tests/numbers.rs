use super::check;

#[test]
fn arithmetic_is_exact() {
    check(
        "
        0 1.5 / => 0^decimal
        4 2 / => 2^decimal
        1 3 / => 0.3333333333333333333333333333
        -2 3 / => -0.6666666666666666666666666667
        1 3 / 0.5 * => 0.16666666666666666666666666665
        1000 2 3 / / => 1500^decimal
        1 3000 / => 0.0003333333333333333333333333333
        100000000000000000000 3 / => 33333333333333333333.333333333333333333
        1 1125899906842624 / => 0.00000000000000088817841970012523233890533447265625
        1 0.00000000001 / => 100000000000^decimal
        48.8566140123 2.3522219456 * => 114.92159966744052833088
        0.1 0.2 + => 0.3
        1.50 1.50 - => 0^decimal
        9223372036854775807 1 + => 9223372036854775808
        -9223372036854775808 neg => 9223372036854775808
        -9223372036854775808 -1 / => 9223372036854775808^decimal
        9223372036854775808 9223372036854775808 - ebv => false
        5972000000000000000000000^decimal 0.0000000000000000000001 * => 597.2
        1 0 / => error
        1 0.0 / => error
        1 '1 + => error
        007 pos => 7
        ",
    );
}

#[test]
fn types_are_promoted() {
    check(
        "
        127^byte 1^byte + => 128
        1 1.0 + => 2^decimal
        1.5 1^float + => 2.5^float
        1^float 1e0 + => 2^double
        1 0e0 / => INF^double
        0 0^float / => NaN^float
        0.1 0.1^float = => true
        0.1e0 0.1^float = => false
        9007199254740993 9007199254740992 > => true
        0.0000000000000000000001 0 > => true
        NaN^double NaN^double = => false
        NaN^double NaN^double != => true
        NaN^double NaN^double <= => false
        NaN^double 1 < => false
        ",
    );
}

#[test]
fn lexical_forms_are_strict_and_kept() {
    check(
        "
        5^int DATATYPE => <http://www.w3.org/2001/XMLSchema#int>
        1.50 STR => '1.50
        007 STR => '007
        007 7 sameTerm => false
        3 4 + 7 sameTerm => true
        inf^double isNumeric => false
        infinity^double isNumeric => false
        nan^double isNumeric => false
        -NaN^double isNumeric => false
        +INF^double isNumeric => true
        1.e1^float isNumeric => true
        1e^double isNumeric => false
        1e1^decimal isNumeric => false
        .^decimal isNumeric => false
        .5^decimal isNumeric => true
        1.^integer isNumeric => false
        1_0^integer isNumeric => false
        ␣1^integer isNumeric => false
        128^byte isNumeric => false
        -128^byte isNumeric => true
        -0^unsignedByte isNumeric => true
        -1^unsignedByte isNumeric => false
        18446744073709551615^unsignedLong isNumeric => true
        18446744073709551616^unsignedLong isNumeric => false
        0^positiveInteger isNumeric => false
        -10000000000000000000000000000000000000000^negativeInteger isNumeric => true
        ",
    );
}

#[test]
fn halves_round_upwards() {
    check(
        "
        2.5 ROUND => 3^decimal
        -2.5 ROUND => -2^decimal
        -2.51 ROUND => -3^decimal
        -2.5e0 ROUND => -2^double
        -0.2e0 ROUND => -0^double
        0.49999999999999994e0 ROUND => 0^double
        INF^float ROUND => INF^float
        -0.0000000000000000000001 FLOOR => -1^decimal
        10000000000000000000000.1 CEIL => 10000000000000000000001^decimal
        -1.5 CEIL => -1^decimal
        -5^int ABS => 5
        ",
    );
}

#[test]
fn casts_follow_xpath() {
    check(
        "
        '␣12␊ :integer => 12
        '1.5 :integer => error
        -1.9 :integer => -1
        1e23 :integer => 99999999999999991611392
        NaN^double :integer => error
        0.1e0 :decimal => 0.1
        0.1^float :decimal => 0.1
        '1E0 :decimal => error
        true :double => 1^double
        1^boolean :boolean => true
        NaN^double :boolean => false
        'TRUE :boolean => error
        255.9 :unsignedByte => 255^unsignedByte
        256 :unsignedByte => error
        '+007 :int => 7^int
        false :positiveInteger => error
        <urn:a> :integer => error
        1.50 :string => '1.5
        0^boolean :string => 'false
        1e6 :string => '1.0E6
        -1.25e-7 :string => '-1.25E-7
        0.000001e0 :string => '0.000001
        -0e0 :string => '-0
        _:a :string => error
        ",
    );
}

#[test]
fn a_number_has_at_most_ten_thousand_digits() {
    let (nines, zeros) = ("9".repeat(10_000), "0".repeat(1_000_000));
    let tiny = format!("0.{}1", &zeros[..9_999]);
    check(&format!(
        "
        {nines} 1 - {nines} < => true
        {nines} 1 + => limit
        {nines} {nines} * => limit
        {tiny} 0.1 * => limit
        1{zeros} 1 > => limit
        1{zeros} isNumeric => true
        {zeros}1.{zeros} 1 = => true
        "
    ));
}
