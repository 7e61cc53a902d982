import assert from "node:assert/strict";
import type { Step } from "../step";
import { until } from "../until";
import type { Workbench } from "../workbench";

/** A line, and what is suggested at its end, where Enter must not take it. */
const LINES: [text: string, suggested?: string][] = [
  ["// Resets in [0, 1) a clock"],
  ["const LIMIT = 10 /* ticks */"],
  ["automaton Lamp {"],
  ["  clock xs, x"],
  ["  initial location Offline, Off"],
  ["  accepting location Lit"],
  [""],
  ["  Off -> Lit on press when x == LIMIT reset x", "xs"],
  ["  Lit -> Offline on pre", "press"],
  ["  Offline -> Off on t", "tau"],
  ["}"],
  ["assert Lamp reaches Off", "Offline"],
  ["assert Lamp accepts [press@10]"],
];

/** The editor has indented the line already. */
async function typeLine(code: Workbench, line: string): Promise<void> {
  await code.page.keyboard.type(line.trim());
  if (line === "}") await code.shows(/[^}]\n}$/);
}

/** The language's brackets and grammar load a moment after its first file. */
async function openEmpty(code: Workbench): Promise<void> {
  await code.open("empty.irta");
  await until(async () => {
    await code.page.keyboard.type("(// [", { delay: 50 });
    const text = await code.visibleText();
    await code.press("Control+a", "Delete");
    assert.equal(text, "(// [)");
  });
}

export const typing: Step[] = [
  {
    name: "typing a model gives its text, since Enter takes no suggestion unless it was chosen",
    async run(code) {
      await openEmpty(code);
      for (const [line, suggested] of LINES) {
        await (suggested ? code.typeFor(line.trim(), suggested) : typeLine(code, line));
        await code.press("Enter");
        await code.settle();
      }
      const text = LINES.map(([line]) => `${line}\n`).join("");
      assert.equal(await code.saved("empty.irta", /press@10/), text);

      await code.typeFor("assert La", "Lamp");
      await code.press("Tab");
      await code.typeFor(" avoids Offl", "Offline");
      await code.press("ArrowDown", "Enter");
      assert.equal(await code.saved("empty.irta", /avoids/), `${text}assert Lamp avoids Offline`);
    },
  },
  {
    name: "typing gets names after an arrow, on and assert, and snippets where they fit",
    async run(code) {
      await code.open("alarm.irta");
      await code.goTo("alarm.irta", "\n}");
      await code.press("Enter");
      await code.typeFor("Raised ->", "Calm");
      await code.press("Tab");
      await code.typeFor(" on ", "spike");
      await code.screenshots("suggestions");
      await code.press("Tab", "Control+End");
      await code.shows(/Raised -> Calm on ok\n/);

      await code.typeFor("assert ", "Alarm");
      await code.press("Escape", "Shift+Home");
      await code.typeFor("a", "assert-reaches");
      await code.screenshots("snippets");
      await code.typeFor("ssert-av", "assert-avoids");
      await code.press("Tab");
      await code.shows(/\nassert Model avoids deadlock/);
    },
  },
  {
    name: "typing a query of UPPAAL gives one error, and a fix that writes the assertion",
    async run(code) {
      await code.open("crossing.irta");
      await code.press("Control+End");
      await code.page.keyboard.type("A[] Train.Near imply Gate.Down");
      await code.hover(/is UPPAAL's notation/);
      await code.screenshots("uppaal-query");
      await code.codeAction(/^Write `assert Crossing avoids/, "uppaal-fix");
      await code.shows(/assert Crossing avoids Train\.Near && !Gate\.Down/);
    },
  },
];
