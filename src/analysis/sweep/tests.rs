use super::*;
use crate::scene::{Lighting, file};

fn scene() -> Scene {
    let text = r#"(version: 1, materials: {"red": (diffuse: (0.8, 0.2, 0.0))},
        objects: [(shape: Sphere(), material: "red"), (shape: Plane())],
        lights: [(kind: Spot()), (kind: Area())], views: [(), ()], tools: [Wipe()])"#;
    file::parse(text.as_bytes(), "test.ron").unwrap().scene
}

fn sweep(columns: &str, rows: Option<&str>, material: Option<&str>) -> anyhow::Result<Sweep> {
    Sweep::new(
        &scene(),
        &View::default(),
        (&columns.parse()?, rows.map(str::parse).transpose()?.as_ref()),
        material,
        &Default::default(),
    )
}

#[test]
fn axes_take_lists_ranges_and_any_spelling() {
    for (text, values) in [
        ("roughness=0.1,0.2,0.4", &[0.1, 0.2, 0.4][..]),
        ("roughness=0.1..0.5:5", &[0.1, 0.2, 0.3, 0.4, 0.5]),
        (" Specular-Weight = 1 .. 0 : 3 , 0.1", &[1.0, 0.5, 0.0, 0.1]),
        ("depth=1..3", &[1.0, 2.0, 3.0]),
        ("shading", &[0.0, 1.0, 2.0]),
    ] {
        assert_eq!(text.parse::<Axis>().unwrap().values, values, "{text}");
    }
    let models: Axis = "model=CookTorrance,blinn-phong".parse().unwrap();
    assert_eq!((models.values, models.lightings), (vec![0.0, 1.0], vec![Lighting::CookTorrance, Lighting::BlinnPhong]));
}

#[test]
fn mistakes_are_named() {
    for (columns, rows, words) in [
        ("roughnes", None, "did you mean roughness"),
        ("", None, "choose from shininess"),
        ("roughness=", None, "cannot be \"\""),
        ("roughness=nan", None, "numbers from 0"),
        ("segments=6.5", None, "whole numbers"),
        ("shading=smooth", None, "phong, gouraud, flat"),
        ("f0=0..1:99999999999", None, "2 to 24"),
        ("f0=0..1:24,1", None, "limit is 24"),
        ("f0=0..1:24", Some("ior=1..2:7"), "168 pictures"),
        ("f0", Some("f0"), "both axes"),
    ] {
        let message = sweep(columns, rows, None).unwrap_err().to_string();
        assert!(message.contains(words), "{columns}: {message}");
    }
    assert!(sweep("f0", None, Some("blue")).unwrap_err().to_string().contains("\"red\""));
    assert!(sweep("segments=2", None, Some("red")).is_err());
}

#[test]
fn a_grid_runs_across_and_then_down() {
    let Sweep { columns, cells, warnings } = sweep("roughness=0.1,0.4", Some("lighting"), None).unwrap();
    assert_eq!((columns, cells.len(), warnings.len()), (2, 6, 0));
    let Cell { scene, view } = &cells[3];
    assert_eq!((view.label.as_str(), view.lighting), ("Roughness 0.4 · Blinn-Phong", Lighting::BlinnPhong));
    assert!(scene.objects.iter().all(|object| scene.material(&object.material).roughness == 0.4));
    assert!(sweep("roughness", None, None).unwrap().warnings[0].contains("cook-torrance"));
}

#[test]
fn one_material_can_be_singled_out() {
    let mut cell = sweep("diffuse=0.4", Some("segments=7"), Some("red")).unwrap().cells.remove(0);
    let colors: Vec<_> =
        cell.scene.objects.iter().map(|object| cell.scene.material(&object.material).diffuse).collect();
    assert_eq!(colors, [Vec3::new(0.4, 0.1, 0.0), Vec3::splat(0.7)]);
    let segments: Vec<_> = cell.scene.objects.iter_mut().map(|object| *object.shape.segments_mut().unwrap()).collect();
    assert_eq!(segments, [7, 1]);
}

#[test]
fn every_bare_name_gives_valid_cells_that_differ() {
    for parameter in PARAMETERS {
        let mut cells = sweep(parameter.name, None, None).unwrap().cells;
        cells.iter_mut().for_each(|cell| cell.scene.views[0].label.clear());
        assert!(cells.len() > 1 && cells.windows(2).all(|pair| pair[0].scene != pair[1].scene), "{}", parameter.name);
        assert!(include_str!("../../../docs/measures.md").contains(&format!("`{}`", parameter.name)));
    }
}

#[test]
fn the_strip_shows_the_emissive_term_only_if_there_is_one() {
    let mut scene = scene();
    let labels =
        |scene: &Scene| term_strip(scene, &View::default()).iter().map(View::title).collect::<Vec<_>>().join(" ");
    assert_eq!(labels(&scene), "Ambient + Diffuse + Specular = Result");
    scene.materials.get_mut("red").unwrap().emissive = Vec3::X;
    assert_eq!(labels(&scene), "Emissive + Ambient + Diffuse + Specular = Result");
}
