//! Measured media: Jensen, Marschner, Levoy and Hanrahan, "A Practical Model for Subsurface Light Transport", 2001,
//! figure 5. The paper's Spectralon, which absorbs nothing, and its second chicken are left out.

use glam::Vec3;

use crate::analysis::medium::Appearance;
use crate::analysis::rounded;
use crate::scene::Material;

/// The millimetres in a unit of the scene: a default ball is then as large as a grape.
const MILLIMETRES: f32 = 10.0;

/// Name; reduced scattering and absorption per millimetre; and index.
const MEASURED: [(&str, [f32; 3], [f32; 3], f32); 10] = [
    ("apple", [2.29, 2.39, 1.97], [0.0030, 0.0034, 0.046], 1.3),
    ("chicken", [0.15, 0.21, 0.38], [0.015, 0.077, 0.19], 1.3),
    ("cream", [7.38, 5.47, 3.15], [0.0002, 0.0028, 0.0163], 1.3),
    ("ketchup", [0.18, 0.07, 0.03], [0.061, 0.97, 1.45], 1.3),
    ("marble", [2.19, 2.62, 3.00], [0.0021, 0.0041, 0.0071], 1.5),
    ("potato", [0.68, 0.70, 0.55], [0.0024, 0.0090, 0.12], 1.3),
    ("skim milk", [0.70, 1.22, 1.90], [0.0014, 0.0025, 0.0142], 1.3),
    ("whole milk", [2.55, 3.21, 3.77], [0.0011, 0.0024, 0.014], 1.3),
    ("skin 1", [0.74, 0.88, 1.01], [0.032, 0.17, 0.48], 1.3),
    ("skin 2", [1.09, 1.59, 1.79], [0.013, 0.070, 0.145], 1.3),
];

/// The materials. Their diffuse colour, for the rasterisers, is that of a thick block.
pub fn materials() -> Vec<(&'static str, Material)> {
    let per_unit = |coefficients: [f32; 3]| Vec3::from(coefficients.map(|it| rounded(it * MILLIMETRES, 3)));
    let material = |(name, scattering, absorption, ior)| {
        let (scattering, absorption) = (per_unit(scattering), per_unit(absorption));
        let medium = Material { transmission: 1.0, ior, scattering, absorption, ..Material::DEFAULT };
        let diffuse = Appearance::of(&medium).color.map(|it| rounded(it, 2));
        let surface = Material { ambient: 0.05 * diffuse, diffuse, specular: Vec3::splat(0.3), ..medium };
        (name, super::with_microfacets(surface, 128.0))
    };
    MEASURED.map(material).into()
}
