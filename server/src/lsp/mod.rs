//! `cdbls lsp`, the language server.
//!
//! One thread takes the messages in order and owns the changing state (`session`). Anything slow
//! works on an immutable `snapshot` on another thread, and the user's code runs in another process
//! (`evaluation`).

mod capabilities;
mod diagnostics;
mod document;
mod evaluation;
mod export;
mod features;
mod log;
mod notebook;
mod output;
mod places;
mod publish;
mod server;
mod session;
mod settings;
mod snapshot;
mod tailor;
mod text;
mod transport;
mod typeset;
mod workspace;

use std::process::ExitCode;

use cdbls_tensor::STACK_BYTES;

/// Enough that one slow request blocks no other, and few enough that a huge file's requests queue
/// up.
const BACKGROUND_THREADS: usize = 6;

#[derive(clap::Args)]
pub struct LspArguments {
    /// Accepted because some editors pass it; stdio is the only transport.
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
}

pub fn main(_: LspArguments) -> anyhow::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .max_blocking_threads(BACKGROUND_THREADS)
        .thread_stack_size(STACK_BYTES)
        .enable_all()
        .build()?;
    let status = runtime.block_on(async {
        let output = output::Output::start(std::io::stdout());
        log::start(output.clone());
        let (service, socket) = server::service(output.clone());
        let session = service.inner().session.clone();
        let status = transport::serve(service, socket, output).await;
        session.stop().await;
        status
    });
    runtime.shutdown_background();
    Ok(status)
}
