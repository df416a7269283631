//! Rewrites an XPath regular expression in the syntax of the regex crates. Each piece is read here
//! and written anew, so that none takes a meaning that only the crates give it. What is taken
//! beyond XPath is listed in docs/query-values.md.

use std::iter;
use std::ops::Range;

use crate::common::xsd::lexical::split_digits;

const NAME_START: &str = r"\x3A_A-Za-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\xB7\x{300}-\x{36F}\x{203F}\x{2040}";

/// The letter of each general category, and those of its subcategories.
const CATEGORIES: &[(char, &str)] = &[
    ('L', "ultmo"),
    ('M', "nce"),
    ('N', "dlo"),
    ('P', "cdseifo"),
    ('Z', "slp"),
    ('S', "mcko"),
    ('C', "cfon"),
];

const POSIX_CLASSES: &[&str] = &[
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct",
    "space", "upper", "word", "xdigit",
];

const UNCLOSED_CLASS: &str = "unclosed character class";

type Result<T = ()> = std::result::Result<T, &'static str>;

#[derive(Default)]
pub(super) struct Translation {
    pub text: String,
    /// Where `text` has them.
    back_references: Vec<Range<usize>>,
    /// The capturing groups so far.
    groups: usize,
    /// The groups that are open, with their numbers if they capture.
    open: Vec<Option<usize>>,
}

/// A character, or the characters that an escape stands for.
enum Item {
    Single(char),
    /// In the crates' syntax, with brackets.
    Class(String),
}

pub(super) fn translate(pattern: &str, skip_spaces: bool) -> Result<Translation> {
    let stripped = skip_spaces.then(|| without_spaces(pattern));
    let mut rest = stripped.as_deref().unwrap_or(pattern);
    let mut out = Translation::default();
    while let Some(c) = take(&mut rest) {
        match c {
            '\\' => out.escape(&mut rest)?,
            '[' => out.class(&mut rest)?,
            '(' => out.open_group(&mut rest)?,
            ')' => {
                out.open.pop();
                out.text.push(c);
            }
            '?' | '*' | '+' | '{' => out.quantifier(c, &mut rest)?,
            // In this mode, a dot matches neither a line feed nor a carriage return.
            '.' => out.text.push_str("(?R:.)"),
            '^' | '$' | '|' => out.text.push(c),
            _ => out.single(c),
        }
    }
    Ok(out)
}

fn eat(text: &mut &str, start: &str) -> bool {
    let rest = text.strip_prefix(start);
    *text = rest.unwrap_or(text);
    rest.is_some()
}

/// Takes the text before `end`, and `end`.
fn take_until<'t>(text: &mut &'t str, end: &str) -> Option<&'t str> {
    let (before, after) = text.split_once(end)?;
    *text = after;
    Some(before)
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

    /// Punctuation is written as a number, which is no operator in any place.
    fn single(&mut self, c: char) {
        if c.is_ascii_punctuation() {
            self.text.push_str(&format!(r"\x{:02X}", u32::from(c)));
        } else {
            self.text.push(c);
        }
    }

    fn quantifier(&mut self, first: char, rest: &mut &str) -> Result {
        const FAULTY: &str =
            r"a { starts no quantity such as {2}, {2,} or {2,5}; write \{ for the character";
        self.text.push(first);
        if first == '{' {
            let quantity = take_until(rest, "}").ok_or(FAULTY)?;
            let (least, after) = split_digits(quantity);
            let most = after.strip_prefix(',').unwrap_or(after);
            if least.is_empty() || !split_digits(most).1.is_empty() {
                return Err(FAULTY);
            }
            self.text.extend([quantity, "}"]);
        }
        if eat(rest, "?") {
            self.text.push('?');
        }
        if rest.starts_with(['?', '*', '+', '{']) {
            return Err("a quantifier follows another; put the first in a group");
        }
        Ok(())
    }

    fn open_group(&mut self, rest: &mut &str) -> Result {
        const FAULTY: &str = "after (? may come only a colon, a <name>, or the flags i, m and s";
        self.text.push('(');
        if eat(rest, "?<") || eat(rest, "?P<") {
            let name = take_until(rest, ">").filter(|name| !name.starts_with(['=', '!']));
            self.text.extend(["?P<", name.ok_or(FAULTY)?, ">"]);
        } else if eat(rest, "?") {
            let after = rest.trim_start_matches(['i', 'm', 's', '-']);
            self.text.extend(["?", &rest[..rest.len() - after.len()]]);
            *rest = after;
            if eat(rest, ":") {
                self.text.push(':');
            } else if !rest.starts_with(')') {
                return Err(FAULTY);
            }
            self.open.push(None);
            return Ok(());
        }
        self.groups += 1;
        self.open.push(Some(self.groups));
        Ok(())
    }

    /// Each class gets two brackets, since XPath negates before it subtracts: `[[^a]--[[b]]]`.
    fn class(&mut self, rest: &mut &str) -> Result {
        let mut subtractions = 0;
        loop {
            self.text
                .push_str(if eat(rest, "^") { "[[^" } else { "[[" });
            self.members(rest)?;
            self.text.push(']');
            if !eat(rest, "-[") {
                break;
            }
            self.text.push_str("--");
            subtractions += 1;
        }
        for _ in 0..=subtractions {
            match take(rest) {
                Some(']') => self.text.push(']'),
                Some(_) => return Err("a subtraction is not the last part of its class"),
                None => return Err(UNCLOSED_CLASS),
            }
        }
        Ok(())
    }

    /// `posCharGroup`, which has at least one part.
    fn members(&mut self, rest: &mut &str) -> Result {
        let is_end = |rest: &str| rest.starts_with(']') || rest.starts_with("-[");
        loop {
            match member(rest)? {
                Item::Class(class) => self.text.push_str(&class),
                Item::Single(c) => {
                    self.single(c);
                    if !is_end(rest) && rest.starts_with('-') && !is_end(&rest[1..]) {
                        take(rest);
                        self.end_range(rest)?;
                    }
                }
            }
            if is_end(rest) {
                return Ok(());
            }
            if rest.starts_with("--") && !is_end(&rest[1..]) && !is_end(&rest[2..]) {
                return Err(
                    r"a class has --; subtract as in [a-z-[aeiou]], or write \- for a hyphen",
                );
            }
        }
    }

    fn end_range(&mut self, rest: &mut &str) -> Result {
        match member(rest)? {
            Item::Single(last) => {
                self.text.push('-');
                self.single(last);
            }
            // A class cannot end a range, so the hyphen stands for itself.
            Item::Class(class) => {
                self.single('-');
                self.text.push_str(&class);
            }
        }
        Ok(())
    }

    /// What follows a backslash outside a class.
    fn escape(&mut self, rest: &mut &str) -> Result {
        if rest.starts_with(|c| matches!(c, '1'..='9')) {
            return self.back_reference(rest);
        }
        if rest.starts_with(['b', 'B']) {
            self.text.push('\\');
            self.text.extend(take(rest));
            return Ok(());
        }
        match escaped(rest)? {
            Item::Single(c) => self.single(c),
            // The flag `i` does not reach these, so `\p{Lu}` stays upper case.
            Item::Class(class) => self.text.extend(["(?-i:", &class, ")"]),
        }
        Ok(())
    }

    /// Takes as many digits as name a group.
    fn back_reference(&mut self, rest: &mut &str) -> Result {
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

fn member(rest: &mut &str) -> Result<Item> {
    match take(rest).ok_or(UNCLOSED_CLASS)? {
        '\\' => escaped(rest),
        '[' => posix_class(rest)
            .ok_or(r"a class has a [; subtract as in [a-z-[aeiou]], or write \[ for the character"),
        c => Ok(Item::Single(c)),
    }
}

fn posix_class(rest: &mut &str) -> Option<Item> {
    *rest = rest.strip_prefix(':')?;
    let name = take_until(rest, ":]")?;
    POSIX_CLASSES
        .contains(&name.strip_prefix('^').unwrap_or(name))
        .then(|| Item::Class(format!("[:{name}:]")))
}

/// What follows a backslash, and means the same inside a class and outside.
fn escaped(rest: &mut &str) -> Result<Item> {
    let c = take(rest).ok_or("a backslash ends it")?;
    let members = match c {
        'n' => return Ok(Item::Single('\n')),
        'r' => return Ok(Item::Single('\r')),
        't' => return Ok(Item::Single('\t')),
        'x' => {
            let c = code_point(rest).ok_or(r"\x needs a code point, as in \x41 or \x{20AC}")?;
            return Ok(Item::Single(c));
        }
        'd' | 'D' => r"\d".to_owned(),
        's' | 'S' => r"\x20\t\n\r".to_owned(),
        'w' | 'W' => r"\p{L}\p{M}\p{N}\p{S}".to_owned(),
        'i' | 'I' => NAME_START.to_owned(),
        'c' | 'C' => [NAME_START, NAME_REST].concat(),
        'p' | 'P' => property(rest)
            .ok_or(r"\p needs a category or a block, as in \p{Lu} or \p{IsCyrillic}")?,
        'A' | 'z' | 'Z' => return Err(r"XPath has no \A, \z or \Z; write ^ or $"),
        _ if c.is_ascii() && !c.is_ascii_alphanumeric() => return Ok(Item::Single(c)),
        _ => return Err(r"XPath has no such escape; give a character by its code, as in \x{20AC}"),
    };
    let start = if c.is_ascii_uppercase() { "[^" } else { "[" };
    Ok(Item::Class([start, &members, "]"].concat()))
}

fn code_point(rest: &mut &str) -> Option<char> {
    let digits;
    if eat(rest, "{") {
        digits = take_until(rest, "}")?;
    } else {
        (digits, *rest) = rest.split_at_checked(2)?;
    }
    if digits.starts_with('+') {
        return None;
    }
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

/// The members of the category or block that is named in braces.
fn property(rest: &mut &str) -> Option<String> {
    *rest = rest.strip_prefix('{')?;
    let name = take_until(rest, "}")?;
    if let Some(name) = name.strip_prefix("Is") {
        return block(name);
    }
    let is_category = CATEGORIES.iter().any(|&(major, minors)| {
        name.strip_prefix(major)
            .is_some_and(|minor| minor.len() <= 1 && minors.contains(minor))
    });
    is_category.then(|| format!(r"\p{{{name}}}"))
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
