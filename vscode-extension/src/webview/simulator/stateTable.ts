import type { Marks, State, Variable } from "../../shared/simulator";
import { element } from "../dom";

function row({ name, title = name, value, running }: Variable, marks: Marks | undefined): HTMLElement {
  const cell = element("td", {}, value, ...(running === false ? [" ", element("span", { class: "detail" }, "stopped")] : []));
  return element("tr", marks?.variables.includes(title) ? { class: "marked" } : {}, element("th", { scope: "row" }, title), cell);
}

function group(places: HTMLElement[], variables: HTMLElement[]): HTMLElement[] {
  const parts = [element("p", { class: "places" }, ...places), element("table", { "aria-label": "Clocks and integers" }, ...variables)];
  return parts.filter((part) => part.hasChildNodes());
}

const isMarked = (part: HTMLElement): boolean => part.classList.contains("marked");
const isPlain = (part: HTMLElement): boolean => !isMarked(part);

/** The time, the locations, and the value of each clock and integer. */
export function stateTable({ time, accepting, locations, clocks, integers }: State, word: string, marks: Marks | undefined): HTMLElement[] {
  const heading = element("h2", {}, "At time ", element("span", { class: "now" }, time));
  if (accepting) heading.append(element("span", { class: "verdict" }, "✓ accepting"));
  const places = locations.map(({ name, title = name }, lane) => element("span", { class: marks?.lanes.includes(lane) ? "place marked" : "place" }, title));
  const variables = [...integers, ...clocks].map((variable) => row(variable, marks));
  return [
    heading,
    // In a large state, what is marked would be out of sight anywhere else.
    ...group(places.filter(isMarked), variables.filter(isMarked)),
    ...group(places.filter(isPlain), variables.filter(isPlain)),
    ...(word === "[]" ? [] : [element("code", { class: "word", title: "The timed word so far" }, word)]),
  ];
}
