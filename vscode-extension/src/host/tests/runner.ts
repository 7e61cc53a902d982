import * as vscode from "vscode";
import type { TestOfRun, TestResult } from "../../shared/tests";
import type { Server } from "../server/server";
import { describe } from "../text";
import type { Discovery } from "./discovery";
import { report } from "./report";
import { toRange, type Test, type TestFile, type TestTree } from "./tree";

interface Running {
  run: vscode.TestRun;
  /** The tests that have no result yet, by the file's URI and their id. */
  waiting: Map<string, Test>;
  /** Those for which it has a verdict. */
  answered: Test[];
  /** Resolves once the results that have arrived are shown. */
  shown: Promise<void>;
}

const key = (uri: string, id: string) => `${uri}#${id}`;

/** Has the server answer the chosen tests, and passes each result on as it comes. */
export class Runner implements vscode.Disposable {
  private readonly running = new Map<number, Running>();
  private readonly listeners: vscode.Disposable;
  private lastRun = 0;

  constructor(
    private readonly server: Server,
    private readonly tree: TestTree,
    private readonly discovery: Discovery,
  ) {
    this.listeners = vscode.Disposable.from(
      server.onNotification("irta/testStarted", (test) => this.started(test)),
      server.onNotification("irta/testFinished", ({ result, ...test }) => this.finished(test, result)),
    );
  }

  async run(request: vscode.TestRunRequest, run: vscode.TestRun): Promise<void> {
    const number = ++this.lastRun;
    const waiting = new Map<string, Test>();
    const running: Running = { run, waiting, answered: [], shown: Promise.resolve() };
    this.running.set(number, running);
    let failure: string | undefined;
    try {
      // If this fails, so does the run, which then says why at each test.
      await this.discovery.refresh(false).catch(() => undefined);
      const files = new Map<TestFile, string[]>();
      for (const test of this.chosen(request)) {
        if (!files.has(test.file)) files.set(test.file, []);
        files.get(test.file)?.push(test.listed.id);
        waiting.set(key(test.file.uri, test.listed.id), test);
        run.enqueued(test.item);
      }
      this.tree.forget([...waiting.values()], "none");
      await this.server.request("irta/runTests", { run: number, files: [...files].map(([{ uri }, ids]) => ({ uri, ids })) }, run.token);
    } catch (error) {
      if (!run.token.isCancellationRequested) failure = describe(error);
    }
    this.running.delete(number);
    try {
      await running.shown;
      this.giveUp(running, failure);
    } finally {
      run.end();
      this.tree.afterRun(running.answered);
    }
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private chosen({ include, exclude = [] }: vscode.TestRunRequest): Test[] {
    const covers = (items: readonly vscode.TestItem[]) => {
      const ids = new Set(items.map(({ id }) => id));
      return ({ item, file }: Test) => ids.has(item.id) || ids.has(file.item.id);
    };
    const isExcluded = covers(exclude);
    return this.tree.all().filter(include ? covers(include) : () => true).filter((test) => !isExcluded(test));
  }

  /** A skipped test would leave its file green where another has passed. */
  private giveUp({ run, waiting, answered }: Running, failure: string | undefined): void {
    const files = new Set([...waiting.values()].map(({ file }) => file));
    const begun = new Set([...files].filter(({ tests }) => [...tests.values()].some(({ result }) => result === "current")));
    for (const test of waiting.values()) {
      if (failure === undefined && !begun.has(test.file)) {
        run.skipped(test.item);
        continue;
      }
      run.errored(test.item, failure === undefined ? [] : new vscode.TestMessage(failure));
      this.tree.show(test, "not answered");
      answered.push(test);
    }
  }

  private started({ run, uri, id }: TestOfRun): void {
    const running = this.running.get(run);
    const test = running?.waiting.get(key(uri, id));
    if (test) running?.run.started(test.item);
  }

  private finished({ run, uri, id }: TestOfRun, result: TestResult): void {
    const running = this.running.get(run);
    const test = running?.waiting.get(key(uri, id));
    if (!running || !test) return;
    running.waiting.delete(key(uri, id));
    // An edit may just have moved the test, or made its result outdated.
    running.shown = Promise.all([running.shown, this.discovery.catchUp()]).then(() => this.show(running, test, result));
  }

  private show({ run, answered }: Running, test: Test, result: TestResult): void {
    const location = new vscode.Location(vscode.Uri.parse(test.file.uri), toRange(test.listed.range));
    const place = `${vscode.workspace.asRelativePath(location.uri)}:${location.range.start.line + 1}`;
    const { state, brief, message, output } = report(test.listed, result, place);
    if (result.revision !== test.file.revision) {
      run.skipped(test.item);
      run.appendOutput(`Before the last edit: ${output}`, undefined, test.item);
      this.tree.forget([test], "outdated");
      return;
    }
    if (state === "passed") run.passed(test.item, result.milliseconds);
    else run[state](test.item, this.messages(message, location, result), result.milliseconds);
    run.appendOutput(output, undefined, test.item);
    this.tree.show(test, brief, result.simulate);
    answered.push(test);
    if (result.simulate) this.tree.offerSimulations();
  }

  private messages(text: string, location: vscode.Location, { simulate, cause }: TestResult): vscode.TestMessage[] {
    const message = Object.assign(new vscode.TestMessage(text), { location });
    if (simulate) message.contextValue = "irta.trace";
    if (!cause) return [message];
    const blame = new vscode.TestMessage("this error leaves a question undecided");
    blame.location = new vscode.Location(vscode.Uri.parse(cause.uri), toRange(cause.range));
    return [message, blame];
  }
}
