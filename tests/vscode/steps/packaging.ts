import assert from "node:assert/strict";
import fs from "node:fs/promises";
import path from "node:path";
import type { Step } from "../step";

export const packaging: Step[] = [
  {
    name: "the package has a licence text for all that it bundles",
    async run(_, extension) {
      const [list = "", ...sections] = (await fs.readFile(path.join(extension, "THIRD-PARTY-NOTICES.txt"), "utf8")).split(`\n${"-".repeat(80)}\n\n`);
      const textsOf = (title: string) => sections.filter((section) => section.split("\n", 1).join().includes(title)).join();
      const titles = [...list.matchAll(/^- (.+?) \(/gm)].map(([, title = ""]) => title);
      for (const name of ["vscode-languageclient", "@viz-js/viz", "Graphviz", "Expat", "salsa", "the Rust standard library"]) {
        assert.ok(titles.some((title) => title.startsWith(name)), `${name} is not listed`);
      }
      for (const title of titles) assert.match(textsOf(title), /warrant/i, `${title} has no licence text`);
      assert.match(textsOf("Graphviz"), /source code of Graphviz[^]*Eclipse Public License - v 2\.0[^]*7\. GENERAL/);
      assert.match(textsOf("Expat"), /Clark Cooper[^]*Permission is hereby granted/);
    },
  },
];
