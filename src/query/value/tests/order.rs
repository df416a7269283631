use super::super::{Accumulator, SetFunction, SortKey};
use super::{Fault, Value, evaluate, expected, shown, term};

#[test]
fn the_order_is_total() {
    let huge = format!("1{}", "0".repeat(20_000));
    // Ranks are parted by bars, and equal values by commas.
    let ranks = format!(
        r#"_:a | <urn:a> | -INF^double | -{huge}.1 | -{huge} | -10.0000000000000000002 | -10.0000000000000000001 | -10 | -9.5 | 0, -0e0, 0.0, -0.00000000000000000
        | 0.1, 0.1e0 | 0.1000000000000000000001 | 0.1^float | 1 3 / | 9, 9^byte, 4 5 + | 1e1
        | 9007199254740992e0, 9007199254740992 | 9007199254740993, 9007199254740992 1 + | 1e300
        | {huge} | {huge}.1 | INF^double | NaN^double, 0e0 0 / | 2021-01-01^date
        | 2020-01-01T12:00:00+09:00^dateTime, 2020-01-01T03:00:00^dateTime
        | 2020-01-01T01:00:00-09:00^dateTime | -0001^gYear | 2000^gYear | -P1D^duration
        | PT9H^dayTimeDuration | P30D^duration | P1M^yearMonthDuration | P31D^duration
        | '1 | "5"@en | "5"@fr | '5 | 5x^integer | false, 0^boolean | true
        | _:a <urn:p> 1 TRIPLE | <urn:a> <urn:p> 9 TRIPLE | <urn:a> <urn:p> 10 TRIPLE"#
    );
    let mut keys = vec![(0, "unbound", SortKey::new(None))];
    for (rank, equals) in ranks.split('|').enumerate() {
        for (text, constant) in equals.split(',').flat_map(|it| [(it, false), (it, true)]) {
            let value = evaluate(text, constant).unwrap();
            keys.push((
                rank + 1,
                text,
                SortKey::new(Some(value.borrowed())).into_owned(),
            ));
        }
    }
    for (i, a, x) in &keys {
        for (j, b, y) in &keys {
            assert_eq!(x.cmp(y), i.cmp(j), "{a:.50} and {b:.50}");
            let [x, y] = [x, y].map(|key| {
                let mut bytes = Vec::new();
                key.write(&mut bytes);
                bytes
            });
            assert_eq!(x.cmp(&y), i.cmp(j), "the bytes of {a:.50} and {b:.50}");
            assert!(i == j || !x.starts_with(&y));
        }
    }
}

#[test]
fn set_functions_give_the_same_for_either_direction() {
    use SetFunction::{Avg, Count, GroupConcat, Max, Min, Sample, Sum};
    for (function, words, result) in [
        (Count, "1 ? 'a", "2"),
        (Sum, "", "0"),
        (Sum, "9223372036854775807 1 0.5", "9223372036854775808.5"),
        (Sum, "1 'a", "error"),
        (Sum, "1 ?", "error"),
        (Avg, "", "0"),
        (Avg, "1 2^int", "1.5"),
        (Avg, "1 2e0", "1.5^double"),
        (Min, "", "error"),
        (Min, "1.0 01 1 2", "01"),
        (Max, "1.0 01 1 0", "1.0"),
        (
            Max,
            "5972000000000000000000000^decimal 7",
            "5972000000000000000000000^decimal",
        ),
        (Max, "1 ?", "error"),
        (Sample, "? 1 ?", "1"),
        (GroupConcat("|".into()), "", "'"),
        (
            GroupConcat("|".into()),
            "' 1.50 <urn:a> 1.50 '",
            "'|1.50|urn:a|1.50|",
        ),
        (GroupConcat("|".into()), r#""a"@en "a"@en"#, "'a|a"),
        (GroupConcat("|".into()), "_:a", "error"),
    ] {
        let mut words: Vec<_> = words.split_whitespace().collect();
        for _ in 0..2 {
            let mut accumulator = Accumulator::new(&function);
            for &word in &words {
                let value = (word != "?").then(|| term(word).into());
                accumulator.add(&function, value.ok_or(Fault::Unbound));
            }
            assert_eq!(
                shown(accumulator.finish()),
                expected(result),
                "{function:?} {words:?}"
            );
            words.reverse();
        }
    }
}

#[test]
fn what_is_kept_for_each_row_is_small() {
    fn shared<T: Send + Sync>() -> usize {
        size_of::<T>()
    }
    let sizes = [
        shared::<Value<'_>>(),
        shared::<SortKey<'_>>(),
        shared::<Accumulator>(),
    ];
    assert!(sizes.iter().all(|size| *size <= 56), "{sizes:?}");
}
