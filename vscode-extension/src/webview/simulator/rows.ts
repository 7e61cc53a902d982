// The rows of the sequence chart. A run can have too many to draw, so each knows its place beforehand.

import type { Ending, Run } from "../../shared/simulator";

export interface Row {
  kind: "origin" | "step" | "pause" | "trigger" | "remark" | "loop" | "ending";
  /** How many moves lead to the moment that it shows, or that it comments on. */
  position: number;
  /** Of a row that only comments. */
  text: string;
  top: number;
  height: number;
}

const HEIGHTS: Record<Row["kind"], number> = { origin: 26, step: 34, pause: 20, trigger: 24, remark: 24, loop: 22, ending: 26 };
/** A comment that is longer than this gets a second line. */
const LINE_LENGTH = 70;
const LINE_HEIGHT = 16;

export function rowsOf(run: Run): Row[] {
  const { timeline, ending } = run;
  const marks = run.finding?.marks;
  const rows: Row[] = [];
  let top = 0;
  const add = (kind: Row["kind"], position: number, text = ""): void => {
    const height = HEIGHTS[kind] + (text.length > LINE_LENGTH ? LINE_HEIGHT : 0);
    rows.push({ kind, position, text, top, height });
    top += height;
  };
  for (let position = 0; position <= timeline.length; position++) {
    add(position === 0 ? "origin" : timeline[position - 1]?.kind === "step" ? "step" : "pause", position);
    if (marks?.trigger?.position === position) add("trigger", position, marks.trigger.remark);
    if (marks?.position === position && marks.remark) add("remark", position, marks.remark);
    if (ending?.loopFrom === position) add("loop", position, "the loop starts");
  }
  if (ending) add("ending", timeline.length, endingText(run, ending));
  return rows;
}

function endingText(run: Run, { kind, loopFrom }: Ending): string {
  const steps = stepsWithin(run, run.timeline.length) - stepsWithin(run, loopFrom ?? 0);
  const repeats = steps === 1 ? "the last step repeats" : `the last ${steps} steps repeat`;
  switch (kind) {
    case "deadlock":
      return "deadlock: no step is possible, now or later";
    case "timelock":
      return "timelock: no step is possible, and time stops";
    case "idle":
      return "time passes for ever without a step";
    case "loop":
      return `loop: ${repeats} for ever`;
    case "zeno":
      return `loop: ${repeats} for ever, in bounded time`;
  }
}

/** How many of the first moves are steps. */
export function stepsWithin({ timeline }: Run, position: number): number {
  return timeline.slice(0, position).filter(({ kind }) => kind === "step").length;
}

/** The index of the first row that is not `before`, where all that are come first. */
export function firstRow(rows: Row[], before: (row: Row) => boolean): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const row = rows[middle];
    if (row && before(row)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The location of each lane after so many moves. */
export function locationsAt({ lanes, timeline }: Run, position: number): string[] {
  const locations = lanes.map(({ start }) => start);
  for (const { chart } of timeline.slice(0, position)) {
    for (const { lane, location } of chart?.arrivals ?? []) locations[lane] = location;
  }
  return locations;
}

/** The lanes that move or are marked. Those of a run that was not found by a search all matter. */
export function busyLanes({ lanes, timeline, finding }: Run): number[] {
  const busy = new Set(finding?.marks?.lanes);
  for (const { chart } of timeline) for (const { lane } of chart?.arrivals ?? []) busy.add(lane);
  return [...lanes.keys()].filter((lane) => !finding?.marks || busy.size === 0 || busy.has(lane));
}
