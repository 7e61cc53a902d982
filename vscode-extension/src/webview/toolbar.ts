import type { Picture, View } from "../shared/diagram";
import { button, element, icon } from "./dom";
import { send } from "./extension";

const VIEWS: { view: View; label: string; title: string }[] = [
  { view: "model", label: "Model", title: "The automaton as written" },
  { view: "oneClock", label: "One clock", title: "An equivalent automaton with one clock" },
  { view: "deterministic", label: "Deterministic", title: "An equivalent deterministic automaton with one clock" },
  { view: "regions", label: "Regions", title: "The reachable regions" },
];

export class Toolbar {
  private readonly automata = element("select", { "aria-label": "Automaton", hidden: "" });
  private readonly views = VIEWS.map(({ view, label, title }) => ({
    view,
    tab: button({ title }, () => send({ type: "view", view }), label),
  }));
  private readonly simulate = button(
    { class: "primary", "aria-pressed": "false" },
    () => send({ type: "simulator", open: this.simulate.ariaPressed !== "true" }),
    icon("play"),
    "Simulate",
  );

  readonly root = element(
    "header",
    { class: "toolbar" },
    this.automata,
    element("div", { class: "views", role: "group", "aria-label": "View" }, ...this.views.map(({ tab }) => tab)),
    this.simulate,
  );

  constructor() {
    this.automata.addEventListener("change", () => send({ type: "automaton", name: this.automata.value }));
  }

  showView(shown: View): void {
    for (const { view, tab } of this.views) tab.ariaPressed = String(view === shown);
  }

  showPicture({ automata, automaton }: Picture): void {
    this.automata.replaceChildren(...automata.map((name) => new Option(name, name, false, name === automaton)));
    this.automata.hidden = automata.length < 2;
  }

  showSimulating(open: boolean): void {
    // Closing the simulator hides whatever had the focus inside it.
    if (!open && document.hasFocus()) this.simulate.focus();
    this.simulate.ariaPressed = String(open);
  }
}
