//! Fields that keyframes override. They show the value at the playhead, and edit the keys as the handles do.

use std::ops::{Add, Sub};

use super::context::Inspector;
use crate::editor::state::Item;
use crate::editor::state::keyframes::{key_now, keys_to_edit};
use crate::scene::{Animation, Key};

/// One item's animations, at the playhead.
pub struct Keyed<'a> {
    animations: &'a mut [Animation],
    now: Key,
}

impl<'a> Keyed<'a> {
    /// For `item`, of whose `animations` this is a copy.
    pub fn new(inspector: &Inspector, item: &Item, animations: &'a mut [Animation]) -> Self {
        Self { animations, now: key_now(inspector.document.scene(), item, inspector.clock.time) }
    }

    /// Runs `row` on the value that `of` picks from a key, if any key sets it; or else on `authored`.
    pub fn edit<T: Copy + PartialEq + Add<Output = T> + Sub<Output = T>>(
        &mut self,
        authored: &mut T,
        of: fn(&mut Key) -> &mut Option<T>,
        row: impl FnOnce(&mut T),
    ) {
        let setting =
            self.animations.iter_mut().flat_map(Animation::keys_mut).filter(|key| of(&mut { **key }).is_some());
        let keys = keys_to_edit(setting, self.now.time);
        let mut values: Vec<_> = keys.into_iter().filter_map(|key| of(key).as_mut()).collect();
        match (&mut values[..], *of(&mut self.now)) {
            ([], _) | (_, None) => row(authored),
            ([only], _) => row(only),
            (path, Some(before)) => {
                let mut after = before;
                row(&mut after);
                path.iter_mut().filter(|_| after != before).for_each(|value| **value = **value + (after - before));
            }
        }
    }
}
