import type { Step } from "../step";

export const questions: Step[] = [
  {
    name: "a measure follows the edits, a counterexample says how it ends, and a timelock is a warning",
    async run(code) {
      await code.open("kettle.irta");
      await code.shows(/from Heating to Hot.*7/);
      await code.goTo("kettle.irta", "eventually Cold");
      await code.hover(/waits for ever/);
      await code.screenshot("liveness");

      await code.goTo("kettle.irta", "7\n  location Hot");
      await code.press("Delete", "5");
      await code.shows(/from Heating to Hot.*5/);
      await code.press("Backspace", "2");
      await code.editor.locator(".squiggly-warning").first().waitFor();
      await code.hover(/time can stop in/);
      await code.screenshot("timelock");
    },
  },
];
