//! What the command says of blank nodes that are too much alike.

use crate::support::Folder;

/// A rook's moves on a board of 16 squares.
fn board() -> String {
    let pairs = (0..16).flat_map(|a| (0..16).map(move |b| (a, b)));
    let moves = pairs.filter(|(a, b)| (a / 4 == b / 4) != (a % 4 == b % 4));
    moves
        .map(|(a, b)| format!("_:n{a} <urn:p> _:n{b} .\n"))
        .collect()
}

#[test]
fn pretty_output_warns_until_the_work_is_raised() {
    let folder = Folder::new()
        .with("in.nt", board())
        .with("all.rq", "CONSTRUCT WHERE { ?s ?p ?o }");
    for command in ["convert --pretty in.nt", "query --pretty all.rq in.nt"] {
        let ran = folder
            .run(&format!("{command} --max-canonical-work 1"))
            .expect(0, "warning[unstable-output]: the text is not stable")
            .expect(0, "(raise --max-canonical-work)");
        let stable = folder.run(&format!("{command} --max-canonical-work 1M"));
        assert_eq!(ran.stdout.matches("_:").count(), 16 + 96);
        assert_eq!(stable.clean().matches("_:").count(), 16 + 96);
    }
}
