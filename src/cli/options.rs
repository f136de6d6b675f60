//! The flags and the first steps that the drawing commands share.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::bail;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use glam::UVec2;

use super::terminal;
use crate::brdf::lighting_named;
use crate::geometry::import::is_model;
use crate::picture::{Progress, Request};
use crate::render::Renderers;
use crate::render::invalid::InvalidPixels;
use crate::scene::file::{self, Loaded};
use crate::scene::{Choice, Lighting, Renderer, Scene, Shading, View, limits};
use crate::stage::{Assets, Stage};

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
    /// Whether the path tracer sends photons from point, spot and directional lights, through glass and off mirrors
    #[arg(long, value_name = "true|false", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub caustics: Option<bool>,
    /// Chooses the path tracer's random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Threads for the CPU renderers [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// What draws the picture
    #[arg(long, value_parser = choice::<Renderer>(), ignore_case = true)]
    pub renderer: Option<Renderer>,
    /// What is computed at a surface point: a model's name, or a model file
    #[arg(long, value_name = "NAME|FILE", value_parser = lighting_named, long_help = lighting_help())]
    pub lighting: Option<Lighting>,
    /// Paint a model file's NaN results magenta, infinite ones yellow and negative ones cyan
    #[arg(long)]
    pub mark_invalid: bool,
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
            mark_invalid: self.mark_invalid || view.mark_invalid,
            shading: self.shading.unwrap_or(view.shading),
            depth: self.depth.unwrap_or(view.depth),
            caustics: self.caustics.unwrap_or(view.caustics),
            samples: self.samples.or(view.samples),
            ..view.clone()
        }
    }

    /// As [`open`], and reads the model file that `--lighting` names.
    pub fn open(&self, path: &Path) -> anyhow::Result<(Loaded, Assets)> {
        let (loaded, assets) = open(path)?;
        load_lightings(&assets, &loaded.scene, self.lighting.as_slice())?;
        Ok((loaded, assets))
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

/// Reads the model files that were asked for on the command line. Even a missing one is an error.
pub fn load_lightings(assets: &Assets, scene: &Scene, lightings: &[Lighting]) -> anyhow::Result<()> {
    match assets.load_lightings(scene, lightings).first() {
        Some(trouble) => bail!("{}", trouble.message),
        None => Ok(()),
    }
}

/// Warns of what a picture hides: a texture that the device reduced, and a model file's invalid results.
pub fn warn_of_picture(renderers: &mut Renderers, stage: &Stage, view: &View, size: UVec2) {
    if view.renderer == Renderer::Gpu
        && let Some(warning) = renderers.gpu().ok().and_then(|gpu| gpu.warning(stage))
    {
        terminal::note(format_args!("warning: {warning}"));
    }
    let Some(invalid) = InvalidPixels::count(stage, view, size, &Progress::default()).filter(InvalidPixels::any) else {
        return;
    };
    let used = stage.instances.iter().map(|instance| view.lighting_for(instance.lighting));
    let names: BTreeSet<_> = used.filter(|lighting| !lighting.is_built_in()).map(Lighting::label).collect();
    let zeros = if view.renderer == Renderer::Path { "These" } else { "NaN and infinite results" };
    terminal::note(format_args!(
        "warning: {} is {invalid}. {zeros} count as 0; --mark-invalid shows where, in any renderer but path",
        file::printable(&names.into_iter().collect::<Vec<_>>().join(" or "))
    ));
}

fn lighting_help() -> String {
    let named: Vec<_> = Lighting::named().map(|it| format!("- {}: {}", it.flag(), it.help())).collect();
    format!(
        "What is computed at a surface point: a .glsl, .wgsl, .brdf, .bsdf or .binary file, or one of these:\n\n{}",
        named.join("\n")
    )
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
