// The instances of a template in few words.

import type { TileProcess } from "../../shared/diagram";

const LINE_LENGTH = 36;
const MOST_LINES = 4;
const BADGE_LENGTH = 18;

/** The lines below a template's name. A few instances with arguments get one each. */
export function instanceLines(processes: TileProcess[]): string[] {
  if (processes.length <= MOST_LINES && processes.some(({ name, title }) => name !== title)) return processes.map(({ title }) => title);
  const names = processes.map(({ name }) => name);
  const isLong = names.join(", ").length > LINE_LENGTH && names.length > 3;
  return [(isLong ? [...names.slice(0, 2), "…", ...names.slice(-1)] : names).join(", ")];
}

/** Names some of a template's instances by what tells them apart: `0, 2–4` for `Train(0)`, `Train(2)`, `Train(3)` and `Train(4)`. */
export function badge(some: string[], all: string[]): string {
  const split = (name: string) => /^(.*?)(\d+)\)?$/.exec(name);
  const stem = split(all[0] ?? "")?.[1];
  const areNumbered = stem !== undefined && !stem.endsWith("-") && all.every((name) => split(name)?.[1] === stem);
  const runs = areNumbered ? runsOf(some.map((name) => Number(split(name)?.[2]))) : some.map((name) => ({ text: name, count: 1 }));

  let [text, left] = ["", some.length];
  for (const run of runs) {
    const longer = text ? `${text}, ${run.text}` : run.text;
    if (text && longer.length > BADGE_LENGTH) return `${text} and ${left} more`;
    [text, left] = [longer, left - run.count];
  }
  return text;
}

function runsOf(numbers: number[]): { text: string; count: number }[] {
  const runs: { first: number; count: number }[] = [];
  for (const number of numbers) {
    const run = runs.at(-1);
    if (run && run.first + run.count === number) run.count++;
    else runs.push({ first: number, count: 1 });
  }
  return runs.map(({ first, count }) => ({ text: count === 1 ? `${first}` : `${first}${count === 2 ? ", " : "–"}${first + count - 1}`, count }));
}
