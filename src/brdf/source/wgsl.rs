//! WGSL, with `material` and `PI` added.

use naga::Module;

use super::draft::Draft;
use super::messages::{self, NO_RESOURCES};
use super::tokens::{Tokens, blank};
use crate::brdf::error::Fault;

const MATERIAL: &str = "\nstruct ModelMaterial { diffuse: vec3f, specular: vec3f, shininess: f32, specular_weight: f32, \
                        roughness: f32, f0: vec3f, ior: f32 } var<private> material: ModelMaterial;\n";

const INSTEAD_OF_MAIN: &str = "this is a whole shader, and a lighting model is one function. Shadelab runs the loop \
over the lights and adds ambient light; write what one white light adds, in place of the entry point:

    fn shade(L: vec3f, V: vec3f, N: vec3f) -> vec3f {
        return material.diffuse * max(dot(N, L), 0.0);
    }

L points to the light, V to the eye, and N is the normal";

/// Finds the parameters, and adds `material` and `PI`.
pub fn prepare(text: &str, tokens: &Tokens) -> Result<Draft, Fault> {
    let pairs = || tokens.code.array_windows().map(|[a, b]| (a.text, b.text, b));
    if let Some((.., token)) =
        pairs().find(|it| matches!(it, ("@", "fragment" | "vertex" | "compute", _) | ("fn", "main", _)))
    {
        return Err(token.fault(INSTEAD_OF_MAIN));
    }
    if let Some((.., token)) =
        pairs().find(|it| matches!(it, ("@", "group" | "binding", _) | ("<", "uniform" | "storage" | "workgroup", _)))
    {
        return Err(token.fault(NO_RESOURCES));
    }
    if let Some(directive) = tokens.directives.first() {
        return Err(directive[0].fault("WGSL has no `#` lines, and a lighting model is one file"));
    }
    let (mut draft, mut has_pi) = (Draft::new(text, tokens), false);
    for declaration in tokens.declarations() {
        let Some(at) = declaration.iter().position(|it| matches!(it.text, "fn" | "const" | "override" | "var")) else {
            continue;
        };
        let (keyword, is_private) = (declaration[at], declaration.get(at + 1).is_some_and(|it| it.text == "<"));
        let Some(name) = declaration.get(at + if is_private { 4 } else { 1 }) else { continue };
        has_pi |= name.text == "PI";
        if name.text == "material" {
            return Err(name.fault(messages::MATERIAL_IS_GIVEN));
        }
        if keyword.text == "override" {
            draft.declare(name, declaration[declaration.len() - 1].end(), text)?;
            // WGSL's own overrides are scalars, so a colour becomes a variable.
            if declaration[at..].iter().take(4).any(|it| it.text.starts_with("vec")) {
                blank(&mut draft.body, declaration[0].start..keyword.end());
                draft.insertions.push((keyword.start, "var<private>".to_owned()));
            }
        }
    }
    let pi = if has_pi { "" } else { "const PI = 3.14159265358979;\n" };
    draft.insertions.push((text.len(), format!("{MATERIAL}{pi}")));
    Ok(draft)
}

/// Parses the draft. Faults are placed in the user's text.
pub fn parse(draft: &Draft, tokens: &Tokens) -> Result<Module, Fault> {
    naga::front::wgsl::parse_str(&draft.text()).map_err(|error| {
        let span = error.labels().find_map(|(span, _)| span.to_range()).map(|span| draft.original(span));
        let (text, quoted) = (error.message(), error.message().split('`').nth(1).unwrap_or_default());
        let message = match text.strip_prefix("expected ").and_then(|rest| rest.split_once(", found")) {
            Some((wanted, _)) => {
                return messages::unexpected(span.map_or(usize::MAX, |it| it.start), &[wanted], tokens);
            }
            None if text.starts_with("no definition in scope") => messages::unknown_name(quoted, tokens),
            None if text.starts_with("invalid field accessor") => messages::unknown_field(quoted),
            None => messages::plain(text),
        };
        Fault { span, message }
    })
}
