//! Each of the lab's tools, through its UI and by its numbers.

use std::fs;

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use glam::{Vec3, vec3};

use super::{SCENE, User};
use crate::editor::state::{PaneLayout, ToolRequests};
use crate::scene::{Channel, Renderer, Tool};

/// A wall that fills the panes, lit head on: 0.1 ambient + 0.4 diffuse + 0.2 specular; the second pane lacks the last.
const WALL: &str = r#"(
    version: 1,
    encoding: Linear,
    camera: (position: (0, 0, 10), projection: Orthographic(height: 8)),
    materials: {"wall": (ambient: (0.1, 0.1, 0.1), diffuse: (0.4, 0.4, 0.4), specular: (0.2, 0.2, 0.2), shininess: 10)},
    objects: [(name: "Wall", shape: Cube(size: (90, 90, 1)), material: "wall")],
    lights: [(name: "Sun", kind: Directional, position: (0, 90, 0), direction: (0, 0, -1))],
    views: [(samples: 1), (renderer: Zbuffer, samples: 1, terms: (specular: false))],
)"#;

fn using(scene: &str, tool: &str) -> User {
    let mut user = User::new(scene);
    user.choose(&["Lab", tool]);
    user
}

/// The number on the line after `name`.
fn measure(user: &User, name: &str) -> Option<f32> {
    let text = user.text();
    text.lines().skip_while(|line| *line != name).nth(1)?.split(' ').next()?.parse().ok()
}

/// Exports a table through the button called `label`, and returns its rows of numbers.
fn exported(user: &mut User, label: &str) -> Vec<Vec<f32>> {
    user.choose(&[label, "Numbers (CSV)…"]);
    user.enter("table");
    let text = fs::read_to_string(user.path("table.csv")).unwrap();
    fs::remove_file(user.path("table.csv")).unwrap();
    text.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}

#[test]
fn the_difference_between_two_renderers_is_measured_and_follows_edits() {
    let mut user = using(WALL, "Difference");
    user.wait(|user| measure(user, "MAE").is_some_and(|mae| (mae - 0.2).abs() < 0.005));
    assert!((measure(&user, "PSNR").unwrap() - 13.98).abs() < 0.2, "−20·log₁₀(0.2)");
    user.fill("Gain", "2");
    assert_eq!(user.scene().tools, [Tool::Difference { panes: (0, 1), gain: 2.0 }]);
    user.click("Sun");
    user.fill("Intensity", "0.5");
    user.wait(|user| measure(user, "MAE").is_some_and(|mae| (mae - 0.1).abs() < 0.005));
}

#[test]
fn a_wipe_stacks_two_panes_under_a_divider_that_drags() {
    let mut user = using(SCENE, "Wipe");
    let (pane, camera) = (user.pane(1), user.scene().camera.clone());
    assert!(pane.width() > 900.0 && !user.text().contains("Pane 2"));
    user.drag(pane.center(), pane.lerp_inside([0.25, 0.5]));
    assert!((user.control("Wipe divider").rect().center().x - pane.lerp_inside([0.25, 0.5]).x).abs() < 1.0);
    assert_eq!(user.scene().camera, camera);
    user.click("Close this tool");
    assert!(user.pane(1).width() < 600.0 || user.pane(1).height() < 600.0);
    assert!(!user.document().is_unsaved(), "tools are no edit");
}

#[test]
fn flicker_shows_each_pane_in_turn() {
    let mut user = using(SCENE, "Flicker");
    let mut named = |_| {
        user.harness.step();
        let shown = |shape: &egui::epaint::ClippedShape| match &shape.shape {
            egui::Shape::Text(text) if shape.clip_rect == user.pane(1) => Some(text.galley.text().to_owned()),
            _ => None,
        };
        user.harness.output().shapes.iter().filter_map(shown).next_back().unwrap()
    };
    // A frame is 0.05 s, and each pane shows for 0.6 s.
    let names: Vec<_> = (0..48).map(&mut named).collect();
    assert!(
        ["1. Phong", "2. Gouraud"].iter().all(|name| names.iter().filter(|it| it == name).count().abs_diff(24) <= 2),
        "{names:?}"
    );
}

#[test]
fn terms_and_lights_solo_and_mute_and_the_strip_adds_up() {
    let mut user = using(&WALL.replace("lights: [", r#"lights: [(name: "Off", kind: Point, intensity: 0),"#), "Terms");
    let middle = |user: &mut User| user.panes()[1].picture.as_ref().map_or(-1.0, |drawn| drawn.linear.at(9, 9).x);
    user.click("Solo Diffuse");
    user.wait(|user| (middle(user) - 0.4).abs() < 1e-4);
    user.choose(&["Solo Diffuse", "Solo Off"]);
    user.wait(|user| (middle(user) - 0.1).abs() < 1e-4);
    user.choose(&["Solo Off", "Normals"]);
    assert!(user.scene().views.iter().all(|view| view.channel == Channel::Normals));

    user.choose(&["Colour", "Show the strip of terms", "Export as a sheet…", "Render and save…"]);
    user.enter("strip");
    user.wait_for_text("Saved the picture");
    let sheet = image::open(user.path("strip.png")).unwrap().into_rgb8();
    let levels = [1, 3, 5, 7].map(|eighth| f32::from(sheet.get_pixel(eighth * sheet.width() / 8, 300)[0]) / 255.0);
    assert!(glam::Vec4::from(levels).abs_diff_eq([0.1, 0.4, 0.2, 0.7].into(), 0.004), "{levels:?}");
}

#[test]
fn muting_a_term_in_every_pane_keeps_their_other_differences() {
    let scene = "(version: 1, views: [(terms: (diffuse: false)), (terms: (specular: false))])";
    let mut user = using(scene, "Terms");
    let terms = |user: &User| {
        let of = |view: &crate::scene::View| [view.terms.ambient, view.terms.diffuse, view.terms.specular];
        user.scene().views.iter().map(of).collect::<Vec<_>>()
    };
    user.click("Ambient");
    assert_eq!(terms(&user), [[false, false, true], [false, true, false]]);
    user.click("Specular");
    assert_eq!(terms(&user), [[false, false, true], [false, true, true]]);
}

#[test]
fn the_probe_explains_the_clicked_pixel_in_every_pane_and_keeps_it_while_the_view_turns() {
    let mut user = using(
        &WALL.replace("objects: [", r#"objects: [(name: "Ball", shape: Sphere(), position: (2, 2, 2)),"#),
        "Pixel probe",
    );
    user.wait_for_text("Wall, at pixel");
    let text = user.text();
    for line in ["Pixel in 1. Phong: 0.7", "Specular in 1. Phong: 0.2", "Pixel in 2. Z-buffer Phong: 0.5"] {
        assert!(text.lines().any(|it| it == line), "{line} is not in {text}");
    }
    user.click_at(user.at(2, vec3(2.0, 2.0, 0.0)), Modifiers::NONE);
    user.wait_for_text("Ball, at pixel");
    assert_eq!(user.document().selection.active(), None);
    user.drag(user.at(1, Vec3::ZERO), user.at(1, vec3(3.0, 0.0, 0.0)));
    user.wait_for_text("Probe from here");
    assert!(user.text().contains("Ball, at pixel"));
}

#[test]
fn the_probe_leads_with_the_equation_marks_a_vector_and_exports_its_table() {
    let mut user = using(&WALL.replace("(0.4, 0.4, 0.4)", "(0.4, 0.3, 0.1)"), "Pixel probe");
    user.wait_for_text("= 0.1 + 0.4 + 0 = 0.5");
    user.choose(&["1. Phong", "Green"]);
    assert!(user.text().contains("= 0.1 + 1 × 0.3 × 1 + 1 × 0.2 × 1^10"), "{}", user.text());

    let labels = |user: &User| {
        let shown = |shape: &egui::epaint::ClippedShape| match &shape.shape {
            egui::Shape::Text(text) if shape.clip_rect == user.pane(1) => Some(text.galley.text().to_owned()),
            _ => None,
        };
        user.harness.output().shapes.iter().filter_map(shown).filter(|text| text.len() == 1).collect::<String>()
    };
    assert!(labels(&user).ends_with("NVLR") && !user.text().contains("Fall-off"), "{}", labels(&user));
    user.click("Sun: cosines and factors");
    user.harness.hover_at(user.harness.get_by_label("    N·L").rect().center());
    user.rest();
    assert!(labels(&user).ends_with("NL"), "{}", labels(&user));

    user.choose(&["Export probe", "Table (CSV)…"]);
    user.enter("table");
    let table = fs::read_to_string(user.path("table.csv")).unwrap();
    assert!(table.contains("\"Diffuse\",0.4,0.3,0.1,0.4,0.3,0.1\r\n"), "{table}");
}

#[test]
fn plots_follow_the_dragged_light_and_export_their_numbers() {
    let mut user = using(WALL, "Plots and fit");
    user.choose(&["Plot", "Highlight fall-off"]);
    let rows = exported(&mut user, "Export plot");
    let row = rows.iter().find(|row| row[0] >= 20.0).unwrap();
    assert!((row[1] - row[0].to_radians().cos().powi(10)).abs() < 1e-3, "{row:?}");

    user.choose(&["Plot", "Reflection lobe"]);
    let bottom = user.control("Close this tool").rect().right_bottom();
    user.drag(bottom + egui::vec2(-200.0, 60.0), bottom + egui::vec2(-520.0, 175.0));
    let incidence: f32 = user.control("Incidence").value().unwrap().trim_end_matches('°').parse().unwrap();
    assert!(incidence > 60.0, "{incidence}");
    user.fill("Incidence", "30");
    let peak = exported(&mut user, "Export plot").into_iter().max_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
    assert!((peak[0] - 30.0).abs() <= 1.0, "Phong peaks in the mirror direction: {peak:?}");
}

#[test]
fn one_click_fits_blinn_phong_at_about_four_times_the_exponent() {
    let mut user = using(&SCENE.replace("(shading: Gouraud)", "(lighting: BlinnPhong)"), "Plots and fit");
    user.click("Fit the other models");
    assert!((3.0..5.0).contains(&user.scene().views[1].exponent_scale) && user.text().contains('%'));
    user.press_ctrl(Key::Z);
    assert_eq!(*user.scene(), crate::scene::Scene { tools: user.scene().tools.clone(), ..user.on_disk() });
}

#[test]
fn a_dragged_line_gives_each_pane_s_brightness_and_slope() {
    let mut user = using(WALL, "Profile");
    user.drag(user.at(2, vec3(-2.0, 1.0, 0.0)), user.at(2, vec3(2.0, 1.0, 0.0)));
    let Tool::Profile { from, to } = user.scene().tools[0] else { panic!() };
    assert!(from.abs_diff_eq([-0.5, 0.25].into(), 0.01) && to.abs_diff_eq([0.5, 0.25].into(), 0.01), "{from} {to}");
    user.wait_for_text("Export slope");
    assert!(
        exported(&mut user, "Export brightness")
            .iter()
            .all(|row| (row[1] - 0.7).abs() < 0.004 && (row[2] - 0.5).abs() < 0.004)
    );
    assert!(exported(&mut user, "Export slope").iter().all(|row| row[1].abs() < 1e-4));
}

#[test]
fn a_sweep_lays_out_a_labelled_grid_and_explains_bad_values() {
    let mut user = using(SCENE, "Sweep");
    user.choose(&["Down", "Material: Roughness"]);
    user.fill("Values down", "0.1, 0.4");
    assert!(user.text().contains("Pane 6") && !user.text().contains("Pane 7"));
    let plan = user.get::<ToolRequests>().arrangement.grid().unwrap().clone();
    assert_eq!([0, 5].map(|cell| plan.cells[cell].0.materials["red"].roughness), [0.1, 0.4]);
    assert!(user.text().contains(&plan.cells[5].1.title()));
    user.fill("Values down", "rough");
    assert!(user.get::<ToolRequests>().arrangement.grid().is_none() && user.text().contains("\"rough\""));
}

#[test]
fn a_preset_goes_on_the_selection_and_matlab_s_terms_can_be_typed() {
    let mut user = User::new(SCENE);
    user.choose(&["Box", "Choose a preset", "ruby"]);
    let material = |user: &User| user.scene().material(&user.scene().objects[1].material).clone();
    assert_eq!(material(&user).diffuse, vec3(0.61424, 0.04136, 0.04136));

    let mut user = User::new(
        &SCENE
            .replace("(0.8, 0.1, 0.1))", "(0, 0, 0.5), ambient: (0, 0, 0.1), specular: (1, 1, 1))")
            .replace("Cube(),", r#"Cube(), material: "red","#),
    );
    user.choose(&["red", "In MATLAB's terms"]);
    [("kd", "0.1"), ("scr", "0.5"), ("Exponent", "5")].into_iter().for_each(|(name, value)| user.fill(name, value));
    let typed = material(&user);
    assert!(
        typed.specular.abs_diff_eq(vec3(0.5, 0.5, 1.0), 1e-5)
            && typed.diffuse.abs_diff_eq(vec3(0.0, 0.0, 0.1), 1e-5)
            && typed.shininess == 5.0,
        "{typed:?}"
    );
}

#[test]
fn the_pipeline_steps_and_plays_through_each_algorithm() {
    let mut user = using(&WALL.replace("renderer: Zbuffer, ", ""), "Pipeline");
    user.click("Show those three");
    assert_eq!(user.scene().views[2].renderer, Renderer::Painter);
    let rows = user.get::<PaneLayout>().size.y;
    user.wait_for_text(&format!("row {rows} of {rows}"));
    user.wait_for_text("Depth buffer");
    user.click("One step back");
    user.wait_for_text(&format!("row {} of {rows}", rows - 1));
    user.click("Work done");
    user.wait(|user| {
        user.panes()[0].picture.as_ref().unwrap().step.as_ref().unwrap().number.abs_diff(rows as usize / 2) < 3
    });
    let picture = &user.panes()[0].picture.as_ref().unwrap().linear;
    assert!(
        (picture.at(9, 9).x - 0.7).abs() < 1e-4 && picture.at(9, rows - 9) == Vec3::ZERO,
        "only the upper rows are drawn"
    );
    user.click("Play the steps");
    user.wait_for_text(&format!("row {rows} of {rows}"));
}

#[test]
fn the_uv_view_shows_the_selected_object() {
    let mut user = using(SCENE, "UV view");
    user.click("Box");
    assert!(user.text().contains("Box has 12 triangles"));
    let is_shown =
        |user: &mut User| user.harness.ctx.tex_manager().read().allocated().any(|(_, meta)| meta.name == "uv");
    user.wait(is_shown);
}
