//! `shadelab diff`.

/// The arguments of `diff`.
#[derive(clap::Args)]
pub struct Args {}

/// Runs the command.
pub fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`diff` is not available yet")
}
