import * as vscode from "vscode";
import type { ImportProblem } from "../shared/protocol";

const SEVERITIES = { error: vscode.DiagnosticSeverity.Error, warning: vscode.DiagnosticSeverity.Warning };

interface Import {
  model: vscode.Uri;
  queries: vscode.Uri;
  result: vscode.Uri | undefined;
}

/** What the latest import of each file found, in Problems. It goes when that file changes, or its last tab closes. */
export class ImportProblems implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection("irta import");
  private readonly imports = new Set<Import>();
  private readonly subscriptions = vscode.Disposable.from(
    this.collection,
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0) this.collection.delete(document.uri);
    }),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => this.forgetClosed(closed)),
  );

  show(model: vscode.Uri, problems: ImportProblem[], result: vscode.Uri | undefined): void {
    const files = { model, queries: withExtension(model, ".q") };
    for (const earlier of this.imports) if (earlier.model.path === model.path) this.imports.delete(earlier);
    this.imports.add({ ...files, result });
    for (const file of ["model", "queries"] as const) {
      this.collection.set(files[file], problems.filter((problem) => problem.file === file).map(diagnostic));
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private forgetClosed(closed: readonly vscode.Tab[]): void {
    const open = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    for (const done of this.imports) {
      // By path, since saving the result changes its scheme.
      const isIts = ({ input }: vscode.Tab): boolean =>
        input instanceof vscode.TabInputText && [done.model, done.queries, done.result].some((uri) => uri?.path === input.uri.path);
      if (!closed.some(isIts) || open.some(isIts)) continue;
      this.imports.delete(done);
      this.collection.delete(done.model);
      this.collection.delete(done.queries);
    }
  }
}

/** The file beside this one, with `ending` in place of its extension. */
export function withExtension(file: vscode.Uri, ending: string): vscode.Uri {
  return file.with({ path: file.path.replace(/(?<=[^/])\.[^./]*$/, "") + ending });
}

function diagnostic({ position: { line, character }, message, severity }: ImportProblem): vscode.Diagnostic {
  const found = new vscode.Diagnostic(new vscode.Range(line, character, line, character), message, SEVERITIES[severity]);
  found.source = "irta import";
  return found;
}
