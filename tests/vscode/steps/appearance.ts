import assert from "node:assert/strict";
import { Panel } from "../panel";
import type { Step } from "../step";
import { until } from "../until";

const THEMES = [
  { name: "light", theme: "Default Light Modern", ink: "rgb(59, 59, 59)" },
  { name: "dark", theme: "Default Dark Modern", ink: "rgb(204, 204, 204)" },
  { name: "high-contrast", theme: "Default High Contrast", ink: "rgb(255, 255, 255)" },
];

export const appearance: Step[] = [
  {
    name: "the diagram takes the colours of each theme",
    async run(code) {
      if (await code.page.locator(".explorer-folders-view").isVisible()) await code.press("Control+b");
      await code.page.setViewportSize({ width: 1540, height: 800 });
      const panel = await Panel.beside(code, "alarm.irta");
      // The hover needs room, or it would cover the simulator in the screenshots.
      const { x, width } = (await code.editor.boundingBox()) ?? assert.fail("the editor is hidden");
      await code.page.mouse.move(x + width, 400);
      await code.page.mouse.down();
      await code.page.mouse.move(945, 400, { steps: 3 });
      await code.page.mouse.up();
      await panel.button("Simulate").click();
      for (const move of [/^wait 1$/, /^ok/, /^wait 1$/, /spike.*Wary/, /^wait 1$/]) await panel.choose(move);

      for (const { name, theme, ink } of THEMES) {
        // The manual uses these screenshots, so the hover must not cover the model.
        code.configure({ "workbench.colorTheme": theme, "editor.hover.above": false });
        const label = panel.find(".location text", "Calm");
        await until(async () => assert.equal(await label.evaluate((text) => getComputedStyle(text).fill), ink));
        await code.goTo("alarm.irta", "Alarm rejects");
        await code.hover(/regions/i);
        await code.screenshot(`editor-${name}`);
      }
    },
  },
];
