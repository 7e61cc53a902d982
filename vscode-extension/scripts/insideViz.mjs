// What @viz-js/viz holds as WebAssembly. The package ships no licence text, not even its own.

import { readFileSync } from "node:fs";
import path from "node:path";
import { standardText } from "./standardLicences.mjs";

/** The release whose parts are listed below. */
const CHECKED = "3.31.";

/** @param {string} folder of the package @param {string} version @returns {import("./notices.mjs").Component[]} */
export function insideViz(folder, version) {
  if (!version.startsWith(CHECKED)) throw new Error(`Check the licences of @viz-js/viz ${version}, and update scripts/insideViz.mjs.`);
  const provenance = readFileSync(path.join(folder, "lib", "provenance.json"), "utf8");
  /** @param {string} prefix */
  const versionOf = (prefix) => {
    const found = new RegExp(`${prefix}(\\d+(?:\\.\\d+)+)`).exec(provenance)?.[1];
    if (found === undefined) throw new Error(`@viz-js/viz no longer gives a version after "${prefix}".`);
    return found;
  };
  /** @param {string} title @param {string} licence @param {string[]} notices */
  const part = (title, licence, ...notices) => ({ title, licence, texts: [standardText(title, licence, notices)] });
  return [
    part(`@viz-js/viz ${version}`, "MIT", "Copyright (c) Michael Daines"),
    part(
      `Graphviz ${versionOf("graphviz-")}`,
      "EPL-2.0",
      "Copyright (c) AT&T Intellectual Property and the Graphviz contributors",
      "The source code of Graphviz is available under this licence at https://gitlab.com/graphviz/graphviz.",
    ),
    part(
      `Expat ${versionOf("expat-")}`,
      "MIT",
      "Copyright (c) 1998-2000 Thai Open Source Software Center Ltd and Clark Cooper",
      "Copyright (c) 2001-2025 Expat maintainers",
    ),
    part(
      `the runtime of Emscripten ${versionOf("emsdk@")}`,
      "MIT",
      "Copyright (c) 2010-2014 Emscripten authors, see AUTHORS file.",
      "Copyright Joyent, Inc. and other Node contributors. All rights reserved.",
    ),
    part("musl, the C library of Emscripten", "MIT", "Copyright © 2005-2020 Rich Felker, et al."),
    part("LLVM's runtime libraries in Emscripten", "Apache-2.0"),
  ];
}
