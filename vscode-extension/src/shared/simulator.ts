// `irta/simulate` and `irta/saveRun`, and the messages that show their results. docs/simulator.md describes each
// field. An older server leaves out the optional ones.

import type { Range, Target } from "./target";

export interface Replay {
  moves?: unknown[];
  witness?: unknown;
  witnessMoves?: unknown[];
  delay?: string;
  walk?: { seed: number; steps: number };
  brief?: boolean;
}

export type SimulateParams = Target & Replay;

export interface ChartStep {
  action: string;
  effects: string;
  /** The first is the sender. */
  arrivals: { lane: number; location: string }[];
}

export interface TimelineEntry {
  kind: "start" | "delay" | "step";
  label: string;
  time: string;
  elements: string[];
  title?: string;
  chart?: ChartStep | null;
}

export interface Choice {
  move: unknown;
  label: string;
  detail: string | null;
  elements: string[];
  title?: string;
  writtenDetail?: string | null;
}

export interface Variable {
  name: string;
  title?: string;
  value: string;
  running?: boolean;
}

export interface State {
  time: string;
  accepting: boolean;
  locations: { name: string; title?: string; element: string | null }[];
  clocks: Variable[];
  integers: Variable[];
}

export interface Lane {
  title: string;
  start: string;
}

export interface Ending {
  kind: "deadlock" | "timelock" | "idle" | "loop" | "zeno";
  loopFrom: number | null;
}

export interface Marks {
  position: number;
  remark: string;
  trigger: { position: number; remark: string } | null;
  lanes: number[];
  variables: string[];
  elements: string[];
}

export interface Specification {
  title: string;
  complete: boolean;
  moments: { position: number; locations: string[] }[];
}

export interface Finding {
  tone: "failure" | "witness" | "measure" | "outdated";
  verdict: string;
  title: string | null;
  source: { uri: string; range: Range } | null;
  message: string;
  marks: Marks | null;
  specification: Specification | null;
}

export interface SimulateResult {
  automaton?: string | null;
  moves: unknown[];
  timeline: TimelineEntry[];
  word: string;
  state: State | null;
  steps: Choice[];
  delays: Choice[];
  reason: string | null;
  writtenWord?: string;
  lanes?: Lane[];
  ending?: Ending | null;
  finding?: Finding | null;
}

export type SavedForm = "assertion" | "log";

export interface SaveRunParams extends Target {
  moves: unknown[];
  as: SavedForm;
}

export interface SaveRunResult {
  version: number | null;
  assertions: { text: string; meaning: string; edits: { range: Range; newText: string }[] }[];
  log: string | null;
  reason: string | null;
}

/** The whole run. It is sent only when it changes, and a moment follows it. */
export interface Run {
  timeline: TimelineEntry[];
  lanes: Lane[];
  ending: Ending | null;
  finding: Finding | null;
  /** Another move has replaced the witness, which can be opened again. */
  hasLeftWitness: boolean;
}

/** The moment after the run's first `position` moves. */
export interface Moment extends Pick<SimulateResult, "word" | "state" | "steps" | "delays" | "reason"> {
  position: number;
  /** The model has been edited, and the run not yet replayed. */
  isStale: boolean;
}

export type SimulatorRequest =
  | { type: "move"; move: unknown }
  | { type: "wait"; delay: string }
  | { type: "walk"; steps: number }
  | { type: "reopen" }
  | { type: "step"; by: number }
  | { type: "seek"; position: number };

export type SimulationUpdate = { type: "run"; run: Run } | { type: "moment"; moment: Moment };

export type ToSimulator = { type: "simulator"; open: boolean } | SimulationUpdate;

export type FromSimulator =
  | { type: "simulator"; open: boolean }
  | { type: "saveRun"; as: SavedForm }
  | { type: "revealFinding" }
  | SimulatorRequest;
