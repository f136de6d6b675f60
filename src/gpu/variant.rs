//! The choices that are compiled into the material's shader, so that no pixel branches on them.

use std::fmt::Write;

use super::sharing::MOST_PANES;
use crate::optics::{Lamp, Model};
use crate::scene::{BackFace, Channel, Choice, Interpolation, LightKind, Shading, limits};
use crate::scene::{Component, Coordinates, Filter, Map, Material, Space, Wrap};
use crate::scene::{Distribution, Fresnel, Lighting, Masking};
use crate::stage::Look;
use crate::texture::Pattern;

const FRAME_SOURCE: &str = include_str!("../../assets/shaders/frame.wgsl");
const OVERLAY_SOURCE: &str = include_str!("../../assets/shaders/overlay.wgsl");
const OPTICS_SOURCE: &str = include_str!("../../assets/shaders/optics.wgsl");
const MAPS_SOURCE: &str = include_str!("../../assets/shaders/maps.wgsl");
const MATERIAL_SOURCE: &str = include_str!("../../assets/shaders/material.wgsl");

/// Up to this many lamps are written out one by one. More would make each added light wait for a long compile.
const UNROLLED: usize = 8;

/// The kinds of a few lamps, in order; or none, for a loop over any number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LampKinds(Option<[Option<u8>; UNROLLED]>);

impl LampKinds {
    /// The kinds of `lamps`.
    pub fn of(lamps: &[Lamp]) -> Self {
        Self((lamps.len() <= UNROLLED).then(|| std::array::from_fn(|i| lamps.get(i).map(|lamp| kind_code(lamp.kind)))))
    }
}

/// The shader's number for a kind of light.
pub fn kind_code(kind: LightKind) -> u8 {
    LightKind::all().iter().take_while(|other| other.name() != kind.name()).count() as u8
}

/// The choices of one map: `Kind` in maps.wgsl.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MapKind([u8; 6]);

impl MapKind {
    const PATTERNS: [&str; 6] = ["NONE", "PICTURE", "RAMP", "CHECKER", "WOOD", "MARBLE"];

    /// The kind of each map of `look` that has an effect, where pixels are lit or where they are not.
    pub fn all(look: &Look, lights_pixels: bool) -> [Option<Self>; 6] {
        // Only the first two, colour and alpha, do without lighting each pixel.
        let effective = if lights_pixels { 6 } else { 2 };
        std::array::from_fn(|slot| {
            let layer = look.layers[slot].as_ref().filter(|_| slot < effective)?;
            let pattern = match layer.pattern {
                Pattern::Picture(_) => 1,
                Pattern::Ramp(_) => 2,
                Pattern::Checker => 3,
                Pattern::Wood => 4,
                Pattern::Marble => 5,
            };
            let Map { coordinates, space, wrap, filter, component, .. } = layer.map;
            Some(Self([pattern, coordinates as u8, space as u8, wrap as u8, filter as u8, component as u8]))
        })
    }
}

/// One specialisation of the material.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variant {
    /// For each pane of the pass, what is computed and where. Either all are flat or none is.
    pub panes: [Option<(Model, Shading)>; MOST_PANES],
    /// How values are spread across a triangle.
    pub interpolation: Interpolation,
    /// The quantity pictured.
    pub channel: Channel,
    /// How far sides are lit; none if they cannot be seen, and are culled.
    pub back_face: Option<BackFace>,
    /// Whether the outside's corners run clockwise.
    pub mirrored: bool,
    /// Whether vertex colours or a colour map tint the surface.
    pub tinted: bool,
    /// The maps, in the order of [`Material::maps`].
    pub maps: [Option<MapKind>; 6],
    /// Whether V is constant.
    pub orthographic: bool,
    /// Whether the target's sRGB curve has to be undone.
    pub undo_srgb: bool,
    /// The lamps.
    pub lamps: LampKinds,
}

impl Variant {
    /// Whether it looks up any map. If not, its shader has no trace of them.
    pub fn is_mapped(&self) -> bool {
        self.maps.iter().any(Option::is_some)
    }

    /// Whether it lights each face once, and so needs a mesh whose vertices carry their faces.
    pub fn is_flat(&self) -> bool {
        matches!(self.panes[0], Some((_, Shading::Flat)))
    }

    /// The whole WGSL module.
    pub fn source(&self) -> String {
        let mut source = format!("const MOST_LAMPS = {};\nconst MOST_PANES = {MOST_PANES};\n", limits::LIGHTS);
        declare_options::<Lighting>(&mut source, "LIGHTING");
        declare_options::<Distribution>(&mut source, "DISTRIBUTION");
        declare_options::<Masking>(&mut source, "MASKING");
        declare_options::<Fresnel>(&mut source, "FRESNEL");
        for (pane, (model, _)) in self.panes.iter().flatten().enumerate() {
            let codes = [code(model.lighting), code(model.distribution), code(model.masking), code(model.fresnel)];
            let _ = writeln!(source, "const MODEL_{pane} = Model({});", codes.join(", "));
        }
        declare(&mut source, "CHANNEL", self.channel);
        declare(&mut source, "BACK_FACE", self.back_face.unwrap_or_default());
        for kind in LightKind::all() {
            let _ = writeln!(source, "const KIND_{} = {}u;", kind.name().to_uppercase(), kind_code(kind));
        }
        for (name, value) in [
            ("FLAT", self.is_flat()),
            ("TWO_SIDED", self.back_face.is_some()),
            ("AFFINE", self.interpolation == Interpolation::Affine),
            ("TINTED", self.tinted),
            ("ORTHOGRAPHIC", self.orthographic),
            ("UNDO_SRGB", self.undo_srgb),
            ("LOOP_LAMPS", self.lamps.0.is_none()),
        ] {
            let _ = writeln!(source, "const {name} = {value};");
        }
        let mut unrolled = String::new();
        for (index, kind) in self.lamps.0.iter().flatten().flatten().enumerate() {
            let _ = write!(unrolled, "sum = add_lamp(sum, {index}u, {kind}u, model, surface, point, n, v);");
        }
        source = source + FRAME_SOURCE + OPTICS_SOURCE + &MATERIAL_SOURCE.replace("UNROLLED_LAMPS", &unrolled);
        if self.is_mapped() {
            source = source + &self.map_constants() + MAPS_SOURCE;
        }
        let shadings: Vec<_> = self.panes.iter().flatten().map(|&(_, shading)| shading).collect();
        expand(&source, &shadings, self.is_mapped())
    }

    fn map_constants(&self) -> String {
        let mut source = String::new();
        declare_options::<Coordinates>(&mut source, "COORDINATES");
        declare_options::<Space>(&mut source, "SPACE");
        declare_options::<Wrap>(&mut source, "WRAP");
        declare_options::<Filter>(&mut source, "FILTER");
        declare_options::<Component>(&mut source, "COMPONENT");
        for (code, name) in MapKind::PATTERNS.iter().enumerate() {
            let _ = writeln!(source, "const PATTERN_{name} = {code}u;");
        }
        for ((name, _), kind) in Material::DEFAULT.maps().iter().zip(self.maps) {
            let codes = kind.map_or([0; 6], |kind| kind.0).map(|code| format!("{code}u"));
            let _ = writeln!(source, "const {} = Kind({});", name.to_uppercase(), codes.join(", "));
        }
        source
    }
}

/// The WGSL module of everything but the material, for a pass that draws so many `panes`.
pub fn overlay_source(panes: usize) -> String {
    expand(&[FRAME_SOURCE, OVERLAY_SOURCE].concat(), &vec![Shading::Phong; panes], false)
}

/// Drops or repeats the lines of `template` whose closing comments ask for it.
fn expand(template: &str, shadings: &[Shading], mapped: bool) -> String {
    let mut source = String::new();
    for line in template.lines().filter(|line| mapped || !line.ends_with("// if mapped")) {
        let Some((text, panes)) = line.split_once(" // for each ") else {
            let _ = writeln!(source, "{line}");
            continue;
        };
        let skipped =
            |pane: &usize| panes.starts_with(if shadings[*pane] == Shading::Phong { "vertex" } else { "pixel" });
        for (rank, pane) in (0..shadings.len()).filter(|pane| !skipped(pane)).enumerate() {
            let _ = writeln!(source, "{}", text.replace("PANE", &pane.to_string()).replace("RANK", &rank.to_string()));
        }
    }
    source
}

/// The shader's number for `chosen`, as WGSL.
fn code<C: Choice>(chosen: C) -> String {
    format!("{}u", C::ALL.iter().take_while(|&&option| option != chosen).count())
}

/// Declares the options, and `name` as the chosen one.
fn declare<C: Choice>(source: &mut String, name: &str, chosen: C) {
    declare_options::<C>(source, name);
    let _ = writeln!(source, "const {name} = {};", code(chosen));
}

/// Declares a constant for each option, such as `LIGHTING_BLINN_PHONG`.
fn declare_options<C: Choice>(source: &mut String, name: &str) {
    for (code, option) in C::ALL.iter().enumerate() {
        let _ = writeln!(source, "const {name}_{} = {code}u;", option.flag().replace('-', "_").to_uppercase());
    }
}
