//! `cdbls check`, `explain` and `completions`, through the real binary.

mod agreement;
mod fixing;
mod hosts;
mod language;
mod output;
mod selecting;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

const MISMATCH: &str = "ex := u_{a} + v_{b};\n";
const WARNING: &str = "ex := \\sin x;\n";

/// A scratch folder in which to run cdbls.
struct Project(tempfile::TempDir);

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cdbls"));
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("CDBLS_CACHE_DIR", self.0.path().join(".cache"));
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        self.run_with_input(arguments, "")
    }

    fn run_with_input(&self, arguments: &[&str], input: &str) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code().unwrap(), stdout, stderr }
    }

    fn findings(&self, arguments: &[&str]) -> Vec<Value> {
        serde_json::from_str(
            &self.run(&[&["check", "--output-format", "json"], arguments].concat()).stdout,
        )
        .unwrap()
    }

    /// `path code` for each finding.
    fn summary(&self, arguments: &[&str]) -> Vec<String> {
        let describe = |found: Value| {
            format!("{} {}", found["path"].as_str().unwrap(), found["code"].as_str().unwrap())
        };
        self.findings(arguments)
            .into_iter()
            .map(|found| describe(found).replace('\\', "/"))
            .collect()
    }
}
