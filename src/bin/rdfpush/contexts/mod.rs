//! JSON-LD's options, and the remote contexts that a parser asks for.

mod fetch;
mod link;
mod map;

use std::collections::HashMap;
use std::fs;

use clap::Args;
use rdfpush::files::ContextMap;
use rdfpush::{ParserBuilder, ProcessingMode, RdfDirection};

use self::map::Mapping;
use crate::values::one_of;

/// A document could otherwise have the command download for ever.
const MAX_DOWNLOADS: usize = 100;

const KEPT_COPIES: usize = 64;

#[derive(Args)]
#[command(next_help_heading = "JSON-LD")]
pub struct JsonLdArgs {
    /// Read the context at URL from the file PATH, or those under URL from the folder PATH
    #[arg(long, value_name = "URL=PATH", value_parser = Mapping::parse)]
    map: Vec<Mapping>,
    /// Download the contexts that are not mapped, over HTTP or HTTPS
    #[arg(long)]
    fetch_contexts: bool,
    /// Rely on the key order of Streaming JSON-LD, to read any @graph in constant memory
    #[arg(long)]
    streaming: bool,
    /// Apply the context in this file, or at this URL, before the document's own
    #[arg(long, value_name = "FILE|URL", value_parser = context_argument)]
    expand_context: Option<Box<[u8]>>,
    /// The version of JSON-LD [default: json-ld-1.1]
    #[arg(long, value_name = "MODE", value_parser = one_of(ProcessingMode::ALL, ProcessingMode::name))]
    processing_mode: Option<ProcessingMode>,
    /// How to keep the @direction of strings [default: drop it, with a warning]
    #[arg(long, value_name = "WAY", value_parser = one_of(RdfDirection::ALL, RdfDirection::name))]
    rdf_direction: Option<RdfDirection>,
}

/// The JSON in a file, or a URL as a JSON string.
pub fn context_argument(value: &str) -> Result<Box<[u8]>, String> {
    if value.contains("://") && !value.contains(['"', '\\']) {
        return Ok(format!("\"{value}\"").as_bytes().into());
    }
    fs::read(value)
        .map(Into::into)
        .map_err(|error| error.to_string())
}

impl JsonLdArgs {
    /// The options that were given for reading. Those that load contexts may serve the output instead.
    pub fn given(&self, has_output_context: bool) -> impl Iterator<Item = &'static str> {
        let options = [
            ("--map", !self.map.is_empty() && !has_output_context),
            (
                "--fetch-contexts",
                self.fetch_contexts && !has_output_context,
            ),
            ("--streaming", self.streaming),
            ("--expand-context", self.expand_context.is_some()),
            ("--processing-mode", self.processing_mode.is_some()),
            ("--rdf-direction", self.rdf_direction.is_some()),
        ];
        options.into_iter().filter(|o| o.1).map(|o| o.0)
    }

    pub fn has_context(&self) -> bool {
        self.expand_context.is_some()
    }

    pub fn apply(&self, builder: ParserBuilder) -> ParserBuilder {
        let mut builder = builder
            .streaming(self.streaming)
            .processing_mode(self.processing_mode.unwrap_or_default());
        if let Some(direction) = self.rdf_direction {
            builder = builder.rdf_direction(direction);
        }
        if let Some(context) = &self.expand_context {
            builder = builder.expand_context(context);
        }
        builder
    }
}

pub struct Loader<'a> {
    args: &'a JsonLdArgs,
    map: ContextMap,
    /// The first mapped files that were asked for, since each of many small inputs may ask again.
    copies: HashMap<String, Vec<u8>>,
    /// Downloads are cached across inputs.
    downloads: HashMap<String, Result<(String, Vec<u8>), String>>,
}

impl<'a> Loader<'a> {
    pub fn new(args: &'a JsonLdArgs) -> Self {
        let mut map = ContextMap::default();
        for mapping in &args.map {
            map.insert(&mapping.url, &mapping.path);
        }
        Self {
            args,
            map,
            copies: HashMap::new(),
            downloads: HashMap::new(),
        }
    }

    /// The URL that `url` leads to and the document there, or the reason that there is none.
    pub fn load(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        let url = url.split('#').next().unwrap_or(url);
        if let Some(document) = self.copies.get(url) {
            return Ok((url.into(), document.clone()));
        }
        let Ok(copy) = self.map.locate(url) else {
            return Err("its path leaves the folder that --map gives".into());
        };
        if let Some(path) = copy {
            let document =
                fs::read(&path).map_err(|error| format!("{error}: {}", path.display()))?;
            if self.copies.len() < KEPT_COPIES {
                self.copies.insert(url.into(), document.clone());
            }
            return Ok((url.into(), document));
        }
        if !self.args.fetch_contexts {
            return Err(
                "give a local copy with --map URL=PATH, or allow downloads with --fetch-contexts"
                    .into(),
            );
        }
        if self.downloads.len() == MAX_DOWNLOADS && !self.downloads.contains_key(url) {
            return Err(format!(
                "one run downloads at most {MAX_DOWNLOADS} contexts; use --map"
            ));
        }
        self.downloads
            .entry(url.into())
            .or_insert_with(|| fetch::fetch(url))
            .clone()
    }
}
