//! From the text of a model file to a valid naga module.

mod draft;
mod explorer;
mod functions;
mod glsl;
mod messages;
mod size;
mod tokens;
mod wgsl;

use std::ops::Range;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, Function, Handle, Module};

use super::error::Fault;
pub use draft::Declared;
use draft::Draft;
pub use functions::each_statement;
use tokens::Tokens;

/// What a model's code is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// `.glsl`.
    Glsl,
    /// `.wgsl`.
    Wgsl,
    /// BRDF Explorer's `.brdf`.
    Explorer,
}

/// A model's code, parsed and validated.
pub struct Parsed {
    pub module: Module,
    pub info: ModuleInfo,
    /// The function that defines the model.
    pub entry: Handle<Function>,
    /// Whether that gives a BRDF rather than the bracket itself.
    pub is_brdf: bool,
    pub parameters: Vec<Declared>,
    /// Whether a function called `table` reads a measured material.
    pub has_table: bool,
    draft: Draft,
}

impl Parsed {
    /// The user's bytes for a span of the module's.
    pub fn original(&self, span: Option<Range<usize>>) -> Option<Range<usize>> {
        span.map(|span| self.draft.original(span))
    }
}

/// Parses `text`, whose lines end in `\n`.
pub fn parse(text: &str, language: Language, has_table: bool) -> Result<Parsed, Fault> {
    let sections = (language == Language::Explorer).then(|| explorer::read(text)).transpose()?;
    let (text, prelude) = sections.as_ref().map_or((text, ""), |it| (it.shader.as_str(), it.prelude.as_str()));
    let tokens = Tokens::new(text, language == Language::Wgsl)?;
    size::check(&tokens)?;
    let (mut module, draft, example) = if language == Language::Wgsl {
        let draft = wgsl::prepare(text, &tokens)?;
        (wgsl::parse(&draft, &tokens)?, draft, "fn shade(L: vec3f, V: vec3f, N: vec3f) -> vec3f")
    } else {
        let draft = glsl::prepare(text, &tokens, prelude)?;
        (glsl::parse(&draft, &tokens)?, draft, "vec3 shade(vec3 L, vec3 V, vec3 N)")
    };
    let placed = |fault: Fault| Fault { span: fault.span.map(|span| draft.original(span)), ..fault };
    if let Some((handle, _)) = module.global_variables.iter().find(|(_, it)| it.space != AddressSpace::Private) {
        return Err(placed(Fault::at_span(module.global_variables.get_span(handle), messages::NO_RESOURCES)));
    }
    functions::sort(&mut module).map_err(placed)?;
    let (entry, is_brdf) = functions::find_entry(&module, example).map_err(placed)?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
    let info = info.map_err(|error| placed(messages::invalid(&error, &module)))?;
    let parameters = sections.iter().flat_map(|it| &it.parameters).chain(&draft.parameters).cloned().collect();
    Ok(Parsed { module, info, entry, is_brdf, parameters, has_table, draft })
}
