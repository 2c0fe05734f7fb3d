//! The server's log, which goes to the editor's output channel.
//!
//! `CDBLS_LOG` sets its level: `error`, `warn`, `info` (the default), or `debug` for every message.

use std::io;

use lsp_types::{LogMessageParams, MessageType};
use tracing::{Level, Metadata};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::MakeWriter;
use tracing_subscriber::prelude::*;

use super::output::Output;

pub fn start(output: Output) {
    let level = std::env::var("CDBLS_LOG").ok().and_then(|level| level.parse().ok());
    let ours = Targets::new().with_target(env!("CARGO_CRATE_NAME"), level.unwrap_or(Level::INFO));
    // The editor adds the time and the level.
    let format =
        tracing_subscriber::fmt::layer().without_time().with_level(false).with_target(false);
    let layer = format.with_ansi(false).with_writer(Channel(output)).with_filter(ours);
    // It fails only if there is a log already.
    let _ = tracing_subscriber::registry().with(layer).try_init();
}

struct Channel(Output);

/// Each event is written to one of these in one piece.
struct LogLine<'a> {
    output: &'a Output,
    kind: MessageType,
}

impl<'a> MakeWriter<'a> for Channel {
    type Writer = LogLine<'a>;

    fn make_writer(&'a self) -> LogLine<'a> {
        LogLine { output: &self.0, kind: MessageType::LOG }
    }

    fn make_writer_for(&'a self, event: &Metadata<'_>) -> LogLine<'a> {
        let kind = match *event.level() {
            Level::ERROR => MessageType::ERROR,
            Level::WARN => MessageType::WARNING,
            Level::INFO => MessageType::INFO,
            _ => MessageType::LOG,
        };
        LogLine { output: &self.0, kind }
    }
}

impl io::Write for LogLine<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let message = String::from_utf8_lossy(bytes).trim_end().to_owned();
        let params = LogMessageParams { typ: self.kind, message };
        self.output.send(
            &serde_json::json!({"jsonrpc": "2.0", "method": "window/logMessage", "params": params}),
        );
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
