//! `shadelab check`.

use std::path::PathBuf;

use super::{options, terminal};
use crate::scene::file::printable;

/// The arguments of `check`.
#[derive(clap::Args)]
pub struct Args {
    /// The scene files
    #[arg(required = true)]
    scenes: Vec<PathBuf>,
}

/// Checks every file, whatever becomes of the others.
pub fn run(args: Args) -> anyhow::Result<()> {
    let mut failed = 0;
    for path in &args.scenes {
        match options::open(path) {
            Ok(_) => terminal::result(printable(&format!("{}: ok", path.display())))?,
            Err(report) => {
                terminal::note(format_args!("{report}\n"));
                failed += 1;
            }
        }
    }
    anyhow::ensure!(failed == 0, "{failed} of {} files cannot be opened", args.scenes.len());
    Ok(())
}
