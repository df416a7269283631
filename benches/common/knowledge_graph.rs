//! A dump in the manner of a public knowledge graph: N-Triples with about 12 statements and 1.25 kB for
//! each item, with no repeats, and with links that favour a few items.

use std::io::{self, BufWriter, Write};

use tempfile::NamedTempFile;

pub const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
pub const PROPERTY: &str = "http://graph.example.org/p/";
pub const CLASS: &str = "http://graph.example.org/class/";

pub const ITEM: &str = "http://graph.example.org/item/I";
const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// An item's number gives its kind.
const KINDS: [&str; 10] = [
    "Town", "Firm", "Author", "Author", "Book", "Book", "Book", "Fair", "Fair", "Topic",
];

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut z = self.0;
        z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (z ^ z >> 31) % bound.max(1)
    }

    fn mostly_low(&mut self, bound: u64) -> u64 {
        let bound = self.below(bound) + 1;
        self.below(bound)
    }

    fn words(&mut self, count: usize) -> String {
        let word = |_| {
            let mut letters = Random(self.below(5000));
            let length = 4 + letters.below(5);
            (0..length)
                .map(|_| char::from(b'a' + letters.below(26) as u8))
                .collect::<String>()
        };
        (0..count).map(word).collect::<Vec<_>>().join(" ")
    }
}

/// In a later `edition`, one item in a thousand has another number of pages.
pub fn knowledge_graph(size: usize, edition: u64) -> io::Result<NamedTempFile> {
    let file = NamedTempFile::with_suffix(".nt")?;
    let mut out = BufWriter::new(file.as_file());
    let (items, mut random) = (size as u64 / 1250, Random(0));
    let topics = items / 25;
    for topic in 1..topics {
        writeln!(
            out,
            "<{CLASS}T{topic}> <{RDFS}subClassOf> <{CLASS}T{}> .",
            topic / 3
        )?;
    }
    for item in 0..items {
        let kind = KINDS[item as usize % 10];
        let mut say = |predicate: &str, object: String| {
            writeln!(out, "<{ITEM}{item}> {predicate} {object} .")
        };
        let own = |name: &str| format!("<{PROPERTY}{name}>");
        say(TYPE, format!("<{CLASS}{kind}>"))?;
        say(TYPE, format!("<{CLASS}T{}>", random.below(topics)))?;
        let name = random.words(2);
        say(&format!("<{RDFS}label>"), format!("\"{name}\"@en"))?;
        say(&format!("<{RDFS}label>"), format!("\"{name}s\"@fr"))?;
        say(
            &format!("<{RDFS}comment>"),
            format!("\"{}\"@en", random.words(9)),
        )?;
        say(&own("code"), format!("\"N{item}\""))?;
        let (year, month, day) = (
            1900 + random.below(120),
            1 + random.below(12),
            1 + random.below(28),
        );
        say(
            &own("since"),
            format!("\"{year}-{month:02}-{day:02}\"^^<{XSD}date>"),
        )?;
        let pages = random.below(1_000_000) + if item % 1000 == 0 { edition } else { 0 };
        say(&own("pages"), format!("\"{pages}\"^^<{XSD}integer>"))?;
        say(&own("see"), format!("<{ITEM}{}>", random.below(items)))?;
        let rare = own(&format!("register{}", random.mostly_low(200)));
        say(&rare, format!("\"N{}\"", random.below(items)))?;
        let links: &[(&str, u64)] = match kind {
            "Author" => &[("home", 0), ("publisher", 1)],
            "Book" => &[("by", 2), ("by", 3), ("quotes", 4)],
            _ => &[],
        };
        for (name, kind) in links {
            say(
                &own(name),
                format!("<{ITEM}{}>", random.mostly_low(items / 10) * 10 + kind),
            )?;
        }
        if kind == "Fair" {
            say(&own("hall"), format!("_:hall{item}"))?;
            writeln!(
                out,
                "_:hall{item} <{PROPERTY}area> \"{}.5\"^^<{XSD}decimal> .",
                random.below(90_000)
            )?;
        }
    }
    out.flush()?;
    drop(out);
    Ok(file)
}
