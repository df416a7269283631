//! The datatypes of XML Schema. RDFa needs only their lexical forms, and queries need their values.

#[cfg(feature = "query")]
pub(crate) mod datatype;
#[cfg(feature = "query")]
pub(crate) mod decimal;
#[cfg(feature = "query")]
pub(crate) mod duration;
#[cfg(feature = "query")]
pub(crate) mod fault;
#[cfg_attr(not(feature = "query"), expect(dead_code))]
pub(crate) mod lexical;
#[cfg(feature = "query")]
pub(crate) mod moment;
#[cfg(feature = "query")]
pub(crate) mod number;
