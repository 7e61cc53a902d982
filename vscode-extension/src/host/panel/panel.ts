import path from "node:path";
import * as vscode from "vscode";
import type { View } from "../../shared/diagram";
import type { FromPage, ToPage } from "../../shared/messages";
import { isModel } from "../modelEditors";
import { showError } from "../notifications";
import type { Server } from "../server/server";
import { describe } from "../text";
import { Diagram } from "./diagram";
import { Layout } from "./layout";
import { pageHtml } from "./pageHtml";
import { revealFinding, saveRun } from "./runActions";
import { saveSvg } from "./saveSvg";
import { Simulation } from "./simulation";

const TYPING_PAUSE_MS = 150;

/** The tab beside the text. It keeps a diagram and a simulation in step with the editor. */
export class Panel {
  private readonly tab: vscode.WebviewPanel;
  private readonly layout: Layout;
  private readonly diagram: Diagram;
  private simulation: Simulation | undefined;
  private simulationWork = new vscode.CancellationTokenSource();
  private refreshTimer: NodeJS.Timeout | undefined;
  private outdated = false;
  /** VS Code reports a change of tab with the cursor at the top, and where it really is only afterwards. */
  private awaitsCursor = false;
  /** The cursor moved while the diagram did not know the text, so it is followed after the next drawing. */
  private missedCursor = false;
  /** The last message of each type, for a page that has only just loaded. */
  private readonly shown = new Map<ToPage["type"], ToPage>();

  constructor(
    private readonly server: Server,
    extensionUri: vscode.Uri,
    document: vscode.TextDocument,
    private modelColumn: vscode.ViewColumn,
    onClose: () => void,
  ) {
    const dist = vscode.Uri.joinPath(extensionUri, "dist");
    this.tab = vscode.window.createWebviewPanel(
      "irta.diagram",
      "Diagram",
      // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- `Beside` is relative to the focus, and could cover the model.
      { viewColumn: modelColumn + 1, preserveFocus: true },
      { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] },
    );
    this.tab.iconPath = vscode.Uri.joinPath(extensionUri, "media", "icon.svg");
    this.tab.webview.html = pageHtml(dist.fsPath);
    this.layout = new Layout(path.join(dist.fsPath, "layoutWorker.js"));
    this.diagram = new Diagram(server, this.layout, document, (message) => this.post(message));

    const listeners = this.listen();
    this.tab.onDidDispose(() => {
      listeners.dispose();
      clearTimeout(this.refreshTimer);
      this.stopSimulation();
      this.diagram.cancel();
      this.layout.stop();
      onClose();
    });
  }

  async show(document: vscode.TextDocument, automaton: string | undefined): Promise<void> {
    this.tab.reveal(undefined, true);
    await this.retarget(document, automaton);
  }

  setView(view: View): void {
    void this.diagram.setView(view);
  }

  /** Starts a new run, or replays the witness. The run does not wait for the diagram, whose search can take long. */
  async simulate(document: vscode.TextDocument, automaton: string | undefined, witness: unknown): Promise<void> {
    this.stopSimulation();
    this.diagram.view = "model";
    const drawn = this.retarget(document, automaton);
    this.openSimulator(witness);
    await drawn;
  }

  close(): void {
    this.tab.dispose();
  }

  private openSimulator(witness?: unknown): void {
    this.tab.reveal(undefined, false);
    if (this.diagram.view !== "model") this.setView("model");
    this.post({ type: "simulator", open: true });
    this.startSimulation(witness);
  }

  private listen(): vscode.Disposable {
    const files = vscode.workspace.createFileSystemWatcher("**/*.irta");
    const refresh = () => this.refreshSoon();
    return vscode.Disposable.from(
      this.tab.webview.onDidReceiveMessage((message: FromPage) => {
        this.receive(message).catch((error: unknown) => showError(describe(error)));
      }),
      this.tab.onDidChangeViewState(() => this.outdated && refresh()),
      this.server.onDidStart(refresh),
      // Any other model could be one that this one imports.
      files,
      files.onDidChange(refresh),
      files.onDidCreate(refresh),
      files.onDidDelete(refresh),
      vscode.workspace.onDidChangeTextDocument((edit) => isModel(edit.document) && edit.contentChanges.length > 0 && refresh()),
      vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("irta") && refresh()),
      vscode.workspace.onDidCloseTextDocument((closed) => closed === this.diagram.document && refresh()),
      vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.follow(editor)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.followCursor(textEditor)),
    );
  }

  /** A run in progress holds the panel on its automaton. */
  private follow({ document, selection, viewColumn }: vscode.TextEditor): void {
    if (!isModel(document) || document !== vscode.window.activeTextEditor?.document) return;
    if (document === this.diagram.document) {
      this.modelColumn = viewColumn ?? this.modelColumn;
      this.diagram.markCursor();
      this.missedCursor = !this.diagram.knowsText();
      const automaton = this.diagram.automatonAt(selection.active);
      if (!this.simulation && automaton !== undefined && automaton !== this.diagram.automaton) void this.retarget(document, automaton);
    } else if (!this.simulation || this.diagram.document.isClosed) {
      void this.retarget(document, undefined);
      this.awaitsCursor = true;
    }
  }

  private followCursor(editor: vscode.TextEditor): void {
    const isRestored = this.awaitsCursor && editor === vscode.window.activeTextEditor && editor.document === this.diagram.document;
    if (isRestored && !this.simulation) void this.retarget(editor.document, undefined);
    else this.follow(editor);
  }

  private catchUpWithCursor(): void {
    if (this.missedCursor && vscode.window.activeTextEditor) this.follow(vscode.window.activeTextEditor);
  }

  private async retarget(document: vscode.TextDocument, automaton: string | undefined): Promise<void> {
    const before = { document: this.diagram.document, automaton: this.diagram.automaton, simulation: this.simulation };
    this.awaitsCursor = this.missedCursor = false;
    this.tab.title = `Diagram: ${path.basename(document.fileName)}`;
    await this.diagram.setTarget(document, automaton);
    const hasMoved = before.document !== document || before.automaton !== this.diagram.automaton;
    if (hasMoved && this.simulation && this.simulation === before.simulation) this.startSimulation();
    this.catchUpWithCursor();
  }

  private refreshSoon(): void {
    this.outdated = true;
    this.simulation?.noteEdit();
    clearTimeout(this.refreshTimer);
    this.refreshTimer = setTimeout(() => {
      if (!this.tab.visible) return;
      this.outdated = false;
      const { automaton } = this.diagram;
      void this.simulation?.refresh();
      void this.diagram.refresh().then(() => {
        this.catchUpWithCursor();
        // Only the diagram notices when the automaton has been renamed.
        if (this.diagram.automaton !== automaton) void this.simulation?.refresh();
      });
    }, TYPING_PAUSE_MS);
  }

  private startSimulation(witness?: unknown): void {
    this.stopSimulation();
    const { token } = (this.simulationWork = new vscode.CancellationTokenSource());
    this.simulation = new Simulation(
      async (replay) => {
        const result = await this.server.request("irta/simulate", { ...this.diagram.target(), ...replay }, token);
        if (!token.isCancellationRequested) this.diagram.prepareForRun(result.automaton ?? undefined);
        return result;
      },
      (update) => token.isCancellationRequested || this.post(update),
    );
    void this.simulation.start(witness);
  }

  private stopSimulation(): void {
    this.simulationWork.cancel();
    this.simulation = undefined;
    this.shown.delete("run");
    this.shown.delete("moment");
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case "ready":
        for (const shown of this.shown.values()) void this.tab.webview.postMessage(shown);
        break;
      case "view":
        this.setView(message.view);
        break;
      case "automaton":
        await this.retarget(this.diagram.document, message.name);
        break;
      case "reveal":
        await this.diagram.reveal(message.id, this.modelColumn);
        break;
      case "save":
        await saveSvg(this.diagram.document, this.diagram.picture, message.svg);
        break;
      case "simulator":
        if (message.open) {
          this.openSimulator();
        } else {
          this.stopSimulation();
          this.post(message);
        }
        break;
      case "revealFinding":
        await revealFinding(this.simulation?.finding, this.modelColumn);
        break;
      case "saveRun": {
        const params = { ...this.diagram.target(), moves: this.simulation?.moves ?? [], as: message.as };
        await saveRun(this.server, this.diagram.document, params, this.modelColumn, this.simulationWork.token);
        break;
      }
      case "move":
      case "wait":
      case "walk":
      case "reopen":
      case "step":
      case "seek":
        await this.simulation?.handle(message);
    }
  }

  private post(message: ToPage): void {
    this.shown.delete(message.type);
    this.shown.set(message.type, message);
    void this.tab.webview.postMessage(message);
  }
}
