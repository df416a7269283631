//! The library's engine, with its own entrance to the XML layer.

#[path = "../../../src/engine/input/mod.rs"]
pub mod input;
#[path = "../../../src/engine/lalr.rs"]
pub mod lalr;
pub mod xml;
