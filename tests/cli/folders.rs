//! What a folder holds that is no plain file, and archives of such folders.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use crate::archives::compress;
use crate::containers::{members, stored_zip, tar};
use crate::support::{Folder, statements, wait};

fn folder() -> Folder {
    Folder::new().with("d/a.nt", statements(1))
}

#[test]
fn a_link_that_leads_nowhere_is_named() {
    for (name, target, status, start) in [
        ("b.nt", "gone", 2, "error[io]"),
        ("more", "gone", 0, "warning[passed-over]"),
        ("more", "more", 0, "warning[passed-over]"),
    ] {
        let folder = folder();
        folder.shell(&format!("ln -s {target} d/{name}")).clean();
        let ran = folder
            .run("convert d")
            .expect(status, &format!("d/{name}: {start}"));
        let ran = ran.expect(
            status,
            &format!("a link to \"{target}\", which leads nowhere"),
        );
        assert!(!ran.stderr.contains("by name"));
        assert_eq!(ran.stdout, statements(1));
    }
}

#[test]
fn a_fifo_is_named_and_is_not_waited_for() {
    let folder = folder();
    folder.shell("mkfifo d/b.nt && tar cf d.tar d").clean();
    for input in ["d", "d.tar"] {
        let ran = folder.run(&format!("count {input}"));
        assert_eq!(ran.expect(0, "d/b.nt: warning[passed-over]").stdout, "1\n");
    }
}

#[test]
fn a_subfolder_that_cannot_be_examined_is_a_failure() {
    let folder = folder().with("d/e/f/b.nt", statements(1));
    let allow = |name, mode| {
        fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
    };
    // Nothing is closed to root, so another user runs a copy that it can reach.
    folder.shell("cp \"$0\" command; chmod -R a+rX .").clean();
    let mut command = Command::new(folder.path("command"));
    command.args(["count", "d"]).current_dir(folder.path(""));
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    if rustix::process::getuid().is_root() {
        command.uid(65534).gid(65534);
    }
    for (mode, message) in [(0o444, "d/e/f: error[io]"), (0o111, "d/e: error[io]")] {
        allow("d/e", mode);
        let ran = wait(command.spawn().unwrap());
        allow("d/e", 0o755);
        ran.expect(2, message);
    }
}

#[test]
fn links_in_an_archive_are_named_and_unpacking_follows_them() {
    let folder = folder().with("d/b.txt", statements(2));
    let made = "ln d/a.nt d/c.nt && ln d/b.txt d/e.nt && ln -s b.txt d/f.nt && \
                tar cf d.tar d/a.nt d/b.txt d/c.nt d/e.nt d/f.nt && rm -r d";
    folder.shell(made).clean();
    let ran = folder.run("count d.tar");
    assert_eq!(ran.stdout, "1\n");
    ran.expect(0, "d.tar!/d/c.nt: warning[passed-over]")
        .expect(0, "a hard link to \"d/a.nt\", which has been read")
        .expect(0, "a hard link to \"d/b.txt\", which was not read")
        .expect(0, "a symbolic link (unpack the archive")
        .expect(0, "passed over 1 file that is not RDF by name");
    assert_eq!(folder.shell("tar xf d.tar; rdfpush count d").stdout, "6\n");
}

#[test]
fn a_replaced_member_is_named_and_unpacking_keeps_the_last() {
    let folder = folder().with("new", statements(2));
    let made = "tar cf d.tar d && mv new d/a.nt && tar rf d.tar ./d/a.nt && rm -r d";
    folder.shell(made).clean();
    let ran = folder.run("count d.tar");
    assert_eq!(ran.stdout, "3\n");
    ran.expect(0, "d.tar!/d/a.nt: warning[duplicate-member]")
        .expect(0, "both are read (unpack the archive");
    assert_eq!(folder.shell("tar xf d.tar; rdfpush count d").clean(), "2\n");
}

#[test]
fn an_archive_in_a_folder_is_read_under_every_usual_name() {
    let members = members([("a.nt", statements(1).as_bytes())]);
    let (tar, zip) = (tar(&members), stored_zip(&members));
    for (bytes, extensions) in [
        (compress("gzip", &tar), "tgz taz TGZ tar.gz tar.gzip"),
        (compress("bzip2", &tar), "tbz tbz2 tb2 tz2 tar.bz tar.bzip2"),
        (compress("xz", &tar), "txz tpxz tar.xz tar.pxz"),
        (compress("zstd", &tar), "tzst tzstd tar.zst tar.zstd"),
        (zip, "zip zipx jar"),
    ] {
        for extension in extensions.split(' ') {
            let folder = folder().with(&format!("d/x.{extension}"), &bytes);
            assert_eq!(folder.run("count d").clean(), "2\n", "{extension}");
        }
    }
}

#[test]
fn an_archive_in_a_compression_that_cannot_be_read_is_passed_over() {
    for extension in ["taZ", "tar.Z", "tlz", "tar.lz4", "7z"] {
        let folder = folder().with(&format!("d/x.{extension}"), b"\x1F\x9D\x90");
        let ran = folder.run("count d").expect(0, "passed over 1 file");
        assert_eq!(ran.stdout, "1\n");
    }
}
