//! Why an expression has no value.

/// SPARQL's evaluation error. The text is a short cause for a person.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Unbound,
    /// SPARQL gives the expression no value.
    Type(&'static str),
    /// SPARQL gives it one, but a limit of ours was met.
    Limit(&'static str),
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

pub(crate) const ILL_TYPED: Fault = Fault::Type("a text is not valid for its datatype");

/// Checks the size, in bytes, of a string that is being built.
pub(crate) fn check_size(size: usize) -> Result<()> {
    if size > 256 << 20 {
        return Err(Fault::Limit("a computed string is over 256 MiB"));
    }
    Ok(())
}

pub(crate) fn append(string: &mut String, part: &str) -> Result<()> {
    check_size(string.len() + part.len())?;
    string.push_str(part);
    Ok(())
}
