import assert from "node:assert/strict";
import { Panel } from "../panel";
import type { Step } from "../step";
import { until } from "../until";

export const diagram: Step[] = [
  {
    name: "the diagram has four views",
    async run(code) {
      const panel = await Panel.beside(code, "alarm.irta");
      await panel.has(".location", ["Calm", "Wary", "Raised"]);
      const seen = [await panel.find(".sheet").textContent()];
      for (const view of ["One clock", "Deterministic", "Regions"]) {
        await panel.button(view).click();
        await until(async () => {
          const drawing = await panel.find(".sheet").textContent();
          assert.ok(drawing?.includes("Raised") && !seen.includes(drawing));
          seen.push(drawing);
        });
        await code.screenshot(`view-${view.toLowerCase().replace(" ", "-")}`);
      }
      await panel.button("Model").click();
      await panel.has(".location", ["Calm", "Wary", "Raised"]);
    },
  },
  {
    name: "the diagram and the cursor follow each other",
    async run(code) {
      const panel = await Panel.beside(code, "faulty.irta");
      await panel.has(".location.unreachable", ["Jammed"]);
      await panel.find(".edge.offending", "push").waitFor();
      await code.screenshot("faults");

      await panel.find(".edge text", "release").click();
      await code.cursorIsAt(`Ln ${code.place("faulty.irta", "Open -> Shut").line},`);
      await code.goTo("faulty.irta", "Open");
      await panel.has(".at-cursor", ["Open"]);
      await code.goTo("faulty.irta", "Lit");
      await panel.has(".location", ["Lit"]);
      await panel.find(".toolbar select").selectOption("Door");
      await panel.has(".location", ["Shut", "Open", "Jammed"]);
    },
  },
  {
    name: "the diagram stays on the automaton at the cursor after a change of tab",
    async run(code) {
      const [lamp, prompt] = [["Lit"], ["Ready", "Waiting", "Served"]];
      const clickTab = (name: string) => code.page.locator(".tab .label-name", { hasText: name }).first().click();
      await code.open("faulty.irta");
      await code.goTo("faulty.irta", "Lit");
      const panel = await Panel.beside(code, "reply.irta");
      await code.goTo("reply.irta", "Served");
      await panel.has(".location", prompt);
      await clickTab("faulty.irta");
      await panel.has(".location", lamp);
      await code.press("Alt+2");
      await panel.has(".location", prompt);
      await panel.has(".at-cursor", ["Served"]);
      await code.press("Alt+1");
      await panel.has(".location", lamp);
    },
  },
  {
    name: "each of a location's loops in the diagram is clicked and marked on its own",
    async run(code) {
      const panel = await Panel.beside(code, "metronome.irta");
      await panel.find(".edge text", "accent").click();
      await code.cursorIsAt(`Ln ${code.place("metronome.irta", "accent").line},`);
      await panel.has(".at-cursor text", ["accent", "when x == 0"]);
      await panel.has(".unreachable text", ["stumble", "when x > 2"]);
      await code.screenshots("loops");
    },
  },
  {
    name: "the diagram pans and zooms, and stays put through an edit",
    async run(code) {
      const panel = await Panel.beside(code, "alarm.irta");
      const cameras = [await panel.camera()];
      const moves = async (gesture: () => Promise<void>) => {
        await gesture();
        await until(async () => assert.ok(!cameras.includes(await panel.camera())));
        cameras.push(await panel.camera());
      };
      const frame = panel.find(".frame");
      await moves(() => frame.dragTo(frame, { sourcePosition: { x: 50, y: 60 }, targetPosition: { x: 60, y: 90 }, steps: 4 }));
      await code.page.keyboard.down("Control");
      await moves(() => code.page.mouse.wheel(0, 100)).finally(() => code.page.keyboard.up("Control"));
      await moves(() => code.press("-"));
      await moves(() => code.press("ArrowDown"));

      await code.goTo("alarm.irta", "\n  accepting");
      await code.page.keyboard.type(", Extra");
      await panel.has(".location", ["Calm", "Wary", "Extra", "Raised"]);
      assert.equal(await panel.camera(), cameras.at(-1));
      await frame.press("0");
      assert.notEqual(await panel.camera(), cameras.at(-1));
      const isTall = () => panel.find(".sheet").evaluate((sheet) => sheet.clientHeight > sheet.clientWidth);
      const wasTall = await isTall();
      await panel.button("Lay out across or down").click();
      await until(async () => assert.notEqual(await isTall(), wasTall));
    },
  },
  {
    name: "the diagram saves as a standalone SVG",
    async run(code) {
      const panel = await Panel.beside(code, "faulty.irta");
      await panel.button("Save as SVG").click();
      await code.chooseFile("Save the diagram", "door.svg");
      const svg = await until(() => code.read("door.svg") || assert.fail("the file is empty"));

      const viewer = await code.page.context().newPage();
      await viewer.goto(`data:image/svg+xml,${encodeURIComponent(svg)}`);
      const colour = await viewer.locator(".offending path").evaluate((line) => getComputedStyle(line).stroke);
      const names = await viewer.locator(".location text").allTextContents();
      await viewer.close();
      assert.equal(colour, "rgb(209, 36, 47)");
      assert.deepEqual(names.sort(), ["Jammed", "Open", "Shut"]);
    },
  },
  {
    name: "a diagram past the size setting says so, without a restart",
    async run(code) {
      const panel = await Panel.beside(code, "alarm.irta");
      code.configure({ "irta.diagram.maxNodes": 2 });
      await panel.find(".canvas .message", /too (large|many)/i).waitFor();
      await code.screenshot("too-large");
      code.configure({});
      await panel.find(".canvas .message").waitFor({ state: "hidden" });
    },
  },
  {
    name: "names with markup stay text in the panel",
    async run(code) {
      const [source, target] = [`<img src=x> "q" & 'r'`, "**b** [l](command:x) \\N"];
      const panel = await Panel.beside(code, "markup.irta");
      await panel.find(".location", source).waitFor();
      await panel.button("Simulate").click();
      await panel.choose(/<b>go<\/b>/);
      await panel.find(".place", target).waitFor();
      await panel.find(".location.current", target).waitFor();
      await panel.find(".state th", "<u>x</u>").waitFor();
      assert.equal(await panel.find("body :is(a, img, b, i, u)").count(), 0);
      await code.screenshot("markup");
    },
  },
];
