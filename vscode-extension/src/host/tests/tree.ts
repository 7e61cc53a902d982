import path from "node:path";
import * as vscode from "vscode";
import type { Range } from "../../shared/target";
import type { ListedFile, ListedTest, TestResult } from "../../shared/tests";
import { asLabel, fileLabel, type Freshness, label } from "./report";
import type { Verdicts } from "./verdicts";

export interface Test {
  readonly item: vscode.TestItem;
  readonly file: TestFile;
  listed: ListedTest;
  result: Freshness;
  /** What opens the run of its result, while that is current. */
  simulate: TestResult["simulate"];
}

export interface TestFile {
  readonly item: vscode.TestItem;
  /** As the server spells it. */
  uri: string;
  revision: string;
  /** By the server's id, in the order of the text. */
  tests: Map<string, Test>;
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

function mark(test: Test, result: Freshness, brief?: string): void {
  test.item.label = label(test.listed, result === "outdated" ? result : brief);
  test.result = result;
  test.simulate = null;
}

function relabel({ item, tests }: TestFile): void {
  item.label = fileLabel(path.posix.basename(item.uri?.path ?? ""), [...tests.values()].map(({ result }) => result));
}

/** The items of the Test Explorer: the files that ask something, and their questions. */
export class TestTree {
  /** By the id of the item. It also has the files without tests, whose revisions spare the server work. */
  private readonly files = new Map<string, TestFile>();

  constructor(
    private readonly controller: vscode.TestController,
    private readonly verdicts: Verdicts,
  ) {}

  all(): Test[] {
    return [...this.files.values()].flatMap((file) => [...file.tests.values()]);
  }

  revisions(): Record<string, string> {
    return Object.fromEntries([...this.files.values()].map(({ uri, revision }) => [uri, revision]));
  }

  update(listing: ListedFile[]): void {
    const present = new Set(listing.map((listed) => this.updateFile(listed)));
    this.verdicts.withdraw(this.all().flatMap(({ item, result }) => (result === "outdated" && this.verdicts.has(item) ? [item] : [])));
    for (const [id, file] of this.files) {
      if (present.has(file)) continue;
      this.controller.items.delete(id);
      this.files.delete(id);
      file.revision = "";
    }
    this.offerSimulations();
  }

  /** Call it once the run has a result that no edit has overtaken. */
  show(test: Test, brief: string | undefined, simulate: Test["simulate"] = null): void {
    mark(test, "current", brief);
    test.simulate = simulate;
    this.verdicts.add(test.item);
    relabel(test.file);
  }

  forget(tests: Test[], result: "none" | "outdated"): void {
    for (const test of tests) mark(test, result);
    new Set(tests.map(({ file }) => file)).forEach(relabel);
  }

  /** The run that has ended is VS Code's latest, so the verdicts that were withdrawn during it are back. */
  afterRun(answered: Test[]): void {
    this.verdicts.withdraw(answered.filter((test) => test.result === "outdated" && this.has(test)).map(({ item }) => item));
    this.verdicts.save();
    this.offerSimulations();
  }

  /** Tells the menus which items have a run to open. */
  offerSimulations(): void {
    const ids = this.all().filter((test) => test.simulate).map((test) => test.item.id);
    void vscode.commands.executeCommand("setContext", "irta.testsWithTrace", ids);
  }

  private has(test: Test): boolean {
    return this.files.get(test.file.item.id)?.tests.get(test.listed.id) === test;
  }

  private updateFile({ uri, revision, tests }: ListedFile): TestFile {
    const file = this.fileAt(vscode.Uri.parse(uri));
    const isChanged = file.revision !== revision;
    Object.assign(file, { uri, revision });
    if (tests === null) return file;

    file.tests = new Map(tests.map((listed, index) => [listed.id, this.updateTest(file, listed, index)]));
    file.item.children.replace([...file.tests.values()].map(({ item }) => item));
    if (isChanged) {
      this.controller.invalidateTestResults(file.item);
      for (const test of file.tests.values()) if (this.verdicts.has(test.item)) mark(test, "outdated");
    }
    relabel(file);
    if (tests.length === 0) this.controller.items.delete(file.item.id);
    else this.controller.items.add(file.item);
    return file;
  }

  private fileAt(uri: vscode.Uri): TestFile {
    const id = uri.toString();
    const known = this.files.get(id);
    if (known) return known;
    const item = this.controller.createTestItem(id, "", uri);
    item.sortText = vscode.workspace.asRelativePath(uri);
    const folder = path.dirname(item.sortText);
    if (folder !== ".") item.description = asLabel(folder);
    const file = { item, uri: id, revision: "", tests: new Map<string, Test>() };
    this.files.set(id, file);
    return file;
  }

  private updateTest(file: TestFile, listed: ListedTest, index: number): Test {
    // A menu's condition sees only an item's own id, so that names the file too.
    const create = () => this.controller.createTestItem(`${file.item.id}#${listed.id}`, label(listed), file.item.uri);
    const test: Test = file.tests.get(listed.id) ?? { item: create(), file, listed, result: "none", simulate: null };
    test.listed = listed;
    // A button in the gutter would follow each syntax error of a new model.
    test.item.range = listed.placeholder ? undefined : toRange(listed.range);
    test.item.sortText = String(index).padStart(9, "0");
    return test;
  }
}
