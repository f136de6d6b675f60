//! The cache as the editor uses it.

use std::fs;

use super::*;
use crate::scene::{Object, Weighting};

const TRIANGLE: &str = "mtllib paint.mtl\nusemtl paint\nv 0 0 0\nv 2 0 0\nv 0 2 0\nf 1 2 3\n";

fn folder_with(files: &[(&str, &str)]) -> (tempfile::TempDir, Assets) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let assets = Assets::new(folder.path());
    (folder, assets)
}

fn showing(shape: &Shape) -> Scene {
    Scene { objects: vec![Object::new(shape.clone())], ..Scene::default() }
}

#[test]
fn new_normals_need_no_disk_and_what_is_unused_is_freed() {
    let (folder, assets) = folder_with(&[("a.obj", TRIANGLE), ("paint.mtl", "newmtl paint")]);
    let (first, id) = (Shape::mesh("a.obj"), |shape: &Shape| assets.parts(shape)[0].geometry.id());
    assert!(assets.needs_loading(&showing(&first)) && assets.lacks(&first));
    assert_eq!(assets.load(&showing(&first)), []);
    assert!(!assets.needs_loading(&showing(&first)));

    fs::remove_file(folder.path().join("a.obj")).unwrap();
    let second = Shape::Mesh { path: "a.obj".into(), weighting: Weighting::Area, crease_angle: 10.0 };
    let old = Arc::downgrade(&assets.parts(&first)[0].geometry);
    assert!(assets.needs_loading(&showing(&second)) && id(&second) == id(&first));
    assert_eq!(assets.load(&showing(&second)), []);
    assert!(!assets.lacks(&second) && old.strong_count() == 0);
    assets.load(&Scene::default());
    assert!(assets.lacks(&second));
}

#[test]
fn files_that_come_change_and_break_are_noticed_once() {
    let (folder, assets) = folder_with(&[]);
    let shape = Shape::mesh("a.obj");
    let scene = showing(&shape);
    let troubles = || assets.load(&scene).into_iter().map(|it| (it.message, it.corrupt)).collect::<Vec<_>>();
    let change = |name: &str, text: &str| {
        assert!(!assets.needs_loading(&scene) && !assets.forget_changed());
        fs::write(folder.path().join(name), text).unwrap();
        assert!(assets.forget_changed() && !assets.forget_changed() && assets.needs_loading(&scene));
    };
    assert_eq!(troubles(), [("mesh \"a.obj\" is missing".to_owned(), false)]);
    change("a.obj", TRIANGLE);
    assert_eq!(troubles(), [("mesh \"a.obj\": material library \"paint.mtl\" is missing".to_owned(), false)]);
    change("paint.mtl", "newmtl paint");
    assert_eq!(troubles(), []);
    change("a.obj", "f 1 2 3");
    assert!(!assets.lacks(&shape), "the old mesh stands in until the new one is read");
    assert!(troubles()[0].1 && assets.lacks(&shape));
}

#[test]
fn importing_names_things_uniquely_and_brings_the_model_into_sight() {
    let library = "newmtl paint\nKd 1 0 0\nmap_Kd C:\\Users\\Ann\\PAINT.png";
    let (folder, assets) = folder_with(&[("a.obj", &TRIANGLE.replace(" 2 0", " 2000 0")), ("paint.mtl", library)]);
    image::RgbImage::from_pixel(2, 2, image::Rgb([10, 120, 250])).save(folder.path().join("Paint.png")).unwrap();
    let mut scene = Scene { materials: [("paint".to_owned(), Material::DEFAULT)].into(), ..Scene::default() };
    for name in ["a", "a 2"] {
        assert_eq!(assets.import(&mut scene, &folder.path().join("a.obj")).unwrap(), [""; 0]);
        let object = scene.objects.last().unwrap();
        assert_eq!(
            (&*object.name, &object.shape, object.material_of("paint")),
            (name, &Shape::mesh("a.obj"), "paint 2")
        );
    }
    let before = scene.clone();
    assert!(assets.import(&mut scene, &folder.path().join("paint.mtl")).is_err() && scene == before);

    assert_eq!(assets.load(&scene), []);
    let bounds = crate::stage::Stage::new(&scene, 0.0, &assets).bounds();
    assert!(bounds.center().length() < 1e-3 && (1.0..4.0).contains(&bounds.size().x), "{bounds:?}");
    let map = scene.material("paint 2").color_map.as_ref().unwrap();
    assert_eq!(assets.preview(map, 4).get_pixel(1, 2).0, [10, 120, 250, 255]);
}

#[test]
fn urls_and_shares_are_refused_before_anything_is_opened() {
    for path in ["https://example.invalid/a.obj", "file:///a.obj", r"\\example.invalid\share\a.obj"] {
        let error = crate::geometry::import::files::find(Path::new(""), path).unwrap_err();
        assert!(error.to_string().contains("only local files"));
    }
}
