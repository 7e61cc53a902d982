import * as vscode from "vscode";
import type { DiagramResult, Picture, View } from "../../shared/diagram";
import type { ToPage } from "../../shared/messages";
import type { Position, Target } from "../../shared/target";
import { editorOf } from "../modelEditors";
import type { Server } from "../server/server";
import { describe } from "../text";
import type { Layout } from "./layout";
import { contains, elementsAt } from "./ranges";
import { drawingOf, NO_DRAWING, TileLayout, type Drawing } from "./tileLayout";

/** What the panel draws: one view of one automaton, and the way between its elements and the text. */
export class Diagram {
  automaton: string | undefined;
  view: View = "model";
  picture: Picture | undefined;
  private result: DiagramResult | undefined;
  /** The last automaton shown that the document itself declared. */
  private declared: string | undefined;
  private readonly tiles: TileLayout;
  private work = new vscode.CancellationTokenSource();

  constructor(
    private readonly server: Server,
    layout: Layout,
    public document: vscode.TextDocument,
    private readonly post: (message: ToPage) => void,
  ) {
    this.tiles = new TileLayout(layout);
  }

  /** Without a name, the automaton is the one at the cursor. */
  setTarget(document: vscode.TextDocument, automaton: string | undefined): Promise<void> {
    if (document !== this.document) this.result = undefined;
    this.document = document;
    this.automaton = automaton;
    this.declared = undefined;
    return this.refresh();
  }

  setView(view: View): Promise<void> {
    this.view = view;
    return this.refresh();
  }

  target(): Target {
    const cursor = editorOf(this.document)?.selection.active;
    return {
      textDocument: { uri: this.document.uri.toString() },
      automaton: this.automaton,
      position: cursor && { line: cursor.line, character: cursor.character },
    };
  }

  async refresh(): Promise<void> {
    this.cancel();
    const { token } = (this.work = new vscode.CancellationTokenSource());
    this.post({ type: "drawing", view: this.view });
    try {
      const result = await this.request(token);
      if (token.isCancellationRequested) return;
      this.result = result;
      this.automaton = result.automaton ?? this.automaton;
      if (result.automata.some(({ name }) => name === this.automaton)) this.declared = this.automaton;
      const drawing = result.reason === null ? drawingOf(result, await this.tiles.render(result, token)) : null;
      this.show(token, drawing, result.reason ?? result.note);
    } catch (error) {
      this.show(token, null, describe(error));
    }
  }

  /** A run can arrive before its picture. It then says which automaton was at the cursor, and must not mark another's picture. */
  prepareForRun(automaton: string | undefined): void {
    this.automaton ??= automaton;
    if (!this.picture?.tiles.length || this.picture.subject === this.subject()) return;
    this.picture = { ...this.picture, ...NO_DRAWING, subject: "", automaton: this.automaton ?? null, outdated: true, reason: "Drawing…" };
    this.post({ type: "picture", picture: this.picture });
    this.post({ type: "drawing", view: this.view });
  }

  cancel(): void {
    this.work.cancel();
  }

  /** Whether `automatonAt` can tell: not between an edit or a change of document and the server's answer. */
  knowsText(): boolean {
    return this.currentResult() !== undefined;
  }

  automatonAt(position: Position): string | undefined {
    return this.currentResult()?.automata.find(({ range }) => contains(range, position))?.name;
  }

  markCursor(): void {
    const result = this.currentResult();
    const cursor = editorOf(this.document)?.selection.active;
    if (result && cursor) this.post({ type: "cursor", ids: elementsAt(result.elements, cursor) });
  }

  async reveal(id: string, modelColumn: vscode.ViewColumn): Promise<void> {
    const range = this.result?.elements.find((element) => element.id === id)?.range;
    if (!range) return;
    const selection = new vscode.Range(range.start.line, range.start.character, range.end.line, range.end.character);
    await vscode.window.showTextDocument(this.document, { selection, viewColumn: editorOf(this.document)?.viewColumn ?? modelColumn });
  }

  /** Ranges mean nothing once the text has changed. */
  private currentResult(): DiagramResult | undefined {
    return this.result?.version === this.document.version ? this.result : undefined;
  }

  private async request(token: vscode.CancellationToken): Promise<DiagramResult> {
    if (this.document.isClosed) throw new Error("The model is closed. Open an .irta file to see its diagram.");
    const ask = (target: Target) => this.server.request("irta/diagram", { ...target, view: this.view, tiles: true }, token);
    const result = await ask(this.target());
    const isListed = result.automata.some(({ name }) => name === this.automaton);
    // A witness can be of an operation, an instance or an imported automaton, which the document never lists.
    const renamed = this.automaton !== undefined && !isListed && this.automaton === this.declared;
    return renamed ? ask({ ...this.target(), automaton: undefined }) : result;
  }

  private subject(): string {
    return JSON.stringify([this.document.uri.toString(), this.automaton, this.view]);
  }

  private show(token: vscode.CancellationToken, drawing: Drawing | null, reason: string | null): void {
    if (token.isCancellationRequested) return;
    const subject = this.subject();
    const lastGood = this.picture?.subject === subject && !this.document.isClosed ? { ...this.picture, linked: [] } : NO_DRAWING;
    this.picture = {
      ...(drawing ?? lastGood),
      subject,
      automata: this.result?.automata.map(({ name }) => name) ?? [],
      automaton: this.automaton ?? null,
      view: this.view,
      outdated: drawing === null,
      reason,
    };
    this.post({ type: "picture", picture: this.picture });
    this.markCursor();
  }
}
