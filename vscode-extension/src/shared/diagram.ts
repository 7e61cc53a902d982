// `irta/diagram`, and the messages that show its result.

import type { Range, Target } from "./target";

export type View = "model" | "oneClock" | "deterministic" | "regions";

export interface DiagramParams extends Target {
  view?: View;
  tiles?: boolean;
}

export interface DiagramElement {
  id: string;
  range: Range | null;
  classes: string[];
}

export type Direction = "across" | "down";

export interface TileProcess {
  name: string;
  title: string;
  /** In the same order for each process of a tile. The tile's graphs have those of the first. */
  elements: string[];
}

/** One process, or the instances of a template. Its two graphs are DOT in a result, and SVG in a picture. */
export interface Tile extends Record<Direction, string> {
  title: string | null;
  processes: TileProcess[];
}

export interface DiagramResult {
  version: number | null;
  automata: { name: string; range: Range }[];
  automaton: string | null;
  dot: string | null;
  reason: string | null;
  note: string | null;
  elements: DiagramElement[];
  /** An older server leaves these out. */
  tiles?: Tile[];
  legend?: string[];
}

export interface Picture {
  /** Differs between documents, automata and views, but not between edits of one. */
  subject: string;
  automata: string[];
  automaton: string | null;
  view: View;
  tiles: Tile[];
  legend: string[];
  /** The model cannot be drawn now, so the tiles are the subject's last good drawing, if there was one. */
  outdated: boolean;
  /** Why it is outdated, or else a remark on the drawing. */
  reason: string | null;
  /** The ids of the elements that have a source to go to. */
  linked: string[];
  unreachable: string[];
  offending: string[];
}

export type ToDiagram = { type: "drawing"; view: View } | { type: "picture"; picture: Picture } | { type: "cursor"; ids: string[] };

export type FromDiagram =
  | { type: "view"; view: View }
  | { type: "automaton"; name: string }
  | { type: "reveal"; id: string }
  | { type: "save"; svg: string };
