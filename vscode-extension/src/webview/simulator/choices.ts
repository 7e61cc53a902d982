import type { Choice, Marks, Moment } from "../../shared/simulator";
import { button, element } from "../dom";
import { send } from "../extension";
import { prose } from "./prose";

/** What can happen next: the enabled steps, the suggested delays, and a delay of the user's own. */
export class Choices {
  private readonly steps = element("div", { class: "steps", role: "group", "aria-label": "Steps" });
  private readonly delays = element("div", { class: "delays", role: "group", "aria-label": "Delays" });
  private readonly delay = element("input", { "aria-label": "Time to wait", placeholder: "2.5, 1/3, …" });

  readonly root = element(
    "div",
    { class: "choices" },
    element("div", {}, element("h2", {}, "Take an edge"), this.steps),
    element("div", {}, element("h2", {}, "Let time pass"), this.delays, this.delay),
  );

  constructor(private readonly preview: (ids: string[]) => void) {
    this.delay.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || this.delay.value.trim() === "") return;
      send({ type: "wait", delay: this.delay.value.trim() });
      this.delay.select();
    });
  }

  show({ state, steps, delays }: Moment, marks: Marks | undefined, taken: string[]): void {
    this.root.hidden = state === null && steps.length === 0;
    this.fill(this.steps, steps, "None is enabled now.");
    this.fill(this.delays, delays, "Time cannot pass here.");
    // The step that led here is marked too, but may be harmless the next time.
    const blamed = marks?.elements.filter((id) => !taken.includes(id)) ?? [];
    steps.forEach(({ elements }, index) => {
      this.steps.children[index]?.classList.toggle("marked", elements.length > 0 && elements.every((id) => blamed.includes(id)));
    });
  }

  focusFirst(): boolean {
    const choice = this.root.querySelector("button");
    choice?.focus();
    return choice !== null;
  }

  moveFocus(by: 1 | -1): void {
    const stops = [...this.root.querySelectorAll<HTMLElement>("button, input")];
    const index = stops.findIndex((stop) => stop === document.activeElement);
    stops.at(index < 0 ? 0 : (index + by) % stops.length)?.focus();
  }

  private fill(list: HTMLElement, choices: Choice[], whenEmpty: string): void {
    list.replaceChildren();
    for (const choice of choices) list.append(this.row(choice));
    if (choices.length === 0) list.append(element("p", { class: "none" }, whenEmpty));
  }

  private row({ move, label, title = label, detail, writtenDetail = detail, elements }: Choice): HTMLElement {
    const row = button({ class: "choice" }, () => send({ type: "move", move }), element("span", { class: "label" }, title));
    if (writtenDetail) row.append(" ", element("span", { class: "detail" }, ...prose(writtenDetail)));
    for (const type of ["focus", "pointerenter"]) row.addEventListener(type, () => this.preview(elements));
    for (const type of ["blur", "pointerleave"]) row.addEventListener(type, () => this.preview([]));
    return row;
  }
}
