//! Puts WGSL modules together: the files of `assets/shaders` as they are, and what must repeat written out here.
//!
//! WGSL has no function pointers and no arrays of varyings or colour targets. So the call of each pane's model, the
//! calls for the first few lights, and the entry points are generated.

use std::collections::BTreeMap;

use super::shadow_atlas::MOST_FACES;
use super::variant::{DisplayKind, EnvironmentKind, MOST_PANES, MapKind, ShadowKind, Variant, kind_code};
use crate::brdf::WGSL_PRELUDE;
use crate::environment::{CELLS_PER_PASS, POINTS_PER_PASS};
use crate::optics::LightingModel;
use crate::scene::{
    Channel, Choice, Component, Coordinates, Filter, LightKind, Material, Shading, Space, ToneMap, Wrap, limits,
};
use crate::stage::LEAST_COVERAGE;

const FRAME: &str = include_str!("../../assets/shaders/frame.wgsl");
const OVERLAY: &str = include_str!("../../assets/shaders/overlay.wgsl");
const DISPLAY: &str = include_str!("../../assets/shaders/display.wgsl");
const PANORAMA: &str = include_str!("../../assets/shaders/panorama.wgsl");
const ENVIRONMENT: &str = include_str!("../../assets/shaders/environment.wgsl");
const SHADOWS: &str = include_str!("../../assets/shaders/shadows.wgsl");
const OPTICS: &str = include_str!("../../assets/shaders/optics.wgsl");
const MAPS: &str = include_str!("../../assets/shaders/maps.wgsl");
const FILES: &str = include_str!("../../assets/shaders/files.wgsl");
const MATERIAL: &str = include_str!("../../assets/shaders/material.wgsl");

/// The module of everything but the material, for a pass that draws so many `panes`.
pub fn overlay_source(panes: usize, kind: DisplayKind) -> String {
    let (colors, values) = (colors_struct(panes), vec!["color"; panes].join(", "));
    let entry = |(name, color)| {
        format!("@fragment fn {name}(in: Varyings) -> Colors {{ let color = {color}; return Colors({values}); }}")
    };
    let entries = lines([("color_fragment", "in.value"), ("panorama_fragment", "panorama_color(in)")], entry);
    format!("{FRAME}{}{}{OVERLAY}{colors}{entries}", display(kind), panorama())
}

/// The module of one variant of the material.
pub fn material_source(variant: &Variant) -> String {
    let generated = [
        constants(variant),
        files(variant),
        evaluate(variant),
        direct_light(variant),
        environment(variant),
        shadows(variant),
        display(variant.pass.display),
        maps(variant),
        entry_points(variant),
    ];
    format!("{FRAME}{OPTICS}{MATERIAL}{}", generated.concat())
}

fn lines<T>(items: impl IntoIterator<Item = T>, line: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| line(item) + "\n").collect()
}

/// A constant for each option, such as `CHANNEL_DEPTH`.
fn options<C: Choice>(prefix: &str) -> String {
    let name = |option: C| option.flag().replace('-', "_").to_uppercase();
    lines(C::ALL.iter().enumerate(), |(code, &option)| format!("const {prefix}_{} = {code}u;", name(option)))
}

fn constants(variant: &Variant) -> String {
    let kinds = lines(LightKind::all(), |it| format!("const KIND_{} = {}u;", it.name().to_uppercase(), kind_code(it)));
    format!(
        "const MOST_LIGHTS = {};
        const MOST_PANES = {MOST_PANES};
        const CHANNEL_MICROFACETS = {};
        {kinds}{}",
        limits::LIGHTS,
        variant.microfacets.wgsl_options(),
        options::<Channel>("CHANNEL"),
    )
}

/// The function of each model file, and what they share.
fn files(variant: &Variant) -> String {
    let files: BTreeMap<_, _> = variant.files().map(|it| (it.file().id(), it.file())).collect();
    let shared = if files.is_empty() { String::new() } else { format!("{WGSL_PRELUDE}{FILES}") };
    shared + &lines(files, |(id, file)| file.wgsl(&format!("file_{id}_")))
}

/// Each pane's model, behind one function. `pane` is a literal wherever it is called, so no choice is left to run.
fn evaluate(variant: &Variant) -> String {
    const PARAMETERS: &str = "surface: Surface, at: ShadingGeometry, l: vec3f";
    let panes = || variant.panes.iter().enumerate();
    let models = lines(panes(), |(pane, (model, shading))| {
        format!(
            "fn model_{pane}({PARAMETERS}) -> Lobes {{
                const pane = {pane}u;
                let tinted_afterwards = VARIES && {};
                {}
            }}",
            *shading != Shading::Phong,
            model.wgsl()
        )
    });
    let calls =
        lines(panes().skip(1), |(pane, _)| format!("if pane == {pane}u {{ return model_{pane}(surface, at, l); }}"));
    format!("{models}fn evaluate(pane: u32, {PARAMETERS}) -> Lobes {{ {calls} return model_0(surface, at, l); }}\n")
}

/// The sum over lights: a few are written out one by one, each with its kind known, and many are looped over.
fn direct_light(variant: &Variant) -> String {
    let add = |index: &str, kind: &str| format!("sum = add_light(sum, {index}, {kind}, pane, surface, at, point);");
    let body = match variant.lights.0 {
        Some(kinds) => {
            lines(kinds.iter().flatten().enumerate(), |(i, kind)| add(&format!("{i}u"), &format!("{kind}u")))
        }
        None => format!("for (var i = 0u; i < frame.light_count; i++) {{ {} }}", add("i", "lights[i].kind")),
    };
    format!(
        "fn direct_light(pane: u32, surface: Surface, at: ShadingGeometry, point: vec3f) -> Lobes {{
            var sum = Lobes();
            {body}
            return sum;
        }}\n"
    )
}

fn display(DisplayKind { tone_map, undo_srgb, marks_clipping }: DisplayKind) -> String {
    format!(
        "const TONE_MAPPED = {};
        const TONE_MAP = {}u;
        const UNDO_SRGB = {undo_srgb};
        const MARKS_CLIPPING = {marks_clipping};
        {}{DISPLAY}",
        tone_map.is_some(),
        tone_map.unwrap_or_default() as u8,
        options::<ToneMap>("TONE_MAP"),
    )
}

fn panorama() -> String {
    format!("const CELLS_PER_PASS = {CELLS_PER_PASS};\nconst POINTS_PER_PASS = {POINTS_PER_PASS};\n{PANORAMA}")
}

/// `environment_light`, and what it needs.
fn environment(variant: &Variant) -> String {
    let (needs, value) = match variant.pass.environment {
        None => (String::new(), "Lobes()"),
        Some(EnvironmentKind::Preview) => (panorama() + ENVIRONMENT, "environment_preview(pane, surface, at)"),
        Some(EnvironmentKind::Integral) => (panorama() + ENVIRONMENT, "environment_integral(pane, surface, at)"),
    };
    format!(
        "{needs}fn environment_light(pane: u32, surface: Surface, at: ShadingGeometry) -> Lobes {{ return {value}; }}\n"
    )
}

/// `find_shadows`, which fills in `shadowing` once for all panes, and `mean_visibility`.
fn shadows(variant: &Variant) -> String {
    let (most, is_shadowed) = (limits::SHADOWED_LIGHTS, variant.pass.shadows.is_some());
    let common = format!("const SHADOWED_LIGHTS = {most};\nconst SHADOWED = {is_shadowed};\n");
    let Some(ShadowKind { lights, many_faces, wide_pcf }) = variant.pass.shadows else {
        return common
            + "fn find_shadows(pixel: Pixel) {}\nfn mean_visibility(pixel: Pixel) -> vec3f { return vec3f(1.0); }\n";
    };
    let lookups = lines(0..lights, |i| format!("shadowing[{i}] = 1.0 - shadow_visibility({i}u, pixel.point, normal);"));
    format!(
        "{common}const MOST_FACES = {MOST_FACES};
        const MANY_FACES = {many_faces};
        const WIDE_PCF = {wide_pcf};
        {SHADOWS}
        fn find_shadows(pixel: Pixel) {{
            let normal = triangle_normal(pixel.point, pixel.geometry.n);
            {lookups}
        }}\n"
    )
}

/// `texel`, and what it needs. A material with no maps binds none.
fn maps(variant: &Variant) -> String {
    if !variant.is_mapped() {
        return "fn texel(at: Interpolants, to_eye: vec3f) -> Texel { return plain_texel(at); }\n".to_owned();
    }
    let patterns =
        lines(MapKind::PATTERNS.iter().enumerate(), |(code, name)| format!("const PATTERN_{name} = {code}u;"));
    let kinds = lines(Material::DEFAULT.maps().iter().zip(variant.maps), |((name, _), kind)| {
        let codes = kind.map_or([0; 10], |kind| kind.0).map(|code| format!("{code}u"));
        format!("const {} = Kind({});", name.to_uppercase(), codes.join(", "))
    });
    let choices = [
        options::<Coordinates>("COORDINATES"),
        options::<Space>("SPACE"),
        options::<Wrap>("WRAP"),
        options::<Filter>("FILTER"),
        options::<Component>("COMPONENT"),
    ];
    format!("{}{patterns}{kinds}{MAPS}", choices.concat())
}

fn colors_struct(panes: usize) -> String {
    format!("struct Colors {{\n{}}}\n", lines(0..panes, |pane| format!("@location({pane}) pane_{pane}: vec4f,")))
}

/// The vertex and fragment stages, with just the varyings that the variant needs.
fn entry_points(variant: &Variant) -> String {
    let lights_vertices = |pane: &usize| variant.panes[*pane].1 != Shading::Phong;
    let vertex_lit: Vec<_> = (0..variant.panes.len()).filter(lights_vertices).collect();
    // Each varying's type, and the variable that it is a field of in both stages.
    let mut varyings = vec![("at.normal".to_owned(), "vec3f"), ("at.color".into(), "vec3f")];
    if variant.is_mapped() {
        varyings.extend([("at.object".into(), "vec3f"), ("at.uvs".into(), "vec4f")]);
    }
    if variant.tangents {
        varyings.push(("at.bitangent".into(), "vec4f"));
    }
    let apart = variant.pass.shadows.is_some() && variant.pass.environment.is_some();
    let sides = &["front", "back", "front_environment", "back_environment"][..if apart { 4 } else { 2 }];
    for (pane, side) in vertex_lit.iter().flat_map(|pane| sides.iter().map(move |side| (pane, side))) {
        varyings.extend(["diffuse", "specular"].map(|term| (format!("lit_{pane}.{side}.{term}"), "vec3f")));
    }
    let name = |path: &str| path.replace('.', "_");
    let fields =
        lines((1..).zip(&varyings), |(location, (path, ty))| format!("@location({location}) {}: {ty},", name(path)));
    let writes = lines(&varyings, |(path, _)| format!("out.{} = scale * {path};", name(path)));
    let reads = lines(&varyings, |(path, _)| format!("{path} = scale * in.{};", name(path)));
    let lit = lines(&vertex_lit, |pane| format!("let lit_{pane} = shade_vertex({pane}u, in, placement, at);"));
    let declarations = lines(&vertex_lit, |pane| format!("var lit_{pane}: VertexLight;"));
    let colors = lines(0..variant.panes.len(), |pane| match lights_vertices(&pane) {
        true => format!("interpolated_color({pane}u, lit_{pane}, pixel),"),
        false => format!("shade_pixel({pane}u, pixel),"),
    });
    let colors_struct = colors_struct(variant.panes.len());
    let (result, ending) = match variant.pass.depth_only {
        true => ("", format!("if pixel.coverage < {LEAST_COVERAGE:?} {{ discard; }}")),
        false => (
            "-> Colors",
            format!("find_shadows(pixel); if pixel.coverage == 0.0 {{ discard; }} return Colors({colors});"),
        ),
    };
    format!(
        "{colors_struct}
        struct Varyings {{
            @builtin(position) clip: vec4f,
            @location(0) point_and_w: vec4f,
            {fields}
        }}

        @vertex
        fn vertex(in: Vertex, placement: Placement) -> Varyings {{
            let at = transform(in, placement);
            {lit}
            var out: Varyings;
            out.clip = frame.clip_from_offset * vec4f(at.point, 1.0);
            let scale = affine_scale(out.clip.w);
            out.point_and_w = vec4f(scale * at.point, out.clip.w);
            {writes}
            return out;
        }}

        @fragment
        fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) {result} {{
            let scale = affine_scale(1.0 / in.point_and_w.w);
            var at: Interpolants;
            at.point = scale * in.point_and_w.xyz;
            {declarations}{reads}
            let pixel = prepare_pixel(in.clip.xy, at, front_facing);
            {ending}
        }}\n"
    )
}
