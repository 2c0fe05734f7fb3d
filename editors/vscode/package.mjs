// Builds the extension into a .vsix: npm run package [-- --server EXECUTABLE] [--out FILE]

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";

const { values: options } = parseArgs({ options: { server: { type: "string" }, out: { type: "string" } } });
// npm runs scripts in this folder, but the user's paths start from where the command was typed.
const fromCaller = (file) => file && path.resolve(process.env.INIT_CWD ?? ".", file);

for (const folder of ["out", "bin"]) fs.rmSync(folder, { recursive: true, force: true });

const common = { bundle: true, minify: true, metafile: true, outdir: "out", logLevel: "warning" };
const bundles = await Promise.all([
  build({ ...common, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] }),
  build({
    ...common,
    entryPoints: { panel: "src/panel/main.ts" },
    // Of KaTeX's three font formats, a webview only ever asks for the first.
    loader: { ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
  }),
  build({ ...common, entryPoints: ["src/notebook/prose.ts"], format: "esm" }),
]);
fs.writeFileSync("out/THIRD-PARTY-NOTICES.txt", licences(bundles));
// Those of the server's crates, and of the fonts that both it and the panel hold.
fs.copyFileSync("../../THIRD-PARTY-LICENSES.md", "out/THIRD-PARTY-LICENSES.md");
const own = ["MIT", "APACHE"].map((name) => fs.readFileSync(`../../LICENSE-${name}`, "utf8"));
fs.writeFileSync("LICENSE.txt", ["You may use cdbls under either of these two licences.", ...own].join("\n\n"));

if (options.server) {
  fs.mkdirSync("bin");
  fs.copyFileSync(fromCaller(options.server), process.platform === "win32" ? "bin/cdbls.exe" : "bin/cdbls");
}

await createVSIX({
  packagePath: fromCaller(options.out) ?? "cdbls.vsix",
  target: options.server && `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
  allowUnusedFilesPattern: true,
});

/** The licence of every package that went into the bundles. */
function licences(bundles) {
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.metafile.inputs));
  const folders = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const file = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split("node_modules/").at(-1)}\n\n${fs.readFileSync(path.join(folder, file), "utf8")}`;
  });
  return notices.join("\n\n");
}
