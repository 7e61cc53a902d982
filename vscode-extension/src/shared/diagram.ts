// `irta/diagram`, and the messages that show its result.

import type { Range, Target } from "./target";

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

export interface Picture {
  /** Differs between documents, automata and views, but not between edits of one. */
  subject: string;
  automata: string[];
  automaton: string | null;
  view: View;
  svg: string | null;
  /** The model cannot be drawn now, so `svg` is the subject's last good drawing, if there was one. */
  outdated: boolean;
  /** Why it is outdated, or else a remark on the drawing. */
  reason: string | null;
  /** The ids of the elements that have a source to go to. */
  linked: string[];
}

export type ToDiagram = { type: "drawing"; view: View } | { type: "picture"; picture: Picture } | { type: "cursor"; ids: string[] };

export type FromDiagram =
  | { type: "view"; view: View }
  | { type: "automaton"; name: string }
  | { type: "reveal"; id: string }
  | { type: "turn" }
  | { type: "save" };
