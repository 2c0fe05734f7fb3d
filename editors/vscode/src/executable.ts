/** Finds the cdbls executable. */

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

import * as vscode from "vscode";

const SUFFIX = process.platform === "win32" ? ".exe" : "";

/** The absolute path of the server. Throws an error that tells the user what to do if there is none. */
export function findServer(extensionPath: string): string {
  const configured = pathSetting("path");
  const found = configured ? locate(configured) : (locate(path.join(extensionPath, "bin", "cdbls")) ?? locate("cdbls"));
  if (found) return found;
  throw new Error(
    configured
      ? `The setting cdbls.path names "${configured}", which is not an executable.`
      : "The cdbls executable was not found. Install it on PATH, or name it in the setting cdbls.path.",
  );
}

/** A setting that names a program: `~` is expanded, and a relative path starts at a trusted workspace. */
export function pathSetting(key: "path" | "python"): string {
  const value = vscode.workspace.getConfiguration("cdbls").get(key, "").trim();
  if (path.basename(value) === value) return value;
  const expanded = value.replace(/^~(?=[/\\])/, os.homedir()).replace("${workspaceFolder}", ".");
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  return path.resolve(folder?.uri.fsPath ?? os.homedir(), expanded);
}

function locate(program: string): string | undefined {
  // A relative entry of PATH would let the open folder supply the program.
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const candidates = path.isAbsolute(program) ? [program] : folders.map((folder) => path.join(folder, program));
  return candidates.flatMap((file) => [file + SUFFIX, file]).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
