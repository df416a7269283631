//! The options that say what sorting, comparing and queries may use.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rdfpush::{Resources, WriterBuilder};

use crate::args::InputArgs;
use crate::report::{Status, say};
use crate::values::limit;

#[derive(Args)]
#[command(next_help_heading = "Memory and disk")]
pub struct ResourceArgs {
    /// The memory for sorting, comparing or a query; the rest goes to --temp-dir [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = limit)]
    pub memory: Option<usize>,
    /// The folder for what does not fit in --memory [default: TMPDIR, or else the system's]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub temp_dir: Option<PathBuf>,
    /// The most steps for telling apart blank nodes that look alike
    #[arg(long, value_name = "N", value_parser = steps, default_value_t = WriterBuilder::DEFAULT_MAX_CANONICAL_WORK)]
    pub max_canonical_work: u64,
}

fn steps(text: &str) -> Result<u64, &'static str> {
    limit(text).map(|steps| steps as u64)
}

impl ResourceArgs {
    /// A folder that was named is tried at once, and not after an hour of work. An `Err` has been reported.
    pub fn resources(&self, input: &InputArgs) -> Result<Resources, Status> {
        if let Some(folder) = &self.temp_dir
            && let Err(cause) = tempfile::tempfile_in(folder)
        {
            say(&format!(
                "rdfpush: error[temp-storage]: cannot use the temporary folder {folder:?}: {cause} (choose another with --temp-dir)\n"
            ));
            return Err(Status::Failure);
        }
        let resources = Resources::default()
            .temp_dir(self.temp_dir.clone().unwrap_or_else(std::env::temp_dir))
            .jobs(input.jobs());
        Ok(match self.memory {
            Some(memory) => resources.memory(memory),
            None => resources,
        })
    }
}
