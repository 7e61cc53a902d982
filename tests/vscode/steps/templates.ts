import type { Step } from "../step";

export const templates: Step[] = [
  {
    name: "a fault in a function points at its line, and hover sums up a template's instances",
    async run(code) {
      await code.open("lathe.irta");
      await code.errors.first().waitFor();
      await code.goTo("lathe.irta", "items[queue.length]");
      await code.hover(/indexed with 2, outside 0\.\.1/);
      await code.screenshot("function-fault");

      await code.goTo("lathe.irta", "2]: Id");
      await code.press("Delete", "N");
      await code.errors.first().waitFor({ state: "detached" });
      await code.goTo("lathe.irta", "Waiting\n");
      await code.hover(/Reachable: in every Worker/);
      await code.screenshot("template-hover");
    },
  },
  {
    name: "a call gets signature help, and a record its fields",
    async run(code) {
      await code.open("lathe.irta");
      await code.editor.locator(".codelens-decoration").first().waitFor();
      await code.goTo("lathe.irta", "\n  }\n}");
      await code.page.keyboard.type(", push(");
      await code.page.locator(".parameter-hints-widget:visible", { hasText: "id: Id" }).waitFor();
      await code.page.keyboard.type("queue.");
      await code.press("Control+Space");
      const rows = code.page.locator(".suggest-widget .monaco-list-row");
      await rows.filter({ hasText: "length" }).waitFor();
      await rows.filter({ hasText: "items" }).waitFor();
      await code.screenshot("signature-and-fields");
    },
  },
];
