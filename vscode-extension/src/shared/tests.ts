// `irta/tests`, `irta/runTests` and their notifications. docs/test-explorer.md describes each field.

import type { Range } from "./target";

export interface TestsParams {
  rescan: boolean;
  known: Record<string, string>;
}

export interface ListedTest {
  id: string;
  text: string;
  range: Range;
  checked: boolean;
  placeholder: boolean;
}

export interface ListedFile {
  uri: string;
  revision: string;
  tests: ListedTest[] | null;
}

export interface TestsResult {
  files: ListedFile[];
}

export interface RunTestsParams {
  run: number;
  files: { uri: string; ids: string[] }[];
}

export interface TestOfRun {
  run: number;
  uri: string;
  id: string;
}

export interface TestResult {
  verdict: "holds" | "fails" | "measured" | "undecided" | "skipped";
  reason: string | null;
  explanation: string | null;
  warning: string | null;
  value: string | null;
  strict: boolean | null;
  revision: string;
  milliseconds: number;
  figure: string | null;
  raise: string[];
  cause: { uri: string; range: Range } | null;
  trace: string[] | null;
  simulate: { command: string; arguments: unknown[] } | null;
}

export type TestFinished = TestOfRun & { result: TestResult };
