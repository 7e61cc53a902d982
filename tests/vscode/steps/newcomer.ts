import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { Panel } from "../panel";
import type { Step } from "../step";
import { until } from "../until";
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
    name: "import names its result after the source, and puts warnings and errors in Problems",
    async run(code) {
      const problem = (text: RegExp) => code.page.locator(".markers-panel .monaco-list-row", { hasText: text });
      const importFile = async (name: string) => {
        await code.command("IRTA: Import UPPAAL or TChecker Model");
        await code.chooseFile("Import an UPPAAL or TChecker model", name);
      };
      await importFile("blinker.tck");
      await code.activeTab("blinker.irta").waitFor();
      await code.shows(/dark -> bright on flip when x == 2 reset x/);
      await until(async () => {
        await code.press("Control+s");
        assert.match(code.read("blinker.irta"), /dark -> bright/);
      });
      fs.rmSync(path.join(code.workspace, "blinker.irta"));

      await importFile("kettle.xta");
      await code.activeTab("kettle-2.irta").waitFor();
      await problem(/`progress` is left out.*Ln 8, Col 1/).waitFor();
      await code.screenshots("import-warning");
      await code.command("View: Revert and Close Editor");
      await problem(/`progress` is left out/).waitFor({ state: "detached" });

      await importFile("broken.tck");
      await problem(/no initial location.*Ln 2,/).waitFor();
      await code.notification(/Cannot import broken\.tck, line 2: .*no initial location.* Line 3: /).getByRole("button", { name: "Go to Line" }).click();
      await code.activeTab("broken.tck").waitFor();
      await code.cursorIsAt("Ln 2,");
      await code.screenshots("import-error");
    },
  },
];
