import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import type { Server } from "../server/server";
import type { TestTree } from "./tree";

/** Gathers the changes of a few keystrokes. */
const DELAY_MS = 150;

/** Keeps the tree up to date. The server tells of changes to the files that it knows, and a watcher of new ones. */
export class Discovery implements vscode.Disposable {
  private readonly stop = new vscode.CancellationTokenSource();
  private readonly listeners: vscode.Disposable;
  /** Listings go one after the other, since each builds on the revisions of the last. */
  private last: Promise<unknown> = Promise.resolve();
  /** The listing that is about to be asked for. */
  private due: Promise<unknown> | undefined;
  private mustRescan = true;

  constructor(
    private readonly server: Server,
    private readonly tree: TestTree,
  ) {
    // A folder that is moved in brings no event for the files inside it.
    const watcher = vscode.workspace.createFileSystemWatcher("**", false, true, true);
    this.listeners = vscode.Disposable.from(
      watcher,
      watcher.onDidCreate((uri) => void this.created(uri)),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.soon(true)),
      server.onDidStart(() => this.soon(true)),
      server.onNotification("irta/testsChanged", () => this.soon(false)),
    );
  }

  /** Resolves once the tree shows every edit made so far. */
  refresh(rescan: boolean): Promise<void> {
    this.mustRescan ||= rescan;
    const done = this.last.then(() => this.list());
    this.last = done.catch(() => undefined);
    return done;
  }

  /** Resolves once the tree shows the changes that the server has announced. It never fails. */
  async catchUp(): Promise<void> {
    await (this.due ?? this.last);
  }

  dispose(): void {
    this.listeners.dispose();
    this.stop.cancel();
  }

  private async list(): Promise<void> {
    const params = { rescan: this.mustRescan, known: this.tree.revisions() };
    this.mustRescan = false;
    this.tree.update((await this.server.request("irta/tests", params, this.stop.token)).files);
  }

  private soon(rescan: boolean): void {
    this.mustRescan ||= rescan;
    const whenFree = async (): Promise<void> => {
      await Promise.all([sleep(DELAY_MS), this.last]);
      this.due = undefined;
      await this.refresh(false);
    };
    // A server that does not run has its own message, and its next start lists again.
    this.due ??= whenFree().catch(() => undefined);
  }

  private async created(uri: vscode.Uri): Promise<void> {
    if (/(^|\/)(\.[^/]|(node_modules|target)(\/|$))/.test(vscode.workspace.asRelativePath(uri, false))) return;
    const isFolder = () => vscode.workspace.fs.stat(uri).then(({ type }) => (type & vscode.FileType.Directory) !== 0, () => false);
    if (uri.path.endsWith(".irta") || (await isFolder())) this.soon(true);
  }
}
