import * as vscode from "vscode";
import { LanguageClient, LSPErrorCodes, ResponseError, State, type StaticFeature } from "vscode-languageclient/node";
import type { Notifications, Requests } from "../../shared/protocol";
import { MODELS } from "../modelEditors";
import { showError } from "../notifications";
import { describe } from "../text";
import { allowedSetting, locateServer, serverVersion } from "./locate";

const clientCommands: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { commands: ["irta.showDiagram", "irta.simulate"] };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

const settings = () => vscode.workspace.getConfiguration("irta");
const pathSetting = () => settings().get<string | null>("server.path") ?? "";

/** The language server's process, across restarts. */
export class Server {
  private readonly output = vscode.window.createOutputChannel("IRTA", { log: true });
  private readonly started = new vscode.EventEmitter<void>();
  private client: Promise<LanguageClient | undefined> = Promise.resolve(undefined);
  /** The value of `irta.server.path` that the last start went by. */
  private chosen: string | undefined;

  readonly onDidStart = this.started.event;

  constructor(private readonly extensionPath: string) {}

  async restart(): Promise<void> {
    const chosen = (this.chosen = allowedSetting(pathSetting(), vscode.workspace.isTrusted));
    if (chosen !== pathSetting()) this.output.warn('"irta.server.path" depends on the workspace, so it is ignored until you trust that.');
    this.client = this.stop().then(() => this.start(chosen));
    await this.client;
  }

  /** Restarts if the setting, or trust in the workspace, now chooses another program. */
  async followSetting(): Promise<void> {
    if (this.chosen !== allowedSetting(pathSetting(), vscode.workspace.isTrusted)) await this.restart();
  }

  async shutDown(): Promise<void> {
    await this.stop();
    this.output.dispose();
  }

  async running(): Promise<LanguageClient> {
    const client = await this.client;
    if (!client || client.state === State.Stopped) throw new Error('The irta server is not running. Run "IRTA: Restart Server".');
    return client;
  }

  /** Asks again when an edit overtakes the request. */
  async request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method]["params"],
    token: vscode.CancellationToken,
  ): Promise<Requests[Method]["result"]> {
    const client = await this.running();
    for (;;) {
      try {
        return await client.sendRequest(method, params, token);
      } catch (error) {
        const code = error instanceof ResponseError ? error.code : undefined;
        if (code === LSPErrorCodes.RequestCancelled) throw new Error("Cancelled.", { cause: error });
        if (code !== LSPErrorCodes.ContentModified || token.isCancellationRequested) throw error;
      }
    }
  }

  /** Listens to each server that starts from now on. A method has one listener. */
  onNotification<Method extends keyof Notifications>(method: Method, listener: (params: Notifications[Method]) => void): vscode.Disposable {
    return this.onDidStart(() => void this.client.then((client) => client?.onNotification(method, listener)));
  }

  private async stop(): Promise<void> {
    const client = await this.client;
    await client?.dispose().catch((error: unknown) => this.output.warn(describe(error)));
  }

  private async start(setting: string): Promise<LanguageClient | undefined> {
    try {
      const client = await this.createClient(setting);
      await client.start();
      return client;
    } catch (error) {
      this.output.error(describe(error));
      void showError(`Cannot start the language server. ${describe(error)}`, {
        "Open Setting": () => vscode.commands.executeCommand("workbench.action.openSettings", "irta.server.path"),
        "Show Log": () => this.output.show(),
      });
      return undefined;
    }
  }

  private async createClient(setting: string): Promise<LanguageClient> {
    const command = locateServer({
      setting,
      extensionPath: this.extensionPath,
      workspacePath: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      searchPath: process.env.PATH ?? "",
    });
    this.output.info(`Starting ${await serverVersion(command)} at ${command}`);
    const client = new LanguageClient(
      "irta",
      "IRTA",
      { command, args: ["lsp"] },
      {
        documentSelector: MODELS,
        outputChannel: this.output,
        initializationOptions: settings,
      },
    );
    client.registerFeature(clientCommands);
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) this.started.fire();
    });
    return client;
  }
}
