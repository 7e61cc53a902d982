// Messages between the extension, which holds the panel's state, and the page, which only shows it.

import type { FromDiagram, ToDiagram } from "./diagram";
import type { FromSimulator, ToSimulator } from "./simulator";

export type ToPage = ToDiagram | ToSimulator;

export type FromPage = { type: "ready" } | FromDiagram | FromSimulator;
