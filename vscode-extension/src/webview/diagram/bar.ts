import { element, iconButton } from "../dom";
import type { Scope } from "./scopes";

/** The line below the drawing: which processes are shown, the channels, and the drawing's buttons. */
export class Bar {
  private readonly back: HTMLButtonElement;
  private readonly scopes = element("select", { "aria-label": "Processes to show", title: "Processes to show" });
  private readonly summary = element("summary", { title: "Channels and synchronisations" });
  private readonly lines = element("div", { class: "lines", tabindex: "0" });
  private readonly legend = element("details", { class: "legend" }, this.summary, this.lines);
  readonly root: HTMLElement;

  constructor(onScope: (key: string) => void, onBack: () => void, controls: HTMLElement[]) {
    this.back = iconButton("back", "Back to all processes", onBack, "Esc");
    this.scopes.addEventListener("change", () => onScope(this.scopes.value));
    this.root = element("div", { class: "bar" }, this.back, this.scopes, this.legend, element("div", { class: "controls" }, ...controls));
  }

  showScopes(scopes: Scope[], shown: Scope): void {
    const options = [...this.scopes.options];
    // Replacing the options would close the list while the user is choosing from it.
    if (options.length !== scopes.length || scopes.some(({ key, label }, index) => options[index]?.value !== key || options[index].text !== label)) {
      this.scopes.replaceChildren(...scopes.map(({ key, label }) => new Option(label, key)));
    }
    this.scopes.value = shown.key;
    this.scopes.hidden = scopes.length < 2;
    this.back.hidden = shown.isOverview;
  }

  showLegend(lines: string[]): void {
    this.legend.hidden = lines.length === 0;
    this.summary.textContent = lines.slice(0, 8).join("; ");
    this.lines.textContent = lines.join("\n");
  }
}
