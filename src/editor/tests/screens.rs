//! Every panel at the sizes of real screens, in both themes: what is painted is whole, apart and legible.

use egui::epaint::{ClippedShape, TextShape};
use egui::{Color32, Key, Rect, Shape, vec2};

use super::User;
use crate::editor::state::{Clock, Command, PaneLayout, Settings, ToolRegistry};
use crate::editor::widgets::palette::contrast;
use crate::examples::WELCOME;

/// In points, with the pixels in a point. The last is 1366 × 768 with text at 150%.
const SCREENS: [([f32; 2], f32); 4] =
    [([1024.0, 600.0], 1.0), ([1366.0, 768.0], 1.0), ([1280.0, 720.0], 2.0), ([910.0, 512.0], 1.5)];

/// A piece of text on the screen.
struct Painted {
    text: String,
    rect: Rect,
    clip: Rect,
    /// The part that no other text may enter. A formula's slanted letters lean over their scripts and neighbours.
    core: Rect,
    colors: Vec<Color32>,
    behind: Option<Color32>,
}

fn flatten<'a>(shape: &'a Shape, clip: Rect, shapes: &mut Vec<(&'a Shape, Rect)>) {
    match shape {
        Shape::Vec(inner) => inner.iter().for_each(|shape| flatten(shape, clip, shapes)),
        shape => shapes.push((shape, clip)),
    }
}

fn colors(shape: &TextShape) -> Vec<Color32> {
    let of = |color| if color == Color32::PLACEHOLDER { shape.fallback_color } else { color };
    shape.galley.job.sections.iter().map(|it| shape.override_text_color.unwrap_or(of(it.format.color))).collect()
}

impl User {
    /// The welcome scene, paused, on a screen of `size` points.
    pub(super) fn on_screen(size: [f32; 2], scale: f32) -> Self {
        let mut user = Self::with_scale(WELCOME.text, scale);
        user.harness.set_size(size.into());
        user.get_mut::<Clock>().playing = false;
        user.rest();
        user
    }

    /// The text in sight outside the pictures. Icons are not text, and a window hides what is under it.
    fn painted(&self) -> Vec<Painted> {
        let (mut shapes, mut texts, mut fills) = (Vec::new(), Vec::<Painted>::new(), Vec::new());
        for ClippedShape { shape, clip_rect } in &self.harness.output().shapes {
            flatten(shape, *clip_rect, &mut shapes);
        }
        let pictures = &self.get::<PaneLayout>().rects;
        for (shape, clip) in shapes {
            match shape {
                Shape::Rect(it) if it.fill.is_opaque() => {
                    let rect = it.rect.intersect(clip);
                    texts.retain(|text| !rect.shrink(1.0).intersects(text.rect.intersect(text.clip)));
                    fills.push((rect, it.fill));
                }
                Shape::Text(it) if it.galley.text().contains(|letter: char| letter.is_ascii_alphanumeric()) => {
                    let rect = it.visual_bounding_rect();
                    if clip.intersects(rect) && !pictures.contains(&clip) {
                        let behind = fills.iter().rfind(|(fill, _)| fill.contains(rect.center())).map(|it| it.1);
                        let is_slanted = it.galley.text().len() == 1 && it.galley.job.sections[0].format.italics;
                        texts.push(Painted {
                            core: if is_slanted { rect.scale_from_center(0.4) } else { rect },
                            text: it.galley.text().to_owned(),
                            rect,
                            clip,
                            colors: colors(it),
                            behind,
                        });
                    }
                }
                _ => {}
            }
        }
        texts
    }

    /// What is cut off at the side, overlaps or is too faint. Text may run past the bottom of a list that scrolls.
    pub(super) fn flaws(&self) -> Vec<String> {
        let (texts, screen, mut flaws) = (self.painted(), self.harness.ctx.content_rect(), Vec::new());
        for (place, Painted { text, rect, core, clip, colors, behind }) in texts.iter().enumerate() {
            let room = clip.intersect(screen).expand(1.5);
            if rect.left() < room.left() || rect.right() > room.right() {
                flaws.push(format!("{text:?} is cut off"));
            }
            let seen = core.intersect(*clip).shrink(1.0);
            for other in texts[..place]
                .iter()
                .filter(|other| seen.is_positive() && seen.intersects(other.core.intersect(other.clip)))
            {
                flaws.push(format!("{text:?} overlaps {:?}", other.text));
            }
            // Only disabled controls have translucent text, and WCAG exempts those.
            let ratios = colors.iter().filter(|it| it.is_opaque()).filter_map(|it| Some(contrast(*it, (*behind)?)));
            if let Some(ratio) = ratios.reduce(f32::min).filter(|ratio| *ratio < 4.5) {
                flaws.push(format!("{text:?} has a contrast of {ratio:.1}"));
            }
        }
        flaws
    }

    /// Whether the control called `label` is wholly on the screen, above the bottom bar.
    fn is_in_sight(&self, label: &str) -> bool {
        let screen = self.harness.ctx.content_rect();
        screen.with_max_y(screen.bottom() - 24.0).contains_rect(self.control(label).rect())
    }
}

#[test]
fn no_panel_is_cut_off_overlapping_or_faint_on_any_screen_in_either_theme() {
    let mut flaws = Vec::new();
    for ((size, scale), light) in SCREENS.into_iter().flat_map(|screen| [(screen, false), (screen, true)]) {
        let mut user = User::on_screen(size, scale);
        user.get_mut::<Settings>().light_theme = light;
        let mut look = |user: &mut User, what: &str| {
            user.harness.event(egui::Event::PointerGone);
            user.harness.run_steps(4);
            assert!(user.painted().len() >= 4, "{what}: nothing was read");
            flaws.extend(user.flaws().into_iter().map(|flaw| format!("{size:?}, light {light}, {what}: {flaw}")));
        };
        look(&mut user, "the scene");
        for item in ["Camera", &user.scene().lights[0].name, &user.scene().objects[0].name] {
            user.click(item);
            look(&mut user, item);
        }
        for tool in user.get::<ToolRegistry>().0.clone() {
            user.send(Command::Tool(tool));
            user.rest();
            look(&mut user, tool.label);
            user.send(Command::Tool(tool));
            user.rest();
        }
        for key in [Key::F1, Key::F12, Key::M, Key::F11] {
            user.press(key);
            look(&mut user, key.name());
            user.press(Key::Escape);
        }
        for menu in ["File", "View", "Lab", "Options of pane 1"] {
            user.click(menu);
            look(&mut user, menu);
            user.press(Key::Escape);
        }
    }
    assert!(flaws.is_empty(), "{}", flaws.join("\n"));
}

#[test]
fn shininess_and_roughness_are_in_sight_with_an_object_selected() {
    for (size, scale) in SCREENS.into_iter().take(3) {
        let mut user = User::on_screen(size, scale);
        let name = user.scene().objects[0].name.clone();
        user.click(&name);
        assert!(user.is_in_sight("Shininess") && user.is_in_sight("Roughness"), "{size:?}");
    }
}

#[test]
fn the_difference_s_controls_are_in_sight_with_large_text() {
    let mut user = User::on_screen([910.0, 512.0], 1.5);
    user.choose(&["Lab", "Difference"]);
    let dock = user.get::<PaneLayout>().dock.unwrap();
    assert!(["Reference", "Compared", "Map of", "Gain"].iter().all(|it| dock.contains_rect(user.control(it).rect())));
}

#[test]
fn six_panes_beside_a_tool_are_not_slivers() {
    for (size, scale) in SCREENS.into_iter().take(3) {
        let mut user = User::on_screen(size, scale);
        user.choose(&["Add pane", "Add pane", "Add pane", "Lab", "Terms"]);
        let pane = user.pane(6).size();
        assert!(pane.x >= pane.y && pane.y > 110.0, "{size:?}: {pane:?}");
        user.choose(&["Options of pane 6", "Shading of pane 6", "Gouraud"]);
        assert_eq!(user.scene().views[5].shading, crate::scene::Shading::Gouraud);
    }
}

#[test]
fn the_list_of_objects_shows_only_whole_rows() {
    let mut user = User::on_screen([1366.0, 768.0], 1.0);
    let sidebar = user.control("Camera").rect().center();
    for scroll in [0.0, -30.0] {
        user.harness.hover_at(sidebar);
        let (unit, phase) = (egui::MouseWheelUnit::Point, egui::TouchPhase::Move);
        user.harness.event(egui::Event::MouseWheel {
            unit,
            delta: vec2(0.0, scroll),
            phase,
            modifiers: Default::default(),
        });
        user.harness.run_steps(30);
        let rows: Vec<_> =
            user.painted().into_iter().filter(|it| it.clip.contains(sidebar) && it.clip.height() < 200.0).collect();
        assert!(rows.len() >= 6 && rows.iter().all(|row| row.clip.expand(1.0).contains_rect(row.rect)));
    }
}
