//! The datatypes of XML Schema: their lexical forms, and their values.

pub(crate) mod datatype;
pub(crate) mod decimal;
pub(crate) mod duration;
pub(crate) mod fault;
pub(crate) mod moment;
pub(crate) mod number;
