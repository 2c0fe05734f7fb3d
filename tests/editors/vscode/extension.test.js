// What a user sees in VS Code. Starting it is slow, so the tests of a suite share one window, each on its own file.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { after, before, describe, test } from "node:test";

import { appearsSoon, Editor, repository, until } from "./editor.js";

const MARKUP = "<img class=injected src=x> [link](command:cdbls.restart) **bold**";
const SCRIPT = { mode: 0o755 };

describe("in a trusted workspace", () => {
  const editor = new Editor();

  before(async () => {
    editor.write("typo.cdb", "A_{m n}::Symetric.\n");
    editor.write("proof.cdb", fs.readFileSync(path.join(repository, "examples/metric-connection.cdb")));
    editor.write("slow.cdb", "import time\ntime.sleep(600)\n");
    editor.write("python.cdb", "import os\nprint('from', os.environ.get('CHOSEN_BY'))\n");
    const long = "long = Ex(' + '.join(f'x{n}' for n in range(70)));";
    editor.write("steps.cdb", `short := \\alpha + b;\n${long}\nprint('${MARKUP}')\n`);
    await editor.start("typo.cdb", { extensions: [mockPythonExtension(editor)] });
  });
  after(() => editor.stop());
  const check = (name, steps) => test(name, () => editor.attempt(steps));

  async function evaluate(file) {
    await editor.open(file);
    await editor.pick(">Cadabra: Evaluate File");
  }

  check("a squiggle appears, and its quick fix mends the line", async () => {
    const squiggle = editor.page.locator(".squiggly-error");
    await squiggle.waitFor();
    // VS Code drops this request if its own, for the light bulb, comes in between.
    await until("the quick fix", async () => {
      await editor.press("Escape");
      await editor.goTo(1);
      await editor.press("End", "ArrowLeft", "ArrowLeft", "Control+.");
      return appearsSoon(editor.page.locator(".action-widget .focused", { hasText: "Symmetric" }));
    });
    await editor.press("Enter");
    await editor.line("::Symmetric.").waitFor();
    await squiggle.waitFor({ state: "detached" });
  });

  check("a save shows results inline, uncut, and an edit marks them as stale", async () => {
    await editor.open("proof.cdb");
    assert.deepEqual(await editor.inlineResults(), []);
    await editor.press("Control+End", "Control+s");
    await editor.status(/cdbls: [\d.]+ s/);
    await until("0 on the last line", async () => (await editor.inlineResults()).at(-1) === "0");
    await editor.inline(/^[^…]{50,}$/);

    await editor.press("Control+Home");
    await editor.page.keyboard.insertText("x::Symbol.\n");
    await editor.press("Control+End");
    await editor.inline(/^\(stale\) 0$/);
    await editor.pick(">Cadabra: Clear Results");
    await until("no results", async () => (await editor.inlineResults()).length === 0);
  });

  check("a hover is typeset, and the file's text stays text", async () => {
    await evaluate("steps.cdb");
    await editor.inline(/injected/);
    await editor.goTo(1);
    const image = (await editor.hover()).locator("img").first();
    await until("the image", () => image.evaluate((element) => element.naturalWidth > 0));

    await editor.press("Escape", "ArrowDown", "ArrowDown", "End");
    const hover = await editor.hover();
    await hover.getByText("**bold**").waitFor();
    assert.equal(await hover.locator("img, strong, a[data-href^=command]").count(), 0);
    await editor.press("Escape");
  });

  check("the panel typesets, follows the cursor, turns pages, pins and copies", async () => {
    await evaluate("steps.cdb");
    await editor.pick(">Cadabra: Show Results Panel");
    const { panel } = editor;
    const current = panel.locator(".step.current");
    await panel.locator(".output", { hasText: MARKUP }).waitFor();
    assert.equal(await panel.locator(".injected").count(), 0);

    await editor.goTo(1);
    await current.locator(".katex-html", { hasText: "α" }).waitFor();
    const fonts = () => current.evaluate(() => [...document.fonts].some((font) => font.status === "loaded"));
    await until("KaTeX's fonts", fonts);
    for (const [title, text] of [["Copy as LaTeX", /^\\alpha *\+ *b$/], ["Copy as Cadabra input", /^\\alpha \+ b$/]]) {
      await editor.page.evaluate(() => navigator.clipboard.writeText(""));
      await current.getByTitle(title).click();
      await until(title, async () => text.test(await editor.page.evaluate(() => navigator.clipboard.readText())));
    }
    await current.getByText("Pin", { exact: true }).click();

    await editor.goTo(2);
    await current.getByTitle("Next page").click();
    await current.getByText("page 2 of 2").waitFor();
    assert.equal(await current.locator(".term").count(), 20);
    await panel.locator(".pinned .katex-html", { hasText: "α" }).waitFor();
    await editor.goTo(2);
  });

  check("the running line is marked, and can be interrupted", async () => {
    await evaluate("slow.cdb");
    await editor.inline(/^running…$/);
    await editor.status("running line 2");
    await editor.pick(">Cadabra: Interrupt");
    await editor.status("cdbls: interrupted");
  });

  check("the Python extension's interpreter runs the file, also after a restart", async () => {
    await evaluate("python.cdb");
    await editor.inline(/^from the extension$/);
    await editor.pick(">Cadabra: Restart Server");
    await editor.inline(/^\(stale\) from the extension$/);
    await editor.pick(">Cadabra: Evaluate File");
    await editor.inline(/^from the extension$/);
  });
});

test("the package carries its licences", () => {
  // A zip file has the names of its members in plain text.
  const archive = fs.readFileSync(path.join(repository, "editors/vscode/cdbls.vsix"), "latin1");
  for (const name of ["LICENSE.txt", "out/THIRD-PARTY-LICENSES.md", "out/THIRD-PARTY-NOTICES.txt"]) {
    assert.ok(archive.includes(`extension/${name}`), name);
  }
});

inNewWindow("in Restricted Mode files are checked, but nothing runs until the workspace is trusted", async (editor) => {
  const trace = (name) => `#!/bin/sh\ntouch ${editor.workspace}/${name}\n`;
  const settings = { "cdbls.evaluate": "onType", "cdbls.path": "./server", "cdbls.python": "./python" };
  editor.write(".vscode/settings.json", JSON.stringify(settings));
  editor.write("server", `${trace("server-ran")}exec ${process.env.CDBLS_BIN} "$@"\n`, SCRIPT);
  editor.write("python", `${trace("python-ran")}exec ${process.env.CDBLS_PYTHON ?? "python3"} "$@"\n`, SCRIPT);
  editor.write("a.cdb", "open('file-ran', 'w')\nex := x + x;\nwrong := A_{m} + B_{n}.");
  const traces = () => ["server-ran", "python-ran", "file-ran"].filter((name) => editor.has(name));
  await editor.start("a.cdb", { trusted: false });

  await editor.page.locator(".squiggly-error").first().waitFor();
  await editor.status("cdbls: checking only");
  await editor.goTo(3);
  await editor.press("Shift+End", "Delete", "Control+s");
  await editor.page.locator(".squiggly-error").first().waitFor({ state: "detached" });
  await editor.pick(">Cadabra: Evaluate File");
  const offer = editor.page.locator(".notification-toast", { hasText: "does not run in Restricted Mode" });
  await offer.waitFor();
  assert.deepEqual([traces(), await editor.inlineResults()], [[], []]);

  await offer.getByText("Manage Workspace Trust").click();
  await editor.page.locator(".workspace-trust-editor").getByRole("button", { name: /^Trust/ }).first().click();
  await until("the workspace's server", () => editor.has("server-ran"));
  await editor.open("a.cdb");
  await editor.pick(">Cadabra: Evaluate File");
  await editor.inline(/^2 ?x$/);
  assert.equal(traces().length, 3);
});

inNewWindow("a package with the server inside runs a file with none on PATH", async (editor) => {
  editor.write("a.cdb", "ex := x + x;\n");
  await editor.start("a.cdb", { server: "inside" });
  await editor.status(/^\s*cdbls\s*$/);
  await editor.goTo(1);
  await editor.press("Shift+Enter");
  await editor.inline(/^2 ?x$/);
});

inNewWindow("without a server, a message says what to do", async (editor) => {
  editor.write("a.cdb", "wrong := A_{m} + B_{n}.\n");
  await editor.start("a.cdb", { server: "missing" });
  await editor.page.locator(".notification-toast", { hasText: "Install it on PATH" }).waitFor();
  await editor.status("cdbls: no server");
});

function inNewWindow(name, steps) {
  test(name, (context) => {
    const editor = new Editor();
    context.after(() => editor.stop());
    return editor.attempt(() => steps(editor));
  });
}

/** A stand-in for the Python extension, which has chosen an interpreter that the script can recognise. */
function mockPythonExtension(editor) {
  const script = `#!/bin/sh\nCHOSEN_BY='the extension' exec ${process.env.CDBLS_PYTHON ?? "python3"} "$@"\n`;
  const interpreter = editor.write("../mock/python", script, SCRIPT);
  const manifest = { publisher: "ms-python", name: "python", version: "1.0.0", engines: { vscode: "^1.91.0" } };
  editor.write("../mock/package.json", JSON.stringify({ ...manifest, main: "main.js", activationEvents: ["onLanguage:python"] }));
  editor.write(
    "../mock/main.js",
    `exports.activate = () => ({ environments: {
      getActiveEnvironmentPath: () => ({ path: ${JSON.stringify(interpreter)} }),
      resolveEnvironment: async ({ path }) => ({ executable: { uri: require("vscode").Uri.file(path) } }),
      onDidChangeActiveEnvironmentPath: () => ({ dispose() {} }),
    } });`,
  );
  const vsce = path.join(repository, "editors/vscode/node_modules/.bin/vsce");
  const flags = ["--no-dependencies", "--allow-missing-repository", "--skip-license"];
  execFileSync(vsce, ["package", ...flags], { cwd: path.dirname(interpreter), stdio: "pipe" });
  return path.join(path.dirname(interpreter), "python-1.0.0.vsix");
}
