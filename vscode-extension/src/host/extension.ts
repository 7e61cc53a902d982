import * as vscode from "vscode";
import { determinize } from "./determinize";
import { importModel } from "./importModel";
import { ImportProblems } from "./importProblems";
import { ModelEditors } from "./modelEditors";
import { showError } from "./notifications";
import { openExample } from "./openExample";
import { registerPanelCommands } from "./panel/commands";
import { Server } from "./server/server";
import { registerTests } from "./tests/explorer";
import { describe } from "./text";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context.extensionPath));
  const editors = new ModelEditors();
  const importProblems = new ImportProblems();

  const register = (name: string, run: (argument: unknown) => unknown): void => {
    const guarded = async (argument: unknown): Promise<void> => {
      try {
        await run(argument);
      } catch (error) {
        void showError(describe(error));
      }
    };
    context.subscriptions.push(vscode.commands.registerCommand(`irta.${name}`, guarded));
  };

  register("restartServer", () => server.restart());
  register("import", (file) => importModel(server, importProblems, file instanceof vscode.Uri ? file : undefined));
  register("openExample", () => openExample(context.extensionUri));
  register("determinize", () => determinize(server, editors.current()));
  register("openWalkthrough", () =>
    vscode.commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#start`),
  );

  context.subscriptions.push(
    editors,
    importProblems,
    registerPanelCommands(register, { server, editors, extensionUri: context.extensionUri }),
    registerTests(register, server, context.workspaceState),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.followSetting()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      // The client hears of the change too, and logs an error if its server is gone by then.
      if (change.affectsConfiguration("irta.server.path")) setTimeout(() => void server.followSetting());
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.shutDown();
}
