import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import type { Step } from "../step";

export const rewrites: Step[] = [
  {
    name: "a request and its answer go from a squiggle to a small deterministic automaton",
    async run(code, extension) {
      await code.open("request.irta");
      await code.errors.first().waitFor();
      await code.goTo("request.irta", "Server {");
      await code.codeAction(/^Make `Idle` accepting/);
      await code.shows(/initial accepting location Idle/);

      await code.goTo("request.irta", "reset x");
      await code.codeAction(/^Count `x` from the last tick, accepting fewer words/, "reset-fixes");
      await code.shows(/x_ticks \+ tick <= DEADLINE/);
      await code.errors.first().waitFor({ state: "detached" });

      await code.goTo("request.irta", "Server {");
      await code.codeAction(/^Determinize `Server` \(5 locations\)/, "approximated");
      await code.saved("request.irta", /clock n\n/);
      await code.editor.locator(".codelens-decoration", { hasText: /· deterministic/ }).waitFor();
      await code.screenshot("determinized");
      const irta = (...words: string[]) =>
        execFileSync(path.join(extension, "server", "irta"), [...words, path.join(code.workspace, "request.irta")], { encoding: "utf8" });
      assert.match(irta("stats"), /Size: 5 locations/);
      assert.match(irta("check", "--json"), /"diagnostics": ?\[\]/);
    },
  },
];
