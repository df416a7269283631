//! The names for `-o` that promise what cannot be written.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use rdfpush::files::extension;

use crate::report::{Status, say};
use crate::snippet::printable;

const ONE_DOCUMENT: &str =
    "the output is one document, which may be compressed as .gz, .bz2, .xz or .zst";

/// Archives and compressions that are refused whatever the options.
const ALWAYS_REFUSED: &[&str] = &[
    "7z", "br", "bzip2", "gzip", "lz", "lz4", "lzma", "tar", "tbz2", "tgz", "txz", "zip",
];

const OTHER_PACKED: &[&str] = &[
    "ar", "bz", "bz3", "cab", "cpio", "deflate", "jar", "lha", "lrz", "lzh", "lzo", "lzop", "rar",
    "snappy", "svgz", "sz", "taz", "tb2", "tbz", "tlz", "tpxz", "tz2", "tzst", "z", "zipx", "zlib",
    "zpaq", "zz",
];

/// The format with this extension, if nothing here can write it.
fn foreign_format(extension: &str) -> Option<&'static str> {
    Some(match extension {
        "hdt" => "HDT",
        "jelly" => "Jelly",
        "brf" => "RDF4J's binary RDF",
        "rt" | "trdf" => "RDF Thrift",
        "rpb" | "pbrdf" => "RDF Protobuf",
        "rj" => "RDF/JSON",
        "trix" => "TriX",
        "hext" => "HexTuples",
        "yamlld" | "yaml" | "yml" => "YAML",
        "cborld" | "cbor" => "CBOR",
        "owx" => "OWL/XML",
        "ofn" => "OWL's functional syntax",
        "omn" => "OWL's Manchester syntax",
        "obo" => "OBO",
        "shaclc" | "shc" => "SHACL's compact syntax",
        "html" | "htm" | "xhtml" | "rdfa" => "a web page",
        "parquet" | "pq" | "cottas" => "Parquet",
        "arrow" | "arrows" | "feather" => "Arrow",
        "avro" => "Avro",
        "orc" => "ORC",
        "h5" | "hdf5" => "HDF5",
        "db" | "duckdb" | "sqlite" | "sqlite3" => "a database",
        "ods" | "xls" | "xlsx" => "a spreadsheet",
        "doc" | "docx" | "odt" | "pdf" => "a printable document",
        "dot" | "gexf" | "gml" | "graphml" | "gv" => "a format for drawing graphs",
        "gif" | "jpeg" | "jpg" | "png" | "svg" => "an image",
        _ => return None,
    })
}

/// Parses the value of `-o`.
pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        if ALWAYS_REFUSED.contains(&&*extension(&path)) {
            return Err(ONE_DOCUMENT);
        }
        Ok(path)
    })
}

/// Judges a name that is left to choose the format. `options` could choose it instead. An `Err` has been reported.
pub fn check(path: &Path, options: Option<&str>) -> Result<(), Status> {
    let extension = extension(path);
    let is_query = options.is_some_and(|options| options.contains("--results"));
    let cause = match (&*extension, foreign_format(&extension)) {
        (_, Some(format)) => format!("is that of {format}, which cannot be written"),
        ("csv" | "tsv" | "srj" | "srx", _) if !is_query => {
            "is that of a table, which only a query or a grammar can write".into()
        }
        (packed, _) if OTHER_PACKED.contains(&packed) => {
            format!("cannot be honoured: {ONE_DOCUMENT}")
        }
        _ => return Ok(()),
    };
    let other_way = options.map_or(String::new(), |options| {
        format!(", or a format with {options}")
    });
    say(&format!(
        "{}: error[wrong-format]: the extension .{extension} {cause} (choose another name{other_way})\n",
        printable(&path.to_string_lossy())
    ));
    Err(Status::Failure)
}
