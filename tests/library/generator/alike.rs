//! Datasets whose blank nodes look alike, as lines of N-Quads with single spaces.

use super::Choices;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/// Its blank nodes are among `_:n0` and those that follow, of which there are at most `max_nodes`.
pub fn dataset(choices: &mut Choices<'_>, max_nodes: usize) -> Vec<String> {
    let count = 1 + choices.below(max_nodes);
    let mut lines = Vec::new();
    for _ in 0..=choices.below(3) {
        match choices.below(6) {
            0 => lines.extend(list(choices, count)),
            1 => lines.push(statement(choices, count)),
            2 => lines.extend(tree(choices, count)),
            _ => lines.extend(regular(choices, count)),
        }
    }
    one_by_one(&lines)
}

/// Some patterns have several lines.
fn one_by_one(texts: &[String]) -> Vec<String> {
    texts
        .iter()
        .flat_map(|text| text.lines())
        .map(String::from)
        .collect()
}

/// Nodes on a circle, each linked both ways to those at certain distances. It has many symmetries.
pub fn circulant(choices: &mut Choices<'_>) -> Vec<String> {
    let count = choices.pick(&[6, 8, 9, 10, 12]);
    let mut lines = Vec::new();
    for distance in (1..=count / 2).filter(|_| choices.one_in(2)) {
        for a in 0..count {
            let b = (a + distance) % count;
            lines.extend([[a, b, 0], [b, a, 0]].map(|nodes| fill("A <urn:p> B .", nodes)));
        }
    }
    lines
}

/// The same dataset in another order, with repeats and with other labels.
pub fn disguise(choices: &mut Choices<'_>, lines: &[String]) -> Vec<String> {
    let numbers = permutation(choices, 32);
    let mut disguised = Vec::new();
    for index in permutation(choices, lines.len()) {
        let line = relabel(&lines[index], &numbers);
        if choices.one_in(5) {
            disguised.insert(0, line.clone());
        }
        disguised.push(line);
    }
    disguised
}

/// Removes and adds a few statements.
pub fn edit(choices: &mut Choices<'_>, lines: &[String], max_nodes: usize) -> Vec<String> {
    let mut edited = lines.to_vec();
    for _ in 0..=choices.below(3) {
        if choices.one_in(2) && !edited.is_empty() {
            edited.remove(choices.below(edited.len()));
        } else {
            edited.push(statement(choices, max_nodes));
        }
    }
    one_by_one(&edited)
}

fn relabel(line: &str, numbers: &[usize]) -> String {
    let word = |word: &str| match word.strip_prefix("_:n") {
        Some(number) => format!("_:n{}", numbers[number.parse::<usize>().unwrap()]),
        None => word.to_owned(),
    };
    line.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn permutation(choices: &mut Choices<'_>, count: usize) -> Vec<usize> {
    let mut numbers: Vec<_> = (0..count).collect();
    for last in 1..count {
        numbers.swap(last, choices.below(last + 1));
    }
    numbers
}

/// `A`, `B` and `C` stand for blank nodes.
fn pattern(choices: &mut Choices<'_>) -> String {
    let pattern = choices.pick(&[
        "A <urn:p> B .",
        "A <urn:p> B .",
        "A <urn:p> B .",
        "A <urn:p> B .\nB <urn:p> A .",
        "A <urn:p> B .\nB <urn:p> A .",
        "A <urn:p> B .\nB <urn:p> A .\nA <urn:p> C .\nC <urn:p> A .",
        "A <urn:q> B .",
        "A <urn:p> B C .",
        "A <urn:p> B C .",
        "A <urn:p> B <urn:g> .",
        "A <urn:p> B <urn:h> .",
        "A <urn:p> \"1\" .",
        "A <urn:p> \"2\" B .",
        "<urn:s> <urn:p> A .",
        "<urn:s> <urn:p> <urn:o> A .",
        "A <urn:p> <<( B <urn:p> C )>> .",
        "A REIFIES <<( B <urn:p> C )>> .",
        "A <urn:p> B .\nC REIFIES <<( A <urn:p> B )>> .",
        "<urn:s> <urn:p> \"1\" .\nA REIFIES <<( <urn:s> <urn:p> \"1\" )>> .",
        "<urn:s> <urn:p> <<( A <urn:p> <<( B <urn:q> \"1\" )>> )>> .",
    ]);
    pattern.replace("REIFIES", &format!("<{RDF}reifies>"))
}

fn fill(pattern: &str, [a, b, c]: [usize; 3]) -> String {
    let mut line = pattern.to_owned();
    for (name, number) in [("A", a), ("B", b), ("C", c)] {
        line = line.replace(name, &format!("_:n{number}"));
    }
    line
}

fn statement(choices: &mut Choices<'_>, count: usize) -> String {
    fill(&pattern(choices), [(); 3].map(|()| choices.below(count)))
}

/// Each node takes each place of one pattern once, so that none stands out. This makes rings.
fn regular(choices: &mut Choices<'_>, count: usize) -> Vec<String> {
    let pattern = pattern(choices);
    let [b, c] = [(); 2].map(|()| permutation(choices, count));
    (0..count)
        .map(|a| fill(&pattern, [a, b[a], c[a]]))
        .collect()
}

fn tree(choices: &mut Choices<'_>, count: usize) -> Vec<String> {
    let width = 1 + choices.below(3);
    let link = |child| fill("A <urn:p> B .", [(child - 1) / width, child, 0]);
    (1..count).map(link).collect()
}

fn list(choices: &mut Choices<'_>, count: usize) -> Vec<String> {
    let first = choices.below(count);
    let mut lines = vec![format!("<urn:s> <urn:p> _:n{first} .")];
    for cell in first..count {
        let item = choices.pick(&["<urn:o>", "<urn:o>", "\"1\"", "_:n0"]);
        let rest = match cell + 1 {
            next if next < count => format!("_:n{next}"),
            _ => format!("<{RDF}nil>"),
        };
        lines.push(format!("_:n{cell} <{RDF}first> {item} ."));
        lines.push(format!("_:n{cell} <{RDF}rest> {rest} ."));
    }
    lines
}
