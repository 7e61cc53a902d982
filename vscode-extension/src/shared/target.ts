// How a request names a place in a model.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Target {
  textDocument: { uri: string };
  automaton?: string;
  position?: Position;
}
