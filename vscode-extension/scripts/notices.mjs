// Third-party notices for what a .vsix holds: bundled npm packages, and what is linked into the server.

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { insideViz } from "./insideViz.mjs";
import { standardText } from "./standardLicences.mjs";

/**
 * @typedef {{ title: string, licence: string, texts: string[] }} Component
 * @typedef {{ id: string, name: string, version: string, license: string | null, authors: string[], source: string | null, manifest_path: string }} Crate
 * @typedef {{ id: string, deps: { pkg: string, dep_kinds: { kind: string | null }[] }[] }} CrateNode
 * @typedef {{ target_directory: string, packages: Crate[], resolve: { root: string, nodes: CrateNode[] } }} Workspace
 */

/** The name, in the .vsix, of the notices that the Rust toolchain gives for its standard library. */
export const RUST_NOTICES = "THIRD-PARTY-NOTICES-RUST.html";

/** @param {string} text @returns {unknown} */
const parseJson = (text) => JSON.parse(text);

/** @param {string} cwd */
export function cargoMetadata(cwd) {
  const flags = ["metadata", "--format-version=1", "--filter-platform=host-tuple"];
  return /** @type {Workspace} */ (parseJson(execFileSync("cargo", flags, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 })));
}

/** @param {Workspace} workspace @returns {Component[]} */
function crates({ packages, resolve }) {
  const dependencies = new Map(resolve.nodes.map((node) => [node.id, node.deps]));
  const linked = new Set([resolve.root]);
  for (const id of linked) {
    for (const dependency of dependencies.get(id) ?? []) {
      if (dependency.dep_kinds.some(({ kind }) => kind === null)) linked.add(dependency.pkg);
    }
  }
  return packages
    .filter((crate) => linked.has(crate.id) && crate.source !== null)
    .map((crate) => {
      const holders = crate.authors.map((author) => `Copyright (c) ${author}`);
      return installed(`${crate.name} ${crate.version}`, crate.license ?? "see its licence file", path.dirname(crate.manifest_path), holders);
    });
}

/** @param {string} root @param {string[]} files @returns {Component[]} */
function npmPackages(root, files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  return [...folders].sort().flatMap((relative) => {
    const folder = path.join(root, relative);
    const manifest = readFileSync(path.join(folder, "package.json"), "utf8");
    const { name, version, license } = /** @type {{ name: string, version: string, license: string }} */ (parseJson(manifest));
    return name === "@viz-js/viz" ? insideViz(folder, version) : installed(`${name} ${version}`, license, folder, []);
  });
}

/**
 * A package with the licence files that it ships, or else with the standard texts of the licences that it names.
 * @param {string} title @param {string} licence @param {string} folder @param {string[]} copyrights
 * @returns {Component}
 */
export function installed(title, licence, folder, copyrights) {
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|copyright|notice|unlicense)/i.test(entry.name))
    .map((entry) => readFileSync(path.join(folder, entry.name), "utf8").trim());
  const named = () => licence.split(/[\s()/]+/).filter((word) => !["", "OR", "AND"].includes(word));
  return { title, licence, texts: texts.length > 0 ? texts : named().map((id) => standardText(title, id, copyrights)) };
}

/** The toolchain's own notices for the standard library, which every Rust program holds. @param {string} cwd */
export function rustNotices(cwd) {
  const sysroot = execFileSync("rustc", ["--print", "sysroot"], { cwd, encoding: "utf8" }).trim();
  return ["rust", "rustc"].map((name) => path.join(sysroot, "share", "doc", name, "COPYRIGHT-library.html")).find(existsSync);
}

/** @param {boolean} hasNotices @returns {Component} */
function rustLibrary(hasNotices) {
  const title = "the Rust standard library";
  const texts = ["MIT", "Apache-2.0"].map((id) => standardText(title, id, ["Copyright (c) The Rust Project Contributors"]));
  return { title, licence: `MIT OR Apache-2.0${hasNotices ? `; see also ${RUST_NOTICES}` : ""}`, texts };
}

/** Lists the components, then each distinct licence text once. @param {string} root @param {string[]} bundled @param {Workspace} workspace */
export function notices(root, bundled, workspace) {
  const components = [...npmPackages(root, bundled), ...crates(workspace), rustLibrary(rustNotices(root) !== undefined)];
  /** @type {Map<string, string[]>} */
  const users = new Map();
  for (const { title, texts } of components) {
    for (const text of texts) users.set(text, [...(users.get(text) ?? []), title]);
  }
  const list = components.map(({ title, licence }) => `- ${title} (${licence})`).join("\n");
  const texts = [...users].map(([text, titles]) => `${titles.join(", ")}:\n\n${text}`);
  return [`This extension contains:\n\n${list}`, ...texts].join(`\n\n${"-".repeat(80)}\n\n`) + "\n";
}
