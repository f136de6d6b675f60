//! BRDF Explorer's analytic `.brdf` files: a list of parameters, and GLSL.

use super::draft::Declared;
use super::tokens::blank;
use crate::brdf::error::Fault;

/// A file, taken apart.
pub struct Sections {
    /// The text with all but the shader blanked.
    pub shader: String,
    /// The parameters as GLSL.
    pub prelude: String,
    pub parameters: Vec<Declared>,
}

/// Reads the sections as BRDF Explorer does: lines that start with `#` are comments even in the shader.
pub fn read(text: &str) -> Result<Sections, Fault> {
    let mut sections = Sections { shader: text.to_owned(), prelude: String::new(), parameters: Vec::new() };
    let (mut open, mut end, mut has_header, mut has_shader) = (None, 0, false, false);
    for line in text.split_inclusive('\n') {
        let whole = end..end + line.len();
        end = whole.end;
        let fault = |message: String| Fault::at(whole.end - line.trim_start().len()..whole.end, message);
        let words: Vec<_> = line.split_whitespace().collect();
        match (open, &words[..]) {
            (_, []) => {}
            (_, [first, ..]) if first.starts_with('#') => {}
            (_, ["analytic", ..]) if !has_header => has_header = true,
            _ if !has_header => return Err(fault("a .brdf file must start with the line `analytic`".to_owned())),
            (None, ["::begin", name, ..]) => {
                open = Some(*name);
                if *name == "shader" {
                    blank(&mut sections.shader, 0..whole.start);
                    has_shader = true;
                }
            }
            (Some(section), ["::end", name, ..]) if *name == section => open = None,
            (Some(section), ["::begin" | "::end", ..]) => {
                return Err(fault(format!("expected `::end {section}` first")));
            }
            (Some("shader"), _) => continue,
            (Some("parameters"), _) => sections.add_parameter(&words).map_err(fault)?,
            _ => {}
        }
        blank(&mut sections.shader, whole);
    }
    if has_shader { Ok(sections) } else { Err(Fault::whole("it has no `::begin shader` section")) }
}

impl Sections {
    fn add_parameter(&mut self, words: &[&str]) -> Result<(), String> {
        let name = words.get(1).copied().unwrap_or_default();
        let numbers: Vec<f32> =
            words.iter().skip(2).map_while(|it| it.parse().ok().filter(|it: &f32| it.is_finite())).collect();
        let (declaration, range) = match (words[0], &numbers[..]) {
            ("float", &[least, most, default, ..]) => {
                (format!("float {name} = {default:e};\n"), (least < most).then_some(least..=most))
            }
            ("bool", &[on, ..]) => (format!("bool {name} = {};\n", on != 0.0), None),
            ("color", &[r, g, b, ..]) => (format!("vec3 {name} = vec3({r:e}, {g:e}, {b:e});\n"), None),
            _ => return Err("expected `float NAME MIN MAX DEFAULT`, `bool NAME 0|1` or `color NAME R G B`".to_owned()),
        };
        let is_name =
            name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_') && !name.starts_with(char::is_numeric);
        if !is_name || name == "material" || self.parameters.iter().any(|it| it.name == name) {
            return Err(format!("`{name}` is taken, or is no name in GLSL"));
        }
        self.prelude += &declaration;
        self.parameters.push(Declared { name: name.to_owned(), range });
        Ok(())
    }
}
