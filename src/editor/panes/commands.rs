//! The commands that add to the scene, move the view, or change the panes and the gizmo.

use bevy::prelude::{MessageReader, Res, ResMut};

use super::picking::Picking;
use crate::editor::state::{
    AXIS_VIEWS, Addition, ClickMode, Command, CommandState, Edits, PaneLayout, Placement, PointerState, Settings,
    navigate,
};
use crate::scene::{Lighting, Renderer, Shading, View};
use crate::viewport::CurrentStage;

/// Carries out the commands that change the document.
pub fn change_scene(
    mut commands: MessageReader<Command>,
    state: Res<CommandState>,
    (stage, layout): (Res<CurrentStage>, Res<PaneLayout>),
    picking: Picking,
    mut edits: Edits,
) {
    for &command in commands.read() {
        match command {
            Command::Add(addition) => {
                add(&mut edits, addition, addition.free_placement(&stage, &state.scene.camera, layout.size))
            }
            Command::Frame => {
                if let Some(bounds) = [picking.selection_bounds(), stage.bounds()].into_iter().find(|it| !it.is_empty())
                {
                    edits.navigate(move |camera| navigate::frame(camera, bounds));
                }
            }
            Command::LookFrom(side) => edits.navigate(move |camera| navigate::look_from(camera, AXIS_VIEWS[side].1)),
            Command::Orthographic => edits.step("Change projection", |scene, _| {
                scene.camera.projection = navigate::other_projection(&scene.camera);
            }),
            Command::AddPane => edits.step("Add pane", |scene, _| {
                scene.views = scene.panes();
                scene.views.push(unused_view(&scene.views));
            }),
            Command::AntiAliasing => {
                let samples = state.is_on(command).then_some(1);
                edits.step("Change anti-aliasing", move |scene, _| {
                    scene.views = scene.panes();
                    let views = scene.views.iter_mut().filter(|view| view.renderer != Renderer::Path);
                    views.for_each(|view| view.samples = samples);
                });
            }
            _ => {}
        }
    }
}

/// Carries out the commands that change the gizmo, the overlays, or what the next click does.
pub fn change_modes(
    mut commands: MessageReader<Command>,
    mut settings: ResMut<Settings>,
    mut pointer: ResMut<PointerState>,
) {
    let mut toggle = |mode: ClickMode| pointer.mode = if pointer.mode == mode { ClickMode::Select } else { mode };
    for &command in commands.read() {
        match command {
            Command::Handle(handle) => (settings.handles.handle, settings.marks) = (handle, true),
            Command::Local => settings.handles.local ^= true,
            Command::Snap => settings.handles.snap ^= true,
            Command::Grid => settings.grid ^= true,
            Command::Wireframe => settings.wireframe ^= true,
            Command::Normals => settings.normals ^= true,
            Command::Marks => settings.marks ^= true,
            Command::Place(addition) => toggle(ClickMode::Place(addition)),
            Command::PickFocus => toggle(ClickMode::Focus),
            Command::CancelPointer => toggle(ClickMode::Select),
            _ => {}
        }
    }
}

/// Adds `addition` at `placement`, and selects it.
pub fn add(edits: &mut Edits, addition: Addition, placement: Placement) {
    edits.step(&format!("Add {}", addition.name()), move |scene, selection| addition.add(scene, selection, placement));
}

/// A view worth setting beside `views`.
fn unused_view(views: &[View]) -> View {
    let candidates = [
        (Renderer::Gpu, Lighting::Phong, Shading::Phong),
        (Renderer::Gpu, Lighting::CookTorrance, Shading::Phong),
        (Renderer::Gpu, Lighting::Phong, Shading::Gouraud),
        (Renderer::Ray, Lighting::CookTorrance, Shading::Phong),
        (Renderer::Gpu, Lighting::BlinnPhong, Shading::Phong),
        (Renderer::Gpu, Lighting::Phong, Shading::Flat),
    ];
    let unused = candidates
        .into_iter()
        .find(|&choice| views.iter().all(|view| (view.renderer, view.lighting, view.shading) != choice));
    unused.map_or_else(View::default, |(renderer, lighting, shading)| View {
        renderer,
        lighting,
        shading,
        ..View::default()
    })
}
