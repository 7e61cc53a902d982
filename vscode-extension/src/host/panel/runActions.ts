// What the simulator does outside its panel.

import os from "node:os";
import * as vscode from "vscode";
import type { Finding, SaveRunParams, SaveRunResult } from "../../shared/simulator";
import type { Range } from "../../shared/target";
import { editorOf } from "../modelEditors";
import type { Server } from "../server/server";
import { fileName } from "../text";

const MAX_LABEL_LENGTH = 200;

const toRange = ({ start, end }: Range): vscode.Range => new vscode.Range(start.line, start.character, end.line, end.character);

async function reveal(document: vscode.TextDocument, selection: vscode.Range, modelColumn: vscode.ViewColumn): Promise<void> {
  await vscode.window.showTextDocument(document, { selection, viewColumn: editorOf(document)?.viewColumn ?? modelColumn });
}

export async function revealFinding(finding: Finding | null | undefined, modelColumn: vscode.ViewColumn): Promise<void> {
  if (!finding?.source) return;
  await reveal(await vscode.workspace.openTextDocument(vscode.Uri.parse(finding.source.uri)), toRange(finding.source.range), modelColumn);
}

export async function saveRun(
  server: Server,
  document: vscode.TextDocument,
  params: SaveRunParams,
  modelColumn: vscode.ViewColumn,
  token: vscode.CancellationToken,
): Promise<void> {
  const result = await server.request("irta/saveRun", params, token);
  if (result.reason !== null) throw new Error(`The run cannot be saved. ${result.reason}`);
  if (result.log === null) await addAssertion(document, result, modelColumn);
  else await saveLog(document, result.log, params.automaton);
}

async function addAssertion(document: vscode.TextDocument, { assertions, version }: SaveRunResult, modelColumn: vscode.ViewColumn): Promise<void> {
  // In a label, `$(name)` would be an icon.
  const items = assertions.map((it) => ({ label: it.text.slice(0, MAX_LABEL_LENGTH).replaceAll("$(", "\\$("), detail: it.meaning, edits: it.edits }));
  const chosen = await vscode.window.showQuickPick(items, { title: "Save the run as an assertion" });
  if (!chosen) return;
  if (document.version !== version) throw new Error("The model has changed meanwhile. Save the run again.");
  const edit = new vscode.WorkspaceEdit();
  for (const { range, newText } of chosen.edits) edit.replace(document.uri, toRange(range), newText);
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error("The model cannot be edited.");
  await reveal(document, document.lineAt(Math.max(0, document.lineCount - 2)).range, modelColumn);
}

async function saveLog(document: vscode.TextDocument, log: string, automaton = "run"): Promise<void> {
  const folder = document.isUntitled
    ? (vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(os.homedir()))
    : vscode.Uri.joinPath(document.uri, "..");
  const defaultUri = vscode.Uri.joinPath(folder, `${fileName(automaton)}.csv`);
  const file = await vscode.window.showSaveDialog({ title: "Save the run as a log", defaultUri, filters: { Log: ["csv"] } });
  if (file) await vscode.workspace.fs.writeFile(file, Buffer.from(log));
}
