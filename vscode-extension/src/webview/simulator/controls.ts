import type { Moment, Run, SavedForm } from "../../shared/simulator";
import { button, element, iconButton } from "../dom";
import { send } from "../extension";
import { SIGNS } from "./banner";
import { stepsWithin } from "./rows";

const WALK_LENGTHS = [1, 10, 100, 1000];

/** The bar above the chart. `keys` does what its buttons do. */
export class Controls {
  private markedPosition: number | undefined;
  private readonly length = element(
    "select",
    { "aria-label": "Steps of a random walk", title: "Steps of a random walk" },
    ...WALK_LENGTHS.map((steps) => new Option(String(steps), String(steps), steps === 10, steps === 10)),
  );

  readonly keys = {
    Home: () => send({ type: "seek", position: 0 }),
    ArrowLeft: () => send({ type: "step", by: -1 }),
    ArrowRight: () => send({ type: "step", by: 1 }),
    End: () => send({ type: "seek", position: Number.MAX_SAFE_INTEGER }),
    m: () => this.markedPosition !== undefined && send({ type: "seek", position: this.markedPosition }),
    r: () => send({ type: "walk", steps: Number(this.length.value) }),
    Escape: () => send({ type: "simulator", open: false }),
  };

  private readonly backwards = [iconButton("first", "Go to the start", this.keys.Home, "Home"), iconButton("back", "Step back", this.keys.ArrowLeft, "←")];
  private readonly forwards = [iconButton("forward", "Step forward", this.keys.ArrowRight, "→"), iconButton("last", "Go to the end", this.keys.End, "End")];
  private readonly toMark = button({ class: "to-mark", "aria-label": "Go to the marked step", title: "Go to the marked step (M)" }, this.keys.m);
  private readonly progress = element("span", { class: "progress" });

  readonly root = element(
    "header",
    {},
    element("div", { class: "group" }, ...this.backwards, ...this.forwards, this.toMark),
    this.progress,
    element("div", { class: "group" }, button({ title: "Go on from here at random (R)" }, this.keys.r, "Random walk"), this.length),
    iconButton("close", "Close the simulator", this.keys.Escape, "Esc"),
  );

  constructor() {
    // Its arrow keys choose a length.
    this.length.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
  }

  show(run: Run, { position }: Moment): void {
    this.markedPosition = run.finding?.marks?.position;
    this.toMark.hidden = this.markedPosition === undefined;
    this.toMark.textContent = SIGNS[run.finding?.tone ?? "outdated"];
    this.progress.textContent = `Step ${stepsWithin(run, position)} of ${stepsWithin(run, run.timeline.length)}`;
    for (const control of this.backwards) control.ariaDisabled = String(position === 0);
    for (const control of this.forwards) control.ariaDisabled = String(position >= run.timeline.length);
  }
}

export function saveControls(): HTMLElement {
  return element("div", { class: "group" }, "Save as ", saveButton("assertion", "an assertion"), " or ", saveButton("log", "a log"));
}

function saveButton(form: SavedForm, noun: string): HTMLElement {
  const label = `Save the run as ${noun}`;
  return button({ class: "link", "aria-label": label, title: label }, () => send({ type: "saveRun", as: form }), form);
}
