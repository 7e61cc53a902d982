import * as vscode from "vscode";

const STORED = "irta.testsWithVerdict";
/** The ids of deleted tests stay, since an undo brings them back with their verdicts. */
const MAX_STORED = 20_000;

/**
 * Which items VS Code has a verdict for. It keeps these through edits and restarts, in the gutter and beside the
 * line, and only a later run replaces them.
 */
export class Verdicts {
  private readonly ids: Set<string>;

  constructor(
    private readonly controller: vscode.TestController,
    private readonly profile: vscode.TestRunProfile,
    private readonly storage: vscode.Memento,
  ) {
    this.ids = new Set(storage.get<string[]>(STORED));
  }

  has({ id }: vscode.TestItem): boolean {
    return this.ids.has(id);
  }

  add({ id }: vscode.TestItem): void {
    this.ids.add(id);
  }

  /** Replaces them by a run that skips the items. */
  withdraw(items: vscode.TestItem[]): void {
    if (items.length === 0) return;
    const request = new vscode.TestRunRequest(items, [], this.profile, false, /* preserveFocus */ true);
    const run = this.controller.createTestRun(request, "Outdated");
    run.appendOutput("The results of these tests are outdated. Run them again.\r\n");
    for (const item of items) {
      run.skipped(item);
      this.ids.delete(item.id);
    }
    run.end();
    this.save();
  }

  save(): void {
    void this.storage.update(STORED, [...this.ids].slice(-MAX_STORED));
  }
}
