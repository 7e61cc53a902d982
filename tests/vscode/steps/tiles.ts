import assert from "node:assert/strict";
import path from "node:path";
import { inspectDrawings } from "../drawings/examples";
import { REPOSITORY } from "../installation";
import { Panel } from "../panel";
import type { Step } from "../step";
import { until } from "../until";

export const tiles: Step[] = [
  {
    name: "a network's diagram has a tile for each template, which opens alone and follows a run",
    async run(code) {
      const panel = await Panel.beside(code, "harbour.irta");
      const headings = ".heading .name";
      await panel.has(headings, ["Ship × 9", "Quay"]);
      await panel.find(".edge", "moor[id]!").waitFor();
      await panel.find(".edge", "moor[ship]?").waitFor();
      await panel.has(".location.unreachable", []);

      await panel.button("Open Quay alone").click();
      await panel.has(".location", ["Free", "Taken"]);
      await panel.button("Back to all processes").click();
      await panel.has(headings, ["Ship × 9", "Quay"]);
      await code.press("Shift+Tab", "Enter");
      await panel.has(headings, ["Ship × 9"]);
      await code.press("Escape");
      await panel.has(headings, ["Ship × 9", "Quay"]);

      await panel.button("Simulate").click();
      await panel.choose(/moor.8/);
      await panel.has(".badge text", ["0–7", "8"]);
      await code.screenshots("tiles");

      const scopes = panel.find(".bar select");
      await scopes.selectOption("Ship(3)");
      await panel.has(".location.unreachable", ["Flagship"]);
      await panel.has(".location.current", ["AtSea"]);

      // Ten tiles do not fit, so the one that moved must be sought out.
      await scopes.selectOption("Each process");
      await until(async () => assert.equal(await panel.find(headings).count(), 10));
      assert.match(await panel.camera(), /scale\(0\.7\)/);
      await until(async () => {
        const [frame, moored] = await Promise.all([".frame", "#p8l1.current"].map((selector) => panel.find(selector).boundingBox()));
        assert.ok(frame && moored && frame.y <= moored.y && moored.y + moored.height <= frame.y + frame.height);
      });
      const before = await panel.camera();
      await panel.find(".frame").hover();
      await code.page.mouse.wheel(0, -100);
      await until(async () => assert.notEqual(await panel.camera(), before));
      assert.match(await panel.camera(), /scale\(0\.7\)/);
    },
  },
  {
    name: "no label overlaps anything in any diagram of any example",
    async run(code, extension) {
      const [examples, dist, server] = [path.join(REPOSITORY, "examples"), path.join(extension, "dist"), path.join(extension, "server", "irta")];
      const { drawn, faults } = await inspectDrawings(code.page.context(), examples, dist, server);
      assert.deepEqual(faults, []);
      for (const view of ["model", "oneClock", "deterministic", "regions"]) assert.ok(drawn.includes(`watchdog.irta Watchdog ${view}`), view);
      assert.ok(drawn.length >= 60, `only ${drawn.length} views were drawn`);
    },
  },
];
