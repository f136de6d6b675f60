//! `shadelab compare`.

use std::path::{Path, PathBuf};

use glam::UVec2;

use super::options::{self, Drawing};
use super::terminal;
use crate::examples;
use crate::picture::{Progress, file, sheet};
use crate::render::Renderers;
use crate::scene::Scene;
use crate::stage::{Assets, Stage};

const CELL_SIZE: UVec2 = UVec2::new(640, 480);

/// The arguments of `compare`.
#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// The sheet to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    #[command(flatten)]
    drawing: Drawing,
}

/// Draws every view on one sheet.
pub fn run(args: Args) -> anyhow::Result<()> {
    args.drawing.on_threads(|| {
        let (loaded, assets) = options::open(&args.scene)?;
        write_views(&loaded.scene, &assets, &args.drawing, &args.output)
    })
}

/// With no display to open the editor on, draws the sheet of the scene that it would have shown.
pub fn instead_of_editor(scene: Option<PathBuf>) -> anyhow::Result<()> {
    let (loaded, assets) = match &scene {
        Some(path) => options::open(path)?,
        None => (examples::WELCOME.load()?, Assets::new("")),
    };
    let stem = scene.as_deref().and_then(Path::file_stem).map_or("welcome".into(), |stem| stem.to_string_lossy());
    let output = std::path::absolute(format!("shadelab-{stem}.png"))?;
    terminal::note("note: there is no display to open the editor on, so its panes are drawn to a file");
    write_views(&loaded.scene, &assets, &Drawing::default(), &output)?;
    terminal::result(output.display())
}

fn write_views(scene: &Scene, assets: &Assets, drawing: &Drawing, output: &Path) -> anyhow::Result<()> {
    let mut views: Vec<_> = scene.panes().iter().map(|view| drawing.applied_to(view)).collect();
    let (request, columns) = (drawing.request(CELL_SIZE), sheet::columns_for(views.len()));
    sheet::check_size(request.size.into(), views.len(), columns)?;
    let mut renderers = Renderers::default();
    drawing.fall_back(&mut renderers, &mut views);
    let stage = Stage::new(scene, drawing.time, assets);
    let progress: Vec<_> = views.iter().map(|_| Progress::default()).collect();
    let cells = terminal::with_bar(
        || progress.iter().map(Progress::fraction).sum::<f32>() / progress.len() as f32,
        || {
            let cell = |(view, progress)| renderers.cell(&stage, view, &request, progress);
            views.iter().zip(&progress).map(cell).collect::<anyhow::Result<Vec<_>>>()
        },
    )?;
    file::save_encoded(&sheet::compose(&cells, columns)?, output)
}
