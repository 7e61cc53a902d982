import type { Window } from "./installation";
import type { Workbench } from "./workbench";

export interface Step {
  name: string;
  /** For a step that cannot share the usual window. */
  window?: Window;
  /** `extension` is the folder that VS Code installed the .vsix into. */
  run(code: Workbench, extension: string): Promise<void>;
}
