import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { installed } from "../scripts/notices.mjs";

test("a package gets its own licence text, else the standard one, else it stops the build", (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "irta-notices-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  const texts = (licence: string, ...copyrights: string[]) => installed("pump 1.0", licence, folder, copyrights).texts;

  assert.match(texts("MIT OR Apache-2.0", "Copyright (c) Ada").join(), /Copyright \(c\) Ada\n\nPermission is hereby[^]*Apache License/);
  assert.throws(() => texts("MIT"), /pump 1\.0 .* names no copyright holder/);
  assert.throws(() => texts("Homemade"), /"Homemade" is no standard one/);
  fs.writeFileSync(path.join(folder, "LICENSE.md"), "Its own words.\n");
  assert.deepEqual(texts("Homemade"), ["Its own words."]);
});
