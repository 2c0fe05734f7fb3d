/** The server's settings, worked out from the user's settings, workspace trust, the theme and the Python extension. */

import { PVSC_EXTENSION_ID, PythonExtension } from "@vscode/python-extension";
import * as vscode from "vscode";

import { pathSetting } from "./executable";

const HOVER_COLORS = {
  [vscode.ColorThemeKind.Light]: "#222222",
  [vscode.ColorThemeKind.Dark]: "#dddddd",
  [vscode.ColorThemeKind.HighContrast]: "#ffffff",
  [vscode.ColorThemeKind.HighContrastLight]: "#000000",
};

export class Settings {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private chosenInterpreter = "";

  constructor(
    private readonly subscriptions: vscode.ExtensionContext["subscriptions"],
    private readonly log: vscode.OutputChannel,
  ) {
    const announce = () => {
      this.changed.fire();
    };
    subscriptions.push(
      this.changed,
      vscode.window.onDidChangeActiveColorTheme(announce),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration("cdbls")) announce();
      }),
      vscode.workspace.onDidGrantWorkspaceTrust(() => {
        announce();
        void this.followPythonExtension();
      }),
    );
    if (vscode.workspace.isTrusted) void this.followPythonExtension();
  }

  forServer(): Record<string, unknown> {
    const configuration = vscode.workspace.getConfiguration("cdbls");
    return {
      evaluate: vscode.workspace.isTrusted ? configuration.get("evaluate") : "off",
      python: pathSetting("python") || this.chosenInterpreter,
      pythonChosenBy: pathSetting("python") ? null : "the Python extension",
      workingFolder: configuration.get("workingFolder"),
      refreshTex: configuration.get("refreshTex"),
      // VS Code cuts inlay hints short, so results are drawn as decorations.
      inlayHints: false,
      inlineWidth: configuration.get("inlineWidth"),
      hoverColor: HOVER_COLORS[vscode.window.activeColorTheme.kind],
    };
  }

  private async followPythonExtension(): Promise<void> {
    if (!vscode.extensions.getExtension(PVSC_EXTENSION_ID)) return;
    try {
      const { environments } = await PythonExtension.api();
      const update = async () => {
        const chosen = environments.getActiveEnvironmentPath(vscode.window.activeTextEditor?.document.uri);
        const environment = await environments.resolveEnvironment(chosen);
        this.chosenInterpreter = environment?.executable.uri?.fsPath ?? "";
        this.changed.fire();
      };
      this.subscriptions.push(environments.onDidChangeActiveEnvironmentPath(update));
      await update();
    } catch (error) {
      this.log.appendLine(`The Python extension named no interpreter: ${String(error)}`);
    }
  }
}
