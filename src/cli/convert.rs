//! `shadelab convert`.

use std::path::{Path, PathBuf};

use super::{options, terminal, usage_error};
use crate::geometry::import::is_model;
use crate::scene::file;
use crate::stage::Assets;

/// The arguments of `convert`.
#[derive(clap::Args)]
pub struct Args {
    /// A scene, or an OBJ, glTF, GLB, PLY or STL file
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The scene file to write
    #[arg(short, long, value_name = "OUT.ron")]
    output: PathBuf,
}

/// Writes the scene, with its paths starting from its new folder.
pub fn run(Args { input, output }: Args) -> anyhow::Result<()> {
    if !output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron")) {
        return Err(usage_error(format_args!("{} must end in .ron: only scenes can be written", output.display())));
    }
    let [from, to] = [&input, &output].map(|path| path.parent().unwrap_or(Path::new("")));
    let (scene, text) = if is_model(&input) {
        let (scene, warnings) = Assets::new(to).scene_around(&input)?;
        warnings.iter().for_each(|warning| terminal::note(format_args!("warning: {warning}")));
        (scene, String::new())
    } else {
        let (mut loaded, _) = options::open(&input)?;
        file::rebase_paths(&mut loaded.scene, from, to);
        (loaded.scene, loaded.text)
    };
    file::save(&scene, &output, &text)?;
    Ok(())
}
