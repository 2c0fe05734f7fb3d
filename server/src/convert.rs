//! `cdbls convert`.

#[derive(clap::Args)]
pub struct Arguments {}

pub fn main(_: Arguments) -> anyhow::Result<std::process::ExitCode> {
    anyhow::bail!("convert is not implemented")
}
