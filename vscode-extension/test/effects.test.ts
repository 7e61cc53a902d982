import assert from "node:assert/strict";
import { test } from "node:test";
import { effects } from "../src/webview/simulator/effects";

test("a step lists its changes and then its resets, and a delay nothing", () => {
  const step = { time: "1", action: "a", moves: [], changes: { id: "1", "v[0]": "2" }, resets: ["x", "P.y"] };
  assert.equal(effects(step), "id = 1, v[0] = 2, reset x, P.y");
  assert.equal(effects({ ...step, changes: {}, resets: [] }), "");
  assert.equal(effects(null), "");
});
