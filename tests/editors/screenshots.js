// Drives both editors through the example derivation, for the script `screenshots`.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

import { Editor, launchBrowser, repository, until } from "./vscode/editor.js";

const [out, scratch] = process.argv.slice(2);
const FILE = "metric-connection.cdb";
const example = fs.readFileSync(path.join(repository, "examples", FILE), "utf8");
// The first rule that the author wrote by hand gets its tick.
const derivation = example.includes("cdbls: verify") ? example : example.replace("substitute(change, $", (line) => `# cdbls: verify\n${line}`);
const STEP = derivation.split("\n").findIndex((line) => line.startsWith("distribute")) + 1;
const SLIP = String.raw`T := \Gamma^{a}_{b c} - \Gamma^{a}_{c d}.`;
const [COLUMNS, ROWS] = [148, 44];

for (const theme of ["light", "dark"]) await neovim(theme);
await vscode();

async function vscode() {
  const editor = new Editor();
  editor.write(FILE, derivation);
  const settings = {
    "breadcrumbs.enabled": false,
    "editor.fontFamily": "DejaVu Sans Mono",
    "editor.fontSize": 13,
    "editor.scrollBeyondLastLine": false,
    "window.autoDetectColorScheme": true,
    "workbench.activityBar.location": "hidden",
  };
  try {
    await editor.start(FILE, { settings, browser: { viewport: { width: 1500, height: 800 } } });
    const { page, panel } = editor;
    await editor.status("cdbls");
    await editor.pick(">View: Close Primary Side Bar");
    await editor.pick(">Cadabra: Evaluate File");
    await editor.inline(/^✓/);
    await editor.pick(">Cadabra: Show Results Panel");
    await panel.locator(".katex").first().waitFor();
    await editor.goTo(STEP);
    await editor.press("Control+End");
    await page.keyboard.insertText(`\n${SLIP}`);
    await page.locator(".squiggly-error").first().waitFor();

    for (const theme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme: theme });
      await panel.locator(`body.vscode-${theme}`).waitFor();
      await editor.goTo(STEP);
      await page.waitForTimeout(2000);
      await page.screenshot({ path: `${out}/vscode-${theme}.png` });
      await editor.press("End");
      await (await editor.hover()).locator("img").first().waitFor();
      await page.screenshot({ path: `${out}/vscode-${theme}-hover.png`, animations: "disabled" });
      await editor.press("Escape");
    }
  } finally {
    await editor.stop();
  }
}

async function neovim(theme) {
  const tmux = (...words) => execFileSync("tmux", ["-S", `${scratch}/${theme}.tmux`, "-f", "/dev/null", "-u", ...words], { encoding: "utf8" });
  const seen = (pattern) => until(`${pattern} in Neovim`, () => pattern.test(tmux("capture-pane", "-p")));
  const enter = (line) => tmux("send-keys", "-l", `${line}\r`);
  const socket = `${scratch}/${theme}.nvim`;
  const ask = (expression) =>
    execFileSync(process.env.NVIM_BIN, ["--clean", "--headless", "--server", socket, "--remote-expr", expression], { encoding: "utf8", timeout: 60_000 }).trim();
  fs.writeFileSync(path.join(scratch, FILE), derivation);
  const setup = `set background=${theme} termguicolors number signcolumn=yes noruler nowrap`;
  const init = path.join(import.meta.dirname, "neovim/init.lua");
  const command = [process.env.NVIM_BIN, "-n", "-i", "NONE", "-u", init, "--listen", socket, "--cmd", setup, FILE];
  tmux("new-session", "-d", "-x", COLUMNS, "-y", ROWS, "-c", scratch, ...command);
  try {
    await seen(/::Indices/);
    enter(":lua vim.diagnostic.config({ virtual_text = true })");
    await until("the server and the parser", () => ask("get(b:, 'ts_highlight') && luaeval('#vim.lsp.get_clients()')") === "1");
    enter(":Cdbls evaluate");
    enter(":Cdbls results");
    await seen(/; +0 *$/m);
    enter(`:call append('$', ['', '${SLIP}']) | call cursor(${STEP}, 1) | echo`);
    await seen(/■/);
    await new Promise((resolve) => setTimeout(resolve, 2000));
    await photographTerminal(tmux("capture-pane", "-p", "-e", "-N"), `${out}/neovim-${theme}.png`);
  } finally {
    tmux("kill-server");
  }
}

async function photographTerminal(screen, file) {
  const xterm = path.join(import.meta.dirname, "node_modules/@xterm/xterm");
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1600, height: 1000 } });
  await page.addStyleTag({ path: `${xterm}/css/xterm.css` });
  await page.addScriptTag({ path: `${xterm}/lib/xterm.js` });
  const options = { cols: COLUMNS, rows: ROWS, convertEol: true, fontFamily: "DejaVu Sans Mono", fontSize: 15 };
  await page.evaluate(
    ([options, text]) => {
      const terminal = new Terminal(options);
      terminal.open(document.body);
      return new Promise((resolve) => terminal.write(text, resolve));
    },
    [options, screen.replace(/\n$/, "")],
  );
  await page.locator(".xterm-screen", { hasText: "Results" }).screenshot({ path: file });
  await browser.close();
}
