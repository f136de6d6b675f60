//! Every example loads, and the first ten lessons show what they claim. Later ones are tested beside their subjects.

use std::path::Path;

use glam::{Vec2, Vec3, vec2, vec3};

use super::*;
use crate::analysis::presets::Matlab;
use crate::analysis::profile::Profile;
use crate::picture::{Picture, Progress, Request};
use crate::render::Renderers;
use crate::scene::{Encoding, Lighting, Material, Renderer, Scene, Shading, View};
use crate::stage::{Assets, Stage};

const SIDE: u32 = 96;

fn lesson(number: usize) -> Scene {
    LESSONS[number - 1].load().unwrap().scene
}

/// The z-buffer stands in for the GPU, so that no adapter is needed.
fn draw(scene: &Scene, pane: usize, time: f32) -> Picture {
    let view = &scene.views[pane];
    let renderer = if view.renderer == Renderer::Gpu { Renderer::Zbuffer } else { view.renderer };
    let view = View { renderer, samples: Some(if renderer == Renderer::Path { 16 } else { 1 }), ..view.clone() };
    let stage = Stage::new(scene, time, &Assets::new(""));
    Renderers::default().render(&stage, &view, &Request::new(SIDE, SIDE), &Progress::default()).unwrap()
}

fn panes<const N: usize>(scene: &Scene) -> [Picture; N] {
    assert_eq!(scene.views.len(), N);
    std::array::from_fn(|pane| draw(scene, pane, 0.0))
}

/// The pixels within `reach` of where `point` appears, along both axes.
fn around(scene: &Scene, picture: &Picture, point: Vec3, reach: u32) -> Vec<Vec3> {
    let viewpoint = crate::stage::Viewpoint::new(&scene.camera, &scene.camera.pose(0.0));
    let at = viewpoint.project(point, picture.size).unwrap().as_uvec2();
    (at.y - reach..=at.y + reach).flat_map(|y| (at.x - reach..=at.x + reach).map(move |x| picture.at(x, y))).collect()
}

fn mean(pixels: &[Vec3]) -> Vec3 {
    pixels.iter().sum::<Vec3>() / pixels.len() as f32
}

/// The pixel with the most green, which on a red or blue object is the highlight.
fn peak(pixels: &[Vec3]) -> Vec3 {
    pixels.iter().copied().max_by(|a, b| a.y.total_cmp(&b.y)).unwrap()
}

fn largest_step(values: &[f32]) -> f32 {
    values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
}

fn profile(picture: &Picture, encoding: Encoding, from: Vec2, to: Vec2) -> [Vec<f32>; 2] {
    let Profile { brightness, slope } = Profile::new(&[(String::new(), picture)], encoding, from, to);
    [brightness, slope].map(|mut plot| plot.series.remove(0).values)
}

#[test]
fn every_scene_file_is_registered_and_loads_without_warnings() {
    fn count_files(folder: &Path) -> usize {
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths
            .map(|it| if it.is_dir() { count_files(&it) } else { (it.extension() == Some("ron".as_ref())).into() })
            .sum()
    }
    let mut names = std::collections::HashSet::new();
    for example in SHOWCASE.iter().chain(LESSONS).chain([&NEW]) {
        let loaded = crate::scene::file::parse(example.text.as_bytes(), example.name);
        let loaded = loaded.unwrap_or_else(|report| panic!("{report}"));
        assert!(loaded.warnings.is_empty(), "{}", loaded.warnings.join("\n"));
        assert!(*example == NEW || !(loaded.scene.title.is_empty() || loaded.scene.description.is_empty()));
        names.insert(example.name);
    }
    let files = count_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("scenes"));
    assert_eq!(names.len(), files, "a file under scenes/ is missing from SHOWCASE");
}

#[test]
fn the_terms_add_up_to_the_result() {
    let scene = lesson(1);
    let [ambient, diffuse, specular, result] = panes(&scene).map(|it| around(&scene, &it, Vec3::ZERO, 24));
    assert!(ambient.iter().all(|&pixel| pixel == scene.material("blue glaze").ambient));
    assert!(peak(&diffuse).z > 0.6 && peak(&specular).min_element() > 0.6);
    assert!((0..result.len()).all(|i| result[i].abs_diff_eq(ambient[i] + diffuse[i] + specular[i], 1e-5)));
}

#[test]
fn matlabs_metal_tints_its_highlight_and_shiny_does_not() {
    let scene = lesson(2);
    let [picture] = panes(&scene);
    for (index, object) in scene.objects.iter().enumerate() {
        let color = [Vec3::Z, Vec3::X][index % 2];
        let (found, wanted) =
            (scene.material(&object.material), Matlab::presets(color)[index / 2].1.to_material(&Material::DEFAULT));
        assert_eq!((found.ambient, found.diffuse, found.specular), (wanted.ambient, wanted.diffuse, wanted.specular));
    }
    let red = |pair: usize| around(&scene, &picture, scene.objects[2 * pair + 1].position, 7);
    assert!(red(0).iter().all(|&pixel| pixel == Vec3::X));
    assert!(peak(&red(1)).y == 0.0 && red(1).iter().any(|pixel| (pixel.x - mean(&red(1)).x).abs() > 0.2));
    let mut highlights = scene.clone();
    (highlights.views[0].terms.ambient, highlights.views[0].terms.diffuse) = (false, false);
    let [picture] = panes(&highlights);
    let [shiny, metal] = [5, 7].map(|index| peak(&around(&scene, &picture, scene.objects[index].position, 7)));
    assert!(shiny.y > 0.5 && shiny.x == shiny.y && metal.y > 0.4 && (metal.x / metal.y - 2.0).abs() < 1e-4);
}

#[test]
fn the_shadings_differ_on_a_coarse_sphere_and_agree_on_a_fine_one() {
    let scene = lesson(3);
    let [flat, gouraud, phong] = panes(&scene);
    for picture in [flat, gouraud] {
        let [coarse, fine] = [0, 1].map(|index| {
            let [a, b] = [&picture, &phong].map(|it| around(&scene, it, scene.objects[index].position, 13));
            mean(&a.iter().zip(b).map(|(a, b)| (a - b).abs()).collect::<Vec<_>>()).x
        });
        assert!(coarse > 10.0 * fine && fine < 0.01, "{coarse} {fine}");
    }
}

#[test]
fn flat_shading_steps_and_gourauds_slope_jumps() {
    let scene = lesson(4);
    let [flat, gouraud, phong] = panes(&scene).map(|it| profile(&it, scene.encoding, vec2(-0.6, 0.0), vec2(0.6, 0.0)));
    assert!(largest_step(&flat[0]) > 3.0 * largest_step(&gouraud[0]));
    assert!(largest_step(&gouraud[1]) > 2.0 * largest_step(&phong[1]));
}

#[test]
fn only_gourauds_highlight_flickers() {
    let scene = lesson(5);
    let [gouraud, phong] = [0, 1].map(|pane| {
        let peaks = (0..8).map(|step| peak(&draw(&scene, pane, 0.25 * step as f32).pixels).y);
        peaks.clone().fold(1.0, f32::min) / peaks.fold(0.0, f32::max)
    });
    assert!(gouraud < 0.25 && phong > 0.9, "{gouraud} {phong}");
}

#[test]
fn gouraud_misses_the_spot_until_the_wall_is_subdivided() {
    let scene = lesson(6);
    let [gouraud, phong] =
        panes(&scene).map(|it| [0, 1].map(|wall| mean(&around(&scene, &it, scene.objects[wall].position, 1))));
    assert!(gouraud[0].abs_diff_eq(scene.material("plaster").ambient, 1e-5));
    assert!(phong[0].x > 0.6 && phong[1].x > 0.6 && gouraud[1].abs_diff_eq(phong[1], 0.03));
}

#[test]
fn phong_cuts_off_where_blinn_phong_fades() {
    let mut scene = lesson(7);
    scene.views.iter_mut().for_each(|view| (view.terms.ambient, view.terms.diffuse) = (false, false));
    let [phong, blinn] = panes(&scene).map(|it| profile(&it, scene.encoding, Vec2::ZERO, vec2(0.0, 0.5))[0].clone());
    let rim = phong.iter().position(|&level| level == 0.0).unwrap();
    assert!(phong[0] > 0.5 && blinn[rim] > 0.2 && blinn.iter().all(|&level| level > 0.0));
    assert!(largest_step(&phong) > 3.0 * largest_step(&blinn));
}

#[test]
fn only_the_metals_highlight_is_copper_and_roughness_spreads_it() {
    let mut scene = lesson(8);
    (scene.views[0].terms.ambient, scene.views[0].terms.diffuse) = (false, false);
    let [highlights, fresnel] = panes(&scene);
    let [plastic, metal, _, rough] = [0, 1, 2, 3].map(|it| around(&scene, &highlights, scene.objects[it].position, 13));
    assert!(peak(&plastic).x == peak(&plastic).z && peak(&metal).x > 1.7 * peak(&metal).z);
    let width = |pixels: &[Vec3]| pixels.iter().filter(|pixel| pixel.y > 0.5 * peak(pixels).y).count();
    assert!(peak(&metal).y > 4.0 * peak(&rough).y && width(&rough) > 4 * width(&metal));
    scene.lights[0].direction = vec3(0.4, -0.11, 1.0);
    let strongest = |picture: &Picture| peak(&around(&scene, picture, scene.objects[0].position, 21)).z;
    assert!(strongest(&fresnel) < 0.17 && strongest(&draw(&scene, 1, 0.0)) > 0.4);
}

#[test]
fn each_light_fades_by_its_own_law() {
    let mut scene = lesson(9);
    scene.views.iter_mut().for_each(|view| view.terms.ambient = false);
    // The lights hang 1.5 above the floor, so 2 to the side the cosine is 0.6.
    for (picture, share) in panes::<6>(&scene).iter().zip([1.0, 0.6, 0.36, 0.216, 0.0, 0.1296]) {
        let [below, aside] = [0.0, 2.0].map(|x| mean(&around(&scene, picture, x * Vec3::X, 0)).x);
        assert!(below > 0.4 && (aside / below - share).abs() < 0.02, "{aside} / {below} is not {share}");
    }
}

#[test]
fn rays_add_shadows_and_paths_add_bounced_light() {
    let mut scene = lesson(10);
    scene.ambient = Vec3::ZERO;
    let pictures = panes::<3>(&scene);
    let at = |point| pictures.each_ref().map(|picture| mean(&around(&scene, picture, point, 1)));
    let [local, ray, path] = at(vec3(-0.82, -1.0, -0.1));
    assert!(local.x > 0.05 && ray == Vec3::ZERO && path.x > 2.0 * path.y, "beside the red wall: {local} {ray} {path}");
    let [local, ray, path] = at(vec3(0.55, 1.0, 0.0));
    assert!(local == Vec3::ZERO && ray == Vec3::ZERO && path.y > 0.02, "the ceiling: {local} {ray} {path}");
}

#[test]
fn each_of_the_three_spheres_keeps_its_own_model() {
    let mut scene = SHOWCASE[1].load().unwrap().scene;
    let [pinned] = panes(&scene);
    (scene.views[0].lighting, scene.views[0].shading) = (Lighting::BlinnPhong, Shading::Flat);
    assert!(draw(&scene, 0, 0.0) == pinned);
    let models: std::collections::HashSet<_> = scene.objects.iter().map(|it| (it.lighting, it.shading)).collect();
    assert_eq!(models.len(), 3);
}
