//! The choices that are compiled into the material's shader, so that no pixel branches on them.

use crate::optics::{CookTorrance, FileLighting, Model, PosedLight};
use crate::scene::{BackFace, Channel, Interpolation, LightKind, Map, Shading, ToneMap};
use crate::stage::{MAP_SLOTS, TexturedMaterial, back_sign};
use crate::texture::Pattern;

/// The most colour targets of the panes' format that every device takes at once.
pub const MOST_PANES: usize = 4;
/// Up to this many lights are written out one by one. More would make each added light wait for a long compile.
const UNROLLED: usize = 8;

/// The kinds of a few lights, in order; or none, for a loop over any number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LightKinds(pub Option<[Option<u8>; UNROLLED]>);

impl LightKinds {
    /// The kinds of `lights`.
    pub fn of(lights: &[PosedLight]) -> Self {
        Self(
            (lights.len() <= UNROLLED)
                .then(|| std::array::from_fn(|i| lights.get(i).map(|light| kind_code(light.kind)))),
        )
    }
}

/// The shader's number for a kind of light.
pub fn kind_code(kind: LightKind) -> u8 {
    LightKind::all().iter().take_while(|other| other.name() != kind.name()).count() as u8
}

/// The choices of one map: `Kind` in maps.wgsl.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MapKind(pub [u8; 10]);

impl MapKind {
    /// The shader's names of the patterns, by their codes.
    pub const PATTERNS: [&str; 6] = ["NONE", "PICTURE", "RAMP", "CHECKER", "WOOD", "MARBLE"];

    /// The kind of each map of `material` that has an effect, where pixels are lit or where they are not.
    pub fn all(material: &TexturedMaterial, lights_pixels: bool) -> [Option<Self>; MAP_SLOTS] {
        let slots = material.parameters.maps();
        std::array::from_fn(|slot| {
            let after_lighting = ["color_map", "alpha_map", "emissive_map", "occlusion_map"].contains(&slots[slot].0);
            let layer = material.layers[slot].as_ref().filter(|_| lights_pixels || after_lighting)?;
            let pattern = match layer.pattern {
                Pattern::Picture(_) => 1,
                Pattern::Ramp(_) => 2,
                Pattern::Checker => 3,
                Pattern::Wood => 4,
                Pattern::Marble => 5,
            };
            let Map { coordinates, uv_set, space, wrap, wrap_v, filter, component, invert, .. } = layer.map;
            let (wrap_v, follows_tangents) = (wrap_v.unwrap_or(wrap), layer.follows_stored_tangents());
            Some(Self([
                pattern,
                coordinates as u8,
                uv_set as u8,
                space as u8,
                wrap as u8,
                wrap_v as u8,
                filter as u8,
                component as u8,
                invert.into(),
                follows_tangents.into(),
            ]))
        })
    }
}

/// How colours are made fit for a pane's texture. The default leaves them linear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DisplayKind {
    /// The curve after the exposure; none if there is neither.
    pub tone_map: Option<ToneMap>,
    /// Whether the target's sRGB curve has to be undone.
    pub undo_srgb: bool,
    /// Whether clipped pixels are striped.
    pub marks_clipping: bool,
}

/// How the environment's light is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EnvironmentKind {
    /// Roughly, with one lookup.
    Preview,
    /// One pass of the integral.
    Integral,
}

/// How shadow maps are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShadowKind {
    /// How many of the first lights may have them.
    pub lights: usize,
    /// Whether any light has more than one face.
    pub many_faces: bool,
    /// Whether a pixel needs more than one lookup.
    pub wide_pcf: bool,
}

/// The choices that all draws of a pass share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PassKind {
    /// What becomes of colours.
    pub display: DisplayKind,
    /// The environment, if it lights the pass.
    pub environment: Option<EnvironmentKind>,
    /// The shadow maps, if it reads any.
    pub shadows: Option<ShadowKind>,
    /// Whether it draws a shadow map, and so no colour.
    pub depth_only: bool,
}

/// One specialisation of the material.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    /// For each pane of the pass, what is computed and where. Either all are flat or none is.
    pub panes: Vec<(Model, Shading)>,
    /// How values are spread across a triangle.
    pub interpolation: Interpolation,
    /// The quantity pictured.
    pub channel: Channel,
    /// The options of the D, G and F channels.
    pub microfacets: CookTorrance,
    /// How far sides are lit; none if they cannot be seen, and are culled.
    pub back_face: Option<BackFace>,
    /// Whether the outside's corners run clockwise.
    pub mirrored: bool,
    /// Whether vertex colours or maps change the surface from pixel to pixel.
    pub varies: bool,
    /// Whether the pixels are given tangents.
    pub tangents: bool,
    /// Whether an alpha map is cut at a threshold.
    pub masked: bool,
    /// Whether it is blended over what lies behind.
    pub blended: bool,
    /// The maps, in the order of [`crate::scene::Material::maps`].
    pub maps: [Option<MapKind>; MAP_SLOTS],
    /// Whether V is constant.
    pub orthographic: bool,
    /// What it shares with the rest of its pass.
    pub pass: PassKind,
    /// The lights.
    pub lights: LightKinds,
}

impl Variant {
    /// Whether it looks up any map. If not, its shader has no trace of them.
    pub fn is_mapped(&self) -> bool {
        self.maps.iter().any(Option::is_some)
    }

    /// The models of its panes that come from files.
    pub fn files(&self) -> impl Iterator<Item = &FileLighting> {
        self.panes.iter().filter_map(|(model, _)| model.as_file())
    }

    /// Whether it lights each face once, and so needs a mesh whose vertices carry their faces.
    pub fn is_flat(&self) -> bool {
        self.panes[0].1 == Shading::Flat
    }

    /// The values of material.wgsl's `override` constants.
    pub fn overrides(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("CHANNEL", (self.channel as u8).into()),
            ("BACK_SIGN", back_sign(self.back_face.unwrap_or_default()).into()),
            ("TWO_SIDED", self.back_face.is_some().into()),
            ("FLAT", self.is_flat().into()),
            ("AFFINE", (self.interpolation == Interpolation::Affine).into()),
            ("VARIES", self.varies.into()),
            ("MASKED", self.masked.into()),
            ("BLENDED", self.blended.into()),
            ("ORTHOGRAPHIC", self.orthographic.into()),
        ]
    }
}
