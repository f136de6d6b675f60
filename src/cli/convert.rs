//! `shadelab convert`.

/// The arguments of `convert`.
#[derive(clap::Args)]
pub struct Args {}

/// Runs the command.
pub fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`convert` is not available yet")
}
