//! RDF/XML, and the XML beneath it.

mod dtd;
mod embedded;
mod encodings;
mod grammar;
mod lenient;
mod limits;
mod messages;
mod published;
mod rdf12;
mod skipping;
mod terms;
mod xml;
mod xml_literals;
