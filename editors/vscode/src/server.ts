/** Runs the language server, and keeps the results that it sends. */

import * as vscode from "vscode";
import { LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";

import { LATEX_LANGUAGES } from "./documents";
import { findServer } from "./executable";
import type { CopyFormat, ExportFormat, Paragraph, ResultPage, Results, ServerCommand, View } from "./protocol";
import type { Settings } from "./settings";

const DRAWS_RESULTS: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { cdblsResults: true };
  },
  getState: () => ({ kind: "static" }),
  initialize: () => undefined,
  clear: () => undefined,
};

const DOCUMENTS = [
  ...["cdb", ...LATEX_LANGUAGES].flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
  { language: "cdb", scheme: "vscode-notebook-cell" },
];

export class Server {
  /** Whether a start has been tried. */
  wasStarted = false;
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
    const forget = ({ uri }: { uri: vscode.Uri }) => {
      if (this.results.delete(uri.toString())) this.changed.fire();
    };
    context.subscriptions.push(
      this.changed,
      settings.onDidChange(() => this.sendSettings()),
      vscode.workspace.onDidCloseTextDocument(forget),
      vscode.workspace.onDidCloseNotebookDocument(forget),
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
    this.wasStarted = true;
    this.restarts = this.restarts.then(() => this.stop().then(() => this.start())).catch(offerSetting);
    return this.restarts;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // The client kills a server that does not answer, and then reports a time-out that helps nobody.
    await client?.dispose().catch(() => undefined);
  }

  /** Only `evaluateTo` takes the line, and it answers with the number of its run. */
  execute(command: ServerCommand, uri: vscode.Uri, line?: number): Promise<number | null> {
    return this.request("workspace/executeCommand", { command: `cdbls.${command}`, arguments: [uri.toString(), line] });
  }

  /** The results of a run, or of one that replaced it, once it has ended. */
  endOf(uri: vscode.Uri, run: number | null): Promise<Results> {
    return new Promise((resolve, reject) => {
      const look = () => {
        const results = this.results.get(uri.toString());
        const isOpen = vscode.workspace.notebookDocuments.some((notebook) => notebook.uri.toString() === uri.toString());
        if (results && (results.run ?? 0) >= (run ?? 0) && results.status !== "running") resolve(results);
        else if (this.state !== State.Running || !isOpen) reject(new Error("The run was abandoned."));
        else return;
        listener.dispose();
      };
      const listener = this.onDidChange(look);
      look();
    });
  }

  resultPage(uri: string, id: number, page: number, view: View): Promise<ResultPage | null> {
    return this.request("cdbls/result", { uri, id, page, view });
  }

  prose(uri: string): Promise<Paragraph[]> {
    return this.request("cdbls/prose", { uri });
  }

  exported(uri: string, format: ExportFormat, everyStep: boolean): Promise<string | null> {
    return this.request("cdbls/export", { uri, format, everyStep });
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
        documentSelector: DOCUMENTS,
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
