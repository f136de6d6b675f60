//! `shadelab probe`.

use std::path::PathBuf;

use glam::UVec2;

use super::options::{DEFAULT_SIZE, Drawing};
use super::{terminal, usage_error};
use crate::analysis::probe::{Line, probe};
use crate::stage::Stage;
use crate::trace::Tracer;

/// The arguments of `probe`.
#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// The pixel's column and row, from 0 at the top left. Its colour is the mean of its samples, as `render` draws
    /// it; the terms describe its centre
    #[arg(long, value_name = "X,Y", value_parser = pixel, allow_hyphen_values = true)]
    pixel: UVec2,
    /// Print JSON instead of text for people
    #[arg(long)]
    json: bool,
    /// Which of the scene's views to explain, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    view: usize,
    #[command(flatten)]
    drawing: Drawing,
}

/// Explains one pixel.
pub fn run(args: Args) -> anyhow::Result<()> {
    let (request, UVec2 { x, y }) = (args.drawing.request(DEFAULT_SIZE), args.pixel);
    if args.pixel.cmpge(request.size).any() {
        let (size, last) = (request.size, request.size - 1);
        return Err(usage_error(format_args!(
            "pixel {x},{y} is outside the {}x{} picture, which runs from 0,0 to {},{}",
            size.x, size.y, last.x, last.y
        )));
    }
    args.drawing.on_threads(|| {
        let (loaded, assets) = args.drawing.open(&args.scene)?;
        let view = args.drawing.view(&loaded.scene, args.view, &args.scene)?;
        let stage = Stage::new(&loaded.scene, args.drawing.time, &assets);
        let probe = probe(&loaded.scene, &stage, &view, &request, args.pixel, &mut Tracer::default());
        if args.json {
            return terminal::result(serde_json::to_string(&probe)?);
        }
        let indented = |line: &Line| "  ".repeat(line.indent) + &line.text;
        terminal::result(probe.lines().iter().map(indented).collect::<Vec<_>>().join("\n"))
    })
}

fn pixel(text: &str) -> Result<UVec2, &'static str> {
    let number = |text: &str| text.trim().parse().ok();
    let pixel = text.split_once(',').and_then(|(x, y)| number(x).zip(number(y)));
    pixel.map(UVec2::from).ok_or("write it as two whole numbers from 0, such as 640,360")
}
