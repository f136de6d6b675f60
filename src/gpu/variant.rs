//! The choices that are compiled into the material's shader, so that no pixel branches on them.

use std::fmt::Write;

use crate::optics::{Lamp, Model};
use crate::scene::{BackFace, Channel, Choice, Interpolation, LightKind, Shading, limits};

/// What every pass's shader starts with.
pub const FRAME_SOURCE: &str = include_str!("../../assets/shaders/frame.wgsl");
const OPTICS_SOURCE: &str = include_str!("../../assets/shaders/optics.wgsl");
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
    /// Whether vertex colours tint the surface.
    pub tinted: bool,
    /// Whether V is constant.
    pub orthographic: bool,
    /// Whether the target's sRGB curve has to be undone.
    pub undo_srgb: bool,
    /// The lamps.
    pub lamps: LampKinds,
}

impl Variant {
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
        let interpolation = match self.interpolation {
            Interpolation::Perspective => "perspective",
            Interpolation::Affine => "linear",
        };
        let material = MATERIAL_SOURCE.replace("UNROLLED_LAMPS", &unrolled).replace("INTERPOLATION", interpolation);
        source + FRAME_SOURCE + OPTICS_SOURCE + &material
    }
}

/// Declares a constant for each option, such as `LIGHTING_BLINN_PHONG`, and `name` as the chosen one.
fn declare<C: Choice>(source: &mut String, name: &str, chosen: C) {
    for (code, &option) in C::ALL.iter().enumerate() {
        let _ = writeln!(source, "const {name}_{} = {code}u;", option.flag().replace('-', "_").to_uppercase());
        if option == chosen {
            let _ = writeln!(source, "const {name} = {code}u;");
        }
    }
}
