//! The commands that add to the scene, move the view, or change the panes and the gizmo.

use bevy::prelude::{MessageReader, Res, ResMut};

use super::picking::Picking;
use crate::editor::state::{
    AXIS_VIEWS, Addition, ClickMode, Command, CommandState, Edits, MaximisedPane, PaneLayout, Placement, PointerState,
    Settings, navigate,
};
use crate::geometry::Bounds;
use crate::scene::{Lighting, Renderer, Shading, View};
use crate::stage::{Instance, Stage};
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
                let selected = picking.selection_bounds();
                let boxes = if selected.is_empty() { subject(&stage) } else { vec![selected] };
                let aspect = layout.size.x as f32 / layout.size.y as f32;
                if !boxes.is_empty() {
                    edits.navigate(move |camera| navigate::frame(camera, &boxes, aspect));
                }
            }
            Command::ZoomIn => edits.navigate(|camera| navigate::zoom(camera, 1.25)),
            Command::ZoomOut => edits.navigate(|camera| navigate::zoom(camera, 0.8)),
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
    layout: Res<PaneLayout>,
    mut maximised: ResMut<MaximisedPane>,
) {
    let pointed = layout.panes.get(pointer.place).copied();
    let mut toggle = |mode: ClickMode| pointer.mode = if pointer.mode == mode { ClickMode::Select } else { mode };
    for &command in commands.read() {
        match command {
            Command::Handle(handle) => (settings.handles.handle, settings.marks) = (handle, true),
            Command::Maximise => maximised.0 = pointed.filter(|_| maximised.0.is_none()),
            Command::AddPane => maximised.0 = None,
            Command::Local => settings.handles.local ^= true,
            Command::Snap => settings.handles.snap ^= true,
            Command::Grid => settings.grid ^= true,
            Command::Wireframe => settings.wireframe ^= true,
            Command::Normals => settings.normals ^= true,
            Command::Clipping => settings.clipping ^= true,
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

/// A box around each object, but for floors and backdrops that would dwarf the rest.
fn subject(stage: &Stage) -> Vec<Bounds> {
    let boxes: Vec<_> = stage.instances.iter().map(Instance::bounds).filter(|it| !it.is_empty()).collect();
    let is_flat = |it: &Bounds| it.size().min_element() < 0.02 * it.size().max_element();
    let solids = boxes.iter().copied().filter(|it| !is_flat(it)).fold(Bounds::EMPTY, Bounds::union);
    let dwarfs = |it: &Bounds| is_flat(it) && !solids.is_empty() && it.size().length() > solids.size().length();
    boxes.into_iter().filter(|it| !dwarfs(it)).collect()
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
