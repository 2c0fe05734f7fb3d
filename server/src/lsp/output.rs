//! Messages to the editor, written on a thread of their own so that an editor that is slow to read
//! stalls no handler.

use std::io::{self, Write};
use std::sync::mpsc;
use std::time::Duration;

use serde::Serialize;
use tokio::sync::oneshot;

/// How long the last messages may take to be written when the server ends.
const FLUSH_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Output(mpsc::Sender<Outgoing>);

enum Outgoing {
    Message(String),
    Flush(oneshot::Sender<()>),
}

impl Output {
    pub fn start(mut sink: impl Write + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || -> io::Result<()> {
            for outgoing in receiver {
                match outgoing {
                    Outgoing::Message(body) => {
                        write!(sink, "Content-Length: {}\r\n\r\n{body}", body.len())?;
                        sink.flush()?;
                    }
                    Outgoing::Flush(done) => done.send(()).unwrap_or_default(),
                }
            }
            Ok(())
        });
        Self(sender)
    }

    pub fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_string(message) {
            self.send_encoded(body);
        }
    }

    /// Drops the message if the editor has gone: the end of the input follows.
    pub fn send_encoded(&self, body: String) {
        let _ = self.0.send(Outgoing::Message(body));
    }

    pub async fn flush(&self) {
        let (done, written) = oneshot::channel();
        let _ = self.0.send(Outgoing::Flush(done));
        let _ = tokio::time::timeout(FLUSH_PATIENCE, written).await;
    }
}
