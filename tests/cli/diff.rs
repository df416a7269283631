//! `diff`.

use crate::support::{Folder, statements};

const OLD: &str = "PREFIX : <urn:> :a :p 'x', [ :q 1 ], [ :q 2 ] . :b :p 'y' .";

fn editions(new: &str) -> Folder {
    Folder::new()
        .with("old.ttl", OLD)
        .with("new.trig", format!("PREFIX : <urn:> {new}"))
}

#[test]
fn syntax_order_repeats_and_labels_make_no_difference() {
    let folder = editions(":b :p 'y', 'y' . _:z :q 2 . :a :p _:z, 'x', [ :q 1 ] .");
    folder.run("convert new.trig -o new.rdf.gz").clean();
    assert_eq!(folder.run("diff old.ttl new.trig").clean(), "");
    assert_eq!(folder.run("diff new.rdf.gz old.ttl").clean(), "");
    #[cfg(unix)]
    assert_eq!(
        folder.shell("rdfpush diff - new.trig < old.ttl").clean(),
        ""
    );
}

#[test]
fn the_changes_of_a_subject_stand_together() {
    let folder = editions(":a :p 'z', [ :q 1 ], [ :q 2 ] . :b :p 'w' .");
    let lines = "- <urn:a> <urn:p> \"x\" .\n+ <urn:a> <urn:p> \"z\" .\n+ <urn:b> <urn:p> \"w\" .\n- <urn:b> <urn:p> \"y\" .\n";
    let run = |options: &str| {
        folder
            .run(&format!("diff old.ttl new.trig {options}"))
            .expect(1, "")
            .stdout
    };
    assert_eq!(run(""), lines);
    assert_eq!(run("--quiet"), "");
    assert_eq!(run("--stat"), "-2\t+2\t<urn:p>\n-2\t+2\ttotal\n");
    assert_eq!(run("-q --added plus.ttl --removed minus.nt"), "");
    assert!(
        folder
            .read("plus.ttl")
            .ends_with("\n:a :p \"z\" .\n:b :p \"w\" .\n")
    );
    assert_eq!(
        folder.read("minus.nt"),
        "<urn:a> <urn:p> \"x\" .\n<urn:b> <urn:p> \"y\" .\n"
    );
}

#[test]
fn a_changed_group_is_removed_and_added_whole_and_equal_groups_are_counted() {
    let signs = |new| {
        let ran = editions(new).run("diff old.ttl new.trig").expect(1, "");
        let mut signs: Vec<_> = ran.stdout.lines().map(|line| &line[..1]).collect();
        signs.sort_unstable();
        signs.concat()
    };
    assert_eq!(signs(":a :p 'x', [ :q 1 ], [ :q 3 ] . :b :p 'y' ."), "++--");
    assert_eq!(
        signs(":a :p 'x', [ :q 1 ], [ :q 2 ], [ :q 2 ] . :b :p 'y' ."),
        "++"
    );
}

#[test]
fn blank_nodes_need_not_fit_in_memory() {
    let chains = |label: &str, cut: usize| -> String {
        let link = |n: usize| {
            format!(
                "_:{label}{} <urn:p> _:{label}{} .\n",
                n * 37 % 601,
                (n + 1) * 37 % 601
            )
        };
        (0..600)
            .filter(|&n| n % 100 != 99 && n != cut)
            .map(link)
            .collect()
    };
    let folder = Folder::new()
        .with("a.nt", chains("a", 99) + &statements(500))
        .with("b.nt", statements(500) + &chains("b", 199))
        .with("c.nt", chains("c", 150) + &statements(500));
    let in_memory = folder.run("diff a.nt c.nt -j1").expect(1, "").stdout;
    // One chain of 99 links has become two.
    assert_eq!(in_memory.lines().count(), 99 + 98);
    for options in ["--memory 0 -j1", "--memory 50K -j3 --chunk-size 256"] {
        folder.run(&format!("diff a.nt b.nt {options}")).clean();
        assert_eq!(
            folder.run(&format!("diff a.nt c.nt {options}")).stdout,
            in_memory
        );
    }
}

#[test]
fn any_trouble_has_status_2_and_no_result() {
    let folder = editions(":g { :a :p 1 }")
        .with("cut.ttl", &OLD[..30])
        .with("plus.ttl", "kept");
    for (arguments, message) in [
        ("old.ttl cut.ttl --added plus.ttl", "cut.ttl:1:"),
        ("cut.ttl old.ttl", "cut.ttl:1:"),
        ("old.ttl absent.ttl", "absent.ttl: error[io]"),
        ("old.ttl", "2 values required"),
        ("old.ttl old.ttl old.ttl", "error"),
        ("- -", "only one of OLD and NEW"),
        (
            "old.ttl new.trig --added ./old.ttl",
            "would replace an input",
        ),
        (
            "old.ttl new.trig --added x.nq --removed ./x.nq",
            "the same file",
        ),
        (
            "old.ttl new.trig -q --removed x.nq --added plus.ttl",
            "the extension .trig or .nq",
        ),
    ] {
        assert_eq!(
            folder
                .run(&format!("diff {arguments}"))
                .expect(2, message)
                .stdout,
            ""
        );
        assert_eq!(
            folder.names(),
            ["cut.ttl", "new.trig", "old.ttl", "plus.ttl"]
        );
        assert_eq!(folder.read("plus.ttl"), "kept");
    }
    folder
        .run("diff old.ttl new.trig --added plus.trig")
        .expect(1, "");
    assert_eq!(folder.run("count plus.trig").clean(), "1\n");
}

#[test]
fn graphs_count_unless_they_are_merged() {
    let folder = editions(":g { :a :p 'x', [ :q 1 ], [ :q 2 ] } :b :p 'y' .");
    folder.run("diff old.ttl new.trig").expect(1, "");
    folder.run("diff old.ttl new.trig --merge-graphs").clean();
}

#[test]
fn relative_iris_draw_a_hint_that_helps() {
    let folder = Folder::new()
        .with("a.ttl", "<#s> <urn:p> 1 .")
        .with("b.ttl", "<#s> <urn:p> 1 .");
    folder
        .run("diff a.ttl b.ttl")
        .expect(1, "give both the same with --base IRI");
    folder.run("diff a.ttl b.ttl --base urn:doc").clean();
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_files() {
    let folder = Folder::new()
        .with("none.nt", "")
        .with("all.nt", statements(5000));
    let ran = folder.shell("(rdfpush diff none.nt all.nt --added plus.nt; echo $? >&2) | true");
    assert_eq!(ran.stderr, "1\n");
    assert_eq!(folder.run("count plus.nt").clean(), "5000\n");
}
