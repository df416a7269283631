//! Diagnostics for programs. Each is one line, whatever the data has in it.

use clap::ValueEnum;
use rdfpush::{Error, Severity};
use serde_json::json;

use crate::snippet::printable;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    #[default]
    Text,
    Json,
    Github,
}

fn level(fault: &Error) -> &'static str {
    match fault.severity() {
        Severity::Warning => "warning",
        _ => "error",
    }
}

pub fn json(fault: &Error, file: &str, snippet: Option<&str>) -> String {
    let position = fault.has_position().then(|| fault.position());
    let object = json!({
        "file": file,
        "line": position.map(|it| it.line()),
        "column": position.map(|it| it.column()),
        "byte": position.map(|it| it.byte()),
        "severity": level(fault),
        "code": fault.code().name(),
        "message": fault.message(),
        "hint": fault.hint(),
        "snippet": snippet,
    });
    // Some readers of lines end one at these too.
    let text = object.to_string();
    text.replace('\u{85}', "\\u0085")
        .replace('\u{2028}', "\\u2028")
        .replace('\u{2029}', "\\u2029")
}

pub fn github(fault: &Error, file: &str) -> String {
    let escape = |text: &str| {
        printable(
            &text
                .replace('%', "%25")
                .replace('\r', "%0D")
                .replace('\n', "%0A"),
        )
    };
    let file = escape(file.strip_prefix("./").unwrap_or(file))
        .replace(':', "%3A")
        .replace(',', "%2C");
    let mut line = format!("::{} file={file}", level(fault));
    if fault.has_position() {
        let position = fault.position();
        line += &format!(",line={},col={}", position.line(), position.column());
    }
    line += &format!(",title={}::{}", fault.code(), escape(fault.message()));
    if let Some(hint) = fault.hint() {
        line += &format!(" ({})", escape(hint));
    }
    line
}
