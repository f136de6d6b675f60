//! The built-in lessons in chapters, numbered.

use std::sync::LazyLock;

use super::embedded::{Example, LESSONS};
use crate::scene::Scene;

/// One lesson of the course.
pub struct CourseEntry {
    /// Its file.
    pub example: Example,
    /// What that holds.
    pub scene: Scene,
    /// Its chapter's number, and its own within that, from 1.
    pub number: (usize, usize),
}

impl CourseEntry {
    /// Its number and title.
    pub fn heading(&self) -> String {
        format!("{}.{} {}", self.number.0, self.number.1, self.scene.title)
    }
}

/// The chapter of a scene's lesson; empty if it has none.
pub fn chapter(scene: &Scene) -> &str {
    scene.lesson.as_ref().map_or("", |lesson| &lesson.chapter)
}

/// Every lesson. Chapters come in the order of their first files.
pub static COURSE: LazyLock<Vec<CourseEntry>> = LazyLock::new(|| {
    let (mut chapters, mut entries) = (Vec::<(String, usize)>::new(), Vec::new());
    for (example, scene) in LESSONS.iter().filter_map(|example| Some((*example, example.load().ok()?.scene))) {
        let place = chapters.iter().position(|(name, _)| name == chapter(&scene)).unwrap_or_else(|| {
            chapters.push((chapter(&scene).to_owned(), 0));
            chapters.len() - 1
        });
        chapters[place].1 += 1;
        entries.push(CourseEntry { example, scene, number: (place + 1, chapters[place].1) });
    }
    entries.sort_by_key(|entry| entry.number);
    entries
});

/// The place in [`COURSE`] of the lesson with the chapter and title of `scene`.
pub fn place_in_course(scene: &Scene) -> Option<usize> {
    COURSE.iter().position(|entry| entry.scene.title == scene.title && chapter(&entry.scene) == chapter(scene))
}
