import assert from "node:assert/strict";
import { Panel } from "../panel";
import type { Step } from "../step";

export const patterns: Step[] = [
  {
    name: "a pattern opens read-only from its call, and is drawn",
    async run(code) {
      await code.open("alive.irta");
      await code.goTo("alive.irta", "Heartbeat");
      await code.hover(/from each to the next/);
      await code.press("Escape", "F12");
      await code.activeTab("patterns.irta").waitFor();
      await code.shows(/automaton Heartbeat\(a: action/);
      await code.page.keyboard.type("Z");
      await code.page.locator(".monaco-editor-overlaymessage", { hasText: /read-only/ }).waitFor();
      assert.doesNotMatch(await code.visibleText(), /ZHeartbeat/);

      await code.command("Show Diagram");
      await new Panel(code).find(".location", /Alive.*N/s).waitFor();
      await code.screenshot("pattern");
    },
  },
  {
    name: "an instance of a pattern is drawn with its arguments",
    async run(code) {
      const panel = await Panel.beside(code, "alive.irta");
      await panel.find(".location", /Alive.*30/s).waitFor();
      await panel.find(".edge", "ping").waitFor();
      await code.screenshot("pattern-instance");
    },
  },
  {
    name: "silence misses a deadline, and hover names the argument",
    async run(code) {
      await code.open("mute.irta");
      await code.goTo("mute.irta", "satisfies");
      await code.hover(/reply was due by 5.*is deterministic/s);
      await code.screenshot("satisfies");
    },
  },
];
