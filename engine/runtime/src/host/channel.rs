//! The pair of pipes between the engine and Python. A message is its length, then one value.

use std::io::{self, BufReader, PipeReader, PipeWriter, Read, Write};

use super::linger::Linger;
use super::{Value, platform};

const HEADER: usize = size_of::<u64>();

pub struct Channel {
    incoming: BufReader<PipeReader>,
    outgoing: PipeWriter,
    linger: Linger,
}

impl Channel {
    pub fn new(incoming: PipeReader, outgoing: PipeWriter) -> Channel {
        Channel { incoming: BufReader::new(incoming), outgoing, linger: Linger::default() }
    }

    pub fn send(&mut self, message: &Value) -> io::Result<()> {
        let mut bytes = vec![0; HEADER];
        message.write(&mut bytes);
        let length = (bytes.len() - HEADER) as u64;
        bytes[..HEADER].copy_from_slice(&length.to_le_bytes());
        self.outgoing.write_all(&bytes)
    }

    pub fn receive(&mut self) -> io::Result<Value> {
        if self.incoming.buffer().is_empty() {
            self.linger.until(|| platform::is_readable(self.incoming.get_ref()).unwrap_or(true));
        }
        let mut header = [0; HEADER];
        self.incoming.read_exact(&mut header)?;
        let mut bytes = Vec::new();
        self.incoming.by_ref().take(u64::from_le_bytes(header)).read_to_end(&mut bytes)?;
        Value::read(&mut bytes.as_slice())
    }
}
