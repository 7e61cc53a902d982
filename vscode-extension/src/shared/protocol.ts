// What irta adds to the Language Server Protocol. docs/protocol.md describes each field.

import type { DiagramParams, DiagramResult } from "./diagram";
import type { SaveRunParams, SaveRunResult, SimulateParams, SimulateResult } from "./simulator";
import type { RunTestsParams, TestFinished, TestOfRun, TestsParams, TestsResult } from "./tests";

export interface ImportProblem {
  file: "model" | "queries";
  position: { line: number; character: number };
  severity: "error" | "warning";
  message: string;
}

export interface ImportResult {
  text: string | null;
  warnings: string[];
  error: { message: string; line: number | null; column: number | null } | null;
  problems: ImportProblem[];
}

export interface Requests {
  "irta/diagram": { params: DiagramParams; result: DiagramResult };
  "irta/simulate": { params: SimulateParams; result: SimulateResult };
  "irta/saveRun": { params: SaveRunParams; result: SaveRunResult };
  "irta/import": { params: { uri: string; text?: string }; result: ImportResult };
  "irta/tests": { params: TestsParams; result: TestsResult };
  "irta/runTests": { params: RunTestsParams; result: null };
}

export interface Notifications {
  "irta/testsChanged": undefined;
  "irta/testStarted": TestOfRun;
  "irta/testFinished": TestFinished;
}
