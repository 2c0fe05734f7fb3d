//! The first message to a new Python, which `python/_cdbls.py` reads.

use cdbls_catalogue::ALGORITHMS;
use cdbls_tensor::PROPERTIES;

use super::Value;
use crate::Settings;

/// The path and text of every file under `python/`.
pub const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// A marshalled dict from the magic number of the Python that built cdbls to its bytecode for each
/// module; or nothing.
const BYTECODE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/bytecode"));

pub fn greeting(settings: &Settings) -> Value {
    let sources = MODULES.iter().map(|(path, text)| (*path, Value::Bytes(text.as_bytes().into())));
    let algorithms = ALGORITHMS.iter().map(|algorithm| (algorithm.name, algorithm.help.into()));
    let properties = PROPERTIES.iter().map(|spec| (spec.kind.name(), spec.help.into()));
    Value::map([
        ("sources", Value::map(sources)),
        ("bytecode", Value::read(&mut &BYTECODE[..]).unwrap_or(Value::Map(Vec::new()))),
        ("bytecode folder", settings.cache_folder.join(crate::cache::BYTECODE).as_path().into()),
        ("algorithms", Value::map(algorithms)),
        ("properties", Value::map(properties)),
        ("round limit", settings.limits.steps.rounds.into()),
        ("depth limit", settings.limits.steps.depth.into()),
    ])
}
