// The real VS Code (code-server, in Chromium) with the packaged extension, on a folder of its own.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";

import { chromium } from "playwright-core";

export const repository = path.resolve(import.meta.dirname, "../../..");
const EXTENSION = path.join(repository, "editors/vscode");

// Only a failing test waits this long.
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 120_000);

const QUIET_SETTINGS = {
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
};

export function launchBrowser() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM_BIN,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

/** Polls until `probe` gives something truthy. */
export async function until(what, probe) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; ) {
    const found = await probe();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** For an action that is worth repeating if VS Code ignores it. */
export function appearsSoon(locator) {
  return locator.waitFor({ timeout: 10_000 }).then(() => true, () => false);
}

export class Editor {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "cdbls-vscode-"));
  workspace = path.join(this.folder, "relativity");

  write(name, text, options) {
    const file = path.resolve(this.workspace, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, options);
    return file;
  }

  read(name) {
    return fs.readFileSync(path.join(this.workspace, name), "utf8");
  }

  has(name) {
    return fs.existsSync(path.join(this.workspace, name));
  }

  /** Starts with `file` open. The server is on "path", "inside" the extension, or "missing". */
  async start(file, { trusted = true, server = "path", settings = {}, extensions = [], browser = {} } = {}) {
    this.write("../data/User/settings.json", JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
    const common = [
      path.join(process.env.CODE_SERVER_DIR, "out/node/entry.js"),
      `--user-data-dir=${this.folder}/data`,
      `--extensions-dir=${this.folder}/extensions`,
    ];
    const folders = process.env.PATH.split(path.delimiter).filter((each) => !fs.existsSync(`${each}/cdbls`));
    if (server === "path") folders.push(path.dirname(this.linkServer()));
    // VSCODE_CLI keeps a login shell from replacing PATH.
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", VSCODE_CLI: "1", PATH: folders.join(path.delimiter) };
    env.CDBLS_CACHE_DIR = path.join(this.folder, "cache");
    const packages = [server === "inside" ? this.packageWithServer() : path.join(EXTENSION, "cdbls.vsix"), ...extensions];
    execFileSync(process.execPath, [...common, ...packages.map((each) => `--install-extension=${each}`)], { env, stdio: "pipe" });

    const flags = ["--bind-addr=127.0.0.1:0", "--auth=none", "--disable-telemetry", "--disable-update-check"];
    flags.push("--disable-proxy", "--ignore-last-opened", ...(trusted ? ["--disable-workspace-trust"] : []));
    // In a process group of its own, so that stopping it also stops the extension host.
    this.process = spawn(process.execPath, [...common, ...flags], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => this.kill());
    let host;
    createInterface(this.process.stdout).on("line", (line) => (host ??= line.match(/listening on http:..([\d.:]+)/)?.[1]));
    await until("code-server to listen", () => host);

    this.browser = await launchBrowser();
    const permissions = ["clipboard-read", "clipboard-write"];
    this.page = await this.browser.newPage({ viewport: { width: 1400, height: 800 }, permissions, ...browser });
    this.page.setDefaultTimeout(PATIENCE_MS);
    const payload = JSON.stringify([["openFile", `vscode-remote://${host}${this.workspace}/${file}`]]);
    await this.page.goto(`http://${host}/?${new URLSearchParams({ folder: this.workspace, payload })}`);
  }

  /** Runs the steps of a test, and leaves a picture of the window if they fail. */
  async attempt(steps) {
    try {
      await steps();
    } catch (error) {
      const picture = path.join(os.tmpdir(), `cdbls-vscode-failure-${Date.now()}.png`);
      await this.page?.screenshot({ path: picture });
      throw new Error(`${error.stack}\nThe window at that moment: ${picture}`);
    }
  }

  linkServer() {
    const link = path.join(this.folder, "bin/cdbls");
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(process.env.CDBLS_BIN, link);
    return link;
  }

  packageWithServer() {
    const file = path.join(this.folder, "cdbls.vsix");
    const options = ["--server", process.env.CDBLS_BIN, "--out", file];
    execFileSync("npm", ["run", "package", "--", ...options], { cwd: EXTENSION, stdio: "pipe" });
    return file;
  }

  kill() {
    const isAlive = this.process?.exitCode === null && this.process.signalCode === null;
    return isAlive && process.kill(-this.process.pid, "SIGKILL");
  }

  async stop() {
    await this.browser?.close();
    if (this.kill()) await once(this.process, "exit");
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Picks from Quick Open: a file's name, or `>` and a command's title. */
  async pick(query) {
    await this.page.locator(".command-center-center").click();
    await this.page.locator(".quick-input-box input").fill(query);
    const label = this.page.locator(".quick-input-list .label-name").getByText(query.replace(/^>/, ""), { exact: true });
    await label.first().click();
    await this.page.locator(".quick-input-widget").waitFor({ state: "hidden" });
  }

  async open(file) {
    await this.pick(file);
    await this.page.locator(`.editor-group-container.active .monaco-editor.focused[data-uri$="/${file}"]`).waitFor();
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  line(text) {
    return this.page.locator(".editor-instance .view-line", { hasText: text });
  }

  /** Puts the cursor at the start of a line. A click can miss while the layout moves, so it is repeated. */
  goTo(number) {
    return until(`the cursor on line ${number}`, async () => {
      await this.page.locator(".editor-instance .line-numbers").getByText(`${number}`, { exact: true }).click();
      await this.press("ArrowLeft");
      return this.page.locator(".statusbar-item").getByText(`Ln ${number}, Col 1`, { exact: true }).isVisible();
    });
  }

  status(text) {
    return this.page.locator(".statusbar-item", { hasText: text }).waitFor();
  }

  /** The texts drawn after the ends of lines, from top to bottom. */
  inlineResults() {
    return this.page.locator(".editor-instance .view-line").evaluateAll((lines) =>
      lines
        .sort((a, b) => a.offsetTop - b.offsetTop)
        .flatMap((line) => [...line.querySelectorAll("span")])
        .map((span) => getComputedStyle(span, "::after").content.match(/^"(.+)"$/)?.[1])
        .filter(Boolean),
    );
  }

  inline(pattern) {
    return until(`a result like ${pattern}`, async () => (await this.inlineResults()).find((text) => pattern.test(text)));
  }

  /** Opens the hover at the cursor. */
  async hover() {
    const hover = this.page.locator(".monaco-editor .monaco-hover:not(.hidden)");
    await until("a hover", async () => {
      await this.press("Control+k", "Control+i");
      return appearsSoon(hover.locator(".markdown-hover").first());
    });
    return hover;
  }

  /** What the panel shows that is wider than the panel. */
  overflowing() {
    return this.panel.locator(".formula").evaluateAll((all) => all.filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.closest(".step").querySelector(".line").textContent));
  }

  get panel() {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }
}
