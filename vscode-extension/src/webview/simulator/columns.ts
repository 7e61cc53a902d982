// The widths of the sequence chart's columns, in pixels.

import type { Run } from "../../shared/simulator";

export interface Columns {
  time: number;
  /** The time and the action, which stay at the left. */
  gutter: number;
  /** By index into the run's lanes, counted from the gutter's end. */
  lanes: Map<number, { centre: number; width: number }>;
  /** It stays at the right, and is 0 without one. */
  specification: number;
  total: number;
}

const PADDING = 16;
const ruler = document.createElement("canvas").getContext("2d");

function widthOf(texts: Iterable<string>, least: number, most: number): number {
  let widest = 0;
  for (const text of new Set(texts)) {
    widest = Math.max(widest, ruler?.measureText(text).width ?? 0);
    if (widest >= most) break;
  }
  return Math.ceil(Math.max(least, Math.min(most, widest + PADDING)));
}

/** The lanes share what room is left. If there is too little, the chart scrolls sideways. */
export function columnsOf(run: Run, shown: number[], room: number, font: string): Columns {
  if (ruler) ruler.font = font;
  const steps = run.timeline.flatMap(({ chart }) => chart ?? []);
  const names = run.lanes.map(({ title, start }) => [title, start]);
  for (const { arrivals } of steps) for (const { lane, location } of arrivals) names[lane]?.push(location);
  const widths = shown.map((lane) => widthOf(names[lane] ?? [], 48, 150));
  const needed = widths.reduce((sum, width) => sum + width, 0);

  const followed = run.finding?.specification;
  const places = followed?.moments.map(({ locations }) => locations.join(", ")) ?? [];
  const specification = followed ? widthOf([followed.title, ...places], 90, room * 0.3) + PADDING : 0;
  const time = widthOf(run.timeline.map((entry) => entry.time), 42, 90);
  const least = widthOf(steps.map(({ action }) => action), 84, room * 0.25);
  const action = widthOf(steps.map(({ effects }) => effects), least, Math.min(room * 0.4, room - time - specification - needed));

  const gutter = time + action;
  const spare = Math.max(0, room - gutter - specification - needed) / Math.max(1, shown.length);
  const lanes: Columns["lanes"] = new Map();
  let left = 0;
  for (const [index, lane] of shown.entries()) {
    const width = (widths[index] ?? 0) + spare;
    lanes.set(lane, { centre: Math.round(left + width / 2), width });
    left += width;
  }
  return { time, gutter, lanes, specification, total: Math.floor(gutter + left + specification) };
}
