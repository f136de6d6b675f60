//! `shadelab info`.

/// The arguments of `info`.
#[derive(clap::Args)]
pub struct Args {}

/// Runs the command.
pub fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`info` is not available yet")
}
