//! What saving does to a hand-written file.

use glam::Vec3;

use super::*;
use crate::scene::{Lighting, Object, Shape, limits};

const TYPED: &str = r#"// header
Scene( // opening
    version: 1,
    materials: {
        // about clay
        "clay": (shininess: 32, // at its default
                 diffuse: [1, 0, 0]),
        "gold": (roughness: 0.3), // about gold
    },
    objects: [
        // about A
        (name: "A", shape: sphere, position: (1, 0, 0)),
        (name: "B", shape: cube, position: (2, 0, 0)), // about B
        /* about the cone */ (shape: cone, position: (3, 0, 0)),
        // more to come
    ],
    views: [
        (shading: flat), // first view
        (), // second view
    ],
)
// footer
"#;

/// The line that `comment` is on, or the next if it has the line to itself.
#[track_caller]
fn described<'a>(text: &'a str, comment: &str) -> &'a str {
    let mut lines = text.lines().skip_while(|line| !line.contains(comment));
    lines.find(|line| !line.trim_start().starts_with('/')).unwrap_or_else(|| panic!("no {comment} in {text}"))
}

#[test]
fn saving_tidies_the_spelling_and_keeps_every_comment() {
    let expected = r#"// header
( // opening
    version: 1,
    materials: {
        // about clay
        "clay": (
            diffuse: (1.0, 0.0, 0.0),
            shininess: 32.0, // at its default
        ),
        "gold": (roughness: 0.3), // about gold
    },
    objects: [
        // about A
        (name: "A", shape: Sphere(radius: 1.0, segments: 48), position: (1.0, 0.0, 0.0)),
        (name: "B", shape: Cube(size: (1.0, 1.0, 1.0), segments: 1), position: (2.0, 0.0, 0.0)), // about B
        /* about the cone */
        (shape: Cone(radius: 1.0, height: 2.0, segments: 48), position: (3.0, 0.0, 0.0)),
        // more to come
    ],
    views: [
        (lighting: Phong, shading: Flat), // first view
        (lighting: Phong, shading: Phong), // second view
    ],
)
// footer
"#;
    assert_eq!(saved(TYPED, |_| {}), expected);
    assert_eq!(saved(&TYPED.replace('\n', "\r\n"), |_| {}), expected);
}

#[test]
fn comments_follow_their_objects_through_edits() {
    let edits: [fn(&mut Vec<Object>); 6] = [
        |objects| objects.reverse(),
        |objects| objects.insert(0, Object::new(Shape::mesh("new.obj"))),
        |objects| objects.iter_mut().for_each(|object| object.position.y = 7.0),
        |objects| objects.iter_mut().for_each(|object| object.name += "renamed"),
        |objects| {
            objects.rotate_left(1);
            objects.iter_mut().for_each(|object| object.name += "renamed");
        },
        |objects| objects.iter_mut().for_each(|object| (object.name, object.position) = ("same".into(), Vec3::Y)),
    ];
    for edit in edits {
        let text = saved(TYPED, |scene| edit(&mut scene.objects));
        for (comment, shape) in [("about A", "Sphere"), ("about B", "Cube"), ("about the cone", "Cone")] {
            assert!(described(&text, comment).contains(shape), "{comment} in {text}");
        }
    }
}

#[test]
fn comments_follow_renamed_materials_and_changed_views() {
    let text = saved(TYPED, |scene| {
        let clay = scene.materials.remove("clay").unwrap();
        scene.materials.insert("terracotta".into(), clay);
        scene.views[1].lighting = Lighting::CookTorrance;
    });
    assert!(described(&text, "about clay").contains("terracotta") && described(&text, "about gold").contains("0.3"));
    assert!(described(&text, "at its default").contains("shininess"));
    assert!(described(&text, "second view").contains("CookTorrance"));
}

#[test]
fn a_deleted_object_takes_only_its_own_comment() {
    let whole = saved(TYPED, |_| {});
    let rest: String =
        whole.split_inclusive('\n').filter(|it| !it.contains("about A") && !it.contains("\"A\"")).collect();
    assert_eq!(saved(TYPED, |scene| drop(scene.objects.remove(0))), rest);
    let replaced =
        saved(TYPED, |scene| scene.objects[0] = Object { name: "C".into(), ..Object::new(Shape::mesh("c")) });
    assert!(!replaced.contains("about A"), "{replaced}");
}

#[test]
fn a_previous_text_that_is_no_scene_does_not_stop_a_save() {
    assert_eq!(to_text(&Scene::default(), "// a\n(((").unwrap(), "(\n    version: 1,\n)\n");
}

#[test]
fn a_scene_that_would_not_load_is_not_written() {
    let invalid = Scene { ambient: Vec3::NAN, ..Scene::default() };
    assert!(to_text(&invalid, "").unwrap_err().0.contains("`ambient` must be a finite number"));
    let huge = Scene { title: "x".repeat(limits::SCENE_BYTES as usize), ..Scene::default() };
    assert!(to_text(&huge, "").unwrap_err().0.contains("limit on file size"));
}
