//! `rdfpush fmt`. The style itself is tested with the library.

use crate::support::{Folder, pipe};

const UNTIDY: &str = "<s> <p> 1;<q> 2. # kept\n";
const TIDY: &str = "<s> <p> 1 ;\n    <q> 2 . # kept\n";

#[test]
fn a_folder_has_its_turtle_and_trig_rewritten_and_nothing_else() {
    let (changed, left) = (["a.ttl", "in/b.TRIG"], ["c.nt", "d.txt", ".git/e.ttl"]);
    let mut folder = Folder::new();
    for name in changed.iter().chain(&left) {
        folder = folder.with(name, UNTIDY);
    }
    assert_eq!(folder.run("fmt .").clean(), "");
    assert_eq!(changed.map(|name| folder.read(name)), [TIDY; 2]);
    assert_eq!(left.map(|name| folder.read(name)), [UNTIDY; 3]);
    folder
        .run("fmt c.nt d.txt")
        .expect(2, "c.nt: error[wrong-format]");
    assert_eq!([folder.read("c.nt"), folder.read("d.txt")], [UNTIDY, TIDY]);
}

#[test]
fn check_names_the_files_that_would_change() {
    let folder = Folder::new()
        .with("a.ttl", UNTIDY)
        .with("b.ttl", TIDY)
        .with("c.ttl", format!("{TIDY}\n"))
        .with("d.ttl", TIDY.trim_end());
    let ran = folder.run("fmt --check a.ttl b.ttl c.ttl d.ttl");
    assert_eq!((ran.status, &*ran.stdout), (1, "a.ttl\nc.ttl\nd.ttl\n"));
    assert_eq!(folder.read("a.ttl"), UNTIDY);
    assert_eq!(folder.run("fmt --check b.ttl").clean(), "");
}

#[test]
fn a_faulty_file_is_reported_and_left_alone() {
    let faulty = UNTIDY.repeat(5000) + "<s> <p> oops .\n";
    let folder = Folder::new().with("a.ttl", &faulty).with("b.ttl", UNTIDY);
    let ran = folder
        .run("fmt a.ttl b.ttl")
        .expect(1, "a.ttl:5001:9: error[");
    assert!(!ran.stderr.contains("skip"), "{}", ran.stderr);
    assert_eq!(
        [folder.read("a.ttl"), folder.read("b.ttl")],
        [&faulty, TIDY]
    );
    assert_eq!(folder.names(), ["a.ttl", "b.ttl"]);
    assert_eq!(pipe("fmt", faulty).expect(1, "<stdin>:5001:9").stdout, "");
    folder.run("fmt none.ttl").expect(2, "none.ttl: error[io]");
}

#[test]
fn standard_input_is_filtered() {
    assert_eq!(pipe("fmt", UNTIDY).clean(), TIDY);
    assert_eq!(pipe("fmt -", "<g>{}").clean(), "<g> {}\n");
    assert_eq!(pipe("fmt --check", TIDY).clean(), "");
    assert_eq!(
        pipe("fmt --check", UNTIDY).expect(1, "").stdout,
        "<stdin>\n"
    );
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay_and_a_tidy_file_is_not_touched() {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let folder = Folder::new().with("a.ttl", UNTIDY).with("in/b.ttl", TIDY);
    let metadata = |name| fs::symlink_metadata(folder.path(name)).unwrap();
    fs::set_permissions(folder.path("a.ttl"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("../a.ttl", folder.path("in/link.ttl")).unwrap();
    let inode = metadata("in/b.ttl").ino();
    folder.run("fmt in").clean();
    assert_eq!(folder.read("a.ttl"), UNTIDY);
    assert_eq!(metadata("in/b.ttl").ino(), inode);
    folder.run("fmt in/link.ttl").clean();
    assert_eq!(folder.read("a.ttl"), TIDY);
    assert!(metadata("in/link.ttl").is_symlink());
    assert_eq!(metadata("a.ttl").mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn many_files_need_few_descriptors() {
    let mut folder = Folder::new();
    for number in 0..40 {
        folder = folder.with(&format!("{number}.ttl"), UNTIDY);
    }
    folder.shell("ulimit -n 30; rdfpush fmt .").clean();
    folder.run("fmt --check .").clean();
}
