//! The options of `cdbls run`, and `cdbls cache`.

use std::io::{BufRead, BufReader, Write};
use std::process::Child;
use std::sync::mpsc::Receiver;

use serde_json::{Value, json};

use crate::harness::{Folder, PATIENCE, finish, lines_of, run, wait_until};

/// Has a step that is costly enough for the disk, with a small result.
pub const COSTLY: &str = "ex = Ex('(a + b + c + d + e + f) ' * 5)
distribute(ex)
substitute(ex, ${a -> 1, b -> 1, c -> 1, d -> 1, e -> 1, f -> 1}$);
";

fn json_of(folder: &Folder, options: &[&str]) -> Value {
    let ran = folder.cdbls(&[&["run", "--output-format", "json"], options, &["main.cdb"]].concat());
    serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{ran:?}"))
}

#[test]
fn exit_statuses() {
    assert_eq!(run("sys.exit(3)").code, Some(3));
    assert_eq!(run("sys.exit()").code, Some(0));
    let ran = run("sys.exit('no good')");
    assert_eq!((ran.code, ran.stderr.as_str()), (Some(1), "no good\n"));
    let ran = Folder::with(&[]).cdbls(&["run", "absent.cdb"]);
    assert!(ran.code == Some(2) && ran.stderr.contains("cannot read absent.cdb"), "{ran:?}");
}

#[test]
fn says_what_to_install_when_there_is_no_python() {
    let folder = Folder::with(&[("main.cdb", "")]);
    let mut command = folder.command(&["run", "main.cdb"]);
    command.env_remove("CDBLS_PYTHON").env_remove("VIRTUAL_ENV").env("PATH", folder.path(""));
    let ran = finish(command.spawn().unwrap());
    assert!(ran.code == Some(1) && ran.stderr.contains("Python 3.9 or later"), "{ran:?}");
    // This is a program, but no Python.
    let ran = finish(command.env("CDBLS_PYTHON", env!("CARGO_BIN_EXE_cdbls")).spawn().unwrap());
    assert!(ran.code == Some(1) && ran.stderr.contains("Python 3.9 or later"), "{ran:?}");
}

#[test]
fn the_script_has_the_real_stdin_and_files_left_open_are_written() {
    let folder =
        Folder::with(&[("main.cdb", "log = open('log', 'w')\nlog.write(str(Ex(input())))\n")]);
    let mut child = folder.command(&["run", "main.cdb"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"A + A\n").unwrap();
    assert_eq!(finish(child).code, Some(0));
    assert_eq!(folder.read("log"), "2A");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[("main.cdb", "while True:\n    ex := A + B;\n")]);
    for arguments in [&["run", "main.cdb"][..], &["run", "--watch", "main.cdb"]] {
        let mut child = folder.command(arguments).spawn().unwrap();
        assert_eq!(
            BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(),
            "A + B"
        );
        let ran = finish(child);
        assert_eq!((ran.code, ran.stderr.as_str()), (Some(0), ""));
    }
}

#[test]
fn json_has_each_result_the_output_and_the_error() {
    let script = "ex := A_{m} + B_{m}.\nprint('hello')\nos.write(1, b'raw')\nsubstitute(ex, $Z -> Y$)\n1 / 0\n";
    let document = json_of(&Folder::with(&[("main.cdb", script)]), &[]);
    let [first, second] = &document["results"].as_array().unwrap()[..] else {
        panic!("{document}")
    };
    assert_eq!((&first["variable"], &first["input_form"]), (&json!("ex"), &json!("A_{m} + B_{m}")));
    assert_eq!((&second["line"], &second["unchanged"]), (&json!(4), &json!(true)));
    let output = document["output"].as_array().unwrap();
    assert!(
        output.contains(&json!({"line": 2, "stream": "stdout", "text": "hello\n"})),
        "{document}"
    );
    assert!(
        output.contains(&json!({"line": null, "stream": "stdout", "text": "raw"})),
        "{document}"
    );
    assert_eq!(document["outcome"]["error"]["trace"][0]["line"], 5);
}

#[test]
fn latex_is_a_whole_document_that_defines_the_scripts_own_names() {
    let folder = Folder::with(&[(
        "main.cdb",
        "print('left out')\nmy_rule := f{#} -> \\alpha;\nf{#}::LaTeXForm(\"\\foo\").\nmy_rule;\n",
    )]);
    let latex = folder.cdbls(&["run", "--output-format", "latex", "main.cdb"]).stdout;
    for part in
        [r"\documentclass", r"\def\foo{", r"line 2: my\_rule", r"\#", r"\alpha", r"\end{document}"]
    {
        assert!(latex.contains(part), "{part} is not in {latex}");
    }
    assert!(!latex.contains("left out"));
}

#[test]
fn latex_has_every_term_of_a_long_sum_in_brackets() {
    let script = "ex = Ex('y = k (%s)' % ' + '.join(f'A{n} z' for n in range(3000)))";
    let folder = Folder::with(&[("main.cdb", script)]);
    let latex = folder.cdbls(&["run", "--output-format", "latex", "main.cdb"]).stdout;
    assert_eq!(latex.matches('z').count(), 3000);
}

#[test]
fn latex_spells_out_the_characters_that_pdflatex_lacks() {
    let folder = Folder::with(&[("main.cdb", "α := ℏ é 甲;")]);
    let latex = folder.cdbls(&["run", "--output-format", "latex", "main.cdb"]).stdout;
    for part in [r"line 1: {\ensuremath{\alpha}}", r"\hbar", r"\text{é}", "[U+7532]"] {
        assert!(latex.contains(part), "{part} is not in {latex}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_a_clear_failure() {
    let full = || std::fs::File::create("/dev/full").unwrap();
    let folder = Folder::with(&[("main.cdb", "ex := A;")]);
    let mut command = folder.command(&["run", "main.cdb"]);
    let ran = finish(command.env_remove("PYTHONUNBUFFERED").stdout(full()).spawn().unwrap());
    assert!(ran.code == Some(1) && ran.stderr.starts_with("error: OSError: [Errno 28]"), "{ran:?}");
    let ran = finish(folder.command(&["check", "absent.cdb"]).stderr(full()).spawn().unwrap());
    assert_eq!(ran.code, Some(2));
}

#[test]
fn a_file_runs_the_same_however_it_was_saved() {
    let script = "# Poincaré\nif True:\n\tex := A + A;  \nex := B_{m} + C;";
    let saved: [Vec<u8>; 4] = [
        format!("\u{feff}{}", script.replace('\n', "\r\n")).into(),
        script.replace('\n', "\r").into(),
        format!("\u{feff}{script}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        script.chars().map(|character| character as u8).collect(),
    ];
    let clean = run(script);
    assert!(clean.stdout == "2A\n" && clean.stderr.contains("main.cdb:4:7"), "{clean:?}");
    let folder = Folder::with(&[]);
    for bytes in saved {
        std::fs::write(folder.path("main.cdb"), bytes).unwrap();
        let ran = folder.cdbls(&["run", "main.cdb"]);
        assert_eq!((&ran.stdout, &ran.stderr), (&clean.stdout, &clean.stderr));
    }
}

#[test]
fn a_pasted_character_in_python_is_named_with_its_fix() {
    for (script, parts) in [
        ("if True:\n  x = 1 − 2", ["main.cdb:2:9", "Unicode minus sign", "Write `-`"]),
        ("x\u{a0}= 1", ["main.cdb:1:2", "no-break space", "Replace it"]),
        ("for x in “ab”:\n  x;", ["main.cdb:1:10", "curly quote", "Write `\"`"]),
    ] {
        let stderr = run(script).stderr;
        assert!(parts.iter().all(|part| stderr.contains(part)), "{stderr}");
    }
}

#[test]
fn timings_go_to_stderr() {
    let folder = Folder::with(&[("main.cdb", "for n in range(3):\n    ex := A + B;\n")]);
    let ran = folder.cdbls(&["run", "--timings", "main.cdb"]);
    assert_eq!(ran.stdout, "A + B\n".repeat(3));
    let row: Vec<_> = ran.stderr.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!([row[0], row[2], row[3], row[4]], ["2", "3", "2", "ex"]);
    assert!(ran.stderr.contains("1 steps computed, 2 reused"), "{}", ran.stderr);
}

#[test]
fn costly_steps_are_kept_on_disk_until_cleaned() {
    let folder = Folder::with(&[("main.cdb", COSTLY), ("cache/notes.txt", "the user's")]);
    let reused = |options| {
        let document = json_of(&folder, options);
        assert_eq!(document["results"][2]["text"], "7776");
        document["steps_reused"].as_u64().unwrap()
    };
    assert_eq!(reused(&[]), 0);
    assert!(reused(&[]) > 0);
    assert_eq!(reused(&["--no-cache"]), 0);
    assert_eq!(folder.cdbls(&["cache", "clean"]).code, Some(0));
    assert_eq!(reused(&[]), 0);
    assert_eq!(folder.read("cache/notes.txt"), "the user's");
}

#[test]
fn a_damaged_or_unusable_cache_does_no_harm() {
    let folder = Folder::with(&[("main.cdb", "import cdb.core.component\nex := A + A;")]);
    assert_eq!(folder.cdbls(&["run", "main.cdb"]).stdout, "2A\n");
    for file in std::fs::read_dir(folder.path("cache/cdbls-bytecode")).unwrap() {
        let path = file.unwrap().path();
        std::fs::write(&path, &std::fs::read(&path).unwrap()[..40]).unwrap();
    }
    assert_eq!(folder.cdbls(&["run", "main.cdb"]).stdout, "2A\n");
    let mut command = folder.command(&["run", "main.cdb"]);
    assert_eq!(
        finish(command.env("CDBLS_CACHE_DIR", folder.path("main.cdb")).spawn().unwrap()).stdout,
        "2A\n"
    );
}

/// `cdbls run --watch main.cdb`, which ends when this is dropped.
struct Watch {
    folder: Folder,
    child: Child,
    stdout: Receiver<String>,
    stderr: Receiver<String>,
}

impl Watch {
    fn start(files: &[(&str, &str)]) -> Watch {
        let folder = Folder::with(files);
        let mut child = folder.command(&["run", "--watch", "main.cdb"]).spawn().unwrap();
        let stdout = lines_of(child.stdout.take().unwrap());
        let stderr = lines_of(child.stderr.take().unwrap());
        Watch { folder, child, stdout, stderr }
    }

    /// The one line that the next whole run prints.
    fn next_run(&self) -> String {
        wait_until(|| self.stderr.recv_timeout(PATIENCE).unwrap().contains("Watching"));
        self.stdout.recv_timeout(PATIENCE).unwrap()
    }

    fn save(&self, name: &str, text: &str) {
        self.folder.write("new", text);
        std::fs::rename(self.folder.path("new"), self.folder.path(name)).unwrap();
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

#[test]
fn watch_follows_the_file_and_its_data_but_not_its_output() {
    let script = "open('log', 'a').write('run ')\nopen('log').read()\nEx(open('data').read());\n";
    let watch = Watch::start(&[("main.cdb", script), ("data", "A")]);
    assert_eq!(watch.next_run(), "A");
    watch.save("data", "B + C");
    assert_eq!(watch.next_run(), "B + C");
    watch.save("main.cdb", &script.replace(");\n", ") * $2$;\n"));
    assert_eq!(watch.next_run(), "2B + 2C");
    assert_eq!(watch.folder.read("log"), "run run run ");
}

#[test]
fn watch_notices_a_module_that_changed_during_its_first_run() {
    let script =
        "import library\nopen('ready', 'w')\nwhile not os.path.exists('go'): pass\nlibrary.ex;\n";
    let watch = Watch::start(&[("main.cdb", script), ("library.cdb", "ex := A.")]);
    wait_until(|| watch.folder.path("ready").exists());
    watch.save("library.cdb", "ex := B.");
    watch.save("go", "");
    assert_eq!([watch.next_run(), watch.next_run()], ["A", "B"]);
}

#[test]
fn watch_notices_a_missing_module_when_it_is_made() {
    let watch =
        Watch::start(&[("main.cdb", "print(os.path.exists('library.cdb'))\nimport library\n")]);
    assert_eq!(watch.next_run(), "False");
    watch.save("library.cdb", "ex := A.");
    assert_eq!(watch.next_run(), "True");
}

#[test]
fn watch_displays_sympy_values_when_it_has_loaded_sympy_ahead() {
    let script = "from sympy.core.symbol import Symbol\nSymbol('mu');\n";
    let watch = Watch::start(&[("main.cdb", script)]);
    assert_eq!(watch.next_run(), r"\mu");
    watch.save("main.cdb", &script.replace("mu", "rho"));
    assert_eq!(watch.next_run(), r"\rho");
}

#[test]
fn watch_is_not_set_off_by_a_subprocess_that_rewrites_an_input() {
    let script = "import subprocess
count = len(open('tally').read())
subprocess.run([sys.executable, '-c', 'open(\"tally\", \"a\").write(\"x\")'])
count;
";
    let watch = Watch::start(&[("main.cdb", script), ("tally", "")]);
    for run in 0..3 {
        assert_eq!(watch.next_run(), run.to_string());
        watch.save("main.cdb", &format!("{script}{}", "#".repeat(run + 1)));
    }
}

#[test]
fn watch_starts_again_when_the_script_begins_to_write_a_former_input() {
    let watch = Watch::start(&[("main.cdb", "open('data').read();"), ("data", "old")]);
    assert_eq!(watch.next_run(), "old");
    let script = "was = open('data').read()\nPath('data').write_text('newer')\nwhile was == 'old': pass\nwas;";
    watch.save("main.cdb", script);
    assert_eq!(watch.next_run(), "newer");
}

#[cfg(unix)]
#[test]
fn a_terminal_gets_a_progress_line_that_makes_way_for_output() {
    use std::io::Read;
    use std::os::fd::FromRawFd;
    use std::ptr::null_mut;

    let mut ours = 0;
    let mut theirs = 0;
    // SAFETY: both descriptors are new, and each is owned once.
    let [mut screen, terminal] = unsafe {
        assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null_mut(), null_mut()), 0);
        [ours, theirs].map(|descriptor| std::fs::File::from_raw_fd(descriptor))
    };
    let folder = Folder::with(&[("main.cdb", "# Waits.\nsys.stdin.read()\nex := A + B;\n")]);
    let mut command = folder.command(&["run", "main.cdb"]);
    let mut child = command.stdout(terminal.try_clone().unwrap()).stderr(terminal).spawn().unwrap();
    let mut shown = String::new();
    let mut read_until = |part: &str| {
        while !shown.contains(part) {
            let mut byte = [0];
            screen.read_exact(&mut byte).unwrap();
            shown.push(byte[0].into());
        }
    };
    read_until(" s] line 2: sys.stdin.read()");
    drop(child.stdin.take());
    read_until("A + B\r\n");
    assert!(child.wait().unwrap().success());
    assert!(shown.ends_with(&format!("\r{}\rA + B\r\n", " ".repeat(60))), "{shown:?}");
}
