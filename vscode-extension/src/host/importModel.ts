import path from "node:path";
import * as vscode from "vscode";
import type { ImportResult } from "../shared/protocol";
import { type ImportProblems, withExtension } from "./importProblems";
import { showError } from "./notifications";
import type { Server } from "./server/server";
import { withoutLinks } from "./text";

/** Converts an UPPAAL or TChecker file and opens the result as an unsaved model beside it. */
export async function importModel(server: Server, problems: ImportProblems, given: vscode.Uri | undefined): Promise<void> {
  const file = given ?? (await chooseFile());
  if (!file) return;
  const name = path.basename(file.path);
  const progress = { location: vscode.ProgressLocation.Notification, title: withoutLinks(`Importing ${name}`), cancellable: true };
  const result = await vscode.window.withProgress(progress, (_, token) => convert(server, file, token));
  if (!result) return;

  const opened = result.text === null ? undefined : await openBeside(file, result.text);
  problems.show(file, result.problems, opened);
  if (result.problems.length > 0) await showProblems();
  if (opened) return;

  if (result.error?.line) {
    const { message, line } = result.error;
    const first = result.problems[0]?.position ?? { line: line - 1, character: 0 };
    const place = new vscode.Position(first.line, first.character);
    void showError(`Cannot import ${name}, line ${line}: ${message}`, {
      "Go to Line": () => vscode.window.showTextDocument(file, { selection: new vscode.Range(place, place) }),
    });
  } else {
    void showError(`Cannot import ${name}: ${result.error?.message ?? "the server gave no reason"}`);
  }
}

/** Opens the text unsaved, under the first of `name.irta`, `name-2.irta` and so on that no file or tab has. */
async function openBeside(source: vscode.Uri, text: string): Promise<vscode.Uri> {
  let file = withExtension(source, ".irta");
  for (let number = 2; await isTaken(file); number++) file = withExtension(source, `-${number}.irta`);
  const document = await vscode.workspace.openTextDocument(file.with({ scheme: "untitled" }));
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, new vscode.Position(0, 0), text);
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error(`Cannot write the model into ${path.basename(file.path)}.`);
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(0, 0, 0, 0) });
  return document.uri;
}

async function isTaken(file: vscode.Uri): Promise<boolean> {
  const isUnsaved = vscode.workspace.textDocuments.some(({ uri, isDirty }) => isDirty && uri.path === file.path);
  return isUnsaved || vscode.workspace.fs.stat(file).then(() => true, () => false);
}

async function showProblems(): Promise<void> {
  await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
  await vscode.commands.executeCommand("workbench.action.focusActiveEditorGroup");
}

async function chooseFile(): Promise<vscode.Uri | undefined> {
  const chosen = await vscode.window.showOpenDialog({
    title: "Import an UPPAAL or TChecker model",
    openLabel: "Import",
    filters: { "UPPAAL and TChecker models": ["xml", "xta", "ta", "tck", "txt"], "All files": ["*"] },
  });
  return chosen?.[0];
}

/** Unsaved changes count. Otherwise the server reads the file, since it knows the declared encoding. */
async function convert(server: Server, file: vscode.Uri, token: vscode.CancellationToken): Promise<ImportResult | undefined> {
  const uri = file.toString();
  const edited = vscode.workspace.textDocuments.find((document) => document.isDirty && document.uri.toString() === uri);
  try {
    return await server.request("irta/import", edited ? { uri, text: edited.getText() } : { uri }, token);
  } catch (error) {
    if (token.isCancellationRequested) return undefined;
    throw error;
  }
}
