//! What passes between a lesson and the tools that its steps use.

use bevy::prelude::{Deref, DerefMut, Message, Resource};

use crate::scene::file::Observed;

/// What the tools have seen since the step began. Each writes its own field.
#[derive(Resource, Default, Deref, DerefMut)]
pub struct Observations(pub Observed);

/// A lesson's step has begun, so what a tool remembers of the last one no longer holds.
#[derive(Message)]
pub struct StepBegun;
