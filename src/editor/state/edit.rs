//! Changes to the document, as messages. Panels read the document and send these; one system applies them.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Message, MessageWriter};

use super::history::Direction;
use super::selection::Selection;
use super::tools::ActiveTool;
use crate::scene::{Camera, Scene, Tool};

type ToolsChange = Box<dyn FnOnce(&mut Vec<Tool>) + Send + Sync>;
type Change = Box<dyn FnOnce(&mut Scene, &mut Selection) + Send + Sync>;

/// A change to the document. Edits apply in the order sent, so a panel's come before those of any command; only
/// commands remove objects and lights, so the indices in a panel's edit are still valid when it applies.
#[derive(Message)]
pub enum Edit {
    /// Changes the scene, with a name for the Undo menu. Changes join into one undo step while the pointer is held.
    Change(String, Change),
    /// Ends the present undo step.
    EndStep,
    /// Takes back the changes since the last undo step.
    Abandon,
    /// Undoes or redoes.
    Go(Direction),
    /// Replaces the selection.
    Select(Selection),
    /// Moves the view. That is an undo step only where it moves the camera's keys.
    Navigate(Box<dyn Fn(&mut Camera) + Send + Sync>),
    /// Changes the scene's list of tools, which is never an undo step.
    Tools(ToolsChange),
}

/// Sends [`Edit`]s.
#[derive(SystemParam)]
pub struct Edits<'w>(MessageWriter<'w, Edit>);

impl Edits<'_> {
    /// Sends any edit.
    pub fn send(&mut self, edit: Edit) {
        self.0.write(edit);
    }

    /// Sends an [`Edit::Change`].
    pub fn change(&mut self, label: &str, change: impl FnOnce(&mut Scene, &mut Selection) + Send + Sync + 'static) {
        self.send(Edit::Change(label.to_owned(), Box::new(change)));
    }

    /// Sends a change that is an undo step of its own.
    pub fn step(&mut self, label: &str, change: impl FnOnce(&mut Scene, &mut Selection) + Send + Sync + 'static) {
        self.send(Edit::EndStep);
        self.change(label, change);
        self.send(Edit::EndStep);
    }

    /// Sends an [`Edit::Select`].
    pub fn select(&mut self, selection: Selection) {
        self.send(Edit::Select(selection));
    }

    /// Sends an [`Edit::Navigate`].
    pub fn navigate(&mut self, change: impl Fn(&mut Camera) + Send + Sync + 'static) {
        self.send(Edit::Navigate(Box::new(change)));
    }

    /// Gives the `active` tool new `settings`, if they differ.
    pub fn set_tool(&mut self, active: &ActiveTool, settings: Tool) {
        let place = active.place;
        if active.settings.as_ref() != Some(&settings) {
            self.send(Edit::Tools(Box::new(move |tools| {
                tools.get_mut(place).into_iter().for_each(|old| *old = settings.clone())
            })));
        }
    }
}
