// What irta adds to the Language Server Protocol. docs/protocol.md describes each field.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Target {
  textDocument: { uri: string };
  automaton?: string;
  position?: Position;
}

export type View = "model" | "oneClock" | "deterministic" | "regions";

export interface DiagramParams extends Target {
  view?: View;
}

export interface DiagramElement {
  id: string;
  range: Range | null;
}

export interface DiagramResult {
  version: number | null;
  automata: { name: string; range: Range }[];
  automaton: string | null;
  dot: string | null;
  reason: string | null;
  note: string | null;
  elements: DiagramElement[];
}

export interface Replay {
  moves?: unknown[];
  witness?: unknown;
  delay?: string;
}

export type SimulateParams = Target & Replay;

export interface TraceStep {
  time: string;
  action: string;
  moves: { process: string | null; from: string; to: string }[];
  changes: Record<string, string>;
  resets: string[];
  /** The clocks that are set to another value than 0. */
  sets?: Record<string, string>;
}

export interface TimelineEntry {
  kind: "start" | "delay" | "step";
  label: string;
  time: string;
  elements: string[];
  /** An older server leaves it out. */
  step?: TraceStep | null;
}

export interface Choice {
  move: unknown;
  label: string;
  detail: string | null;
  elements: string[];
}

export interface State {
  time: string;
  accepting: boolean;
  locations: { name: string; element: string | null }[];
  clocks: { name: string; value: string; running: boolean }[];
  integers: { name: string; value: string }[];
}

export interface SimulateResult {
  moves: unknown[];
  timeline: TimelineEntry[];
  word: string;
  state: State | null;
  steps: Choice[];
  delays: Choice[];
  reason: string | null;
}

export interface ImportResult {
  text: string | null;
  warnings: string[];
  error: { message: string; line: number | null; column: number | null } | null;
}

export interface Requests {
  "irta/diagram": { params: DiagramParams; result: DiagramResult };
  "irta/simulate": { params: SimulateParams; result: SimulateResult };
  "irta/import": { params: { uri: string } | { text: string }; result: ImportResult };
}
