//! A lighting model's equation with its numbers filled in, for the probe.

use glam::Vec3;

use crate::scene::Color;

/// A quantity in an equation. Its kind says how to print it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// Any number.
    Number(f32),
    /// A cosine, which needs more digits since it is raised to a power.
    Cosine(f32),
    /// A direction.
    Vector(Vec3),
    /// A linear colour.
    Color(Color),
    /// A cosine and its exponent.
    Power(f32, f32),
    /// A number over the product of two others.
    Quotient(f32, [f32; 2]),
    /// π.
    Pi,
}

/// A named step on the way to a model's result.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// What the equation calls it.
    pub symbol: String,
    /// What it comes to.
    pub value: Value,
    /// The options that shaped it; may be empty.
    pub note: String,
}

impl Term {
    /// A term with no note.
    pub fn new(symbol: &str, value: Value) -> Self {
        Self { symbol: symbol.to_owned(), value, note: String::new() }
    }

    /// This term with `note`.
    pub fn with_note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }
}

/// A lobe as a product, for a light of intensity 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    /// In symbols.
    pub formula: &'static str,
    /// The same, as a lesson's equation is written.
    pub latex: &'static str,
    /// In numbers.
    pub factors: Vec<Value>,
}

/// How a model arrives at its two lobes, for one light.
#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    /// The diffuse lobe.
    pub diffuse: Product,
    /// The quantities that the specular lobe is made of.
    pub terms: Vec<Term>,
    /// The specular lobe, or why there is none.
    pub specular: Result<Product, &'static str>,
}
