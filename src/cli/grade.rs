//! `shadelab grade`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use image::RgbImage;
use rayon::prelude::*;

use super::{terminal, usage_error};
use crate::analysis::grade::{Grader, Verdict, number, pictures};
use crate::brdf::{FileModel, is_model_file, library};
use crate::disk;
use crate::picture::{file, sheet};
use crate::scene::file::printable;

/// The side of each picture on the sheet.
const SIDE: u32 = 192;

/// The arguments of `grade`.
#[derive(clap::Args)]
pub struct Args {
    /// The hand-ins: model files, or folders of them
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// The reference: a model file, or a name such as phong, blinn-phong, cook-torrance or ward
    #[arg(long, value_name = "MODEL_OR_NAME")]
    against: PathBuf,
    /// Print JSON rather than text
    #[arg(long)]
    json: bool,
    /// Print CSV rather than text
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Also write a sheet of pictures (.png), a table (.csv) or JSON (.json); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
}

/// One hand-in, graded.
struct Row {
    file: String,
    verdict: Verdict,
    /// The worst case in words, unless it matches.
    worst: Option<String>,
    pictures: Option<[RgbImage; 3]>,
}

/// Grades every hand-in, whatever becomes of the others.
pub fn run(args: Args) -> anyhow::Result<()> {
    let ending = |path: &Path| path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if let Some(path) = args.output.iter().find(|path| !["png", "csv", "json"].contains(&ending(path).as_str())) {
        return Err(usage_error(format!("{} must end in .png, .csv or .json", path.display())));
    }
    let grader = Grader::new(reference(&args.against)?);
    let paths: Vec<_> = args.models.iter().flat_map(|path| hand_ins(path)).collect();
    let wants_sheet = args.output.iter().any(|path| ending(path) == "png");
    if wants_sheet {
        let fits = sheet::check_size((SIDE, SIDE), 3 * paths.len(), columns(paths.len()));
        ensure!(fits.is_ok(), "{} hand-ins are too many for one sheet; grade them in groups", paths.len());
    }
    let rows: Vec<_> = paths.par_iter().map(|path| grade(&grader, path, wants_sheet)).collect();
    terminal::result(match (args.json, args.csv) {
        (true, _) => json(&rows),
        (_, true) => csv(&rows),
        _ => text(&rows),
    })?;
    for path in &args.output {
        let contents = match ending(path).as_str() {
            "png" => {
                file::save_encoded(&picture_sheet(&rows, grader.reference().name())?, path)?;
                continue;
            }
            // Without the byte-order mark, spreadsheets read the file in the local code page.
            "csv" => format!("\u{feff}{}", csv(&rows)),
            _ => json(&rows),
        };
        disk::write_atomically(path, |out| writeln!(out, "{contents}"))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let wrong = rows.iter().filter(|row| !row.verdict.matches).count();
    ensure!(wrong == 0, "{wrong} of {} do not match {}", rows.len(), printable(&args.against.to_string_lossy()));
    Ok(())
}

fn reference(given: &Path) -> anyhow::Result<Arc<FileModel>> {
    if is_model_file(given) {
        return Ok(Arc::new(FileModel::load(given).context("the reference cannot be used")?));
    }
    let Some(entry) = library::find(&given.to_string_lossy()) else {
        let names: Vec<_> = library::CLASSIC.iter().chain(&library::LIBRARY).map(library::Entry::name).collect();
        bail!(usage_error(format!("`{}` is not a model file, nor one of {}", given.display(), names.join(", "))));
    };
    Ok(entry.model())
}

/// The model files in a folder and those within it, by name. Anything else stands for itself, and so gets a row.
fn hand_ins(path: &Path) -> Vec<PathBuf> {
    // Notepad saves `a.glsl` as `a.glsl.txt`. That gets a row, which says what is wrong.
    let is_hand_in = |path: &PathBuf| is_model_file(path) || is_model_file(&path.with_extension(""));
    let (found, others): (Vec<_>, Vec<_>) = files_within(path, 8).into_iter().partition(is_hand_in);
    if found.is_empty() {
        return vec![path.to_owned()];
    }
    for other in others {
        terminal::note(format!("warning: {} is not named as a model file is, so it was not graded", other.display()));
    }
    found
}

fn files_within(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    // Archives made on macOS hold a hidden twin of every file.
    let mut paths: Vec<_> =
        entries.filter(|it| !it.file_name().to_string_lossy().starts_with('.')).map(|it| it.path()).collect();
    paths.sort();
    let within = |path: PathBuf| if path.is_dir() && depth > 0 { files_within(&path, depth - 1) } else { vec![path] };
    paths.into_iter().flat_map(within).collect()
}

fn grade(grader: &Grader, path: &Path, wants_pictures: bool) -> Row {
    let (verdict, pictures) = match FileModel::load(path) {
        Ok(model) => {
            let verdict = grader.grade(&model);
            let pictures = wants_pictures.then(|| grader.pictures(&model, &verdict, SIDE)).flatten();
            (verdict, pictures)
        }
        Err(error) => (Verdict::broken(&error), None),
    };
    let worst = verdict.worst.as_ref().filter(|_| !verdict.matches).map(|case| grader.describe(case));
    Row { file: path.display().to_string(), verdict, worst, pictures }
}

impl Row {
    fn error(&self) -> Option<f32> {
        self.verdict.worst.as_ref().map(|case| case.error)
    }

    fn outcome(&self) -> String {
        match self.error() {
            None => "cannot be run".to_owned(),
            Some(_) if self.verdict.matches => "matches".to_owned(),
            Some(0.0) => "differs".to_owned(),
            Some(error) => format!("differs by up to {}", number(error)),
        }
    }
}

fn text(rows: &[Row]) -> String {
    let mut lines = Vec::new();
    for row in rows {
        lines.push(format!("{}: {}", printable(&row.file), row.outcome()));
        let remarks = row.verdict.hints.iter().chain(&row.worst).chain(&row.verdict.notes);
        lines.extend(remarks.flat_map(|it| it.lines()).map(|line| format!("    {line}")));
    }
    lines.push(format!("{} of {} match.", rows.iter().filter(|row| row.verdict.matches).count(), rows.len()));
    lines.join("\n")
}

fn json(rows: &[Row]) -> String {
    let object = |row: &Row| {
        let Verdict { matches, hints, notes, .. } = &row.verdict;
        serde_json::json!({
            "file": row.file, "matches": matches, "max_error": row.error(), "hints": hints, "notes": notes, "worst": row.worst,
        })
    };
    format!("{:#}", serde_json::Value::from_iter(rows.iter().map(object)))
}

/// As RFC 4180 has it, but for the ends of lines.
fn csv(rows: &[Row]) -> String {
    let quoted = |text: &str| {
        // A spreadsheet would run such a cell as a formula.
        let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
        format!("\"{guard}{}\"", printable(&text.replace('\n', " ")).replace('"', "\"\""))
    };
    let line = |row: &Row| {
        let (Verdict { matches, hints, notes, .. }, error) =
            (&row.verdict, row.error().map(number).unwrap_or_default());
        format!("\n{},{matches},{error},{},{}", quoted(&row.file), quoted(&hints.join(" ")), quoted(&notes.join(" ")))
    };
    rows.iter().map(line).fold("file,matches,max_error,hints,notes".to_owned(), |table, line| table + &line)
}

/// A class goes in several columns of three, so that the sheet is about as wide as it is tall.
fn columns(count: usize) -> usize {
    3 * (count / 3).isqrt().max(1)
}

fn picture_sheet(rows: &[Row], reference: &str) -> anyhow::Result<RgbImage> {
    // The end of a path is what tells hand-ins apart.
    let tail = |name: &str| match name.char_indices().rev().nth(34) {
        Some((at, _)) => format!("…{}", &name[at..]),
        None => name.to_owned(),
    };
    let cells = |row: &Row| {
        let [yours, expected, difference] =
            row.pictures.clone().unwrap_or_else(|| [(); 3].map(|()| RgbImage::new(SIDE, SIDE)));
        [
            sheet::Cell { title: tail(&row.file), caption: row.outcome(), image: yours },
            sheet::Cell { title: "Reference".to_owned(), caption: tail(reference), image: expected },
            sheet::Cell {
                title: "Difference".to_owned(),
                caption: format!("times {}", pictures::GAIN),
                image: difference,
            },
        ]
    };
    sheet::compose(&rows.iter().flat_map(cells).collect::<Vec<_>>(), columns(rows.len()))
}
