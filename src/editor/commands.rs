//! Everything that a menu, a button or a key can ask for.

use egui::{Key, KeyboardShortcut, Modifiers, Ui};
use glam::Vec3;

use super::adding::Addition;
use super::files::Opening;
use super::history::Direction;
use super::panes::gizmo::Handle;
use super::panes::{Mode, navigate};
use super::selection::{Item, Selection};
use super::{Editor, Window, clock, edits, inspector, lab};
use crate::examples;
use crate::geometry::Bounds;
use crate::scene::{Choice, Lighting, Renderer, Shading, View, limits};

/// An action, with its label, its key and the rule for when it applies.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    /// Starts a fresh scene.
    New,
    /// Asks for a file to open.
    Open,
    /// Asks for a model to add.
    Import,
    /// Saves to the scene's file.
    Save,
    /// Asks for a file to save to.
    SaveAs,
    /// Closes the editor.
    Quit,
    /// Opens one of the editor's windows.
    Show(Window),
    /// Opens one of the lab's tools, or closes it.
    Tool(lab::Kind),
    /// Undoes or redoes.
    Go(Direction),
    /// Copies the selection in place.
    Duplicate,
    /// Deletes the selection.
    Delete,
    /// Renames the active item.
    Rename,
    /// Hides or shows the selection.
    Hide,
    /// Shows everything hidden.
    ShowAll,
    /// Selects every object and light.
    SelectAll,
    /// Ends a drag or a mode, or else selects nothing.
    Escape,
    /// Chooses what the handles do.
    Handle(Handle),
    /// Switches between the world's axes and the active thing's.
    Local,
    /// Switches snapping.
    Snap,
    /// Adds something in view.
    Add(Addition),
    /// Adds something at the next click.
    Place(Addition),
    /// Adds a material.
    AddMaterial,
    /// Focuses the camera at the next click.
    PickFocus,
    /// Fills the panes with the selection, or with everything.
    Frame,
    /// Looks from the front (0), the right (1) or the top (2).
    LookFrom(usize),
    /// Switches the projection.
    Orthographic,
    /// Adds a pane.
    AddPane,
    /// Switches the ground grid.
    Grid,
    /// Switches the wireframe.
    Wireframe,
    /// Switches the vertex normals.
    Normals,
    /// Switches lights' icons and the handles.
    Marks,
    /// Switches anti-aliasing in every pane but the path tracer's.
    AntiAliasing,
    /// Switches the scene's notes.
    Notes,
    /// Plays or pauses.
    Play,
    /// Goes to time 0.
    Rewind,
    /// Gives the selection a key at the playhead.
    InsertKey,
}

const SIDES: [(&str, Vec3, Key); 3] =
    [("Front", Vec3::Z, Key::Num1), ("Right", Vec3::X, Key::Num3), ("Top", Vec3::Y, Key::Num7)];

impl Command {
    /// What a right click offers.
    pub const ON_SELECTION: [Self; 5] = [Self::Frame, Self::Rename, Self::Duplicate, Self::Hide, Self::Delete];

    /// Its text in a menu.
    pub fn label(&self, editor: &Editor) -> String {
        let fixed = match self {
            Self::Go(direction) => {
                let verb = if *direction == Direction::Back { "Undo" } else { "Redo" };
                return editor
                    .document
                    .next_step(*direction)
                    .map_or(verb.to_owned(), |step| format!("{verb} {}", step.to_lowercase()));
            }
            Self::Add(addition) => return addition.name(),
            Self::Place(addition) => return format!("Place {}", addition.name().to_lowercase()),
            Self::New => "New",
            Self::Open => "Open…",
            Self::Import => "Import model…",
            Self::Save => "Save",
            Self::SaveAs => "Save as…",
            Self::Quit => "Quit",
            Self::Show(Window::Render) => "Render picture…",
            Self::Show(Window::Gallery) => "Lessons…",
            Self::Show(Window::Controls) => "Mouse and keys",
            Self::Show(Window::Presets) => "Material presets…",
            Self::Tool(kind) => kind.label(),
            Self::Duplicate => "Duplicate",
            Self::Delete => "Delete",
            Self::Rename => "Rename",
            Self::Hide => "Hide or show",
            Self::ShowAll => "Show all",
            Self::SelectAll => "Select all",
            Self::Escape => "Select none",
            Self::Handle(handle) => handle.label(),
            Self::Local => "Use the object's axes",
            Self::Snap => "Snap",
            Self::AddMaterial => "Material",
            Self::PickFocus => "Focus by clicking",
            Self::Frame => "Frame",
            Self::LookFrom(side) => SIDES[*side].0,
            Self::Orthographic => "Orthographic",
            Self::AddPane => "Add pane",
            Self::Grid => "Ground grid",
            Self::Wireframe => "Wireframe",
            Self::Normals => "Vertex normals",
            Self::Marks => "Light icons and handles",
            Self::AntiAliasing => "Anti-aliasing",
            Self::Notes => "Scene notes",
            Self::Play => "Play or pause",
            Self::Rewind => "Back to the start",
            Self::InsertKey => "Insert key",
        };
        fixed.to_owned()
    }

    /// Its keys. The first is the one that menus show.
    pub fn shortcuts(&self) -> Vec<KeyboardShortcut> {
        let (none, command, shift) = (Modifiers::NONE, Modifiers::COMMAND, Modifiers::SHIFT);
        let keys: &[(Modifiers, Key)] = match self {
            Self::New => &[(command, Key::N)],
            Self::Open => &[(command, Key::O)],
            Self::Import => &[(command, Key::I)],
            Self::Save => &[(command, Key::S)],
            Self::SaveAs => &[(command | shift, Key::S)],
            Self::Quit => &[(command, Key::Q)],
            Self::Show(Window::Render) => &[(none, Key::F12)],
            Self::Show(Window::Gallery) => &[(command, Key::L)],
            Self::Show(Window::Controls) => &[(none, Key::F1)],
            Self::Go(Direction::Back) => &[(command, Key::Z)],
            Self::Go(Direction::Forward) => &[(command | shift, Key::Z), (command, Key::Y)],
            Self::Duplicate => &[(command, Key::D), (shift, Key::D)],
            Self::Delete => &[(none, Key::Delete), (none, Key::Backspace), (none, Key::X)],
            Self::Rename => &[(none, Key::F2)],
            Self::Hide => &[(none, Key::H)],
            Self::ShowAll => &[(Modifiers::ALT, Key::H)],
            Self::SelectAll => &[(command, Key::A)],
            Self::Escape => &[(none, Key::Escape)],
            Self::Handle(Handle::Move) => &[(none, Key::W)],
            Self::Handle(Handle::Rotate) => &[(none, Key::E)],
            Self::Handle(Handle::Scale) => &[(none, Key::R)],
            Self::Place(Addition::SPHERE) => &[(none, Key::S)],
            Self::Place(Addition::POINT_LIGHT) => &[(none, Key::L)],
            Self::Tool(lab::Kind::Probe) => &[(none, Key::P)],
            Self::Show(Window::Presets) => &[(none, Key::M)],
            Self::Frame => &[(none, Key::F)],
            Self::LookFrom(side) => &[(none, SIDES[*side].2)],
            Self::Orthographic => &[(none, Key::Num5)],
            Self::Grid => &[(none, Key::G)],
            Self::Wireframe => &[(none, Key::Z)],
            Self::Marks => &[(none, Key::O)],
            Self::Play => &[(none, Key::Space)],
            Self::Rewind => &[(none, Key::Home)],
            Self::InsertKey => &[(none, Key::K)],
            _ => &[],
        };
        keys.iter().map(|&(modifiers, key)| KeyboardShortcut::new(modifiers, key)).collect()
    }

    /// Whether it would do anything now.
    pub fn is_enabled(&self, editor: &Editor) -> bool {
        let (scene, selection) = (editor.document.scene(), &editor.document.selection);
        match self {
            Self::Go(direction) => editor.document.next_step(*direction).is_some(),
            Self::Duplicate | Self::Delete | Self::Rename => {
                selection.active().is_some_and(|item| *item != Item::Camera)
            }
            Self::Hide => selection.objects().chain(selection.lights()).next().is_some(),
            Self::InsertKey => selection.active().is_some_and(|item| !matches!(item, Item::Material(_))),
            Self::AddPane => scene.views.len() < limits::VIEWS,
            Self::Notes => !scene.description.is_empty(),
            Self::Play | Self::Rewind => clock::duration(scene).is_some(),
            _ => true,
        }
    }

    /// For a switch, whether it is on.
    pub fn is_on(&self, editor: &Editor) -> Option<bool> {
        let (settings, scene) = (&editor.settings, editor.document.scene());
        Some(match self {
            Self::Handle(handle) => settings.handles.handle == *handle,
            Self::Tool(kind) => editor.is_using(*kind),
            Self::Local => settings.handles.local,
            Self::Snap => settings.handles.snap,
            Self::Place(addition) => editor.pointer.mode == Mode::Place(*addition),
            Self::PickFocus => editor.pointer.mode == Mode::Focus,
            Self::Orthographic => matches!(scene.camera.projection, crate::scene::Projection::Orthographic { .. }),
            Self::Grid => settings.grid,
            Self::Wireframe => settings.wireframe,
            Self::Normals => settings.normals,
            Self::Marks => settings.marks,
            Self::Notes => editor.notes_open,
            Self::AntiAliasing => {
                scene.panes().iter().any(|view| view.renderer != Renderer::Path && view.sample_count() > 1)
            }
            _ => return None,
        })
    }
}

impl Editor {
    /// Carries `command` out, if it applies.
    pub fn run(&mut self, command: &Command) {
        if !command.is_enabled(self) {
            return;
        }
        if self.pointer.is_moving_things() {
            // Anything but giving up would pull the scene from under the drag.
            if *command == Command::Escape {
                self.pointer.release();
                self.document.abandon_gesture();
            }
            return;
        }
        self.document.settle();
        let (on, time) = (command.is_on(self) == Some(true), self.clock.time);
        match *command {
            Command::New => self.open(Opening::Example(examples::NEW)),
            Command::Open => self.choose_scene(),
            Command::Import => self.choose_model(),
            Command::Save => self.save(),
            Command::SaveAs => self.save_as(),
            Command::Quit => self.open(Opening::Nothing),
            Command::Show(window) => self.windows.extend([window]),
            Command::Tool(kind) => self.toggle_tool(kind),
            Command::Go(direction) => self.document.go(direction),
            Command::Duplicate => self.document.edit("Duplicate", edits::duplicate),
            Command::Delete => self.document.edit("Delete", edits::delete),
            Command::Rename => {
                self.document.selection.active().into_iter().for_each(|item| self.outliner.start_renaming(item.clone()))
            }
            Command::Hide => {
                self.document.edit("Hide or show", |scene, selection| edits::toggle_hidden(scene, selection))
            }
            Command::ShowAll => {
                self.document.edit("Show all", |scene, _| edits::set_hidden(scene, &edits::everything(scene), false))
            }
            Command::SelectAll => self.document.selection = edits::everything(self.document.scene()),
            Command::Escape if self.pointer.mode != Mode::Select => self.pointer.mode = Mode::Select,
            Command::Escape => self.document.selection = Selection::default(),
            Command::Handle(handle) => (self.settings.handles.handle, self.settings.marks) = (handle, true),
            Command::Local => self.settings.handles.local = !on,
            Command::Snap => self.settings.handles.snap = !on,
            Command::Add(addition) => {
                self.add(addition, addition.free_spot(&self.shown.stage, &self.document.scene().camera, self.pane_size))
            }
            Command::Place(addition) => self.pointer.mode = if on { Mode::Select } else { Mode::Place(addition) },
            Command::PickFocus => self.pointer.mode = if on { Mode::Select } else { Mode::Focus },
            Command::AddMaterial => self.document.edit("Add material", |scene, selection| {
                *selection =
                    Selection::only(Item::Material(edits::add_material(scene, "material", Default::default())));
            }),
            Command::Frame => self.frame_selection(),
            Command::LookFrom(side) => self.navigate(|camera| navigate::look_from(camera, SIDES[side].1)),
            Command::Orthographic => self.document.edit("Change projection", |scene, _| {
                scene.camera.projection = navigate::other_projection(&scene.camera);
            }),
            Command::AddPane => self.document.edit("Add pane", |scene, _| {
                scene.views = scene.panes();
                scene.views.push(unused_view(&scene.views));
            }),
            Command::Grid => self.settings.grid = !on,
            Command::Wireframe => self.settings.wireframe = !on,
            Command::Normals => self.settings.normals = !on,
            Command::Marks => self.settings.marks = !on,
            Command::Notes => self.notes_open = !on,
            Command::AntiAliasing => self.document.edit("Change anti-aliasing", |scene, _| {
                scene.views = scene.panes();
                scene
                    .views
                    .iter_mut()
                    .filter(|view| view.renderer != Renderer::Path)
                    .for_each(|view| view.samples = on.then_some(1));
            }),
            Command::Play => self.clock.playing ^= true,
            Command::Rewind => self.clock.time = 0.0,
            Command::InsertKey => {
                self.clock.playing = false;
                self.document.edit("Insert key", |scene, selection| {
                    selection.items().iter().for_each(|item| inspector::insert_key(scene, item, time))
                });
            }
        }
        self.document.settle();
    }

    /// Runs the commands whose keys were pressed. A text box keeps all keys but those that save, open and quit.
    pub fn run_shortcuts(&mut self, ui: &Ui, typing: bool) {
        let pressed = |event: &egui::Event| match *event {
            egui::Event::Key { key, modifiers, pressed: true, .. } => Some((key, modifiers)),
            _ => None,
        };
        for (key, modifiers) in ui.input(|input| input.events.iter().filter_map(pressed).collect::<Vec<_>>()) {
            let matches = |shortcut: &KeyboardShortcut| {
                shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
            };
            match super::menus::commands().find(|command| command.shortcuts().iter().any(matches)) {
                Some(command @ (Command::Save | Command::SaveAs | Command::Open | Command::New | Command::Quit))
                    if typing =>
                {
                    // Leaving the box makes its text count, next frame; then the command runs.
                    ui.memory_mut(|memory| memory.stop_text_input());
                    self.deferred = Some(command);
                }
                Some(command) if !typing => self.run(&command),
                _ => {}
            }
        }
    }

    /// Fills the panes with what is selected, or with everything.
    pub fn frame_selection(&mut self) {
        let (scene, selection, stage) = (self.document.scene(), &self.document.selection, &self.shown.stage);
        let chosen =
            stage.instances.iter().filter(|instance| selection.items().contains(&Item::Object(instance.object)));
        let lights = Bounds::around(selection.lights().map(|index| scene.lights[index].pose(self.clock.time).position));
        let bounds = [chosen.map(|instance| instance.bounds()).fold(lights, Bounds::union), stage.bounds()];
        if let Some(bounds) = bounds.into_iter().find(|bounds| !bounds.is_empty()) {
            self.navigate(|camera| navigate::frame(camera, bounds));
        }
    }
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
