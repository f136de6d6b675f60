//! The open lesson: which step it is at, what a step does to the scene as it begins, and when it is done.

use std::sync::Arc;

use bevy::prelude::{App, MessageWriter, Res, ResMut, Resource};

use super::progress::Progress;
use crate::editor::state::{
    Document, Edit, EditorAppExt, EditorSet, Edits, Item, Observations, RootUi, Selection, StepBegun, ToolRequests,
};
use crate::scene::file::{self, Values};
use crate::scene::{Lesson, LessonStep, Scene};

/// Adds the systems.
pub fn plugin(app: &mut App) {
    app.init_per_document::<Session>();
    app.add_editor_systems(EditorSet::Commands, begin_step).add_editor_systems(EditorSet::Publish, check_goal);
}

/// Where the student has asked to go.
#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    /// To a step, from 0.
    To(usize),
    /// To the first step, with the whole scene as its file has it and nothing done.
    Reset,
}

/// The state of the document's lesson.
#[derive(Resource, Default)]
pub struct Session {
    /// What is to happen next.
    pub request: Option<Move>,
    /// None unless the document is a lesson.
    pub open: Option<OpenLesson>,
}

/// A lesson, at one of its steps.
pub struct OpenLesson {
    /// The lesson.
    pub lesson: Arc<Lesson>,
    /// The step shown, from 0.
    pub place: usize,
    /// Whether its goal has been met since it began.
    pub is_met: bool,
    /// The scene as it is now.
    pub now: Values,
    is_new: bool,
    /// The scene when the step began.
    start: Values,
    /// The scene as its file has it, and that file's text.
    original: (Values, String),
}

impl OpenLesson {
    /// The step shown; none in a lesson without steps.
    pub fn step(&self) -> Option<&LessonStep> {
        self.lesson.steps.get(self.place)
    }
}

/// Begins the step that was asked for. A lesson that has just been opened or rewritten begins where it was left.
fn begin_step(
    ui: Res<RootUi>,
    document: Res<Document>,
    (mut session, mut progress): (ResMut<Session>, ResMut<Progress>),
    mut observations: ResMut<Observations>,
    mut edits: Edits,
    mut begun: MessageWriter<StepBegun>,
) {
    let (scene, request) = (document.scene(), session.request.take());
    let Some(lesson) = scene.lesson.clone() else { return session.open = None };
    let is_current = |open: &OpenLesson| open.lesson == lesson && open.original.1 == document.text();
    if request.is_none() && session.open.as_ref().is_some_and(is_current) {
        return;
    }
    let (done, count) = progress.count(scene);
    let place = match (request, &session.open) {
        (Some(Move::To(place)), _) | (None, &Some(OpenLesson { place, .. })) => place,
        (None, None) if done < count => progress.of(scene).step,
        _ => 0,
    };
    let original = session.open.take().filter(is_current).map(|open| open.original).unwrap_or_else(|| {
        let written = file::parse_built_in(document.text(), "").ok().filter(|it| it.scene.lesson == scene.lesson);
        (Values::of(written.as_ref().map_or(scene, |it| &it.scene)), document.text().to_owned())
    });
    let (place, resets) = (place.min(count.saturating_sub(1)), request == Some(Move::Reset));
    let rewound = if resets { original.0.clone() } else { lesson.rewound(&Values::of(scene), &original.0) };
    let step = lesson.steps.get(place).cloned().unwrap_or_default();
    let start = step.begun(rewound);

    let tools = step.tool.clone().map_or_else(|| original.0.scene().tools.clone(), |tool| vec![tool]);
    let (changed, selected) = (start.scene().clone(), selection(&step.select, &start));
    edits.step(if resets { "Reset lesson" } else { "Begin step" }, move |scene, selection| {
        (*scene, *selection) = (Scene { tools: std::mem::take(&mut scene.tools), ..changed }, selected);
    });
    edits.send(Edit::Tools(Box::new(|open| *open = tools)));
    progress.update(scene, |record| {
        record.step = place;
        record.done.retain(|_| !resets);
    });
    *observations = Observations::default();
    begun.write(StepBegun);
    session.open = Some(OpenLesson { lesson, place, is_met: false, is_new: true, now: start.clone(), start, original });
    ui.request_repaint();
}

/// What a step's `select` names.
fn selection(address: &str, values: &Values) -> Selection {
    let item = match address.split_once('/') {
        Some(("objects", _)) => values.index(address).map(Item::Object),
        Some(("lights", _)) => values.index(address).map(Item::Light),
        Some(("materials", name)) => Some(Item::Material(name.to_owned())),
        _ => (address == "camera").then_some(Item::Camera),
    };
    item.into_iter().collect()
}

/// Ticks the step off once the scene and the tools show that it was done.
fn check_goal(
    ui: Res<RootUi>,
    (document, requests): (Res<Document>, Res<ToolRequests>),
    (mut session, mut progress): (ResMut<Session>, ResMut<Progress>),
    observations: Res<Observations>,
) {
    let (Some(open), scene) = (&mut session.open, document.scene()) else { return };
    if open.now.scene() != &**scene {
        open.now = Values::of(scene);
        ui.request_repaint();
    }
    // In a step's first frame, the tools still speak of the last one.
    let is_new = std::mem::take(&mut open.is_new);
    let Some(step) = open.step().filter(|step| !open.is_met && !step.goal.is_empty()) else { return };
    let stepped = requests.step.is_some_and(|fraction| fraction < 1.0);
    let observed = file::Observed { stepped, ..observations.0.clone() };
    if !is_new && step.goal.iter().all(|condition| step.meets(condition, &open.start, &open.now, &observed)) {
        open.is_met = true;
        progress.update(scene, |record| _ = record.done.insert(open.place));
        ui.request_repaint();
    }
}
