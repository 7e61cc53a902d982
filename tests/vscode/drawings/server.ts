// The language server on its own, for asking it about many files quickly.

import { spawn } from "node:child_process";
import { pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter, type MessageConnection } from "vscode-jsonrpc/node";
import type { Requests } from "../../../vscode-extension/src/shared/protocol";

export class Server {
  private constructor(
    private readonly connection: MessageConnection,
    readonly stop: () => void,
  ) {}

  static async start(binary: string): Promise<Server> {
    const child = spawn(binary, ["lsp"], { stdio: ["pipe", "pipe", "inherit"] });
    const connection = createMessageConnection(new StreamMessageReader(child.stdout), new StreamMessageWriter(child.stdin));
    connection.onClose(() => connection.dispose());
    connection.listen();
    await connection.sendRequest("initialize", { capabilities: {} });
    await connection.sendNotification("initialized", {});
    return new Server(connection, () => child.kill());
  }

  ask<Method extends "irta/diagram" | "irta/simulate">(
    method: Method,
    file: string,
    params: Partial<Requests[Method]["params"]>,
  ): Promise<Requests[Method]["result"]> {
    return this.connection.sendRequest(method, { textDocument: { uri: pathToFileURL(file).href }, ...params });
  }
}
