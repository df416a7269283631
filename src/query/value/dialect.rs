//! Rewrites an XPath regular expression in the syntax of the regex crates. What XPath does not
//! have is passed on, so `\b` and `(?i)` work, and the crates find most faults.

use std::iter;
use std::ops::Range;

use crate::common::xsd::lexical::split_digits;

const NAME_START: &str = r"\x3A_A-Za-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\xB7\x{300}-\x{36F}\x{203F}\x{2040}";

#[derive(Default)]
pub(super) struct Translation {
    pub text: String,
    /// Where `text` has them.
    back_references: Vec<Range<usize>>,
    /// The capturing groups so far.
    groups: usize,
    /// The groups that are open, with their numbers if they capture.
    open: Vec<Option<usize>>,
    /// The classes that are open, and whether each has had its subtraction.
    classes: Vec<bool>,
}

pub(super) fn translate(pattern: &str, skip_spaces: bool) -> Result<Translation, &'static str> {
    let stripped = skip_spaces.then(|| without_spaces(pattern));
    let mut rest = stripped.as_deref().unwrap_or(pattern);
    let mut out = Translation::default();
    while let Some(c) = take(&mut rest) {
        match c {
            '\\' => out.escape(&mut rest)?,
            '[' => out.open_class(&mut rest),
            _ if out.classes.is_empty() => out.outside_class(c, rest),
            _ => out.inside_class(c, &mut rest),
        }
    }
    if out.classes.is_empty() {
        Ok(out)
    } else {
        Err("unclosed character class")
    }
}

fn take(text: &mut &str) -> Option<char> {
    let c = text.chars().next()?;
    *text = &text[c.len_utf8()..];
    Some(c)
}

/// The flag `x`, which leaves the spaces in a class.
fn without_spaces(pattern: &str) -> String {
    let (mut depth, mut escaped) = (0usize, false);
    let keep = |c: &char| {
        match c {
            ' ' | '\t' | '\n' | '\r' if depth == 0 => return false,
            '[' if !escaped => depth += 1,
            ']' if !escaped => depth = depth.saturating_sub(1),
            _ => {}
        }
        escaped = !escaped && *c == '\\';
        true
    };
    pattern.chars().filter(keep).collect()
}

impl Translation {
    /// The text with an empty group for each back-reference, if it has any.
    pub fn regular_part(&self) -> Option<String> {
        let (mut regular, mut done) = (String::new(), 0);
        for range in &self.back_references {
            regular.extend([&self.text[done..range.start], "(?:)"]);
            done = range.end;
        }
        (done > 0).then(|| regular + &self.text[done..])
    }

    fn outside_class(&mut self, c: char, rest: &str) {
        match c {
            // In this mode, a dot matches neither a line feed nor a carriage return.
            '.' => return self.text.push_str("(?R:.)"),
            '(' => {
                let captures =
                    !rest.starts_with('?') || rest.starts_with("?P<") || rest.starts_with("?<");
                self.groups += usize::from(captures);
                self.open.push(captures.then_some(self.groups));
            }
            ')' => drop(self.open.pop()),
            _ => {}
        }
        self.text.push(c);
    }

    /// Each class gets two brackets, since XPath negates before it subtracts: `[[^a]--[[b]]]`.
    fn open_class(&mut self, rest: &mut &str) {
        if !self.classes.is_empty()
            && let Some(name) = rest.strip_prefix(':')
            && let after = name.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '^')
            && let Some(after) = after.strip_prefix(":]")
        {
            self.text.extend(["[", &rest[..rest.len() - after.len()]]);
            *rest = after;
            return;
        }
        self.classes.push(false);
        self.text.push_str("[[");
        for (first, written) in [('^', "^"), (']', r"\]")] {
            if let Some(after) = rest.strip_prefix(first) {
                self.text.push_str(written);
                *rest = after;
            }
        }
    }

    fn inside_class(&mut self, c: char, rest: &mut &str) {
        match (c, rest.as_bytes()) {
            (']', _) => {
                let subtracted = self.classes.pop() == Some(true);
                self.text.push_str(if subtracted { "]" } else { "]]" });
            }
            // The crates' own set operators, where XPath would allow no bracket or class.
            ('&', [b'&', b'[', ..] | [b'&', b'\\', b'p' | b'P', ..])
            | ('~', [b'~', b'[', ..])
            | ('-', [b'-', b'[', ..]) => {
                self.text.extend([c, c]);
                take(rest);
            }
            ('-', [b'[', ..]) => {
                if let Some(subtracted @ false) = self.classes.last_mut() {
                    *subtracted = true;
                    self.text.push(']');
                }
                self.text.push_str("--");
            }
            // A class cannot end a range.
            ('-', [b'\\', next, ..])
                if b"sSwWiIcCdDpP".contains(next) && !self.text.ends_with('-') =>
            {
                self.text.push_str(r"\-");
            }
            ('&' | '~', _) => self.text.extend(['\\', c]),
            (':', _) => self.text.push_str(r"\x3A"),
            _ => self.text.push(c),
        }
    }

    fn escape(&mut self, rest: &mut &str) -> Result<(), &'static str> {
        if self.classes.is_empty() && rest.starts_with(|c| matches!(c, '1'..='9')) {
            return self.back_reference(rest);
        }
        let c = take(rest).ok_or("a backslash ends it")?;
        let members = match c {
            's' | 'S' => r"\x20\t\n\r".to_owned(),
            'w' | 'W' => r"\p{L}\p{M}\p{N}\p{S}".to_owned(),
            'i' | 'I' => NAME_START.to_owned(),
            'c' | 'C' => [NAME_START, NAME_REST].concat(),
            'p' | 'P' if rest.starts_with('{') => {
                let (name, after) = rest[1..].split_once('}').ok_or("unclosed \\p{")?;
                *rest = after;
                let block = name.strip_prefix("Is").and_then(block);
                block.unwrap_or_else(|| format!(r"\p{{{name}}}"))
            }
            _ => {
                self.text.extend(['\\', c]);
                return Ok(());
            }
        };
        let start = if c.is_ascii_uppercase() { "[^" } else { "[" };
        if self.classes.is_empty() {
            // The flag `i` does not reach these, so `\p{Lu}` stays upper case.
            self.text.extend(["(?-i:", start, &members, "])"])
        } else {
            self.text.extend([start, &members, "]"])
        }
        Ok(())
    }

    /// Takes as many digits as name a group.
    fn back_reference(&mut self, rest: &mut &str) -> Result<(), &'static str> {
        let mut number = 0;
        for digit in split_digits(rest).0.bytes() {
            let longer = number * 10 + usize::from(digit - b'0');
            if longer > self.groups {
                break;
            }
            number = longer;
            take(rest);
        }
        if number == 0 || self.open.contains(&Some(number)) {
            return Err("a back-reference comes before the end of its group");
        }
        let start = self.text.len();
        // A group that took no part counts as empty.
        self.text.push_str(&format!(r"(?:(?({number})\{number}|))"));
        self.back_references.push(start..self.text.len());
        Ok(())
    }
}

/// The range of the Unicode block with this name, as XSD writes it: with no spaces.
fn block(name: &str) -> Option<String> {
    // XSD keeps three names that Unicode has changed.
    let name = match name {
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        "PrivateUse" => "PrivateUseArea",
        _ => name,
    };
    let find = |code| char::from_u32(code).and_then(unicode_blocks::find_unicode_block);
    // A block starts at a multiple of 16.
    let next = |code: &u32| Some(find(*code).map_or(code + 16, |block| block.end() + 1));
    iter::successors(Some(0), next)
        .take_while(|code| *code <= char::MAX.into())
        .filter_map(find)
        .find(|block| block.name().chars().filter(|c| *c != ' ').eq(name.chars()))
        .map(|block| format!(r"\x{{{:X}}}-\x{{{:X}}}", block.start(), block.end()))
}
