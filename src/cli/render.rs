//! `shadelab render`.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::options::{self, DEFAULT_SIZE, Drawing};
use super::{terminal, usage_error};
use crate::picture::{Display, Progress, file};
use crate::render::Renderers;
use crate::render::film::{FASTEST_GIF, Film, MOST_FRAMES, Reel};
use crate::stage::Stage;

/// The arguments of `render`.
#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// The picture to write: .png or .exr. With --frames: numbered files such as 'out/####.png', or one animated
    /// .gif, .apng or .png
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Which of the scene's views to draw, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    view: usize,
    #[command(flatten)]
    drawing: Drawing,
    /// Draw frames: A..B leaves B out, A..=B includes it, and N is one frame. Frame n shows --time + n/fps
    #[arg(long, value_name = "A..B", value_parser = frames, help_heading = "Animation")]
    frames: Option<Range<u32>>,
    /// Frames a second
    #[arg(long, value_name = "N", default_value_t = 24.0, value_parser = fps, requires = "frames")]
    #[arg(help_heading = "Animation")]
    fps: f64,
    /// Leave files that are already there as they are, to resume a film
    #[arg(long, help_heading = "Animation")]
    skip_existing: bool,
}

/// Draws one view, at one moment or as a film.
pub fn run(args: Args) -> anyhow::Result<()> {
    let reel = match args.frames {
        Some(_) => Some(Reel::new(&args.output).map_err(usage_error)?),
        None if is_film(&args.output) => {
            return Err(usage_error(format!("{} is a film; say which --frames it holds", args.output.display())));
        }
        None => None,
    };
    args.drawing.on_threads(|| {
        let (loaded, assets) = args.drawing.open(&args.scene)?;
        let mut view = args.drawing.view(&loaded.scene, args.view, &args.scene)?;
        let (mut renderers, progress) = (Renderers::default(), Progress::default());
        args.drawing.fall_back(&mut renderers, [&mut view]);
        let (request, display) = (args.drawing.request(DEFAULT_SIZE), Display::new(&loaded.scene, &view));
        let (mut stage, done) = (None, AtomicUsize::new(0));
        let mut draw = |time: f32| {
            // The last frame's stage lives until the next is made, so that their meshes are made only once.
            let stage = stage.insert(Stage::new(&loaded.scene, time, &assets));
            let picture = renderers.render(stage, &view, &request, &progress);
            progress.begin(1);
            if done.fetch_add(1, Relaxed) == 0 {
                options::warn_of_picture(&mut renderers, stage, &view, request.size);
            }
            picture
        };
        let share_of = |frames: usize| (done.load(Relaxed) as f32 + progress.fraction()) / frames.max(1) as f32;

        let Some((reel, frames)) = reel.zip(args.frames.clone()) else {
            if args.skip_existing && args.output.is_file() {
                return Ok(());
            }
            file::check_path(&args.output)?;
            let picture = terminal::with_bar(|| share_of(1), || draw(args.drawing.time))?;
            return file::save(&picture, display, &args.output);
        };
        if matches!(reel, Reel::Gif(_)) && args.fps > FASTEST_GIF {
            terminal::note(format_args!(
                "warning: a GIF plays at most {FASTEST_GIF} frames a second; an APNG can go faster"
            ));
        }
        let Args { fps, skip_existing, .. } = args;
        let film = Film { frames, fps, start: args.drawing.time, size: request.size, display, skip_existing };
        let missing = film.missing(&reel).len();
        terminal::with_bar(|| share_of(missing), || film.write(&reel, draw))
    })
}

fn is_film(path: &std::path::Path) -> bool {
    path.extension().is_some_and(|extension| ["gif", "apng"].iter().any(|film| extension.eq_ignore_ascii_case(film)))
}

fn frames(text: &str) -> Result<Range<u32>, String> {
    let number = |text: &str| text.trim().parse::<u32>().ok();
    let through = |last: &str| number(last)?.checked_add(1);
    let ends = match text.split_once("..") {
        Some((first, end)) => number(first).zip(end.strip_prefix('=').map_or_else(|| number(end), through)),
        None => number(text).zip(through(text)),
    };
    let frames = ends.map(|(first, end)| first..end).ok_or("write whole numbers from 0, as 0..48, 0..=47 or 12")?;
    match frames.len() as u32 {
        0 => Err("that holds no frame; A..B runs from A to just before B".to_owned()),
        1..=MOST_FRAMES => Ok(frames),
        _ => Err(format!("the limit is {MOST_FRAMES} frames at a time")),
    }
}

fn fps(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|fps| (0.01..=1000.0).contains(fps)).ok_or("give a number from 0.01 to 1000, such as 24")
}
