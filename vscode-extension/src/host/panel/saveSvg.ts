import os from "node:os";
import * as vscode from "vscode";
import type { Picture } from "../../shared/diagram";
import { fileName } from "../text";

/** A saved diagram is for documents, so it is dark on white whatever the editor's theme. */
const STYLE = `<style>
svg { background: white; }
.loops:not(:has(> .edge:not(.unreachable))) > .arrow,
.unreachable { opacity: 0.4; }
.offending path { stroke: #d1242f; }
.offending polygon { stroke: #d1242f; fill: #d1242f; }
.offending text { fill: #d1242f; }
</style>`;

export async function saveSvg(document: vscode.TextDocument, picture: Picture | undefined, svg: string): Promise<void> {
  if (!picture) return;
  const folder = document.isUntitled
    ? (vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(os.homedir()))
    : vscode.Uri.joinPath(document.uri, "..");
  const suffix = picture.view === "model" ? "" : `-${picture.view}`;
  const defaultUri = vscode.Uri.joinPath(folder, `${fileName(picture.automaton ?? "diagram")}${suffix}.svg`);
  const file = await vscode.window.showSaveDialog({ title: "Save the diagram", defaultUri, filters: { "SVG image": ["svg"] } });
  if (file) await vscode.workspace.fs.writeFile(file, Buffer.from(svg.replace(/<svg[^>]*>/, `$&\n${STYLE}`)));
}
