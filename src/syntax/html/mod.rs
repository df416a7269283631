//! Web pages, in HTML or in XML. Both give their events to a `Page`, which finds RDFa, JSON-LD
//! and Microdata.

mod agenda;
mod elements;
mod event;
mod extract;
mod head;
mod microdata;
mod page;
mod pieces;
mod prescan;
mod quirks;
mod rdfa;
mod readers;
mod soup;
mod token;
mod tree;
mod xml;

pub use extract::Extract;
pub(crate) use page::Page;
pub(crate) use soup::HtmlParser;
pub(crate) use xml::XmlPageParser;
