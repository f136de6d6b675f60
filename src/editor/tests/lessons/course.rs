//! Carries out every step of every lesson with the controls that it shows, in the smallest window.

use egui::{Modifiers, Rect, vec2};
use egui_kittest::kittest::Queryable;
use glam::UVec2;

use super::promises::keeps_promise;
use super::shot::Shot;
use crate::analysis::probe::probe;
use crate::editor::state::{ActiveTool, FileRequest, Opening, PaneLayout, Settings};
use crate::editor::tests::{SCENE, User};
use crate::examples::COURSE;
use crate::picture::Request;
use crate::scene::file::{Value, Values};
use crate::scene::{Condition, Control, LessonStep, Renderer, View};
use crate::trace::Tracer;

#[test]
fn every_step_of_every_lesson_can_be_done_and_does_what_it_says() {
    let mut user = User::new(SCENE);
    user.harness.set_size(vec2(1024.0, 600.0));
    let mut broken = Vec::new();
    for entry in COURSE.iter() {
        let has_written_code = user.document().is_unsaved();
        user.send(FileRequest::Open(Opening::Example(entry.example)));
        if has_written_code {
            user.rest();
            user.click("Discard changes");
        }
        user.wait_for_text(&entry.heading());
        user.get_mut::<Settings>().light_theme ^= true;
        let lesson = entry.scene.lesson.as_ref().unwrap_or_else(|| panic!("{} has no lesson", entry.example.name));
        assert!(lesson.steps.iter().any(|step| !step.goal.is_empty()) && !lesson.chapter.is_empty());
        for (place, step) in lesson.steps.iter().enumerate() {
            let (name, done) =
                (format!("{}, step {}", entry.example.name, place + 1), format!("Step {}, done", place + 1));
            println!("{name}");
            user.rest();
            assert!(!user.text().contains(&done), "{name} is done before it begins");
            assert!(step.tool.is_none() || user.get::<ActiveTool>().info.is_some(), "{name} shows no tool");
            if !is_in_sight(&user, step) {
                broken.push(format!("{name} does not fit in the window"));
            }
            let before = Shot::new(&user.scene());
            step.goal.iter().for_each(|condition| satisfy(&mut user, step, condition));
            user.wait(|user| step.goal.is_empty() || user.text().contains(&done));
            user.harness.event(egui::Event::PointerGone);
            user.rest();
            broken.extend(user.flaws().into_iter().map(|flaw| format!("{name}: {flaw}")));
            let after = Shot::new(&user.scene());
            if !keeps_promise(entry.example.name, place + 1, &before, &after) {
                broken.push(format!("{name} does not do what it says"));
            }
            if place + 1 < lesson.steps.len() {
                user.click("Next step");
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// Whether the step's controls are above the panel's footer, with no scrolling, and every pane has some size.
fn is_in_sight(user: &User, step: &LessonStep) -> bool {
    let steps = user.harness.query_all_by_label_contains("Step 1").next().unwrap().rect();
    let page = Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(user.get::<PaneLayout>().rects[0].left(), steps.top()));
    let is_shown = |control: &Control| {
        let mut parts = user.harness.query_all_by_label_contains(&control.label).map(|node| node.rect());
        parts.all(|rect| rect.left() > page.right() || page.contains_rect(rect))
    };
    step.controls.iter().all(is_shown)
        && user.get::<PaneLayout>().rects.iter().all(|rect| rect.size().min_elem() > 80.0)
}

/// Does the least that `condition` asks for.
fn satisfy(user: &mut User, step: &LessonStep, condition: &Condition) {
    let (address, values) = (step.subject(condition).unwrap_or_default(), Values::of(&user.scene()));
    let control = step.controls.iter().find(|control| control.of == address);
    match (condition, control) {
        (Condition::Probed { object, specular }, _) => click_pixel(user, object, *specular),
        (Condition::Stepped, _) => user.click("Work done"),
        (Condition::CodeMatches, _) => super::own_models::solve(user),
        (Condition::Changed { by, .. }, None) if address.starts_with("camera/position") => {
            let (azimuth, pane) =
                (|values: Values| values.get("camera/position/azimuth").unwrap()[0].numbers()[0], user.pane(1));
            let (start, from) = (azimuth(values), pane.left_bottom() + vec2(10.0, -10.0));
            (0..40).find(|_| {
                user.drag(from, from + vec2(24.0, 0.0));
                (azimuth(Values::of(&user.scene())) - start).abs() > *by
            });
        }
        (_, Some(control)) => operate(user, control, condition, step, &values),
        _ => panic!("the step has no control for {condition:?}"),
    }
}

fn operate(user: &mut User, control: &Control, condition: &Condition, step: &LessonStep, values: &Values) {
    let meets = |spelling: &str| {
        values.with(&control.of, spelling).is_ok_and(|now| step.meets(condition, values, &now, &Default::default()))
    };
    let options = control.options(values).unwrap();
    match (condition, &values.get(&control.of).unwrap()[0]) {
        _ if !options.is_empty() => {
            let (label, _) = options.iter().find(|option| meets(&option.1)).expect("no option meets the goal");
            user.click(&format!("{}: {label}", control.label));
        }
        (_, Value::Flag(_)) => user.click(&control.label),
        (Condition::AtLeast { value, .. } | Condition::AtMost { value, .. }, now) => {
            // Between two limits, the middle is what a student aims for.
            let is_bound = |other: &Condition| matches!(other, Condition::AtLeast { .. } | Condition::AtMost { .. });
            let is_second = step
                .goal
                .iter()
                .take_while(|other| *other != condition)
                .any(|other| is_bound(other) && step.subject(other) == Some(&control.of));
            let aim = if is_second { 0.5 * (value + now.numbers()[0]) } else { *value };
            user.fill(&control.label, &aim.to_string());
        }
        (Condition::Is { value, .. }, _) => user.fill(&control.label, value),
        _ => {
            let ends = [control.range.1, control.range.0].map(|end| end.to_string());
            user.fill(&control.label, ends.iter().find(|end| meets(end)).expect("neither end meets the goal"));
        }
    }
}

/// Clicks, in the last pane, the middle one of the places that show `object` with at least that `specular` term.
fn click_pixel(user: &mut User, object: &str, specular: f32) {
    let (scene, mut tracer, layout) = (user.scene(), Tracer::default(), user.get::<PaneLayout>());
    let view = View { renderer: Renderer::Ray, samples: Some(1), ..scene.panes().pop().unwrap() };
    let (size, rect) = (layout.size, *layout.rects.last().unwrap());
    let places = (0..1600).map(|index| UVec2::new(index % 40, index / 40) * size / 40);
    let fits = |&pixel: &UVec2| {
        let found = probe(&scene, user.stage(), &view, &Request::new(size.x, size.y), pixel, &mut tracer);
        let highlight = found.points.iter().flat_map(|point| &point.lights).map(|light| light.specular.max_element());
        found.object.is_some_and(|name| object.is_empty() || name == object) && highlight.sum::<f32>() >= specular
    };
    let places: Vec<_> = places.filter(fits).map(|pixel| (pixel.as_vec2() + 0.5) / size.as_vec2()).collect();
    assert!(!places.is_empty(), "there is no such pixel on the screen");
    let middle = places.iter().sum::<glam::Vec2>() / places.len() as f32;
    let nearest = places.iter().min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle))).unwrap();
    user.click_at(rect.lerp_inside(nearest.to_array()), Modifiers::NONE);
}
