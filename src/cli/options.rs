//! The flags and the first steps that the drawing commands share.

use std::path::Path;

use anyhow::bail;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use glam::UVec2;

use super::terminal;
use crate::geometry::import::is_model;
use crate::picture::Request;
use crate::render::Renderers;
use crate::scene::file::{self, Loaded};
use crate::scene::{Choice, Lighting, Renderer, Scene, Shading, View, limits};
use crate::stage::Assets;

/// The size of `render`'s picture unless `--size` says otherwise.
pub const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);

/// How to draw; each flag overrides the scene's view.
#[derive(Clone, Default, clap::Args)]
pub struct Drawing {
    /// The picture's size [default: 1280x720; 640x480 for each picture on a sheet]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<UVec2>,
    /// The moment of the animation, in seconds
    #[arg(long, value_name = "T", default_value_t = 0.0, allow_negative_numbers = true, value_parser = seconds)]
    pub time: f32,
    /// Samples per pixel; 1 turns anti-aliasing off [default: 4; 256 for path]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(limits::SAMPLES)))]
    pub samples: Option<u32>,
    /// The most surfaces (ray) or scattering events (path) on one path
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(limits::DEPTH)))]
    pub depth: Option<u32>,
    /// Chooses the path tracer's random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Threads for the CPU renderers [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// What draws the picture
    #[arg(long, value_parser = choice::<Renderer>(), ignore_case = true)]
    pub renderer: Option<Renderer>,
    /// What is computed at a surface point
    #[arg(long, value_parser = choice::<Lighting>(), ignore_case = true)]
    pub lighting: Option<Lighting>,
    /// Where it is computed
    #[arg(long, value_parser = choice::<Shading>(), ignore_case = true)]
    pub shading: Option<Shading>,
}

impl Drawing {
    /// The picture asked for, of `default_size` unless a size was given.
    pub fn request(&self, default_size: UVec2) -> Request {
        Request { size: self.size.unwrap_or(default_size), seed: self.seed }
    }

    /// `view` with the flags applied.
    pub fn applied_to(&self, view: &View) -> View {
        View {
            renderer: self.renderer.unwrap_or(view.renderer),
            lighting: self.lighting.unwrap_or(view.lighting),
            shading: self.shading.unwrap_or(view.shading),
            depth: self.depth.unwrap_or(view.depth),
            samples: self.samples.or(view.samples),
            ..view.clone()
        }
    }

    /// View number `index` of the scene from `path`, with the flags applied.
    pub fn view(&self, scene: &Scene, index: usize, path: &Path) -> anyhow::Result<View> {
        let views = scene.panes();
        match views.get(index) {
            Some(view) => Ok(self.applied_to(view)),
            None => bail!("{} has no view {index}; its views are numbered 0 to {}", path.display(), views.len() - 1),
        }
    }

    /// Hands the GPU's views to the z-buffer where there is no adapter, unless the GPU was asked for by name.
    pub fn fall_back<'a>(&self, renderers: &mut Renderers, views: impl IntoIterator<Item = &'a mut View>) {
        let mut on_gpu = views.into_iter().filter(|view| view.renderer == Renderer::Gpu).peekable();
        if self.renderer.is_none() && on_gpu.peek().is_some() && renderers.gpu().is_err() {
            terminal::note("note: no usable graphics adapter, so Gpu views are drawn with Zbuffer");
            on_gpu.for_each(|view| view.renderer = Renderer::Zbuffer);
        }
    }

    /// Runs `work` on the number of threads asked for.
    pub fn on_threads<T: Send>(&self, work: impl FnOnce() -> anyhow::Result<T> + Send) -> anyhow::Result<T> {
        rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build()?.install(work)
    }
}

/// Reads a scene and the files that it refers to, printing any warnings. A corrupt file is an error.
pub fn open(path: &Path) -> anyhow::Result<(Loaded, Assets)> {
    let loaded = file::load(path).map_err(|report| not_a_scene(path).unwrap_or(report))?;
    loaded.warnings.iter().for_each(terminal::note);
    let assets = Assets::new(path.parent().unwrap_or(Path::new("")));
    let (corrupt, doubtful): (Vec<_>, Vec<_>) = assets.load(&loaded.scene).into_iter().partition(|it| it.corrupt);
    for trouble in doubtful {
        terminal::note(format_args!("warning: {}: {}", path.display(), trouble.message));
    }
    if !corrupt.is_empty() {
        let lines: Vec<_> = corrupt.iter().map(|it| format!("error: {}: {}", path.display(), it.message)).collect();
        return Err(file::Report(lines.join("\n")).into());
    }
    Ok((loaded, assets))
}

/// What to do about a file that is named as a model is, and so failed to load as a scene.
fn not_a_scene(path: &Path) -> Option<file::Report> {
    let extension = path.extension().filter(|_| path.is_file())?.to_str()?.to_ascii_lowercase();
    let advice = match extension.as_str() {
        _ if is_model(path) => "`shadelab convert MODEL -o SCENE.ron` builds a scene around it",
        "fbx" | "dae" | "3ds" | "blend" => "export it as OBJ, glTF, PLY or STL, which can be converted",
        _ => return None,
    };
    Some(file::Report(file::printable(&format!("error: {} is a model, not a scene; {advice}", path.display()))))
}

fn choice<C: Choice>() -> impl TypedValueParser<Value = C> {
    // Clap wants names that live for ever; these few are made once.
    let values = C::ALL.iter().map(|option| PossibleValue::new(&*option.flag().leak()).help(option.help()));
    PossibleValuesParser::new(values).try_map(|flag| {
        C::ALL.iter().copied().find(|option| option.flag().eq_ignore_ascii_case(&flag)).ok_or("unknown")
    })
}

fn size(text: &str) -> Result<UVec2, String> {
    let side = |side: &str| side.trim().parse::<u64>().ok();
    let (width, height) = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| side(width).zip(side(height)))
        .ok_or("write it as width x height, such as 1280x720")?;
    if width.min(height) == 0 || width.max(height) > u64::from(limits::PICTURE_SIDE) {
        return Err(format!("the limit on picture size is 1 to {} pixels a side", limits::PICTURE_SIDE));
    }
    Ok(UVec2::new(width as u32, height as u32))
}

fn seconds(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|time: &f32| time.abs() <= limits::MAGNITUDE)
        .ok_or("give a number of seconds, such as 1.5")
}
