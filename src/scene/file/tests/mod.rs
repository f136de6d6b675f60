mod comments;
mod frozen;
mod lessons;
mod paths;
mod properties;
mod reading;

use super::{parse, to_text};
use crate::scene::Scene;

const FROZEN: &str = include_str!("../../../../tests/frozen/version-1.ron");

#[track_caller]
fn scene(text: &str) -> Scene {
    parse(text.as_bytes(), "test.ron").unwrap_or_else(|report| panic!("{report}\n{text}")).scene
}

/// The text saved after `edit`, which must load as the edited scene and be saved the same way again.
#[track_caller]
fn saved(text: &str, edit: impl FnOnce(&mut Scene)) -> String {
    let mut edited = scene(text);
    edit(&mut edited);
    let written = to_text(&edited, text).unwrap();
    assert_eq!(ron::from_str::<Scene>(&written).unwrap_or_else(|cause| panic!("{cause}\n{written}")), edited);
    assert_eq!(scene(&written), edited);
    assert_eq!(to_text(&edited, &written).unwrap(), written);
    written
}
