import type { State } from "../../shared/simulator";
import { element } from "../dom";

function row(name: string, value: string, note?: string): HTMLElement {
  const cell = element("td", {}, value, ...(note ? [" ", element("span", { class: "detail" }, note)] : []));
  return element("tr", {}, element("th", { scope: "row" }, name), cell);
}

/** The time, the locations, and the value of each clock and integer. */
export function stateTable({ time, accepting, locations, clocks, integers }: State): HTMLElement[] {
  const places = element("p", { class: "places" }, ...locations.map(({ name }) => element("span", { class: "place" }, name)));
  if (accepting) places.append(element("span", { class: "verdict" }, "✓ accepting"));
  const table = element("table", { "aria-label": "Clocks and integers" });
  for (const { name, value, running } of clocks) table.append(row(name, value, running ? undefined : "stopped"));
  for (const { name, value } of integers) table.append(row(name, value));
  return [element("h2", {}, "At time ", element("span", { class: "now" }, time)), places, table];
}
