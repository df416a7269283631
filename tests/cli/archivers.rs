//! Archives as the real tools make them give what the folder that they were made of gives.

use crate::support::{Folder, statements};

/// Each makes the file `a` from the folder `d`.
const COMMANDS: &[&str] = &[
    "tar cf a --format=gnu d",
    "tar cf a --format=oldgnu --label=label d",
    "tar cf a --format=posix --label=label --xattrs d",
    "tar cf a --format=ustar --blocking-factor=1 d",
    "tar cf a --listed-incremental=state d",
    "tar cf a --format=posix --listed-incremental=state d",
    "tar cf a --sparse d",
    "tar cf a --format=posix --sparse --sparse-version=0.0 d",
    "tar cf a --format=posix --sparse --sparse-version=0.1 d",
    "tar cf a --format=posix --sparse --sparse-version=1.0 d",
    "tar cf a --format=v7 d/0.nt d/é* && tar cf b d/long* && tar Af a b",
    "tar c d/0.nt d/é* > a && tar c d/long* >> a",
    "tar c d | pixz > a",
    "tar c d | pigz --independent > a",
    "tar c d | pbzip2 -b1 > a",
    "tar c d | lbzip2 -1 > a",
    "tar c d | xz -T2 --block-size=100k > a",
    "tar c d | zstd -q --long=28 > a",
    "tar c d | pzstd -q > a",
    "bsdtar cf a d",
    "bsdtar cf a --format=pax d",
    "bsdtar cf a --format=gnutar d",
    "bsdtar czf - d | cat > a",
    "bsdtar cf - --format=zip d | cat > a",
    "bsdtar cf a --format=zip --options=zip64 d",
    "pax -w -x ustar -f a d",
    "find d | cpio --quiet -o -H ustar > a",
    "zip -qr a.zip d && mv a.zip a",
    "zip -qr - d | cat > a",
    "zip -qr -fz a.zip d && mv a.zip a",
    "zip -qr -fd -0 a.zip d && mv a.zip a",
    "zip -qr -Z bzip2 a.zip d && mv a.zip a",
    "zip -qr -s 100m a.zip d && mv a.zip a",
    "7z a a.zip d && mv a.zip a",
    "7z a -mm=Deflate64 a.zip d && mv a.zip a",
    "7z a -mm=xz a.zip d && mv a.zip a",
    "7z a a.tar d && mv a.tar a",
    "python3 -m tarfile -c a d",
    "python3 -m zipfile -c a d",
    "git init -q && git add d && git archive -o a $(git write-tree)",
    "git init -q && git add d && git archive --format=zip -o a $(git write-tree)",
];

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

#[test]
#[ignore = "needs bsdtar, pax, cpio, zip, 7z, pixz, pigz, pbzip2, lbzip2, xz, zstd, python3 and git"]
fn every_tool_s_archive_gives_what_its_folder_does() {
    let long = format!("d/long{0}/{0}.nt", "g".repeat(80));
    let holes = "for n in $(seq 30); do \
                   echo x | dd of=d/é.img bs=16k seek=$n conv=notrunc status=none; \
                 done";
    for command in COMMANDS {
        let folder = Folder::new()
            .with("d/0.nt", statements(3000))
            .with("d/é a.ttl", "<urn:s> <urn:p> 1, 2 .")
            .with(&long, statements(3));
        let made = folder.shell(&format!("{holes}; {command}"));
        assert_eq!(made.status, 0, "{command}: {}", made.stderr);
        let (expected, found) = (folder.run("convert d"), folder.run("convert a"));
        assert_eq!(
            (found.status, &found.stderr),
            (0, &expected.stderr),
            "{command}"
        );
        assert!(
            sorted(&found.stdout) == sorted(&expected.stdout),
            "{command}"
        );
    }
}

#[test]
#[ignore = "needs GNU tar"]
fn a_later_volume_is_refused_and_its_hint_leads_to_every_statement() {
    for format in ["gnu", "posix"] {
        let folder = Folder::new().with("a.nt", statements(600));
        let volumes = "--multi-volume -f 1.tar -f 2.tar";
        let made = format!("tar c --format={format} -L 20 {volumes} a.nt && rm a.nt");
        folder.shell(&made).clean();
        folder.run("count 1.tar").expect(1, "error[truncated]");
        folder.run("count 2.tar").expect(1, "tar --multi-volume");
        folder.shell(&format!("tar x {volumes}")).clean();
        assert_eq!(folder.run("count a.nt").clean(), "600\n");
    }
}
