//! `shadelab check`, for a lighting model.

use std::path::Path;

use super::terminal;
use crate::analysis::grade::number;
use crate::analysis::physics;
use crate::brdf::FileModel;
use crate::scene::Material;
use crate::scene::file::printable;

/// Reports on the model at `path`, and tells whether it can be used. A broken law is only a warning.
pub fn run(path: &Path) -> anyhow::Result<bool> {
    let model = match FileModel::load(path) {
        Ok(model) => model,
        Err(error) => {
            terminal::note(format_args!("{}\n", error.report()));
            return Ok(false);
        }
    };
    let report = physics::examine(&model, &physics::white_materials(&model, &model.values(&Material::DEFAULT)));
    let name = printable(model.name());
    let mut lines = vec![format!("{name}: ok")];
    for finding in &report.findings {
        let outcome = if finding.holds { "ok" } else { "warning" };
        lines.push(format!("  {:<18} {outcome:<8} {}", finding.law.label(), finding.text));
    }
    for (index, (material, albedos)) in report.furnace.iter().enumerate() {
        let shown = || albedos.iter().filter(|it| it.angle % 15.0 == 0.0 || it.angle > 80.0);
        if index == 0 {
            let angles: String = shown().map(|it| format!(" {:>6}°", it.angle)).collect();
            lines.push(format!("  {:<18}{angles}", "albedo, V at θ"));
        }
        let shares: String = shown().map(|it| format!(" {:>7}", number(it.color.max_element()))).collect();
        lines.push(format!("    {material:<16}{shares}"));
    }
    terminal::result(lines.join("\n"))?;
    for finding in report.findings.iter().filter(|it| !it.holds) {
        terminal::note(format_args!("warning: {name}: {}: {}", finding.law.label(), finding.text));
    }
    Ok(true)
}
