//! Undo and redo, as steps that hold only the objects that changed.

use std::ops::Range;

use super::selection::Selection;
use crate::scene::Scene;

/// Older steps are forgotten.
const MOST_STEPS: usize = 1000;

/// What it takes to get from one scene back to another.
struct Step {
    label: String,
    /// The other scene, with only those objects that go in place of `replaced`.
    other: Scene,
    replaced: Range<usize>,
    /// Unless the step itself changed the camera, undoing it leaves the view where the user has since turned it.
    moves_camera: bool,
    selection: Selection,
}

impl Step {
    /// The step that turns `from` into `to`, with `selection` selected.
    fn new(label: String, from: &Scene, to: &Scene, selection: Selection) -> Self {
        let same = |(a, b): &(_, _)| a == b;
        let head = from.objects.iter().zip(&to.objects).take_while(same).count();
        let tail = from.objects[head..].iter().rev().zip(to.objects[head..].iter().rev()).take_while(same).count();
        let other = Scene {
            title: to.title.clone(),
            description: to.description.clone(),
            camera: to.camera.clone(),
            environment: to.environment.clone(),
            materials: to.materials.clone(),
            objects: to.objects[head..to.objects.len() - tail].to_vec(),
            lights: to.lights.clone(),
            views: to.views.clone(),
            code: to.code.clone(),
            tools: Vec::new(),
            lesson: to.lesson.clone(),
            ..*to
        };
        Self {
            label,
            other,
            replaced: head..from.objects.len() - tail,
            moves_camera: from.camera != to.camera,
            selection,
        }
    }

    /// Takes the step, and becomes the step back.
    fn take(&mut self, scene: &mut Scene, selection: &mut Selection) {
        let incoming = std::mem::take(&mut self.other.objects);
        let placed = self.replaced.start..self.replaced.start + incoming.len();
        let outgoing = scene.objects.splice(std::mem::replace(&mut self.replaced, placed), incoming).collect();
        std::mem::swap(scene, &mut self.other);
        scene.objects = std::mem::replace(&mut self.other.objects, outgoing);
        std::mem::swap(&mut scene.tools, &mut self.other.tools);
        if !self.moves_camera {
            std::mem::swap(&mut scene.camera, &mut self.other.camera);
        }
        std::mem::swap(selection, &mut self.selection);
    }
}

/// Which way through the history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Undo.
    Back,
    /// Redo.
    Forward,
}

/// The steps behind and ahead of the present scene.
#[derive(Default)]
pub struct History {
    back: Vec<Step>,
    forward: Vec<Step>,
}

impl History {
    /// Records that `before`, with `selection`, became `after`.
    pub fn record(&mut self, label: String, before: &Scene, after: &Scene, selection: Selection) {
        self.forward.clear();
        if self.back.len() == MOST_STEPS {
            self.back.remove(0);
        }
        self.back.push(Step::new(label, after, before, selection));
    }

    /// The name of the next step that way.
    pub fn next(&self, direction: Direction) -> Option<&str> {
        (if direction == Direction::Back { &self.back } else { &self.forward }).last().map(|step| step.label.as_str())
    }

    /// Takes the next step that way, if there is one.
    pub fn go(&mut self, direction: Direction, scene: &mut Scene, selection: &mut Selection) {
        let (from, to) = match direction {
            Direction::Back => (&mut self.back, &mut self.forward),
            Direction::Forward => (&mut self.forward, &mut self.back),
        };
        if let Some(mut step) = from.pop() {
            step.take(scene, selection);
            to.push(step);
        }
    }

    /// The parts of scenes that the steps hold.
    pub fn scenes_mut(&mut self) -> impl Iterator<Item = &mut Scene> {
        self.back.iter_mut().chain(&mut self.forward).map(|step| &mut step.other)
    }
}
