//! Runs LALRPOP on `grammar/`, then opens each generated state machine to `src/lalr.rs`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

const GRAMMARS: &[&str] = &["rdfxml", "nquads", "trig"];

/// What `open_tables!` in `src/lalr.rs` takes for granted about the generated module.
const LANDMARKS: &[&str] = &[
    "const __ACTION: &[",
    "const __EOF_ACTION: &[",
    SYMBOL,
    "struct __StateMachine<'c, 'a, 'o>",
    "cx: &'c mut Actions<'a, 'o>,",
    ANCHOR,
];
const SYMBOL: &str = "pub(crate) enum __Symbol<>";
const ANCHOR: &str = "fn __token_to_integer<";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=grammar");
    // With this set to `disabled`, LALRPOP honours #[LALR] and a conflict fails the build.
    println!("cargo::rerun-if-env-changed=LALRPOP_LANE_TABLE");
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    lalrpop::Configuration::new()
        .set_in_dir("grammar")
        .set_out_dir(&out_dir)
        .force_build(true)
        .process()?;
    for name in GRAMMARS {
        open(&out_dir.join(name).with_extension("rs"))?;
    }
    Ok(())
}

/// The state machine is private to its module, so the accessor has to go inside.
fn open(path: &Path) -> Result<(), Box<dyn Error>> {
    let code = fs::read_to_string(path)?;
    let changed = |landmark: &str| {
        format!(
            "LALRPOP's output has changed shape: {} should hold `{landmark}`. \
             Adapt build.rs and `open_tables!` in src/lalr.rs.",
            path.display()
        )
    };
    if let Some(landmark) = LANDMARKS.iter().find(|l| !code.contains(**l)) {
        return Err(changed(landmark).into());
    }
    let state = ["i8", "i16", "i32"]
        .into_iter()
        .find(|state| code.contains(&format!("type StateIndex = {state};")))
        .ok_or_else(|| changed("type StateIndex"))?;
    let opened = code
        .replace(
            ANCHOR,
            &format!("crate::lalr::open_tables!({state});\n{ANCHOR}"),
        )
        // Left to itself the compiler packs the tag into a value, and copies at odd offsets stall.
        .replace(SYMBOL, &format!("#[derive(Clone)] #[repr(u32)] {SYMBOL}"))
        // The driver has one call of each, which then needs no stack frame.
        .replace("fn __reduce<", "#[inline(always)] fn __reduce<")
        .replace("fn __action", "#[inline(always)] fn __action")
        .replace("fn reduce(", "#[inline(always)] fn reduce(")
        .replace("fn __goto(", "#[inline(always)] fn __goto(")
        .replace(
            "struct __StateMachine<",
            "pub(crate) struct __StateMachine<",
        );
    let module = code
        .lines()
        .find_map(|line| line.strip_prefix("mod ")?.strip_suffix(" {"))
        .ok_or_else(|| changed("mod __parse__"))?;
    let export = format!("pub(crate) use self::{module}::{{Stacks, tables}};\n");
    Ok(fs::write(path, opened + &export)?)
}
