//! The choices that are compiled into the material's shader, so that no pixel branches on them.

use std::fmt::Write;

use crate::optics::{Lamp, Model};
use crate::scene::{BackFace, Channel, Choice, Interpolation, LightKind, Shading, limits};
use crate::scene::{Component, Coordinates, Filter, Map, Material, Space, Wrap};
use crate::stage::Look;
use crate::texture::Pattern;

/// What every pass's shader starts with.
pub const FRAME_SOURCE: &str = include_str!("../../assets/shaders/frame.wgsl");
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

    /// The kind of each map of `look` that has an effect under `shading`.
    pub fn all(look: &Look, shading: Shading) -> [Option<Self>; 6] {
        // Only the first two, colour and alpha, do without lighting each pixel.
        let effective = if shading == Shading::Phong { 6 } else { 2 };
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
    /// What is computed.
    pub model: Model,
    /// Where it is computed.
    pub shading: Shading,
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

    /// The whole WGSL module.
    pub fn source(&self) -> String {
        let mut source = format!("const MOST_LAMPS = {};\n", limits::LIGHTS);
        declare(&mut source, "LIGHTING", self.model.lighting);
        declare(&mut source, "DISTRIBUTION", self.model.distribution);
        declare(&mut source, "MASKING", self.model.masking);
        declare(&mut source, "FRESNEL", self.model.fresnel);
        declare(&mut source, "SHADING", self.shading);
        declare(&mut source, "CHANNEL", self.channel);
        declare(&mut source, "BACK_FACE", self.back_face.unwrap_or_default());
        for kind in LightKind::all() {
            let _ = writeln!(source, "const KIND_{} = {}u;", kind.name().to_uppercase(), kind_code(kind));
        }
        for (name, value) in [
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
            let _ = write!(unrolled, "sum = add_lamp(sum, {index}u, {kind}u, surface, point, n, v);");
        }
        let material = MATERIAL_SOURCE.replace("UNROLLED_LAMPS", &unrolled);
        if self.is_mapped() {
            return source + FRAME_SOURCE + OPTICS_SOURCE + &self.map_constants() + MAPS_SOURCE + &material;
        }
        let plain: Vec<_> = material.lines().filter(|line| !line.ends_with("// if mapped")).collect();
        source + FRAME_SOURCE + OPTICS_SOURCE + &plain.join("\n")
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

/// Declares the options, and `name` as the chosen one.
fn declare<C: Choice>(source: &mut String, name: &str, chosen: C) {
    declare_options::<C>(source, name);
    let _ = writeln!(source, "const {name} = {}u;", C::ALL.iter().take_while(|&&option| option != chosen).count());
}

/// Declares a constant for each option, such as `LIGHTING_BLINN_PHONG`.
fn declare_options<C: Choice>(source: &mut String, name: &str) {
    for (code, option) in C::ALL.iter().enumerate() {
        let _ = writeln!(source, "const {name}_{} = {code}u;", option.flag().replace('-', "_").to_uppercase());
    }
}
