import type { Marks, Moment, Run } from "../../shared/simulator";
import type { Mark } from "../diagram/canvas";
import { element, onKeys } from "../dom";
import { Banner } from "./banner";
import { Chart } from "./chart";
import { Choices } from "./choices";
import { Controls, saveControls } from "./controls";
import { prose } from "./prose";
import { sash } from "./sash";
import { stateTable } from "./stateTable";

const NO_RUN: Run = { timeline: [], lanes: [], ending: null, finding: null, hasLeftWitness: false };

export class Simulator {
  private readonly banner = new Banner();
  private readonly controls = new Controls();
  private readonly chart = new Chart();
  private readonly choices = new Choices((ids) => this.mark("offered", ids));
  private readonly state = element("div", { class: "state", "aria-live": "polite" });
  private readonly reason = element("p", { class: "message", role: "status", hidden: "" });
  private run = NO_RUN;
  private wantsFocus = false;

  readonly root: HTMLElement = element(
    "section",
    { class: "simulator", "aria-label": "Simulator", tabindex: "-1", hidden: "" },
    sash(() => this.root),
    this.banner.root,
    this.controls.root,
    this.reason,
    element("div", { class: "panes" }, this.chart.root, element("div", { class: "columns" }, this.state, this.choices.root)),
    element("footer", {}, element("span", {}, "← → step  ·  T trace  ·  C choices  ·  R random"), this.chart.idleLanes, saveControls()),
  );

  constructor(private readonly mark: (mark: Mark, ids: string[]) => void) {
    onKeys(this.root, {
      ...this.controls.keys,
      Backspace: this.controls.keys.ArrowLeft,
      ArrowUp: () => this.choices.moveFocus(-1),
      ArrowDown: () => this.choices.moveFocus(1),
      c: () => this.choices.focusFirst(),
      t: () => this.chart.root.focus(),
    });
    // The editor can hand over the focus after the first moment has been shown.
    window.addEventListener("focus", () => {
      if (!this.root.hidden && document.activeElement === document.body) this.focus();
    });
  }

  setOpen(open: boolean): void {
    this.root.hidden = !open;
    this.wantsFocus = open;
    // What the last run showed must not stand above the next.
    this.showRun(NO_RUN);
    this.state.replaceChildren();
    delete document.body.dataset.tone;
    for (const mark of ["current", "taken", "offered", "marked"] as const) this.mark(mark, []);
  }

  showRun(run: Run): void {
    if (this.banner.root.contains(document.activeElement)) this.chart.root.focus();
    this.run = run;
    this.banner.show(run);
    this.chart.showRun(run);
  }

  show(moment: Moment): void {
    const focused = document.activeElement;
    const hadFocus = this.root.contains(focused);
    const { position, state, word, reason, isStale } = moment;
    const { finding } = this.run;
    const marks = finding?.marks?.position === position ? finding.marks : undefined;

    // The diagram takes its colours from this too.
    if (finding) document.body.dataset.tone = isStale ? "stale" : finding.tone;
    else delete document.body.dataset.tone;
    this.reason.replaceChildren(...prose(reason ?? ""));
    this.reason.hidden = reason === null;
    // Beside a finding, that a state accepts would read as its verdict.
    this.state.replaceChildren(...(state ? stateTable({ ...state, accepting: state.accepting && !finding }, word, marks) : []));
    this.controls.show(this.run, moment);
    this.choices.show(moment, marks, this.run.timeline[position - 1]?.elements ?? []);
    this.chart.showPosition(position);
    this.markDiagram(moment, marks);

    // While the user types in the editor, the focus must stay there.
    const lostFocus = hadFocus && (!focused?.isConnected || focused === this.root);
    if (this.wantsFocus && document.hasFocus()) this.focus();
    else if (lostFocus && document.hasFocus() && !this.choices.focusFirst()) this.chart.root.focus();
    this.wantsFocus = false;
  }

  private markDiagram({ position, state }: Moment, marks: Marks | undefined): void {
    const entry = this.run.timeline[position - 1];
    // The diagram brings the first into view.
    const lanes = new Set([...(marks?.lanes ?? []), ...(entry?.chart?.arrivals.map(({ lane }) => lane) ?? []), ...(state?.locations.keys() ?? [])]);
    this.mark("current", [...lanes].flatMap((lane) => state?.locations[lane]?.element ?? []));
    this.mark("taken", entry?.elements ?? []);
    this.mark("marked", marks?.elements ?? []);
    this.mark("offered", []);
  }

  /** A run that was found is there to be read, and any other to be continued. */
  private focus(): void {
    if (this.run.finding !== null || !this.choices.focusFirst()) this.chart.root.focus();
  }
}
