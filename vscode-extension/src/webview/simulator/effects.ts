import type { TraceStep } from "../../shared/simulator";

/** What a step does besides moving, as a trace words it: "id = 1, reset x". */
export function effects(step: TraceStep | null | undefined): string {
  if (!step) return "";
  const changes = Object.entries(step.changes).map(([name, value]) => `${name} = ${value}`);
  const sets = Object.entries(step.sets ?? {}).map(([name, value]) => `${name} = ${value}`);
  const clocks = [...step.resets, ...sets];
  return [...changes, ...(clocks.length > 0 ? [`reset ${clocks.join(", ")}`] : [])].join(", ");
}
