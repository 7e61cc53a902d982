import type { Moment } from "../../shared/simulator";
import { button, element } from "../dom";
import { send } from "../extension";
import { effects } from "./effects";

/** How many moves are listed on each side of the current one. A witness can have many thousands. */
const REACH = 100;

/** The run from left to right. A click on a move goes to the moment after it. */
export class Timeline {
  readonly root = element("nav", { class: "timeline", "aria-label": "Timeline" });

  show({ timeline, position }: Moment): void {
    const entries = [{ kind: "origin", label: "start", time: "0", step: null }, ...timeline];
    const from = Math.max(0, position - REACH);
    const stops = entries.slice(from, position + REACH + 1).map(({ kind, label, time, step }, offset) => {
      const index = from + offset;
      const changed = effects(step);
      const title = `${label}, at time ${time}${changed && `: ${changed}`}`;
      return button(
        { class: `stop ${kind}${index > position ? " future" : ""}`, tabindex: "-1", title },
        () => send({ type: "seek", position: index }),
        element("span", { class: "time" }, time),
        element("span", { class: "dot" }),
        element("span", { class: "label" }, label),
        element("span", { class: "effects" }, changed),
      );
    });
    const more = (count: number) => (count > 0 ? [element("span", { class: "more" }, `${count} more`)] : []);
    this.root.replaceChildren(...more(from), ...stops, ...more(entries.length - from - stops.length));

    const current = stops[position - from];
    current?.setAttribute("aria-current", "step");
    current?.scrollIntoView({ block: "nearest", inline: "center" });
  }
}
