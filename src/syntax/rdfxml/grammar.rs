//! The tables and actions that LALRPOP makes of `grammar/rdfxml.lalrpop`.

#![allow(clippy::all, reason = "generated")]

include!(concat!(env!("OUT_DIR"), "/rdfxml.rs"));
