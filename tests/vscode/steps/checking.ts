import fs from "node:fs";
import path from "node:path";
import type { Step } from "../step";

/** Each step of `Slow` is so dear that only the timeout ends its search. */
const MODEL = `automaton Door {
  clock x
  initial location Shut
  accepting location Open
  Shut -> Open on push when x >= 1
}
assert Door accepts [push@2]

timed automaton Slow {
  int n in 0..999999
  function ponders(): bool {
    for i in 0..500000 { if i + n < 0 { return false } }
    return true
  }
  initial accepting location S
  S -> S on think when n < 999999 && ponders() do n = n + 1
}
assert Slow avoids n == 999999
`;

export const checking: Step[] = [
  {
    name: "a small automaton's verdict follows the edits while a large one is searched",
    async run(code) {
      const file = path.join(code.workspace, "beside.irta");
      fs.writeFileSync(file, MODEL);
      try {
        code.configure({ "irta.analysis.timeoutSeconds": 600 });
        await code.open("beside.irta");
        const lens = (text: string) => code.editor.locator(".codelens-decoration", { hasText: text }).first();
        await lens("holds").waitFor();
        await code.press("Control+Home", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "End", "0");
        await code.errors.first().waitFor();
        await lens("fails").waitFor();
        await lens("checking…").waitFor();
        await code.screenshots("checking");
      } finally {
        fs.rmSync(file);
      }
    },
  },
];
