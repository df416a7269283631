//! ORDER BY.

use rdfpush::oxrdf::Literal;

use super::{query, shown};

#[test]
fn order_by_is_total_over_mixed_terms() {
    let rising = "UNDEF :a :b '-INF'^^xsd:double -10 -9.5 '-1'^^xsd:float 0 0.1 9 1e1 \
        9007199254740992e0 9007199254740993 1e300 'NaN'^^xsd:double \
        '2020-01-01T12:00:00+09:00'^^xsd:dateTime '2020-01-01T05:00:00'^^xsd:dateTime \
        '2020-01-01T01:00:00-09:00'^^xsd:dateTime 'PT9H'^^xsd:dayTimeDuration \
        'P30D'^^xsd:duration 'P1M'^^xsd:yearMonthDuration 'P31D'^^xsd:duration \
        '1' '5'@en '5x'^^xsd:integer false true <<(:a:p:o)>> <<(:b?9)>> <<(:b?10)>> <<(:b?'5')>>";
    let rising: Vec<_> = rising
        .replace(":a:p:o", ":a\t:p\t:o")
        .replace('?', "\t:p\t")
        .split(' ')
        .enumerate()
        .map(|(index, term)| format!("({index} {term})"))
        .collect();
    let count = rising.len();
    let rows: String = (0..count * 4).map(|n| &*rising[n * 37 % count]).collect();
    let mut expected: Vec<_> = (0..count * 4)
        .map(|n| Literal::from((n / 4) as i64).to_string())
        .collect();
    for key in ["?x", "DESC(COALESCE(?x))"] {
        let text = format!("SELECT ?n {{ VALUES (?n ?x) {{ {rows} }} }} ORDER BY {key}");
        assert_eq!(shown(query(&text), ""), expected, "{key}");
        expected.reverse();
    }
}

#[test]
fn equal_numbers_leave_the_order_to_the_next_key() {
    let text = "SELECT ?y { VALUES (?x ?y) { (1 :e) (1e0 :d) (1.0 :f) (-0e0 :b) (0 :a) (0.0 :c) } } \
                ORDER BY ?x ?y";
    assert_eq!(
        shown(query(text), "").concat(),
        "<urn:a><urn:b><urn:c><urn:d><urn:e><urn:f>"
    );
}

#[test]
fn order_by_may_shuffle() {
    let data: String = (0..500).map(|n| format!(":s :p {n} .\n")).collect();
    let sorted = shown(query("SELECT * { ?s ?p ?o } ORDER BY ?o"), &data);
    let shuffled = shown(query("SELECT * { ?s ?p ?o } ORDER BY RAND()"), &data);
    assert_ne!(shuffled, sorted);
    assert!(shuffled.len() == 500 && sorted.iter().all(|row| shuffled.contains(row)));
}
