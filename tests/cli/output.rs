//! `-o`.

use crate::support::{Folder, OPEN, document, nodes, statements};

fn folder() -> Folder {
    Folder::new()
        .with("good", document(&nodes(2)))
        .with("bad", format!("{OPEN}{}", nodes(9000)))
}

#[test]
fn success_creates_or_replaces_the_file() {
    let folder = folder();
    for name in ["new", "bad", "good"] {
        assert_eq!(folder.run(&format!("convert good -o {name}")).clean(), "");
        assert_eq!(folder.read(name), statements(2));
    }
    assert_eq!(folder.names(), ["bad", "good", "new"]);
}

#[test]
fn failure_leaves_everything_as_it_was() {
    let folder = folder().with("old", "precious");
    for name in ["old", "new"] {
        let note = format!("nothing was written to {name}");
        folder
            .run(&format!("convert good bad -o {name}"))
            .expect(1, &note);
        folder
            .run(&format!("convert good missing -o {name}"))
            .expect(2, &note);
    }
    folder
        .run("convert good -o no/such")
        .expect(2, "no/such: error[io]: ");
    folder.run("convert good -o .").expect(2, ".: error[io]: ");
    assert_eq!(folder.read("old"), "precious");
    assert_eq!(folder.names(), ["bad", "good", "old"]);
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File, Permissions};
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;
    use std::thread;
    use std::time::{Duration, Instant};

    use rustix::process::{Pid, Signal, kill_process};

    use super::*;
    use crate::support::{PATIENCE, wait};

    #[test]
    fn permissions_are_the_old_ones_or_the_usual_ones() {
        let folder = folder().with("old", "");
        let mode = |name| {
            fs::metadata(folder.path(name))
                .unwrap()
                .permissions()
                .mode()
                & 0o777
        };
        fs::set_permissions(folder.path("old"), Permissions::from_mode(0o640)).unwrap();
        folder.run("convert good -o old").clean();
        folder.run("convert good -o new").clean();
        assert_eq!((mode("old"), mode("new")), (0o640, mode("good")));
    }

    #[test]
    fn links_are_followed() {
        let folder = folder().with("sub/old", "");
        for name in ["old", "new"] {
            let link = format!("sub/{name}-link");
            symlink(name, folder.path(&link)).unwrap();
            folder.run(&format!("convert good -o {link}")).clean();
            assert!(folder.path(&link).is_symlink());
            assert_eq!(folder.read(&format!("sub/{name}")), statements(2));
        }
        symlink("loop", folder.path("loop")).unwrap();
        folder
            .run("convert good -o loop")
            .expect(2, "loop: error[io]: ");
    }

    #[test]
    fn a_fifo_is_written_directly() {
        let folder = folder();
        let path = folder.path("fifo");
        assert!(
            Command::new("mkfifo")
                .arg(&path)
                .status()
                .unwrap()
                .success()
        );
        let reader = thread::spawn(move || fs::read_to_string(path).unwrap());
        folder.run("convert good -o fifo").clean();
        assert!(
            fs::metadata(folder.path("fifo"))
                .unwrap()
                .file_type()
                .is_fifo()
        );
        assert_eq!(reader.join().unwrap(), statements(2));
    }

    #[test]
    fn an_inherited_descriptor_is_written_directly() {
        let folder = folder().with("log", "first\n");
        let log = File::options()
            .append(true)
            .open(folder.path("log"))
            .unwrap();
        wait(
            folder
                .command("convert good -o /dev/fd/1")
                .stdout(log)
                .spawn()
                .unwrap(),
        )
        .clean();
        assert_eq!(folder.read("log"), format!("first\n{}", statements(2)));
    }

    /// Starts on a pipe, with the signals as `env` sets them, and waits for the temporary file.
    #[cfg(target_os = "linux")]
    fn start_writing(folder: &Folder, signals: &str) -> std::process::Child {
        let child = Command::new("env")
            .args([signals, env!("CARGO_BIN_EXE_rdfpush"), "convert", "-o"])
            .arg(folder.path("out"))
            .stdin(std::process::Stdio::piped())
            .spawn()
            .unwrap();
        let start = Instant::now();
        while folder.names().is_empty() {
            assert!(start.elapsed() < PATIENCE, "no temporary file appeared");
            thread::sleep(Duration::from_millis(5));
        }
        child
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_signal_leaves_no_file() {
        for signal in [Signal::HUP, Signal::INT, Signal::TERM] {
            let folder = Folder::new();
            let mut child = start_writing(&folder, "--default-signal");
            let _open = child.stdin.take();
            kill_process(Pid::from_child(&child), signal).unwrap();
            assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
            assert_eq!(folder.names(), [""; 0]);
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn an_ignored_signal_stays_ignored() {
        let folder = Folder::new();
        let mut child = start_writing(&folder, "--ignore-signal=HUP,INT");
        for signal in [Signal::HUP, Signal::INT] {
            kill_process(Pid::from_child(&child), signal).unwrap();
        }
        let text = statements(5000);
        std::io::Write::write_all(&mut child.stdin.take().unwrap(), text.as_bytes()).unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(folder.read("out"), text);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn an_access_control_list_is_kept_and_none_is_gained() {
        use rustix::fs::{XattrFlags, getxattr, setxattr};
        use rustix::io::Errno;

        const ACCESS: &str = "system.posix_acl_access";
        let folder = folder().with("listed", "").with("sub/plain", "");
        let user = rustix::process::getuid().as_raw();
        // Linux's layout: a version, then a tag, permissions and an id for the owner, one further
        // user, the group, the mask and the others.
        let mut list = 2u32.to_le_bytes().to_vec();
        for (tag, permissions) in [(1u16, 6u16), (2, 6), (4, 0), (16, 6), (32, 0)] {
            let id = if tag == 2 { user } else { u32::MAX };
            list.extend([tag.to_le_bytes(), permissions.to_le_bytes()].concat());
            list.extend(id.to_le_bytes());
        }
        let set = |name, key| setxattr(folder.path(name), key, &list, XattrFlags::empty());
        match set("listed", ACCESS) {
            // This file system has no such lists.
            Err(Errno::NOTSUP) => return,
            outcome => outcome.unwrap(),
        }
        set("sub", "system.posix_acl_default").unwrap();
        for (name, expected) in [("listed", Ok(&list[..])), ("sub/plain", Err(Errno::NODATA))] {
            folder.run(&format!("convert good -o {name}")).clean();
            let mut found = [0; 256];
            let length = getxattr(folder.path(name), ACCESS, &mut found[..]);
            assert_eq!(length.map(|length| &found[..length]), expected);
            assert_eq!(folder.read(name), statements(2));
        }
    }
}

#[test]
fn a_name_that_no_file_can_have_is_refused_before_the_work() {
    let folder = folder();
    for name in ["new/", "new/."] {
        let ran = folder.run(&format!("convert bad -o {name}"));
        assert_eq!(ran.expect(2, "error[io]").stderr.lines().count(), 1);
    }
    assert_eq!(folder.names(), ["bad", "good"]);
}

#[test]
fn a_name_for_a_format_that_cannot_be_written_needs_a_format_to_be_chosen() {
    let folder = folder().with("q.rq", "SELECT * { ?s ?p ?o }");
    let names = [
        "x.parquet",
        "x.hdt",
        "x.HDT.gz",
        "x.jelly",
        "x.trix",
        "x.tzst",
        "x.tbz",
        "x.nt.Z",
        "x.rar",
    ];
    for name in names {
        for call in ["convert good", "query q.rq good"] {
            let ran = folder.run(&format!("{call} -o {name}"));
            ran.expect(2, "error[wrong-format]").expect(2, "--to");
        }
    }
    folder.run("convert good -o x.csv").expect(2, "a table");
    assert_eq!(folder.names(), ["bad", "good", "q.rq"]);
    folder.run("convert good -o x.hdt --to ntriples").clean();
    assert_eq!(folder.read("x.hdt"), statements(2));
    folder.run("query q.rq good -o x.hdt --results csv").clean();
    assert!(folder.read("x.hdt").starts_with("s,p,o"));
}
