import type { Moment } from "../../shared/simulator";
import type { Mark } from "../diagram/canvas";
import { element, iconButton, onKeys } from "../dom";
import { send } from "../extension";
import { Choices } from "./choices";
import { stateTable } from "./stateTable";
import { Timeline } from "./timeline";

const first = () => send({ type: "seek", position: 0 });
const back = () => send({ type: "step", by: -1 });
const forward = () => send({ type: "step", by: 1 });
const last = () => send({ type: "seek", position: Number.MAX_SAFE_INTEGER });
const close = () => send({ type: "simulator", open: false });

export class Simulator {
  private readonly choices = new Choices((ids) => this.mark("offered", ids));
  private readonly timeline = new Timeline();
  private readonly state = element("div", { class: "state", "aria-live": "polite" });
  private readonly word = element("code", { class: "word", title: "The timed word so far" });
  private readonly reason = element("p", { class: "message", role: "status", hidden: "" });
  private readonly backwards = [iconButton("first", "Go to the start", first, "Home"), iconButton("back", "Step back", back, "←")];
  private readonly forwards = [iconButton("forward", "Step forward", forward, "→"), iconButton("last", "Go to the end", last, "End")];
  private wantsFocus = false;

  readonly root = element(
    "section",
    { class: "simulator", "aria-label": "Simulator", tabindex: "-1", hidden: "" },
    element("header", {}, ...this.backwards, ...this.forwards, this.word, iconButton("close", "Close the simulator", close, "Esc")),
    this.timeline.root,
    this.reason,
    element("div", { class: "columns" }, this.state, this.choices.root),
    element("footer", {}, "↑ ↓ choose  ·  Enter take  ·  ← → back and forward"),
  );

  constructor(private readonly mark: (mark: Mark, ids: string[]) => void) {
    onKeys(this.root, {
      ArrowUp: () => this.choices.moveFocus(-1),
      ArrowDown: () => this.choices.moveFocus(1),
      ArrowLeft: back,
      Backspace: back,
      ArrowRight: forward,
      Home: first,
      End: last,
      Escape: close,
    });
    // The editor can hand over the focus after the first moment has been shown.
    window.addEventListener("focus", () => {
      if (!this.root.hidden && document.activeElement === document.body) this.focus();
    });
  }

  setOpen(open: boolean): void {
    this.root.hidden = !open;
    this.wantsFocus = open;
    if (!open) for (const mark of ["current", "taken", "offered"] as const) this.mark(mark, []);
  }

  show(moment: Moment): void {
    const focused = document.activeElement;
    const hadFocus = this.root.contains(focused);

    this.word.textContent = moment.word;
    this.reason.textContent = moment.reason;
    this.reason.hidden = moment.reason === null;
    this.state.replaceChildren(...(moment.state ? stateTable(moment.state) : []));
    this.timeline.show(moment);
    this.choices.show(moment);
    for (const control of this.backwards) control.ariaDisabled = String(moment.position === 0);
    for (const control of this.forwards) control.ariaDisabled = String(moment.position >= moment.timeline.length);

    this.mark("current", moment.state?.locations.flatMap((location) => location.element ?? []) ?? []);
    this.mark("taken", moment.timeline[moment.position - 1]?.elements ?? []);
    this.mark("offered", []);

    // While the user types in the editor, the focus must stay there.
    const lostFocus = hadFocus && (!focused?.isConnected || focused === this.root);
    if ((this.wantsFocus || lostFocus) && document.hasFocus()) this.focus();
    this.wantsFocus = false;
  }

  private focus(): void {
    if (!this.choices.focusFirst()) this.root.focus();
  }
}
