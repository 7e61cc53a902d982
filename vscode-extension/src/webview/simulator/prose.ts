import { element } from "../dom";

/** A message of the server, with what stands between backticks set as code. */
export function prose(message: string): (Node | string)[] {
  return message.split("`").map((part, index) => (index % 2 === 1 ? element("code", {}, part) : part));
}
