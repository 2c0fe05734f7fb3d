/** Runs the language server, and keeps the results that it sends. */

import * as vscode from "vscode";
import { LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";

import { findServer } from "./executable";
import type { CopyFormat, ResultPage, Results, ServerCommand } from "./protocol";
import type { Settings } from "./settings";

const DRAWS_RESULTS: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { cdblsResults: true };
  },
  getState: () => ({ kind: "static" }),
  initialize: () => undefined,
  clear: () => undefined,
};

export class Server {
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when the state or any results change. */
  readonly onDidChange = this.changed.event;
  private readonly results = new Map<string, Results>();
  private client: LanguageClient | undefined;
  private restarts = Promise.resolve();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly settings: Settings,
    private readonly log: vscode.OutputChannel,
  ) {
    context.subscriptions.push(
      this.changed,
      settings.onDidChange(() => this.sendSettings()),
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (this.results.delete(document.uri.toString())) this.changed.fire();
      }),
    );
  }

  get state(): State {
    return this.client?.state ?? State.Stopped;
  }

  resultsOf(document: vscode.TextDocument): Results | undefined {
    return this.results.get(document.uri.toString());
  }

  /** Starts the server, or replaces the one that runs. Calls queue, so that there are never two. */
  restart(): Promise<void> {
    this.restarts = this.restarts.then(() => this.stop().then(() => this.start())).catch(offerSetting);
    return this.restarts;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // The client kills a server that does not answer, and then reports a time-out that helps nobody.
    await client?.dispose().catch(() => undefined);
  }

  async execute(command: ServerCommand, document: vscode.TextDocument): Promise<void> {
    const params = { command: `cdbls.${command}`, arguments: [document.uri.toString()] };
    await this.request("workspace/executeCommand", params);
  }

  resultPage(uri: string, id: number, page: number): Promise<ResultPage | null> {
    return this.request("cdbls/result", { uri, id, page });
  }

  resultText(uri: string, id: number, format: CopyFormat): Promise<string | null> {
    return this.request("cdbls/resultText", { uri, id, format });
  }

  private async request<T>(method: string, params: object): Promise<T> {
    await this.restarts;
    if (!this.client?.isRunning()) throw new Error("The cdbls server is not running. Try Cadabra: Restart Server.");
    return this.client.sendRequest<T>(method, params);
  }

  private async start(): Promise<void> {
    const command = findServer(this.context.extensionPath);
    this.log.appendLine(`Starting ${command}`);
    const client = new LanguageClient(
      "cdbls",
      "cdbls",
      { command, args: ["lsp"] },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ language: "cdb", scheme })),
        outputChannel: this.log,
        initializationOptions: () => this.settings.forServer(),
        middleware: { workspace: { configuration: ({ items }) => items.map(() => this.settings.forServer()) } },
      },
    );
    client.registerFeature(DRAWS_RESULTS);
    client.onNotification("cdbls/results", (results: Results) => {
      this.results.set(vscode.Uri.parse(results.uri).toString(), results);
      this.changed.fire();
    });
    client.onDidChangeState(() => {
      this.results.clear();
      this.changed.fire();
    });
    this.client = client;
    await client.start();
    // They may have changed while the server started.
    await this.sendSettings();
  }

  private async sendSettings(): Promise<void> {
    if (!this.client?.isRunning()) return;
    const settings = { cdbls: this.settings.forServer() };
    await this.client.sendNotification("workspace/didChangeConfiguration", { settings });
  }
}

function offerSetting(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  void vscode.window.showErrorMessage(message, "Open Setting").then((choice) => {
    if (choice) void vscode.commands.executeCommand("workbench.action.openSettings", "cdbls.path");
  });
}
