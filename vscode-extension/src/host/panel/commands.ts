import * as vscode from "vscode";
import type { DiagramParams } from "../../shared/diagram";
import type { SimulateParams } from "../../shared/simulator";
import { editorOf, type ModelEditors } from "../modelEditors";
import type { Server } from "../server/server";
import { Panel } from "./panel";

interface Services {
  server: Server;
  editors: ModelEditors;
  extensionUri: vscode.Uri;
}

/** Registers the two commands that open the panel. There is one panel at most. */
export function registerPanelCommands(
  register: (name: string, run: (argument: unknown) => unknown) => void,
  { server, editors, extensionUri }: Services,
): vscode.Disposable {
  let panel: Panel | undefined;

  /** A lens passes a target, a title button the document's URI, and the palette nothing. */
  async function open(argument: unknown): Promise<{ panel: Panel; document: vscode.TextDocument; params: Partial<DiagramParams & SimulateParams> }> {
    const params = isTarget(argument) ? argument : undefined;
    const uri = params ? vscode.Uri.parse(params.textDocument.uri) : argument;
    const document = uri instanceof vscode.Uri ? await vscode.workspace.openTextDocument(uri) : editors.current().document;
    const modelColumn = editorOf(document)?.viewColumn ?? vscode.ViewColumn.One;
    panel ??= new Panel(server, extensionUri, document, modelColumn, () => (panel = undefined));
    return { panel, document, params: params ?? {} };
  }

  register("showDiagram", async (argument) => {
    const { panel, document, params } = await open(argument);
    await panel.show(document, params.automaton);
    if (params.view) panel.setView(params.view);
  });
  register("simulate", async (argument) => {
    const { panel, document, params } = await open(argument);
    await panel.simulate(document, params.automaton, params.witness);
  });
  return new vscode.Disposable(() => panel?.close());
}

function isTarget(argument: unknown): argument is DiagramParams & SimulateParams {
  return typeof argument === "object" && argument !== null && "textDocument" in argument;
}
