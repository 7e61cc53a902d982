// The panel's page: a toolbar, the diagram, and the simulator below it.

import type { ToPage } from "../shared/messages";
import { Canvas } from "./diagram/canvas";
import { send } from "./extension";
import { Simulator } from "./simulator/simulator";
import { Toolbar } from "./toolbar";

const toolbar = new Toolbar();
const canvas = new Canvas();
const simulator = new Simulator((mark, ids) => canvas.mark(mark, ids));
document.body.append(toolbar.root, canvas.root, simulator.root);

window.addEventListener("message", ({ data: message }: MessageEvent<ToPage>) => {
  switch (message.type) {
    case "drawing":
      toolbar.showView(message.view);
      canvas.showBusy();
      break;
    case "picture":
      toolbar.showPicture(message.picture);
      canvas.show(message.picture);
      break;
    case "cursor":
      canvas.mark("at-cursor", message.ids);
      break;
    case "simulator":
      toolbar.showSimulating(message.open);
      simulator.setOpen(message.open);
      break;
    case "run":
      simulator.showRun(message.run);
      break;
    case "moment":
      simulator.show(message.moment);
  }
});
send({ type: "ready" });
