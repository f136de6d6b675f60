//! `shadelab check`.

use std::path::PathBuf;

use super::{check_model, options, terminal};
use crate::analysis::sweep::Axis;
use crate::brdf::is_model_file;
use crate::scene::file::printable;
use crate::scene::{Scene, Tool};

/// The arguments of `check`.
#[derive(clap::Args)]
pub struct Args {
    /// Scene files, or lighting models (.glsl, .wgsl, .brdf, .bsdf, .binary)
    #[arg(required = true, value_name = "FILE")]
    scenes: Vec<PathBuf>,
}

/// Checks every file, whatever becomes of the others.
pub fn run(args: Args) -> anyhow::Result<()> {
    let mut failed = 0;
    for path in &args.scenes {
        if is_model_file(path) {
            failed += usize::from(!check_model::run(path)?);
            continue;
        }
        match options::open(path) {
            Ok((loaded, _)) => {
                for warning in sweep_warnings(&loaded.scene) {
                    terminal::note(format_args!("warning: {}: {warning}", path.display()));
                }
                terminal::result(printable(&format!("{}: ok", path.display())))?;
            }
            Err(report) => {
                terminal::note(format_args!("{report}\n"));
                failed += 1;
            }
        }
    }
    anyhow::ensure!(failed == 0, "{failed} of {} files cannot be opened", args.scenes.len());
    Ok(())
}

/// What is wrong with the axes of the sweep tools. The scene's own rules cannot say, since they know no sweeps.
fn sweep_warnings(scene: &Scene) -> Vec<String> {
    let mut warnings = Vec::new();
    for (index, tool) in scene.tools.iter().enumerate() {
        let Tool::Sweep { columns, rows } = tool else { continue };
        for (field, axis) in
            [("columns", columns), ("rows", rows)].into_iter().filter(|(_, axis)| !axis.trim().is_empty())
        {
            warnings.extend(axis.parse::<Axis>().err().map(|error| format!("tool {index}: `{field}`: {error:#}")));
        }
    }
    warnings
}
