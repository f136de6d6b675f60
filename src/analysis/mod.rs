//! The lab's numbers, as plain data.

pub mod curves;
pub mod difference;
pub mod directions;
pub mod fit;
pub mod grade;
pub mod medium;
pub mod physics;
pub mod plot;
pub mod presets;
pub mod probe;
pub mod profile;
pub mod svg;
pub mod sweep;

use glam::Vec3;

use crate::scene::{Choice, Color, Lighting, Material, Scene, View};

/// How bright a colour looks, by the weights of Rec. 709.
fn luminance(color: Color) -> f32 {
    color.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

/// The models to set side by side: the built-in ones, then any other that one of `views` shows.
fn compared(views: &[View]) -> Vec<Lighting> {
    let mut all = Lighting::ALL.to_vec();
    for view in views {
        if !all.contains(&view.lighting) {
            all.push(view.lighting);
        }
    }
    all
}

/// The first of `views` that shows `lighting`, or else a default one that would.
fn view_showing(lighting: Lighting, views: &[View]) -> View {
    let shown = views.iter().find(|view| view.lighting_for(None) == lighting);
    shown.cloned().unwrap_or(View { lighting, ..View::default() })
}

/// Gives the objects that have no material one of their own, so that it can be changed. Returns its name.
fn name_default_material(scene: &mut Scene) -> String {
    let mut name = "default".to_owned();
    while scene.materials.contains_key(&name) {
        name.push('+');
    }
    for object in &mut scene.objects {
        for used in object.part_materials.values_mut().chain([&mut object.material]).filter(|used| used.is_empty()) {
            used.clone_from(&name);
        }
    }
    scene.materials.insert(name.clone(), Material::DEFAULT);
    name
}

/// `value` to `digits` significant figures, which is how people would type it.
fn rounded(value: f32, digits: usize) -> f32 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
