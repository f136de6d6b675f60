//! Addresses, steps, and the warnings of lessons that would not work.

use glam::{Vec3, vec3};

use super::super::{Observed, Value, Values};
use super::*;
use crate::scene::{Condition, Shading};

const SCENE: &str = r#"version: 1,
    materials: {"clay": (shininess: 8), "clay/wet": (shininess: 90)},
    objects: [(name: "Ball", shape: Sphere(segments: 12), material: "clay")],
    lights: [(name: "Key", kind: Directional, direction: (0, 0, -2))],
    views: [(label: "Left"), (shading: Gouraud)]"#;

fn with_steps(steps: &str) -> String {
    format!("({SCENE}, lesson: (steps: [{steps}]))")
}

fn values() -> Values {
    Values::of(&scene(&with_steps("")))
}

#[test]
fn an_address_reads_any_value_by_name_or_by_place() {
    for (address, value) in [
        ("materials/clay/shininess", Value::Number(8.0)),
        ("materials/clay/wet/shininess", Value::Number(90.0)),
        ("objects/Ball/shape/segments", Value::Whole(12)),
        ("lights/0/direction/z", Value::Number(-2.0)),
        ("lights/Key/direction/length", Value::Number(2.0)),
        ("lights/Key/direction/azimuth", Value::Number(0.0)),
        ("lights/Key/color", Value::Color(Vec3::ONE)),
        ("views/Left/terms/specular", Value::Flag(true)),
        ("views/1/shading", Value::Other("Gouraud".into())),
    ] {
        assert_eq!(values().get(address), Ok(vec![value]), "{address}");
    }
    assert_eq!(values().variants("objects/Ball/shading"), ["None", "Phong", "Gouraud", "Flat"]);
}

#[test]
fn an_address_changes_its_value_and_nothing_else() {
    let changed = |address, spelling| values().with(address, spelling).unwrap().scene().clone();
    let mut expected = values().scene().clone();
    expected.views.iter_mut().for_each(|view| view.shading = Shading::Flat);
    assert_eq!(changed("views/*/shading", "flat"), expected);
    assert_eq!(changed("views/0/samples", "9").views[0].samples, Some(9));
    // Light that comes from +X shines along −X.
    let direction = changed("lights/Key/direction/azimuth", "90").lights[0].direction;
    assert!(direction.abs_diff_eq(vec3(-2.0, 0.0, 0.0), 1e-6), "{direction}");
    for (address, spelling) in [("materials/clay/shininess", "-1"), ("ambient", "1), title: (\"x\""), ("", "()")] {
        assert!(values().with(address, spelling).is_err(), "{address}");
    }
}

#[test]
fn a_step_starts_from_the_lesson_s_own_values_and_keeps_the_student_s_other_edits() {
    let steps = r#"(controls: [(of: "materials/clay/shininess", range: (1, 99))], goal: [AtLeast(value: 50)]),
        (set: {"views/0/shading": "Flat"})"#;
    let original = Values::of(&scene(&with_steps(steps)));
    let lesson = original.scene().lesson.clone().unwrap();
    let now = original.with("materials/clay/shininess", "50").unwrap().with("ambient/r", "0").unwrap();
    let meets = |condition, now| lesson.steps[0].meets(condition, &original, now, &Observed::default());
    let moved = [41.0, 42.0].map(|by| Condition::Changed { of: String::new(), by });
    assert!(meets(&lesson.steps[0].goal[0], &now) && !meets(&lesson.steps[0].goal[0], &original));
    assert!(meets(&moved[0], &now) && !meets(&moved[1], &now));
    let second = lesson.steps[1].begun(lesson.rewound(&now, &original));
    let Scene { materials, views, ambient, .. } = second.scene();
    assert_eq!((materials["clay"].shininess, views[0].shading, ambient.x), (8.0, Shading::Flat, 0.0));
}

#[test]
fn a_step_that_would_not_work_is_warned_of_at_its_place() {
    for (step, words) in [
        (r#"controls: [(of: "materials/clay/shinyness")]"#, "did you mean `shininess`?"),
        (r#"controls: [(of: "lights/Fill/intensity")]"#, "no `Fill`"),
        (r#"controls: [(of: "views/2/depth")]"#, "no `2`"),
        (r#"controls: [(of: "materials/clay/reflection", range: (0, 2))]"#, "must be from 0 to 1"),
        (r#"controls: [(of: "views/0/shading", choices: [("Smooth", "Gourad")])]"#, "did you mean `Gouraud`?"),
        (r#"controls: [(of: "camera")]"#, "has no control"),
        (r#"controls: [(of: "ambient/r")], goal: [AtLeast(value: 3)]"#, "does not reach 3"),
        (r#"set: {"objects/Ball/material": "\"gone\""}"#, "unknown material"),
        (r#"goal: [AtMost(of: "views/0/shading")]"#, "not a number"),
        (r#"goal: [Is(of: "views/1/shading", value: "Gouraud")]"#, "met before it begins"),
        (r#"goal: [Probed(object: "Bal")]"#, "did you mean `Ball`?"),
        (r#"select: "objects/Box""#, "no `Box`"),
        ("tool: Wipe(panes: (0, 4))", "view 4"),
        (r#"text: r"See $\frak n$""#, "not a known command"),
    ] {
        let warnings = parse(with_steps(&format!("(),\n({step})")).as_bytes(), "test.ron").unwrap().warnings;
        let [warning] = &warnings[..] else { panic!("{step}: {warnings:?}") };
        assert!([words, "step 2: ", "test.ron:6:"].iter().all(|part| warning.contains(part)), "{warning}");
    }
}
