//! Why a literal or an expression has no value.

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
