//! `shadelab doctor`.

use anyhow::ensure;
use serde_json::{Value, json};

use super::terminal;
use crate::gpu;
use crate::lanes::InstructionSet;
use crate::picture::{Progress, Request};
use crate::render::Renderers;
use crate::scene::{Renderer, View, file};
use crate::stage::{Assets, Stage};

/// Every classic lighting model and shading, with a texture, a normal map and three kinds of light.
const TEST_SCENE: &str = r#"(
    version: 1,
    materials: {
        "floor": (color_map: (source: Checker(), filter: Bilinear)),
        "red": (diffuse: (0.8, 0.1, 0.1)),
        "studs": (normal_map: (source: Image(path: "builtin:studs.png"), filter: Bilinear), roughness: 0.4),
    },
    objects: [
        (shape: Plane(), material: "floor", position: (0, -1, 0)),
        (shape: Sphere(segments: 12), material: "red", position: (-2.1, 0, 0), shading: Flat),
        (shape: Sphere(), material: "studs", lighting: CookTorrance),
        (shape: Sphere(), material: "red", position: (2.1, 0, 0), lighting: BlinnPhong, shading: Gouraud),
    ],
    lights: [
        (kind: Point, intensity: 0.5),
        (kind: Directional, direction: (1, -1, -1), intensity: 0.3),
        (kind: Spot(angle: 25), position: (0, 5, 0), intensity: 0.3),
    ],
)"#;
/// Devices round colours and blend texels at slightly different precisions.
const LEVELS_ALLOWED: u8 = 4;
/// They also snap vertices to different grids, which moves a few pixels on the edges.
const SHARE_ALLOWED: f64 = 0.01;

/// The arguments of `doctor`.
#[derive(clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

type Facts = Vec<(&'static str, Value)>;

/// Prints the report. It fails, after printing, if the GPU is missing or draws wrongly.
pub fn run(args: Args) -> anyhow::Result<()> {
    let mut facts = about_system();
    let adapter = gpu::adapter().map(|adapter| about_adapter(&adapter));
    facts.extend(adapter.clone().unwrap_or_else(|_| vec![("adapter", Value::Null), ("backend", Value::Null)]));
    // A driver may crash the process, so people get what is known before it is asked to draw.
    if !args.json {
        terminal::result(for_people(&facts))?;
    }
    let differing = adapter.map_err(anyhow::Error::from).and_then(|_| differing_share());
    let agree = differing.as_ref().ok().map(|share| *share <= SHARE_ALLOWED);
    if args.json {
        facts.extend([("agree", json!(agree)), ("differing_pixels", json!(differing.as_ref().ok()))]);
        terminal::result(facts.into_iter().collect::<Value>())?;
    } else {
        let verdict = differing.as_ref().map_or("not drawn".to_owned(), |share| {
            let verb = if agree == Some(true) { "agree" } else { "disagree" };
            format!(
                "the GPU and the CPU {verb}: {:.2}% of pixels are over {LEVELS_ALLOWED} levels apart",
                100.0 * share
            )
        });
        terminal::result(for_people(&vec![("test picture", verdict.into())]))?;
    }
    ensure!(
        differing? <= SHARE_ALLOWED,
        "the GPU draws the test picture wrongly; use the Zbuffer renderer meanwhile. {}",
        gpu::driver_advice()
    );
    Ok(())
}

fn about_system() -> Facts {
    let steering = |name: &str| ["SHADELAB_", "WGPU_"].iter().any(|prefix| name.starts_with(prefix));
    let variables = std::env::vars_os().map(|(name, value)| format!("{}={}", name.display(), value.display()));
    vec![
        ("version", json!(env!("CARGO_PKG_VERSION"))),
        ("system", json!(format!("{} {}", std::env::consts::OS, std::env::consts::ARCH))),
        ("display", json!(super::has_display())),
        ("threads", json!(rayon::current_num_threads())),
        ("vector_path", json!(vector_path())),
        ("variables", variables.filter(|it| steering(it)).collect()),
    ]
}

fn vector_path() -> &'static str {
    match InstructionSet::default() {
        InstructionSet::Avx512 => "AVX-512",
        InstructionSet::Avx2 => "AVX2",
        InstructionSet::Baseline if cfg!(target_feature = "sse2") => "baseline (SSE2)",
        InstructionSet::Baseline if cfg!(target_arch = "aarch64") => "baseline (NEON)",
        InstructionSet::Baseline => "baseline (no vectors)",
    }
}

fn about_adapter(adapter: &wgpu::Adapter) -> Facts {
    let (info, limits) = (adapter.get_info(), adapter.limits());
    let kind = match info.device_type {
        wgpu::DeviceType::DiscreteGpu => "graphics card",
        wgpu::DeviceType::IntegratedGpu => "integrated graphics",
        wgpu::DeviceType::VirtualGpu => "virtual",
        wgpu::DeviceType::Cpu => "software",
        wgpu::DeviceType::Other => "unknown",
    };
    let backend = match info.backend {
        wgpu::Backend::Gl => "OpenGL".to_owned(),
        wgpu::Backend::Dx12 => "DirectX 12".to_owned(),
        other => format!("{other:?}"),
    };
    let limits = json!({
        "texture_side": limits.max_texture_dimension_2d,
        "textures": limits.max_sampled_textures_per_shader_stage,
        "buffer_bytes": limits.max_buffer_size,
        "uniform_bytes": limits.max_uniform_buffer_binding_size,
        "color_targets": limits.max_color_attachments,
        "vertex_attributes": limits.max_vertex_attributes,
    });
    vec![
        ("adapter", json!(info.name)),
        ("adapter_kind", json!(kind)),
        ("backend", json!(backend)),
        ("driver", json!(format!("{} {}", info.driver, info.driver_info).trim())),
        ("limits", limits),
    ]
}

/// The share of the test picture's pixels in which the GPU and the z-buffer differ visibly.
fn differing_share() -> anyhow::Result<f64> {
    let (scene, assets) = (file::parse(TEST_SCENE.as_bytes(), "the test scene")?.scene, Assets::new(""));
    assets.load(&scene);
    let (stage, mut renderers) = (Stage::new(&scene, 0.0, &assets), Renderers::default());
    let mut draw = |renderer| {
        let view = View { renderer, samples: Some(1), ..View::default() };
        anyhow::Ok(renderers.cell(&stage, &view, &Request::new(320, 240), &Progress::default())?.image)
    };
    Ok(share_apart(&draw(Renderer::Gpu)?, &draw(Renderer::Zbuffer)?))
}

fn share_apart(a: &image::RgbImage, b: &image::RgbImage) -> f64 {
    let pairs = a.pixels().zip(b.pixels());
    let apart = pairs.filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > LEVELS_ALLOWED));
    apart.count() as f64 / a.pixels().len() as f64
}

fn for_people(facts: &Facts) -> String {
    let line = |(name, value): &(&str, Value)| format!("{:<15}{}", name.replace('_', " "), words(value));
    facts.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn words(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.to_owned(),
        Value::Array(items) if !items.is_empty() => items.iter().map(words).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => {
            words(&fields.iter().map(|(name, value)| format!("{} {value}", name.replace('_', " "))).collect())
        }
        _ => "none".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_pixels_that_are_visibly_apart_count() {
        let row = |levels: [u8; 4]| image::RgbImage::from_fn(4, 1, |x, _| [0, levels[x as usize], 0].into());
        assert_eq!(share_apart(&row([9; 4]), &row([9, 13, 14, 0])), 0.5);
    }
}
