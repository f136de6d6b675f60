//! What the bottom bar has to tell.

use bevy::prelude::Resource;

/// A line of text that shows until the next click.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// Something was done.
    Info(String),
    /// Something was not.
    Warning(String),
}

/// Any feature may write this.
#[derive(Resource, Clone, Default, PartialEq)]
pub struct Status {
    /// The latest notice.
    pub notice: Option<Notice>,
    /// Whether a model is being imported.
    pub is_importing: bool,
}
