//! `shadelab probe`.

/// The arguments of `probe`.
#[derive(clap::Args)]
pub struct Args {}

/// Runs the command.
pub fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`probe` is not available yet")
}
