//! `shadelab compare`.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use glam::UVec2;

use super::options::{self, Drawing};
use super::{terminal, usage_error};
use crate::analysis::sweep::{self, Axis, Sweep};
use crate::examples;
use crate::picture::{Progress, file, sheet};
use crate::render::Renderers;
use crate::scene::{Scene, View};
use crate::stage::{Assets, Stage};

const CELL_SIZE: UVec2 = UVec2::new(640, 480);

/// The arguments of `compare`.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("from_one_view").args(["sweep", "terms"]))]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// The sheet to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Vary a parameter across the sheet; a second one varies down it
    #[arg(long, value_name = "NAME[=VALUES]", value_parser = axis, long_help = sweep_help())]
    sweep: Vec<Axis>,
    /// Draw "ambient + diffuse + specular = result"
    #[arg(long)]
    terms: bool,
    /// The view that a sweep or the terms start from, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0, requires = "from_one_view")]
    view: usize,
    /// Sweep only this material and the objects that have it
    #[arg(long, value_name = "NAME", requires = "sweep", conflicts_with = "terms")]
    material: Option<String>,
    #[command(flatten)]
    drawing: Drawing,
}

/// Draws every view, a sweep or the terms on one sheet.
pub fn run(args: Args) -> anyhow::Result<()> {
    let Args { scene: path, output, sweep: axes, drawing, .. } = &args;
    if axes.len() > 2 {
        return Err(usage_error("a sheet has two axes, so --sweep can be given at most twice"));
    }
    drawing.on_threads(|| {
        let (loaded, assets) = drawing.open(path)?;
        let (scene, view) = (&loaded.scene, drawing.view(&loaded.scene, args.view, path)?);
        if let Some(columns) = axes.first() {
            axes.iter().try_for_each(|axis| options::load_lightings(&assets, scene, &axis.lightings))?;
            let sweep =
                Sweep::new(scene, &view, (columns, axes.get(1)), args.material.as_deref(), &assets.model_files())
                    .with_context(|| format!("cannot sweep {}", path.display()))?;
            sweep.warnings.iter().for_each(|warning| terminal::note(format_args!("warning: {warning}")));
            // A picture labelled GPU must not be drawn by a stand-in.
            let by_name = axes.iter().any(|axis| axis.parameter.name == "renderer").then_some(view.renderer);
            let drawing = Drawing { renderer: drawing.renderer.or(by_name), ..drawing.clone() };
            let panes = sweep.cells.iter().map(|cell| (&cell.scene, cell.view.clone())).collect();
            write_sheet(panes, sweep.columns, &assets, &drawing, output)
        } else if args.terms {
            let panes: Vec<_> = sweep::term_strip(scene, &view).into_iter().map(|view| (scene, view)).collect();
            let columns = panes.len();
            write_sheet(panes, columns, &assets, drawing, output)
        } else {
            write_views(scene, &assets, drawing, output)
        }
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
    let panes: Vec<_> = scene.panes().iter().map(|view| (scene, drawing.applied_to(view))).collect();
    let columns = sheet::columns_for(panes.len());
    write_sheet(panes, columns, assets, drawing, output)
}

fn write_sheet(
    mut panes: Vec<(&Scene, View)>,
    columns: usize,
    assets: &Assets,
    drawing: &Drawing,
    output: &Path,
) -> anyhow::Result<()> {
    check_png_path(output)?;
    let request = drawing.request(CELL_SIZE);
    sheet::check_size(request.size.into(), panes.len(), columns)?;
    let mut renderers = Renderers::default();
    drawing.fall_back(&mut renderers, panes.iter_mut().map(|(_, view)| view));
    let progress: Vec<_> = panes.iter().map(|_| Progress::default()).collect();
    let cells = terminal::with_bar(
        || progress.iter().map(Progress::fraction).sum::<f32>() / progress.len() as f32,
        || {
            // The last stage lives until the next is made, so that the meshes they share are built once.
            let mut last = None;
            let cell = |((scene, view), progress): (&(&Scene, View), _)| {
                let stage = last.insert(Stage::new(scene, drawing.time, assets));
                options::warn_of_picture(&mut renderers, stage, view, request.size);
                renderers.cell(stage, view, &request, progress)
            };
            panes.iter().zip(&progress).map(cell).collect::<anyhow::Result<Vec<_>>>()
        },
    )?;
    file::save_encoded(&sheet::compose(&cells, columns)?, output)
}

/// Sheets and maps are made of bytes, so only PNG suits them. Asking first means that no work is lost.
pub fn check_png_path(path: &Path) -> anyhow::Result<()> {
    let is_png = matches!(file::check_path(path)?, file::Format::Png);
    ensure!(is_png, "cannot write {}: a sheet or map must be a .png file", path.display());
    Ok(())
}

fn axis(text: &str) -> Result<Axis, String> {
    text.parse().map_err(|error| format!("{error:#}"))
}

fn sweep_help() -> String {
    let usual: Vec<_> = sweep::PARAMETERS.iter().map(|it| format!("  {}={}", it.name, it.usual_values())).collect();
    format!(
        "Vary a parameter across the sheet; a second one varies down it\n\n\
         Give a list (roughness=0.1,0.2,0.4), a range with a count (roughness=0.1..0.5:5), or only a name, \
         which stands for the values below. `lighting` also takes library models and files, and a model's own \
         parameter is written parameters.NAME.\n{}",
        usual.join("\n")
    )
}
