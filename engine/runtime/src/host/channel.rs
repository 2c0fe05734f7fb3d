//! The pair of pipes between the engine and Python. A message is its length, then one value.

use std::io::{self, BufReader, PipeReader, PipeWriter, Read, Write};

use super::Value;

const HEADER: usize = size_of::<u64>();

pub struct Channel {
    incoming: BufReader<PipeReader>,
    outgoing: PipeWriter,
}

impl Channel {
    pub fn new(incoming: PipeReader, outgoing: PipeWriter) -> Channel {
        Channel { incoming: BufReader::new(incoming), outgoing }
    }

    pub fn send(&mut self, message: &Value) -> io::Result<()> {
        let mut bytes = vec![0; HEADER];
        message.write(&mut bytes);
        let length = (bytes.len() - HEADER) as u64;
        bytes[..HEADER].copy_from_slice(&length.to_le_bytes());
        self.outgoing.write_all(&bytes)
    }

    pub fn receive(&mut self) -> io::Result<Value> {
        let mut header = [0; HEADER];
        self.incoming.read_exact(&mut header)?;
        let mut bytes = Vec::new();
        self.incoming.by_ref().take(u64::from_le_bytes(header)).read_to_end(&mut bytes)?;
        Value::read(&mut bytes.as_slice())
    }
}
