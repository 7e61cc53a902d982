// `irta/simulate`, and the messages that show its result.

import type { Target } from "./target";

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

/** The timeline is the whole run; the rest describes the moment after its first `position` moves. */
export type Moment = Omit<SimulateResult, "moves"> & { position: number };

export type SimulatorRequest =
  | { type: "move"; move: unknown }
  | { type: "wait"; delay: string }
  | { type: "step"; by: number }
  | { type: "seek"; position: number };

export type ToSimulator = { type: "simulator"; open: boolean } | { type: "moment"; moment: Moment };

export type FromSimulator = { type: "simulator"; open: boolean } | SimulatorRequest;
