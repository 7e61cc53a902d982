// Drives the packaged extension as a user would. Arguments pick the steps whose names contain one of them.

import fs from "node:fs";
import { Installation, OUTPUT, type Window } from "./installation";
import { appearance } from "./steps/appearance";
import { checking } from "./steps/checking";
import { diagram } from "./steps/diagram";
import { editing } from "./steps/editing";
import { newcomer } from "./steps/newcomer";
import { packaging } from "./steps/packaging";
import { patterns } from "./steps/patterns";
import { questions } from "./steps/questions";
import { rewrites } from "./steps/rewrites";
import { server } from "./steps/server";
import { simulator } from "./steps/simulator";
import { templates } from "./steps/templates";
import { tests } from "./steps/tests";
import { tiles } from "./steps/tiles";
import { typing } from "./steps/typing";
import { Workbench } from "./workbench";

/** Many rounds, on a busy machine, bring out a race. */
const ROUNDS = Number(process.env.IRTA_TEST_ROUNDS ?? 1);
const USUAL: Window = { isTrusted: true, userSettings: {} };

const GROUPS = [
  packaging,
  editing,
  typing,
  templates,
  patterns,
  questions,
  checking,
  rewrites,
  diagram,
  tiles,
  simulator,
  tests,
  newcomer,
  appearance,
  server,
];

const wanted = process.argv.slice(2);
const steps = GROUPS.flat().filter(({ name }) => wanted.length === 0 || wanted.some((part) => name.includes(part)));

fs.rmSync(OUTPUT, { recursive: true, force: true });
fs.mkdirSync(OUTPUT, { recursive: true });
const installation = new Installation();
for (const signal of ["SIGINT", "SIGTERM"]) {
  process.once(signal, () => void installation.close().finally(() => process.exit(1)));
}

let passed = 0;
let failed = 0;

function fail(name: string, error: unknown): void {
  failed++;
  console.log(`FAILED ${name}\n${error instanceof Error ? (error.stack ?? error.message) : String(error)}`);
}

try {
  if (steps.length === 0) throw new Error(`No step's name contains ${wanted.join(" or ")}.`);
  installation.install();
  let open: { window: Window; code: Workbench } | undefined;
  for (const { window = USUAL, ...step } of Array.from({ length: ROUNDS }, () => steps).flat()) {
    if (open?.window !== window) open = { window, code: new Workbench(await installation.launch(window), installation.workspace) };
    const { code } = open;
    try {
      await step.run(code, installation.extension());
      passed++;
      console.log(`ok ${step.name}`);
    } catch (error) {
      fail(step.name, error);
      await code.screenshot(`failure-${failed}`);
    }
    await code.reset();
  }
} catch (error) {
  fail("running VS Code", error);
} finally {
  await installation.close();
}

console.log(`Screenshots and logs are in ${OUTPUT}\n${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 && passed > 0 ? 0 : 1;
