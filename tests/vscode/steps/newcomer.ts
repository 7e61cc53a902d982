import { Panel } from "../panel";
import type { Step } from "../step";
import type { Workbench } from "../workbench";

const walkthroughPage = (code: Workbench) => code.page.frameLocator('iframe.webview.ready:not([src*="extensionId=irta"])').frameLocator("#active-frame");

export const newcomer: Step[] = [
  {
    name: "the walkthrough leads from an untitled example to a determinized model",
    async run(code) {
      const page = walkthroughPage(code);
      const follow = async (step: string, heading: string, button: string) => {
        await code.page.locator(".getting-started-step .step-title", { hasText: step }).click();
        await page.getByRole("heading", { name: heading }).waitFor();
        await code.page.locator(".getting-started-step.expanded .monaco-button", { hasText: button }).click();
      };
      await code.command("IRTA: Open Walkthrough");
      await follow("Open an example", "Locations, clocks and edges", "Open Example");
      await code.errors.first().waitFor();
      await code.screenshot("walkthrough");

      await code.press("F8", "Escape");
      await code.codeAction(/tick == 1/);
      await code.errors.first().waitFor({ state: "detached" });

      await follow("See the diagram", "Four views of one automaton", "Show Diagram");
      const panel = new Panel(code);
      await panel.has(".location", ["Calm", "Wary", "Raised"]);
      await follow("Step through a run", "Run it by hand", "Simulate");
      await panel.has(".place", ["Calm"]);
      await code.screenshot("walkthrough-simulator");

      await follow("Determinize", "One run for each word", "Determinize");
      await code.shows(/clock \w+\n/);
      await code.editor.locator(".codelens-decoration", { hasText: /· deterministic/ }).waitFor();
      await code.editor.locator(".codelens-decoration", { hasText: "holds" }).nth(1).waitFor();
      await code.screenshot("walkthrough-end");
    },
  },
  {
    name: "the diagram and the walkthrough both appear when they start at once",
    async run(code) {
      await code.open("alarm.irta");
      await code.editor.locator(".codelens-decoration").first().waitFor();
      await code.press("F7");
      await new Panel(code).has(".location", ["Calm", "Wary", "Raised"]);
      await walkthroughPage(code).getByRole("heading").first().waitFor();
    },
  },
  {
    name: "import opens a TChecker model as text, or names the line that it refuses",
    async run(code) {
      const importFile = async (name: string) => {
        await code.command("IRTA: Import UPPAAL or TChecker Model");
        await code.chooseFile("Import an UPPAAL or TChecker model", name);
      };
      await importFile("blinker.tck");
      await code.shows(/dark -> bright on flip when x == 2 reset x/);
      await importFile("broken.tck");
      await code.notification(/Cannot import broken\.tck, line 2: .*no initial location.* Line 3: /).getByRole("button", { name: "Go to Line" }).click();
      await code.activeTab("broken.tck").waitFor();
      await code.cursorIsAt("Ln 2,");
    },
  },
];
