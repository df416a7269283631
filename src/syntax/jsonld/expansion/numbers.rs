//! The lexical forms of JSON numbers, by section 8.6 of the API.

use std::fmt::Write;

/// Appends the number that is written as `text`, and tells whether it took the form of a double.
pub(super) fn append(text: &str, as_double: bool, buffer: &mut String) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    // A double would round a long integer.
    if !as_double && digits.len() <= 21 && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        buffer.push_str(if digits == "0" { digits } else { text });
        return false;
    }
    let number: f64 = text.parse().unwrap_or(f64::NAN);
    let is_integer = !as_double && number.fract() == 0.0 && number.abs() < 1e21;
    let start = buffer.len();
    let _ = match number {
        // Adding zero turns -0 into 0.
        _ if is_integer => write!(buffer, "{}", number + 0.0),
        f64::INFINITY => write!(buffer, "INF"),
        f64::NEG_INFINITY => write!(buffer, "-INF"),
        _ => write!(buffer, "{number:E}"),
    };
    if let Some(exponent) = buffer[start..]
        .find('E')
        .filter(|_| !buffer[start..].contains('.'))
    {
        buffer.insert_str(start + exponent, ".0");
    }
    !is_integer
}
