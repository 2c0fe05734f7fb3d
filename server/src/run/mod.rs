//! `cdbls run`.

#[derive(clap::Subcommand)]
pub enum Command {
    Run,
}

pub fn main(_: Command) -> anyhow::Result<std::process::ExitCode> {
    anyhow::bail!("run is not implemented")
}
