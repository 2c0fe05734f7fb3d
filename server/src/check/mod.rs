//! `cdbls check`.

#[derive(clap::Subcommand)]
pub enum Command {
    Check,
}

pub fn main(_: Command) -> anyhow::Result<std::process::ExitCode> {
    anyhow::bail!("check is not implemented")
}
