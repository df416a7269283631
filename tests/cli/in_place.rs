//! `convert FILE -o FILE`.

use crate::support::Folder;

const RELATIVE: &str = "@prefix : <#> .\n\n\
                        <> <urn:topic> :me .\n\n\
                        :me <urn:sees> <../crew/card#me> .\n\n\
                        <photo.png> <urn:in> <./> .\n";

#[test]
fn relative_iris_stay_relative_in_each_syntax_that_has_them() {
    for name in ["a/b.ttl", "a/b.trig", "a/b.rdf", "a/b.jsonld"] {
        for style in ["", "--pretty"] {
            let folder = Folder::new().with("a/in.ttl", RELATIVE);
            let base = "--base http://example.org/x/y/z";
            let sorted = |name| {
                let text = folder.run(&format!("convert {base} {name}")).clean();
                let mut lines: Vec<_> = text.lines().map(String::from).collect();
                lines.sort();
                lines
            };
            let expected = sorted("a/in.ttl");
            let own = format!("--base file://{}", folder.path(name).display());
            folder
                .run(&format!("convert a/in.ttl {own} -o {name}"))
                .clean();
            let ran = folder.run(&format!("convert {name} {style} -o {name}"));
            assert_eq!(sorted(name), expected, "{name} {style}");
            // Only Turtle and TriG have relative prefixes.
            assert_eq!(
                ran.stderr.contains("warning[relative-iri]"),
                folder.read(name).contains("file:")
            );
            assert!(!name.contains(".t") || ran.stderr.is_empty(), "{ran:?}");
        }
    }
}

#[test]
fn a_tidy_file_is_left_as_it_is_whatever_its_name() {
    let tidy = "@prefix : <#> .\n\n:me <urn:sees> <../crew/card#me> .\n";
    for name in ["a/b.ttl", "a/b.owl", "a/b.n3", "a/card"] {
        let folder = Folder::new().with(name, tidy);
        folder
            .run(&format!("convert {name} --pretty -o ./{name}"))
            .clean();
        assert_eq!(folder.read(name), tidy, "{name}");
    }
}

#[test]
fn a_name_for_several_syntaxes_keeps_the_one_that_it_has_unless_another_is_asked_for() {
    let folder = Folder::new().with("a.owl", "<urn:s> a <urn:C> .\n");
    folder.run("convert a.owl -o a.owl").clean();
    assert_eq!(folder.read("a.owl"), "<urn:s> a <urn:C> .\n");
    for call in [
        "convert a.owl --to rdfxml -o a.owl",
        "convert a.owl -o a.owl",
    ] {
        folder.run(call).clean();
        assert!(folder.read("a.owl").starts_with("<?xml"));
    }
}

#[test]
fn paths_that_cannot_stay_relative_draw_a_warning_whose_hint_avoids_them() {
    let folder = || Folder::new().with("a.ttl", RELATIVE);
    let call = "convert a.ttl --to ntriples -o a.ttl";
    folder()
        .run(call)
        .expect(0, "warning[relative-iri]")
        .expect(0, "--base");
    let folder = folder();
    folder
        .run(&format!("{call} --base http://example.org/a/b"))
        .clean();
    assert!(
        folder
            .read("a.ttl")
            .contains("<http://example.org/crew/card#me>")
    );
}
