//! Whether the code matches a reference, as `shadelab grade` would say.

use std::sync::Arc;

use bevy::prelude::Resource;
use egui::{Label, RichText, Ui};
use egui_phosphor::regular as icon;

use crate::analysis::grade::{CASES, Grader, Verdict};
use crate::brdf::{FileModel, ModelFiles};
use crate::editor::lab::background::BackgroundTask;
use crate::editor::widgets::code_editor::message;
use crate::editor::widgets::form::pick;
use crate::editor::widgets::lighting_form::lightings;
use crate::editor::widgets::palette::palette;
use crate::scene::{Choice, Lighting, Scene};
use crate::viewport::Waker;

/// A model and its reference.
type Pair = [Arc<FileModel>; 2];

/// A verdict, what it is on, and its worst case in words.
type Graded = (Pair, Verdict, Option<String>);

/// The latest verdict.
#[derive(Resource, Default)]
pub struct Grading {
    task: BackgroundTask<Pair, Graded>,
    latest: Option<Graded>,
}

/// The list of models that `own` can be checked against. A file must be in some pane, and so loaded.
pub fn pick_reference(ui: &mut Ui, scene: &Scene, own: Lighting, reference: &mut Option<Lighting>) {
    let is_offered = |it: Lighting| it.path().is_none() || (it != own && scene.lightings().any(|used| used == it));
    let offered: Vec<_> = lightings(scene).filter(|it| is_offered(it.0) || Some(it.0) == *reference).collect();
    let models = offered.into_iter().map(|(it, label, help)| (Some(it), format!("Check against {label}"), help));
    let nothing = (None, "Check against…".to_owned(), "No check.");
    pick(
        ui,
        "Check against",
        reference,
        (ui.available_width() - 110.0).min(260.0),
        [nothing].into_iter().chain(models),
    );
}

impl Grading {
    /// Grades `model` in the background, and shows the verdict. Returns whether this very model matches.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        waker: &Waker,
        model: Arc<FileModel>,
        against: Lighting,
        files: &ModelFiles,
    ) -> bool {
        let name = against.label();
        let Some(reference) = files.spelt(against) else {
            ui.weak(format!("Show {name} in a pane to check against it."));
            return false;
        };
        let pair = [model, reference];
        let arrived = self.task.poll(ui, waker, pair.clone(), |pair, _, _, show| {
            let grader = Grader::new(pair[1].clone());
            let verdict = grader.grade(&pair[0]);
            let worst = verdict.worst.as_ref().filter(|_| !verdict.matches).map(|case| grader.describe(case));
            show((pair, verdict, worst));
            Ok(())
        });
        self.latest = arrived.or(self.latest.take());
        let Some((_, verdict, worst)) = self.latest.as_ref().filter(|latest| latest.0 == pair) else {
            ui.weak("Checking…");
            return false;
        };
        let heading = match verdict.matches {
            true => RichText::new(format!("{} Matches {name} in all {CASES} cases.", icon::CHECK_CIRCLE)),
            false => RichText::new(format!("{} Does not match {name}.", icon::WARNING)),
        };
        ui.add(
            Label::new(heading.color(if verdict.matches { palette(ui).success } else { palette(ui).warning })).wrap(),
        );
        verdict.hints.iter().for_each(|hint| _ = ui.add(message(ui, hint, palette(ui).text)));
        for remark in verdict.notes.iter().chain(worst) {
            ui.add(Label::new(RichText::new(remark.replace('`', "")).small().weak()).wrap());
        }
        verdict.matches
    }
}
