//! The Jupyter kernel, driven by Jupyter's own client.

use crate::harness::{Folder, finish};

#[test]
fn a_notebook_for_cadabras_kernel_runs() {
    let folder = Folder::with(&[("client.py", include_str!("kernel_client.py"))]);
    let with_jupyter = |arguments: &[&str]| {
        let mut command = folder.command(arguments);
        command.env("JUPYTER_PATH", folder.path("share/jupyter"));
        for variable in ["JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "IPYTHONDIR"] {
            command.env(variable, folder.path("home"));
        }
        finish(command.spawn().unwrap())
    };
    let installed = with_jupyter(&["kernel", "install", "--prefix", "."]);
    assert_eq!(installed.code, Some(0), "{installed:?}");
    let ran = with_jupyter(&["python", "client.py"]);
    assert_eq!(ran.code, Some(0), "{}", ran.stderr);

    // A real Cadabra's kernel is never replaced.
    let theirs = r#"{"argv": ["theirs"], "display_name": "Cadabra2", "language": "python"}"#;
    folder.write("share/jupyter/kernels/cadabra2/kernel.json", theirs);
    assert_eq!(with_jupyter(&["kernel", "install", "--prefix", "."]).code, Some(0));
    assert_eq!(folder.read("share/jupyter/kernels/cadabra2/kernel.json"), theirs);
}

#[test]
fn without_ipykernel_it_says_how_to_get_it() {
    let folder = Folder::with(&[("hide/ipykernel.py", "raise ModuleNotFoundError('ipykernel')")]);
    let mut command = folder.command(&["kernel", "install", "--prefix", "."]);
    let ran = finish(command.env("PYTHONPATH", folder.path("hide")).spawn().unwrap());
    assert!(ran.code == Some(1) && ran.stderr.contains("-m pip install ipykernel"), "{ran:?}");
}
