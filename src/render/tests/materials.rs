//! Metal, coverage and the maps of glTF materials.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4, vec3};

use super::{RASTERISERS, assert_near, draw, from_above, mean};
use crate::geometry::{Geometry, Mesh};
use crate::scene::{Lighting, Renderer, Shading, View};
use crate::stage::{Stage, TexturedMaterial};
use crate::texture::{Texels, Texture};

const LOCAL: [Renderer; 3] = [Renderer::Gpu, Renderer::Zbuffer, Renderer::Ray];

/// A plane of `material` that is lit and seen head on, so that every cosine is 1.
fn head_on(material: &str) -> Stage {
    from_above(&format!(
        r#"materials: {{"m": ({material})}}, objects: [(shape: Plane(size: (2, 2)), material: "m")], lights: [(kind: Directional)]"#
    ))
}

fn constant(color: &str) -> String {
    format!("source: Ramp(colors: [{color}])")
}

/// Gives every picture of the first instance's material these texels, by column and row.
fn with_texels(stage: &mut Stage, size: UVec2, texel: impl Fn(u32, u32) -> Vec4) {
    let texels = (0..size.element_product()).map(|index| texel(index % size.x, index / size.x)).collect();
    let (texture, instance) = (Arc::new(Texture::new(size, Texels::Floats(texels))), &mut stage.instances[0]);
    instance.material = Arc::new(TexturedMaterial::new(&instance.material.parameters, |_, _| Some(texture.clone())));
}

fn change_mesh(stage: &mut Stage, change: impl Fn(&mut Mesh)) {
    let mut mesh = stage.instances[0].geometry.mesh().clone();
    change(&mut mesh);
    stage.instances[0].geometry = Arc::new(Geometry::from_mesh(mesh));
}

#[test]
fn each_map_does_what_its_formula_says_at_every_shading() {
    let (half, warm) = (constant("(0.5, 0.5, 0.5)"), constant("(1, 0.5, 0.25)"));
    let dark = "ambient: (0, 0, 0), diffuse: (0.8, 0.8, 0.8)";
    let metal = format!("{dark}, roughness: 0.5, metallic: 1, color_map: ({warm})");
    let base = 0.8 * vec3(1.0, 0.5, 0.25);
    let glow = "ambient: (0.4, 0.4, 0.4), diffuse: (0, 0, 0), specular: (0, 0, 0), emissive: (0.8, 0.8, 0.8)";
    let cases = [
        // Head on, a microfacet highlight is s·f0 / (4m²).
        (metal.clone(), Lighting::CookTorrance, base),
        (metal.clone(), Lighting::Phong, base),
        (format!("{metal}, metallic_map: ({half})"), Lighting::CookTorrance, base.midpoint(0.75 * base + 0.04)),
        (
            format!("{dark}, roughness: 1, perceptual_roughness_map: ({half})"),
            Lighting::CookTorrance,
            Vec3::splat(0.76),
        ),
        (format!("{dark}, specular_map: ({warm})"), Lighting::Phong, 0.8 + 0.5 * vec3(1.0, 0.5, 0.25)),
        (
            format!("{glow}, emissive_map: ({warm}), occlusion_map: ({half}, strength: 0.5)"),
            Lighting::Phong,
            base + 0.3,
        ),
        (format!("{dark}, unlit: true, color_map: ({warm})"), Lighting::Phong, base),
    ];
    for (material, lighting, want) in cases {
        for (renderer, shading) in LOCAL.into_iter().flat_map(|it| [(it, Shading::Phong), (it, Shading::Gouraud)]) {
            let picture = draw(&head_on(&material), &View { lighting, shading, ..View::default() }, renderer, 4);
            assert_near(mean(&picture), want, 3e-3, (&material, renderer, shading));
        }
    }
}

#[test]
fn blended_surfaces_composite_from_back_to_front_in_any_order() {
    let layers = [("green", 2), ("red", 1), ("blue", 0), ("red", -1)];
    for order in [[0, 1, 2, 3], [3, 2, 1, 0], [1, 3, 0, 2]] {
        let plane = |(name, y)| format!(r#"(shape: Plane(size: (2, 2)), material: "{name}", position: (0, {y}, 0)),"#);
        let stage = from_above(&format!(
            r#"objects: [{}], materials: {{
                "red": (unlit: true, diffuse: (1, 0, 0), opacity: 0.5),
                "green": (unlit: true, diffuse: (0, 1, 0), alpha_mode: Blend, alpha_map: ({})),
                "blue": (unlit: true, diffuse: (0, 0, 1))}}"#,
            order.map(|layer| plane(layers[layer])).concat(),
            constant("(0.4, 0.4, 0.4)")
        ));
        for renderer in RASTERISERS {
            assert_near(mean(&draw(&stage, &View::default(), renderer, 8)), vec3(0.3, 0.4, 0.3), 2e-3, renderer);
        }
    }
}

#[test]
fn the_far_side_of_a_blended_ball_is_drawn_first() {
    // Only the near side is lit: ½ · 1 over ½ · 0.
    let stage = from_above(
        r#"objects: [(shape: Sphere(), material: "m")], lights: [(kind: Directional)], materials: {"m":
            (ambient: (0, 0, 0), diffuse: (1, 1, 1), specular: (0, 0, 0), opacity: 0.5, back_face: Unlit)}"#,
    );
    for renderer in RASTERISERS {
        assert_near(draw(&stage, &View::default(), renderer, 64).at(32, 32), Vec3::splat(0.5), 3e-3, renderer);
    }
}

#[test]
fn a_mask_keeps_its_coverage_at_any_distance_and_cuts_at_its_own_threshold() {
    for (cutoff, want) in [(0.5, 0.25), (0.1, 0.5)] {
        let map = r#"source: Image(path: "fence"), scale: (61.3, 1, 1), component: Red"#;
        let mut stage =
            head_on(&format!("unlit: true, diffuse: (1, 1, 1), alpha_cutoff: {cutoff}, alpha_map: ({map})"));
        with_texels(&mut stage, UVec2::splat(64), |x, _| Vec4::splat([1.0, 0.0, 0.3, 0.0][x as usize / 16]));
        for renderer in LOCAL {
            let picture = draw(&stage, &View { samples: Some(16), ..View::default() }, renderer, 32);
            assert_near(mean(&picture), Vec3::splat(want), 0.03, renderer);
        }
    }
}

#[test]
fn a_fence_that_keeps_step_with_the_pixels_keeps_its_coverage() {
    // Wires of 3 texels in 16, both ways, with a period of ¾, 1 and ½ of a pixel.
    for scale in [64, 48, 96] {
        let map = format!(r#"source: Image(path: "fence"), scale: ({scale}, {scale}, 1), component: Red"#);
        let mut stage = head_on(&format!("unlit: true, diffuse: (1, 1, 1), alpha_map: ({map})"));
        with_texels(&mut stage, UVec2::splat(16), |x, y| Vec4::splat(f32::from(x < 3 || y < 3)));
        for renderer in LOCAL {
            let picture = draw(&stage, &View { samples: Some(4), ..View::default() }, renderer, 48);
            assert_near(mean(&picture), Vec3::splat(87.0 / 256.0), 0.03, (renderer, scale));
        }
    }
}

#[test]
fn a_far_target_clips_nothing_that_is_near() {
    for (ball, target) in [(1.0, 1e5), (1e-3, 1e3)] {
        let stage = Stage::from_ron(&format!(
            r#"(version: 1, camera: (position: (0, 0, {}), target: (0, 0, -{target})),
            materials: {{"m": (unlit: true, diffuse: (1, 1, 1))}}, objects: [(shape: Sphere(radius: {ball}), material: "m")])"#,
            4.0 * ball
        ));
        for renderer in LOCAL {
            assert_near(draw(&stage, &View::default(), renderer, 9).at(4, 4), Vec3::ONE, 1e-3, (renderer, ball));
        }
    }
}

#[test]
fn a_pole_shows_only_the_texels_around_it() {
    let mut stage = from_above(
        r#"objects: [(shape: Sphere(), material: "m")],
        materials: {"m": (unlit: true, diffuse: (1, 1, 1), color_map: (source: Image(path: "cap")))}"#,
    );
    with_texels(&mut stage, UVec2::new(512, 256), |_, y| Vec4::splat(f32::from(y < 20)));
    for renderer in LOCAL {
        let picture = draw(&stage, &View::default(), renderer, 96);
        (45..52).for_each(|x| assert_near(picture.at(x, 48), Vec3::ONE, 0.01, (renderer, x)));
    }
}

#[test]
fn each_map_has_its_own_uv_set_rotation_and_wraps() {
    // Red is U and green is V. The pixel looked at has coordinates (⅜, ⅞), or half of that in the second set.
    for (options, want) in [
        ("uv_set: 1", Vec2::new(0.1875, 0.4375)),
        ("rotation: 90, offset: (1, 0, 0)", Vec2::new(0.125, 0.375)),
        ("offset: (1, 0.5, 0), wrap: Repeat, wrap_v: Mirror", Vec2::new(0.375, 0.625)),
    ] {
        let map = format!(r#"source: Image(path: "uv"), filter: Bilinear, {options}"#);
        let mut stage = head_on(&format!("unlit: true, diffuse: (1, 1, 1), color_map: ({map})"));
        with_texels(&mut stage, UVec2::splat(16), |x, y| {
            vec3(x as f32 + 0.5, 15.5 - y as f32, 0.0).extend(16.0) / 16.0
        });
        change_mesh(&mut stage, |mesh| mesh.second_uvs = mesh.uvs.iter().map(|uv| 0.5 * uv).collect());
        for renderer in LOCAL {
            assert_near(
                draw(&stage, &View::default(), renderer, 4).at(1, 0),
                want.extend(0.0),
                2e-3,
                (options, renderer),
            );
        }
    }
}

#[test]
fn a_normal_map_follows_stored_tangents_and_never_faces_away() {
    let view = View { channel: crate::scene::Channel::Normals, ..View::default() };
    // With T along +Z and a sign of −1, the bitangent is −(Y × Z) = −X.
    for (texel, want) in [("(0.7, 0.9, 0.9)", vec3(-2.0, 2.0, 1.0) / 3.0), ("(1, 0.5, 0.2)", Vec3::Z)] {
        let mut stage = head_on(&format!("normal_map: ({})", constant(texel)));
        change_mesh(&mut stage, |mesh| mesh.tangents = vec![Vec3::Z.extend(-1.0); mesh.positions.len()]);
        for renderer in LOCAL {
            let normal = 2.0 * mean(&draw(&stage, &view, renderer, 4)) - 1.0;
            assert_near(normal, want, 0.05, (texel, renderer));
            assert!(normal.y > 0.0, "{normal} in {renderer:?}");
        }
    }
}
