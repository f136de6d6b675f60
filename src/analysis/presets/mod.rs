//! Ready-made materials, each with values for every lighting model.

mod classic;
mod matlab;
mod translucent;

use glam::{Vec2, Vec3, vec3};

pub use matlab::Matlab;

use crate::scene::{
    Camera, Color, Light, LightKind, Lighting, Map, Material, Object, Projection, Renderer, Scene, Shape, Source, View,
};

/// Presets of one origin.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    /// Its heading.
    pub name: &'static str,
    /// Where the figures come from, and how to see them at their best.
    pub note: &'static str,
    /// The model that the figures were made for. The others' values are derived.
    pub lighting: Lighting,
    /// The materials, by name.
    pub materials: Vec<(&'static str, Material)>,
}

/// Every preset.
pub fn groups() -> [Group; 5] {
    let classic = classic::CLASSIC.map(|(name, colors, shininess)| {
        let [ambient, diffuse, specular] = colors.map(Vec3::from);
        (name, with_microfacets(Material { ambient, diffuse, specular, shininess, ..Material::DEFAULT }, shininess))
    });
    let metals = [
        ("gold metal", vec3(1.0, 0.766, 0.336)),
        ("copper metal", vec3(0.955, 0.637, 0.538)),
        ("silver metal", vec3(0.972, 0.96, 0.915)),
        ("aluminium metal", vec3(0.913, 0.921, 0.925)),
        ("iron metal", vec3(0.56, 0.57, 0.58)),
    ];
    [
        Group {
            name: "Everyday",
            note: "Glass and mirror need a Ray or Path view.",
            lighting: Lighting::Phong,
            materials: everyday(),
        },
        Group {
            name: "Metals",
            note: "Reflectance at normal incidence, as listed for Unity's Metal Reflectance node. Made for Cook-Torrance.",
            lighting: Lighting::CookTorrance,
            materials: metals.map(|(name, f0)| (name, metal(f0))).into(),
        },
        Group {
            name: "Classic OpenGL",
            note: "From teapots.c, by Silicon Graphics and Mark Kilgard. The exponents are for N·H: use Blinn-Phong, \
                   or Phong with an exponent scale of 0.25. OpenGL showed them with linear encoding.",
            lighting: Lighting::BlinnPhong,
            materials: classic.into(),
        },
        Group {
            name: "MATLAB",
            note: "Given as ka, kd, ks, exponent and specular colour reflectance, here on a blue object.",
            lighting: Lighting::Phong,
            materials: Matlab::presets(Vec3::Z).map(|(name, it)| (name, it.to_material(&Material::DEFAULT))).into(),
        },
        Group {
            name: "Translucent",
            note: "Measured by Jensen, Marschner, Levoy and Hanrahan, 2001, with one unit as 1 cm. Light scatters \
                   inside them only in a Path view.",
            lighting: Lighting::CookTorrance,
            materials: translucent::materials(),
        },
    ]
}

fn everyday() -> Vec<(&'static str, Material)> {
    let glossy = |diffuse: Color, specular: f32, shininess: f32| {
        let specular = Vec3::splat(specular);
        with_microfacets(
            Material { ambient: 0.05 * diffuse, diffuse, specular, shininess, ..Material::DEFAULT },
            4.0 * shininess,
        )
    };
    vec![
        ("plastic", glossy(vec3(0.62, 0.035, 0.03), 0.55, 40.0)),
        ("glass", Material { transmission: 0.95, ..glossy(Vec3::splat(0.1), 0.9, 200.0) }),
        ("mirror", Material { reflection: 0.9, ..glossy(Vec3::splat(0.02), 0.9, 300.0) }),
    ]
}

/// A metal has no diffuse term. Phong's models need a little, to stand in for a highlight brighter than white.
fn metal(f0: Color) -> Material {
    let (ambient, diffuse) = (0.04 * f0, 0.15 * f0);
    Material {
        ambient,
        diffuse,
        specular: f0,
        shininess: 5.0,
        specular_weight: 1.0,
        roughness: 0.32,
        f0,
        ..Material::DEFAULT
    }
}

/// `material` with the Beckmann highlight that is as high as its `specular`, and as wide as (N·H)^`exponent`.
fn with_microfacets(material: Material, exponent: f32) -> Material {
    // This m gives both peaks the same curvature. Head on, the peak is s·f0 / (4m²).
    let m2 = 2.0 / (exponent + 4.0);
    let product = 4.0 * m2 * material.specular;
    let roughness = super::rounded(m2.sqrt(), 3);
    if product.max_element() <= 0.0 {
        return Material { roughness, specular_weight: 0.0, ..material };
    }
    let specular_weight = super::rounded(product.max_element().clamp(0.25, 1.0), 3);
    let f0 = (product / specular_weight).map(|f0| super::rounded(f0.min(1.0), 3));
    Material { roughness, specular_weight, f0, ..material }
}

/// A ball of `material` on a chequered floor, for a small square picture. It is traced, so glass looks like glass.
pub fn thumbnail(material: &Material, lighting: Lighting) -> (Scene, View) {
    let checker = Source::Checker { colors: (Vec3::splat(0.3), Vec3::splat(0.1)), squares: 40 };
    let floor = Material {
        ambient: Vec3::splat(0.2),
        specular: Vec3::ZERO,
        specular_weight: 0.0,
        color_map: Some(Map::new(checker)),
        ..Material::DEFAULT
    };
    let object = |name: &str, shape, position| Object { material: name.to_owned(), position, ..Object::new(shape) };
    let light = |direction, intensity| Light { direction, intensity, ..Light::new(LightKind::Directional) };
    let scene = Scene {
        camera: Camera {
            position: vec3(0.0, 2.2, 4.0),
            projection: Projection::Perspective { fov_y: 30.0 },
            ..Camera::default()
        },
        background: vec3(0.08, 0.1, 0.14),
        materials: [("ball".to_owned(), material.clone()), ("floor".to_owned(), floor)].into(),
        objects: vec![
            object("ball", Shape::Sphere { radius: 1.0, segments: 32 }, Vec3::ZERO),
            object("floor", Shape::Plane { size: Vec2::splat(30.0), segments: 1 }, -1.001 * Vec3::Y),
        ],
        lights: vec![light(vec3(0.6, -1.0, -0.6), 0.8), light(vec3(-1.0, -0.2, -0.3), 0.2)],
        ..Scene::default()
    };
    if material.scattering != Vec3::ZERO {
        // A bright sky lights a medium with the least noise.
        let view = View { renderer: Renderer::Path, depth: 32, samples: Some(32), ..View::default() };
        return (Scene { background: Vec3::ONE, lights: Vec::new(), ..scene }, view);
    }
    (scene, View { renderer: Renderer::Ray, lighting, depth: 5, ..View::default() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fit::Fit;
    use crate::scene::validate;

    #[test]
    fn every_preset_is_valid_and_has_its_own_name() {
        assert_eq!(groups().map(|group| group.materials.len()), [3, 5, 24, 4, 10]);
        let mut names = std::collections::HashSet::new();
        for group in groups() {
            for (name, material) in &group.materials {
                assert!(names.insert(*name), "{name}");
                assert!(validate::errors(&thumbnail(material, group.lighting).0).is_empty(), "{name}");
            }
        }
    }

    #[test]
    fn cook_torrance_is_near_the_classic_highlights() {
        let blinn_phong = View { lighting: Lighting::BlinnPhong, ..View::default() };
        for (name, material) in &groups()[2].materials {
            let error = Fit::new(material, &blinn_phong, &[], &Default::default()).matches[1].error_before;
            assert!(error < 0.2, "{name}: {error}");
        }
    }

    #[test]
    fn translucent_presets_have_the_reflectance_that_their_paper_lists() {
        let materials = translucent::materials();
        for (name, want) in [("marble", vec3(0.83, 0.79, 0.75)), ("skin 1", vec3(0.44, 0.22, 0.13))] {
            let (_, material) = materials.iter().find(|it| it.0 == name).unwrap();
            assert!(material.diffuse.abs_diff_eq(want, 0.05), "{name}: {}", material.diffuse);
        }
    }

    #[test]
    fn matlab_terms_convert_both_ways() {
        let metal = Matlab::presets(Vec3::X)[3].1.to_material(&Material::DEFAULT);
        assert_eq!((metal.ambient, metal.diffuse), (0.1 * Vec3::X, 0.1 * Vec3::X));
        assert_eq!((metal.specular, metal.shininess), (vec3(1.0, 0.5, 0.5), 5.0));
        for (name, terms) in Matlab::presets(vec3(1.0, 0.4, 0.1)) {
            let back = Matlab::nearest(&terms.to_material(&Material::DEFAULT));
            let figures = |it: Matlab| glam::vec4(it.ka, it.kd, it.ks, it.scr);
            assert!(
                figures(back).abs_diff_eq(figures(terms), 1e-5) && back.color.abs_diff_eq(terms.color, 1e-5),
                "{name}"
            );
        }
        let black = Material { ambient: Vec3::ZERO, diffuse: Vec3::ZERO, specular: Vec3::ZERO, ..Material::DEFAULT };
        assert_eq!(
            Matlab::nearest(&black),
            Matlab { color: Vec3::ONE, ka: 0.0, kd: 0.0, ks: 0.0, exponent: 32.0, scr: 1.0 }
        );
    }
}
