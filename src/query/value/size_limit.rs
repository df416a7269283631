//! The limit on the size of a computed string.

use crate::common::xsd::fault::{Fault, Result};

/// Checks the size, in bytes, of a string that is being built.
pub(super) fn check_size(size: usize) -> Result<()> {
    if size > 256 << 20 {
        return Err(Fault::Limit("a computed string is over 256 MiB"));
    }
    Ok(())
}

pub(super) fn append(string: &mut String, part: &str) -> Result<()> {
    check_size(string.len() + part.len())?;
    string.push_str(part);
    Ok(())
}
