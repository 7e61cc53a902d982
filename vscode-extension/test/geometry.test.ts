import assert from "node:assert/strict";
import { test } from "node:test";
import { elementsAt } from "../src/host/panel/ranges";
import { fit, readable, reveal, scroll, zoom } from "../src/webview/diagram/camera";

test("a large drawing shrinks into the middle of the frame", () => {
  assert.deepEqual(fit({ width: 1000, height: 200 }, { width: 520, height: 400 }), { scale: 0.5, x: 10, y: 150 });
});

test("a drawing that is too large to read whole starts at its corner, and cannot leave the frame", () => {
  const [drawing, frame] = [{ width: 2000, height: 200 }, { width: 520, height: 400 }];
  assert.deepEqual(readable(drawing, frame), { scale: 0.7, x: 10, y: 130 });
  assert.deepEqual(readable(drawing, frame, { x: -5000, y: -5000 }), { scale: 0.7, x: -890, y: 130 });
});

test("the camera shows the first box and those that fit with it, and moves only if it must", () => {
  const [camera, frame] = [{ scale: 1, x: 0, y: 0 }, { width: 400, height: 400 }];
  const at = (y: number) => ({ x: 50, y, width: 20, height: 20 });
  assert.deepEqual(reveal(camera, [at(300), at(2000)], frame), camera);
  assert.deepEqual(reveal(camera, [at(1000), at(0), at(1180)], frame), { scale: 1, x: 0, y: -900 });
});

test("the wheel scrolls as far as the drawing's edges, and sideways where all its height shows", () => {
  const [camera, frame] = [{ scale: 1, x: 10, y: 10 }, { width: 400, height: 400 }];
  const turned = (y: number, width: number, height: number) => scroll(camera, { x: 0, y }, { width, height }, frame);
  assert.deepEqual([-100, -5000, 100].map((y) => turned(y, 380, 1000).y), [-90, -610, 10]);
  assert.deepEqual(turned(-100, 1000, 380), { scale: 1, x: -90, y: 10 });
  assert.deepEqual([turned(-100, 200, 200), turned(100, 200, 200)], [camera, camera]);
});

test("zooming keeps the point under the pointer, also at the limit", () => {
  assert.deepEqual(zoom({ scale: 1, x: 10, y: 0 }, 2, { x: 30, y: 5 }), { scale: 2, x: -10, y: -5 });
  assert.deepEqual(zoom({ scale: 8, x: 10, y: 0 }, 2, { x: 30, y: 5 }), { scale: 8, x: 10, y: 0 });
});

test("the cursor picks what it is in, or else its line", () => {
  const on = (id: string, from: number, to: number) => ({ id, range: { start: { line: 1, character: from }, end: { line: 1, character: to } } });
  const elements = [on("S", 9, 10), on("T", 12, 13), { id: "imported", range: null }];
  assert.deepEqual(elementsAt(elements, { line: 1, character: 13 }), ["T"]);
  assert.deepEqual(elementsAt(elements, { line: 1, character: 2 }), ["S", "T"]);
  assert.deepEqual(elementsAt(elements, { line: 2, character: 9 }), []);
});
