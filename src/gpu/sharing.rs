//! Which panes one pass can draw together. They see the same triangles, so those are placed and rasterised only once.

use std::sync::Arc;

use super::job::PaneJob;
use super::variant::MOST_PANES;
use crate::optics::CookTorrance;
use crate::scene::{Channel, Shading};

/// Each pane that lights vertices needs four of the fourteen varyings that every device has; up to six are common to all.
const MOST_VERTEX_LIT: usize = 2;

/// The places in `jobs` of the panes of each pass.
pub fn groups(jobs: &[&PaneJob]) -> Vec<Vec<usize>> {
    let vertex_lit: Vec<_> = jobs.iter().map(|job| lights_vertices(job)).collect();
    let mut groups = Vec::<Vec<usize>>::new();
    for (pane, job) in jobs.iter().enumerate() {
        // The environment's light then needs varyings of its own.
        let apart = job.view.active_shadow_map().is_some() && job.view.environment && job.stage.environment.is_some();
        let most_vertex_lit = MOST_VERTEX_LIT / (1 + usize::from(apart));
        let has_room = |group: &[usize]| {
            let members = group.iter().chain([&pane]);
            group.len() < MOST_PANES && members.filter(|&&member| vertex_lit[member]).count() <= most_vertex_lit
        };
        match groups.iter_mut().find(|group| has_room(group) && differ_only_in_lighting(jobs[group[0]], job)) {
            Some(group) => group.push(pane),
            None => groups.push(vec![pane]),
        }
    }
    groups
}

fn lights_vertices(job: &PaneJob) -> bool {
    job.stage.instances.iter().any(|instance| instance.shading.unwrap_or(job.view.shading) != Shading::Phong)
}

/// Whether its view has a measured material, of which a draw can bind only one. A pinned one is the same in every pane.
fn has_table(PaneJob { stage, view, .. }: &PaneJob) -> bool {
    let is_measured = |path: &String| stage.model_files.0.get(path).is_some_and(|file| file.table().is_some());
    view.lighting.path().is_some_and(is_measured)
}

fn differ_only_in_lighting(a: &PaneJob, b: &PaneJob) -> bool {
    // Flat shading draws another form of each mesh.
    let choices = |PaneJob { stage, view, overlay, .. }: &PaneJob| {
        let light = (view.active_shadow_map(), view.environment, stage.display(view));
        let channel = (view.channel != Channel::Color).then(|| (view.channel, CookTorrance::new(view)));
        (
            view.shading == Shading::Flat,
            view.interpolation,
            channel,
            light,
            overlay.wireframe,
            overlay.clipping,
            overlay.backmost,
        )
    };
    a.picture.is_none()
        && !has_table(a)
        && !has_table(b)
        && b.picture.is_none()
        && Arc::ptr_eq(&a.stage, &b.stage)
        && Arc::ptr_eq(&a.overlay.lines, &b.overlay.lines)
        && a.samples() == b.samples()
        && a.view.muted_lights == b.view.muted_lights
        && choices(a) == choices(b)
}
