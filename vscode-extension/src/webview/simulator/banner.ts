import type { Finding, Run } from "../../shared/simulator";
import { button, element } from "../dom";
import { send } from "../extension";
import { prose } from "./prose";

export const SIGNS: Record<Finding["tone"], string> = { failure: "✗", witness: "✓", measure: "◆", outdated: "" };

/** Names the assertion or the diagnostic that the run belongs to, and says what the run shows. */
export class Banner {
  readonly root = element("div", { class: "finding", role: "status", hidden: "" });

  show({ finding, hasLeftWitness }: Run): void {
    this.root.hidden = finding === null;
    if (!finding) return;
    const { tone, verdict, title, source, message } = finding;
    const sign = tone === "measure" ? "" : SIGNS[tone];
    const heading = element("div", { class: "heading" }, element("strong", { class: "outcome" }, `${sign} ${verdict}`.trim()));
    heading.append(element("strong", { class: "unchecked" }, "Checking…"));
    if (title !== null) {
      const reveal = () => send({ type: "revealFinding" });
      heading.append(source ? button({ class: "subject", title: "Go to the text" }, reveal, title) : element("span", { class: "subject" }, title));
    }
    const explanation = element("p", {}, ...prose(message));
    if (hasLeftWitness) explanation.append(" ", button({ class: "link" }, () => send({ type: "reopen" }), "Open that run again"));
    this.root.replaceChildren(heading, explanation);
  }
}
