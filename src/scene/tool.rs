//! The editor's tools, as far as a scene remembers them. They change no picture.
//!
//! A point on the picture is measured from its centre, X right and Y up, in halves of its shorter side.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::{Lighting, choice, defaults, one};

choice! {
    /// What the Plots tool shows.
    Curve {
        Lobe = "Reflection lobe": "How bright the surface looks from each direction, for light from one.",
        Falloff = "Highlight fall-off": "How fast the highlight fades away from the mirror direction.",
        Distribution = "Distribution D": "How many microfacets are tilted by each angle.",
        Masking = "Masking G": "The share of the microfacets that both the light and the eye can see.",
        Fresnel = "Fresnel F": "How reflectance grows towards grazing angles.",
        Energy = "Reflected energy": "The share of the light that leaves again. No real surface is above 1.",
        Attenuation = "Light's attenuation": "How the selected light fades with distance.",
    }
}

choice! {
    /// How the Lobes tool shows a BRDF.
    BrdfView {
        Lobe = "Lobe in 3D": "The BRDF in every direction to the eye, for light from one. Drag to orbit.",
        Slice = "θh/θd slice": "The BRDF by the half vector's angle from N, across, and the light's angle from it, up.",
    }
}

/// A tool that opens with the scene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Tool {
    /// Two panes either side of a divider.
    Wipe {
        /// The two views, from 0.
        #[serde(default = "first_two")]
        panes: (usize, usize),
    },
    /// Two panes in turn.
    Flicker {
        /// The two views, from 0.
        #[serde(default = "first_two")]
        panes: (usize, usize),
    },
    /// A false-colour map of how two panes differ.
    Difference {
        /// The reference view and the other, from 0.
        #[serde(default = "first_two")]
        panes: (usize, usize),
        /// Multiplies the difference before it is coloured.
        #[serde(default = "one")]
        gain: f32,
    },
    /// Solo and mute for terms and lights, and the strip of terms.
    Terms,
    /// Why one pixel has its colour.
    Probe {
        /// The point on the picture.
        #[serde(default)]
        at: Vec2,
    },
    /// Lobes and curves.
    Plots {
        /// The material plotted while nothing is selected.
        #[serde(default)]
        material: String,
        /// The plot shown.
        #[serde(default)]
        curve: Curve,
    },
    /// Brightness along a line.
    Profile {
        /// Where the line starts on the picture.
        #[serde(default = "left")]
        from: Vec2,
        /// Where it ends.
        #[serde(default = "right")]
        to: Vec2,
    },
    /// A grid of pictures over one or two parameters, each written as for `compare --sweep`.
    Sweep {
        /// What changes from left to right.
        #[serde(default = "columns")]
        columns: String,
        /// What changes from top to bottom. Empty means one row.
        #[serde(default)]
        rows: String,
    },
    /// A light's shadow map.
    ShadowMap {
        /// The view whose map it is, from 0.
        #[serde(default)]
        pane: usize,
        /// The light, from 0.
        #[serde(default)]
        light: usize,
    },
    /// Steps through the work of the scanline, z-buffer and painter's renderers.
    Pipeline,
    /// The selected object's triangles over its texture.
    Uv,
    /// A lighting model's code, to edit.
    Code {
        /// The view whose model it is, from 0. See [`Scene::model_pane`](super::Scene::model_pane).
        #[serde(default)]
        pane: Option<usize>,
        /// The model that it should match.
        #[serde(default)]
        against: Option<Lighting>,
    },
    /// The physical laws that a lighting model keeps or breaks.
    Physics {
        /// The view whose model it is, as for `Code`.
        #[serde(default)]
        pane: Option<usize>,
    },
    /// The shape of each pane's BRDF.
    Lobes {
        /// How it is shown.
        #[serde(default)]
        show: BrdfView,
    },
}

impl Tool {
    /// Each tool, as the editor first opens it.
    pub fn all() -> [Self; 14] {
        let panes = first_two();
        [
            Self::Wipe { panes },
            Self::Flicker { panes },
            Self::Difference { panes, gain: 4.0 },
            Self::Terms,
            Self::Probe { at: Vec2::ZERO },
            Self::Plots { material: String::new(), curve: Curve::Lobe },
            Self::Profile { from: left(), to: right() },
            Self::Sweep { columns: columns(), rows: String::new() },
            Self::ShadowMap { pane: 0, light: 0 },
            Self::Pipeline,
            Self::Uv,
            Self::Code { pane: None, against: None },
            Self::Physics { pane: None },
            Self::Lobes { show: BrdfView::Lobe },
        ]
    }
}

defaults! {
    first_two: (usize, usize) = (0, 1);
    left: Vec2 = Vec2::new(-0.8, 0.0);
    right: Vec2 = Vec2::new(0.8, 0.0);
    columns: String = "lighting".to_owned();
}
