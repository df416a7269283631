use hashbrown::HashMap;
use oxrdf::{GraphNameRef, NamedNode, QuadRef};

use super::Search;
use crate::Resources;
use crate::query::Query;
use crate::query::cell::Cell;
use crate::query::expression::Evaluation;
use crate::query::store::Store;

/// The answers over a chain of `:next`, and whether they were cut short.
fn search(text: &str, links: usize, budget: usize) -> (Vec<String>, bool) {
    let node = |name: &dyn ToString| NamedNode::new(format!("urn:{}", name.to_string())).unwrap();
    let (mut store, graph) = (Store::default(), GraphNameRef::DefaultGraph);
    for n in 0..links {
        store.insert(QuadRef::new(
            &node(&n),
            &node(&"next"),
            &node(&(n + 1)),
            graph,
        ));
    }
    store.close([].into_iter());
    let query = Query::parse(&format!("PREFIX : <urn:> {text}"))
        .unwrap()
        .parsed;
    let evaluation = Evaluation::new(&query, &HashMap::new()).unwrap();
    let search = Search::new(&store, &evaluation, query.width(), budget);
    let mut answers = Vec::new();
    let emit = &mut |row: &[Cell<'_>], columns: &[usize]| {
        let terms = columns.iter().map(|&c| row[c].term(&store.dictionary));
        answers.push(format!("{:?}", Vec::from_iter(terms)));
        Ok(())
    };
    search
        .answer(&query.select, &Resources::unbounded(), emit)
        .unwrap();
    (answers, search.is_over_budget())
}

#[test]
fn a_search_that_is_cut_short_has_given_only_right_answers() {
    for text in [
        "SELECT * { ?a :next ?b OPTIONAL { SELECT ?b ?c { ?b :next ?c } } }",
        "SELECT * { ?a :next ?b MINUS { ?b :next+ :20 } }",
        "SELECT * { ?a :next ?b FILTER NOT EXISTS { ?c :next ?d FILTER (?b = ?c) } }",
        "SELECT ?a (EXISTS { ?a ^:next+ :0 } AS ?e) { ?a :next ?b }",
        "SELECT * { :0 :next*/(:next+|:next) ?b }",
        "SELECT * { ?a :next ?b LATERAL { ?c :next* ?a BIND (STR(?c) AS ?d) } }",
        "SELECT (COUNT(*) AS ?n) { { ?a :next+ ?b } UNION { ?a :next ?b } }",
        "SELECT * { SELECT ?a (COUNT(*) AS ?n) { ?a :next ?b } GROUP BY ?a }",
        "SELECT * { SELECT DISTINCT ?a { ?a :next ?b } }",
        "SELECT * { SELECT * { ?a :next ?b } ORDER BY DESC(?b) }",
    ] {
        let (all, is_over) = search(text, 30, 1 << 20);
        assert!(!is_over && !all.is_empty(), "{text}");
        assert!(search(text, 30, 16).1, "{text}");
        for budget in (0..40).map(|n| 8 * n * n) {
            let (some, is_over) = search(text, 30, budget);
            assert!(all.starts_with(&some), "{text} in {budget} bytes");
            assert!(is_over || some == all, "{text} in {budget} bytes");
        }
    }
}

#[test]
fn a_search_ends_when_its_budget_is_passed() {
    let product = "?a :next ?b . ?c :next ?d . ?e :next ?f . ?g :next ?h";
    for text in [
        format!("SELECT * {{ {{ SELECT * {{ {product} }} }} }}"),
        format!("SELECT * {{ SELECT * {{ {product} }} ORDER BY ?h }}"),
    ] {
        assert_eq!(search(&text, 1000, 100_000), (Vec::new(), true), "{text}");
    }
}

#[test]
fn what_is_dropped_no_longer_counts() {
    let text = "SELECT * { ?a :next ?b LATERAL { ?b :next? ?c } }";
    let (answers, is_over) = search(text, 1000, 2000);
    assert_eq!((answers.len(), is_over), (1999, false));
}
