//! Harvesting, sorting, comparing and the canonical form, as whole processes on every core:
//! `cargo bench --bench sets -- [--job=harvest] [--megabytes=500] [--memory=64M] [--rounds=3] [--python=python3] [FILE...]`.
//!
//! With files, only the canonical form is measured. The Python needs the packages in `benches/python/requirements.txt`.

mod common;

use std::process::Command;
use std::{env, fs};

use tempfile::{NamedTempFile, TempDir};

use crate::common::knowledge_graph::knowledge_graph;
use crate::common::process::quiet;
use crate::common::shell::{OURS, compare, size};
use crate::common::{BASE, Result, in_earnest, option, race};

fn sort_and_diff() -> Result {
    let memory = option("memory").unwrap_or("64M".into());
    let editions = [
        knowledge_graph(size(500)?, 0)?,
        knowledge_graph(size(500)?, 1)?,
    ];
    let [old, new] = editions.each_ref().map(|file| file.path().display());
    let folder = TempDir::new()?;
    let out = folder.path().display();
    let sort = format!("LC_ALL=C sort -u -S {memory}");
    let contenders = [
        ("sort -u", format!("{sort} {old} >{out}/theirs")),
        (
            "rdfpush",
            format!("exec \"$0\" convert --sort --memory {memory} {old} >{out}/ours"),
        ),
    ];
    compare("Sorting", &contenders)?;
    let is_same = quiet(&["cmp", "theirs", "ours"])
        .current_dir(&folder)
        .status()?
        .success();
    assert!(is_same, "the two have sorted differently");
    let comm = format!(
        "{sort} {old} >{out}/old; {sort} {new} >{out}/new; LC_ALL=C comm -3 {out}/old {out}/new >{out}/theirs"
    );
    let diff = format!("\"$0\" diff --memory {memory} {old} {new} >{out}/ours; test $? = 1");
    compare(
        "Comparing",
        &[("sort -u twice, and comm", comm), ("rdfpush", diff)],
    )?;
    let lines =
        |name| fs::read_to_string(folder.path().join(name)).map(|text| text.lines().count());
    assert_eq!(lines("ours")?, lines("theirs")?);
    Ok(())
}

/// Records of about 20 KB, three of which are bad. The plain run has to do without those.
fn harvest() -> Result {
    let folder = TempDir::new()?;
    let (records, bad) = (folder.path().join("records"), folder.path().join("bad"));
    fs::create_dir(&records)?;
    fs::create_dir(&bad)?;
    let dump = knowledge_graph(size(30)?, 0)?;
    let text = fs::read_to_string(&dump)?;
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    for (number, record) in lines.chunks(lines.len().div_ceil(1500).max(1)).enumerate() {
        fs::write(records.join(format!("{number}.ttl")), record.concat())?;
    }
    for (name, text) in [
        ("a.rdf", ""),
        ("b.ttl", "<urn:cut> <ur"),
        ("c.rdf", "<!DOCTYPE html>"),
    ] {
        fs::write(bad.join(name), text)?;
    }
    let out = folder.path().display();
    let plain = format!("exec \"$0\" convert {out}/records -o {out}/all.nq");
    let options = "--graph-per-document --skip-bad-documents --split-size 10M";
    let parts = format!(
        "exec \"$0\" convert {out}/records {out}/bad {options} -o {out}/part-{{n}}.nq 2>/dev/null"
    );
    compare(
        "A harvest",
        &[
            ("plain convert", plain),
            ("in parts, with a graph each", parts),
        ],
    )?;
    Ok(())
}

/// The peer times itself, so that starting Python does not count against it.
fn canonical(files: &[String]) -> Result {
    let python = option("python").unwrap_or("python3".into());
    let (ours, theirs) = (NamedTempFile::new()?, NamedTempFile::new()?);
    println!("\nThe canonical form, in seconds: pyoxigraph, rdfpush, and their ratio");
    let mut ratios = Vec::new();
    for file in files {
        let peer = Command::new(&python)
            .args(["benches/python/canonical.py", BASE, file])
            .arg(theirs.path())
            .output()?;
        assert!(
            peer.status.success(),
            "{}",
            String::from_utf8_lossy(&peer.stderr)
        );
        let peer: f64 = str::from_utf8(&peer.stdout)?.trim().parse()?;
        let time = race(3, 1, |_| {
            let mut command = quiet(&[OURS, "convert", "--canonical", "--base", BASE, file]);
            let status = fs::File::create(&ours).and_then(|out| command.stdout(out).status());
            assert!(status.is_ok_and(|status| status.success()), "{file}");
        })[0];
        assert!(
            fs::read(&ours)? == fs::read(&theirs)?,
            "the forms of {file} differ"
        );
        println!("  {file}: {peer:.3}, {time:.3}, {:.1}", peer / time);
        ratios.push((peer / time).ln());
    }
    println!(
        "  geometric mean: {:.1}",
        (ratios.iter().sum::<f64>() / ratios.len() as f64).exp()
    );
    Ok(())
}

fn main() -> Result {
    let mut files: Vec<_> = env::args()
        .skip(1)
        .filter(|argument| in_earnest() && !argument.starts_with("--"))
        .collect();
    let generated = knowledge_graph(size(500)? / 100, 0)?;
    if files.is_empty() {
        harvest()?;
        if option("job").is_some_and(|job| job == "harvest") {
            return Ok(());
        }
        sort_and_diff()?;
        files.push(generated.path().display().to_string());
    }
    canonical(&files)
}
