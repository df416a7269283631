//! Runs LALRPOP on `grammar/`, then opens each generated state machine to `src/engine/lalr.rs`.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

const GRAMMARS: &[&str] = &["rdfxml", "nquads", "plain_lines", "trig"];

/// What `open_tables!` in `src/engine/lalr.rs` takes for granted about the generated module.
const LANDMARKS: &[&str] = &[
    "const __ACTION: &[",
    "const __EOF_ACTION: &[",
    "Variant0(Token),",
    " if true => Some(0),",
    "struct __StateMachine<'c, 'a, 'o>",
    "cx: &'c mut Actions<'a, 'o>,",
    ANCHOR,
];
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
             Adapt build.rs and `open_tables!` in src/engine/lalr.rs.",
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
    let rules = rules(&code).ok_or_else(|| changed("super::__action"))?;
    let terminals: String = code
        .lines()
        .filter_map(|line| line.trim().split_once(" if true => Some("))
        // The index comes with the closing bracket and the comma.
        .map(|(token, index)| format!("({token}, {index}"))
        .collect();
    let opened = code
        .replace(
            ANCHOR,
            &format!(
                "crate::engine::lalr::open_tables!({state}; [{terminals}]; {rules});\n{ANCHOR}"
            ),
        )
        // Each rule's call is then folded, with its nonterminal as a constant.
        .replace("fn __action", "#[inline(always)] fn __action")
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

/// Each production that the tables reduce: its number, length, nonterminal, action and arguments.
/// They are read from the generated reductions, which would keep a value for every symbol.
fn rules(code: &str) -> Option<String> {
    let (_, table) = code.split_once("const __ACTION: &[")?;
    let reduced: BTreeSet<usize> = table
        .split_once("];")?
        .0
        .split([' ', ','])
        .filter_map(|entry| entry.strip_prefix('-')?.parse::<usize>().ok())
        .map(|entry| entry - 1)
        .collect();
    let (mut rules, mut number, mut action, mut arguments) = (Vec::new(), 0, "", Vec::new());
    for line in code.split_once("fn __reduce<")?.1.lines().map(str::trim) {
        let start = line
            .strip_suffix(" => {")
            .or_else(|| line.strip_prefix("fn __reduce")?.strip_suffix('<'));
        if let Some(start) = start.and_then(|start| start.parse().ok()) {
            number = start;
            action = "";
            arguments = Vec::new();
        } else if let Some((_, variant)) = line.split_once("= __pop_Variant") {
            let is_token = variant.starts_with("0(");
            arguments.insert(0, if is_token { "TERMINAL" } else { "((), (), ())" });
        } else if let Some((_, call)) = line.split_once("super::") {
            action = call.split_once("::")?.0;
        } else if line.starts_with('(') && !action.is_empty() && reduced.contains(&number) {
            let arguments = if arguments.is_empty() {
                "&(), &()".into()
            } else {
                arguments.join(", ")
            };
            let action = std::mem::take(&mut action);
            rules.push(format!("{number} => {line} {action}({arguments})\n"));
        }
    }
    (rules.len() == reduced.len()).then(|| rules.concat())
}
