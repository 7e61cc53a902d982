import path from "node:path";
import * as vscode from "vscode";
import type { ImportResult } from "../shared/protocol";
import { LANGUAGE } from "./modelEditors";
import { showError } from "./notifications";
import type { Server } from "./server/server";
import { withoutLinks } from "./text";

/** Converts an UPPAAL or TChecker file and opens the result as an untitled model. */
export async function importModel(server: Server, given: vscode.Uri | undefined): Promise<void> {
  const file = given ?? (await chooseFile());
  if (!file) return;
  const name = path.basename(file.path);
  const progress = { location: vscode.ProgressLocation.Notification, title: withoutLinks(`Importing ${name}`), cancellable: true };
  const result = await vscode.window.withProgress(progress, (_, token) => convert(server, file, token));
  if (!result) return;

  if (result.text !== null) {
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: LANGUAGE, content: result.text }));
    if (result.warnings.length > 0) void vscode.window.showWarningMessage(withoutLinks(`${name}: ${result.warnings.join("; ")}`));
  } else if (result.error?.line) {
    const { message, line, column } = result.error;
    const place = new vscode.Position(line - 1, (column ?? 1) - 1);
    void showError(`Cannot import ${name}, line ${line}: ${message}`, {
      "Go to Line": () => vscode.window.showTextDocument(file, { selection: new vscode.Range(place, place) }),
    });
  } else {
    void showError(`Cannot import ${name}: ${result.error?.message ?? "the server gave no reason"}`);
  }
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
    return await server.request("irta/import", edited ? { text: edited.getText() } : { uri }, token);
  } catch (error) {
    if (token.isCancellationRequested) return undefined;
    throw error;
  }
}
