//! The command line: parse arguments, call one function, print.

mod check;
mod check_model;
mod compare;
mod convert;
mod diff;
mod doctor;
mod grade;
mod info;
mod options;
mod probe;
mod render;
mod terminal;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::scene::file::{Report, is_hidden};
use crate::scene::validate::closest;

/// See, compare and understand lighting and shading models.
///
/// With no command, opens the editor.
#[derive(Parser)]
#[command(name = "shadelab", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// The scene to edit, or a model file to build one around
    scene: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Draw one view of a scene, or an animation, with no window
    Render(render::Args),
    /// Draw all of a scene's views, or a sweep, on one labelled sheet
    Compare(compare::Args),
    /// Validate scenes and lighting models, and report every problem found
    Check(check::Args),
    /// Compare lighting models with a reference, and name their mistakes
    Grade(grade::Args),
    /// Save a scene as the editor would, or build one around an OBJ, glTF, PLY or STL file
    Convert(convert::Args),
    /// Describe a scene or mesh file
    Info(info::Args),
    /// Explain one pixel's colour, term by term
    Probe(probe::Args),
    /// Measure how two images differ
    Diff(diff::Args),
    /// Describe this machine for a bug report, and test its graphics driver
    Doctor(doctor::Args),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

/// Runs the `shadelab` command. As in [`std::env::args_os`], the first argument is the program's name.
///
/// The status is 0 when done, 1 for bad input or failed work, and 2 for wrong usage.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let Err(error) = parse(&arguments).and_then(dispatch) else {
        return ExitCode::SUCCESS;
    };
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        if usage.use_stderr() && arguments.iter().any(|word| word.to_string_lossy().contains(is_hidden)) {
            terminal::note(usage.to_string().trim_end());
        } else {
            // A closed pipe leaves nobody to tell.
            let _ = usage.print();
        }
        return ExitCode::from(usage.exit_code() as u8);
    }
    match error.downcast_ref::<Report>() {
        Some(report) => terminal::note(report),
        None => terminal::note(format_args!("error: {error:#}")),
    }
    ExitCode::FAILURE
}

fn parse(words: &[OsString]) -> anyhow::Result<Arguments> {
    // Clap would take a misspelt command for the scene to edit.
    let bare = |word: &&str| word.chars().all(char::is_alphabetic) && !Path::new(word).exists();
    if let Some(typed) = words.get(1).and_then(|word| word.to_str()).filter(bare) {
        let command = Arguments::command();
        let names = command.get_subcommands().map(clap::Command::get_name).chain(["help"]);
        if let Some(meant) = closest(typed, names).filter(|meant| *meant != typed) {
            return Err(usage_error(format!("there is no command or file called `{typed}`; did you mean `{meant}`?")));
        }
    }
    Ok(Arguments::try_parse_from(words)?)
}

fn dispatch(arguments: Arguments) -> anyhow::Result<()> {
    crate::lanes::InstructionSet::forced().map_err(usage_error)?;
    match arguments.command {
        None if has_display() => crate::editor::run(arguments.scene),
        None => compare::instead_of_editor(arguments.scene),
        Some(Command::Render(args)) => render::run(args),
        Some(Command::Compare(args)) => compare::run(args),
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Grade(args)) => grade::run(args),
        Some(Command::Convert(args)) => convert::run(args),
        Some(Command::Info(args)) => info::run(args),
        Some(Command::Probe(args)) => probe::run(args),
        Some(Command::Diff(args)) => diff::run(args),
        Some(Command::Doctor(args)) => doctor::run(args),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "shadelab", &mut script);
            terminal::verbatim(&String::from_utf8_lossy(&script))
        }
    }
}

/// Wrong usage that only shows once the arguments are read together.
fn usage_error(message: impl std::fmt::Display) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::InvalidValue, format!("{message}\n")).into()
}

fn has_display() -> bool {
    let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].iter().any(is_set)
}
