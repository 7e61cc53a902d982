import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { Panel } from "../panel";
import type { Step } from "../step";
import { until } from "../until";

export const simulator: Step[] = [
  {
    name: "the simulator works from the keyboard",
    async run(code) {
      await code.open("alarm.irta");
      await code.command("IRTA: Simulate");
      const panel = new Panel(code);
      await panel.find(".choice:focus").waitFor();
      await panel.choose(/^wait 1$/);
      await panel.choose(/spike.*Wary/);
      await panel.has(".location.current", ["Wary"]);
      await panel.has(".state tr", ["t1", "age0"]);

      await code.press("ArrowUp");
      await code.page.keyboard.type("1/3\n");
      await panel.has(".state tr", ["t4/3", "age1/3"]);
      await code.page.keyboard.type("2/3\n");
      await panel.has(".now", ["2"]);
      await panel.choose(/spike.*Raised/);
      await panel.has(".word", ["[spike@1, spike@2]"]);
      await panel.find(".verdict", "accepting").waitFor();

      await code.press("ArrowLeft");
      await panel.has(".place", ["Wary"]);
      await code.screenshot("simulator");
      await code.press("Home");
      await panel.has(".now", ["0"]);
      await code.press("End");
      await panel.has(".place", ["Raised"]);
      await code.press("Escape");
      await panel.find(".simulator").waitFor({ state: "hidden" });
    },
  },
  {
    name: "a timed network steps in both processes, and says why it has no deterministic view",
    async run(code) {
      const panel = await Panel.beside(code, "crossing.irta");
      await panel.button("Simulate").click();
      await panel.choose(/^warn/);
      await panel.has(".place", ["Train.Near", "Gate.Down"]);
      await panel.find(".edge.taken").nth(1).waitFor();
      await panel.find(".state tr", "trains1").waitFor();
      await code.press("ArrowUp");
      await code.page.keyboard.type("6\n");
      await panel.find(".simulator .message").waitFor();
      await panel.has(".now", ["0"]);
      await code.screenshot("network");

      await panel.button("Deterministic").click();
      await panel.find(".canvas.empty .message", "timed").waitFor();
    },
  },
  {
    name: "a counterexample opens as a failure at its breaking step, and is saved as an assertion and a log",
    async run(code) {
      await code.open("mutex.irta");
      await code.editor.locator(".codelens-decoration a", { hasText: "fails" }).click();
      const panel = new Panel(code);
      await panel.has(".finding .subject", ["assert Mutex avoids User(0).Inside && User(1).Inside"]);
      await panel.has(".place.marked", ["User(0).Inside", "User(1).Inside"]);
      await panel.has(".row.marked[aria-selected=true] .box.marked", ["Inside", "Inside"]);
      await panel.find(".location.marked", "Inside").first().waitFor();
      assert.equal(await panel.find(".timeline .arrow").count(), 4);
      assert.equal(await panel.find(".verdict").count(), 0);
      await code.screenshots("counterexample");

      await panel.find(".timeline:focus").waitFor();
      await code.press("ArrowUp");
      await panel.has(".place.marked", []);
      await code.press("r");
      await panel.has(".finding .outcome", ["Your own run"]);
      await panel.button("Open that run again").click();
      await panel.has(".finding .outcome", ["✗ Fails"]);
      await panel.find(".finding .subject").click();
      await code.cursorIsAt(`Ln ${code.place("mutex.irta", "assert").line},`);

      await panel.button("Save the run as a log").click();
      await code.chooseFile("Save the run as a log", "saved-run.csv");
      const log = await until(() => fs.promises.readFile(path.join(code.workspace, "saved-run.csv"), "utf8").then((text) => text || assert.fail("empty")));
      assert.match(log, /^time,action\n0,tau\n0,ask_/);
      fs.rmSync(path.join(code.workspace, "saved-run.csv"));
      await panel.button("Save the run as an assertion").click();
      await code.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: "Mutex accepts [ask[" }).click();
      await code.editor.locator(".codelens-decoration a", { hasText: "holds" }).waitFor();
      await code.press("Control+z");
      await until(async () => assert.doesNotMatch(await code.visibleText(), /accepts/));
    },
  },
  {
    name: "a counterexample of an import, a hiding or an instance opens on its own automaton, and outlasts an edit",
    async run(code) {
      await code.open("subjects.irta");
      const panel = new Panel(code);
      const cases = [
        ["fails: [spike", "Alarm avoids Raised", "Raised"],
        ["fails after 1 step", "hide(Alarm, spike) avoids Wary", "Wary"],
        ["fails: [ring@4]", "Once(4) avoids After", "After"],
      ] as const;
      for (const [lens, claim, location] of cases) {
        await code.editor.locator(".codelens-decoration a", { hasText: lens }).click();
        await panel.has(".finding .subject", [`assert ${claim}`]);
        await panel.has(".location.marked", [location]);
      }
      await code.goTo("subjects.irta", "== n");
      await code.press("Delete", ">");
      await panel.find(".edge", ">= 4").waitFor();
      await panel.has(".finding .outcome:visible", ["✗ Fails"]);
      await panel.has(".location.marked", ["After"]);
      await code.screenshots("instance");
      await code.press("Backspace", "=");
    },
  },
  {
    name: "a counterexample to a refinement shows the specification, and fails no longer once it is mended",
    async run(code) {
      await code.open("reply.irta");
      await code.editor.locator(".codelens-decoration a", { hasText: "fails" }).click();
      const panel = new Panel(code);
      await panel.has(".word", ["[request@1, reply@3.5]"]);
      await panel.has(".location.current", ["Done"]);
      await panel.has(".specification .box", ["Ready", "Waiting", "refuses"]);
      await panel.find(".remark", "expected reply in [1, 3]").waitFor();
      await code.screenshots("refinement");

      await code.goTo("reply.irta", "3\n");
      await code.press("Delete", "2");
      await panel.has(".location.current", ["Busy"]);
      await panel.has(".finding .outcome:visible", ["Outdated"]);
      await panel.has(".marked", []);
      await code.screenshot("refinement-mended");
      await code.press("Backspace", "3");
      await panel.has(".location.current", ["Done"]);
      await panel.has(".finding .outcome:visible", ["✗ Fails"]);
    },
  },
];
