//! `shadelab diff`.

use std::path::PathBuf;

use anyhow::ensure;

use super::compare::check_png_path;
use super::terminal;
use crate::analysis::difference::{self, Metric};
use crate::picture::file;
use crate::scene::{Choice, limits};

/// The arguments of `diff`.
#[derive(clap::Args)]
pub struct Args {
    /// The reference image: PNG, EXR, or any format that a texture may have
    #[arg(value_name = "A")]
    reference: PathBuf,
    /// The image to measure against it
    #[arg(value_name = "B")]
    other: PathBuf,
    /// Write a false-colour map of each pixel's error
    #[arg(short, long, value_name = "MAP.png")]
    output: Option<PathBuf>,
    /// Multiplies the error before it is coloured
    #[arg(long, value_name = "G", default_value_t = 1.0, value_parser = gain, requires = "output")]
    gain: f32,
    /// Map the FLIP error rather than the absolute one
    #[arg(long, requires = "output")]
    flip: bool,
    /// Print JSON rather than text
    #[arg(long)]
    json: bool,
}

/// Measures how two images differ.
pub fn run(args: Args) -> anyhow::Result<()> {
    args.output.as_deref().map(check_png_path).transpose()?;
    if let Some(output) = args.output.as_ref().and_then(|output| output.canonicalize().ok()) {
        let is_input = [&args.reference, &args.other].iter().any(|it| it.canonicalize().is_ok_and(|it| it == output));
        ensure!(!is_input, "the map would overwrite {}, which is being compared", output.display());
    }
    let (difference, warnings) = difference::between_files(&args.reference, &args.other)?;
    warnings.iter().for_each(|warning| terminal::note(format_args!("warning: {warning}")));
    if let Some(output) = &args.output {
        let metric = if args.flip { Metric::Flip } else { Metric::Absolute };
        file::save_encoded(&difference.map(metric, args.gain), output)?;
    }
    if args.json {
        return terminal::result(serde_json::json!({
            "mae": difference.mae,
            "rmse": difference.rmse,
            "max": difference.max,
            "psnr": difference.psnr(),
            "flip": difference.flip,
            "size": difference.size,
            "values": difference.scale.flag(),
        }));
    }
    let mut lines = vec![format!("{}x{} pixels, {}", difference.size.x, difference.size.y, difference.scale.label())];
    lines.extend(difference.rows().map(|(name, value, meaning)| format!("{name:<8} {value:<12} {meaning}")));
    if args.output.is_some() {
        let [.., (_, most)] = difference::legend(args.gain);
        lines.push(format!("The map runs from black at 0, through purple and orange, to pale yellow at {most}."));
    }
    terminal::result(lines.join("\n"))
}

fn gain(text: &str) -> Result<f32, &'static str> {
    let range = limits::SMALLEST..=limits::MAGNITUDE;
    text.parse().ok().filter(|gain| range.contains(gain)).ok_or("give a number above 0, such as 10")
}
