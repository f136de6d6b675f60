//! `shadelab render`.

use std::path::PathBuf;

use super::options::{self, DEFAULT_SIZE, Drawing};
use super::terminal;
use crate::picture::{Progress, file};
use crate::render::Renderers;
use crate::stage::Stage;

/// The arguments of `render`.
#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Which of the scene's views to draw, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    view: usize,
    #[command(flatten)]
    drawing: Drawing,
}

/// Draws one view.
pub fn run(args: Args) -> anyhow::Result<()> {
    args.drawing.on_threads(|| {
        let (loaded, assets) = options::open(&args.scene)?;
        let mut view = args.drawing.view(&loaded.scene, args.view, &args.scene)?;
        let (mut renderers, progress) = (Renderers::default(), Progress::default());
        args.drawing.fall_back(&mut renderers, [&mut view]);
        let (stage, request) =
            (Stage::new(&loaded.scene, args.drawing.time, &assets), args.drawing.request(DEFAULT_SIZE));
        let picture =
            terminal::with_bar(|| progress.fraction(), || renderers.render(&stage, &view, &request, &progress))?;
        file::save(&picture, stage.encoding, &args.output)
    })
}
