// The TextMate grammar. Keywords can also be used as names, so each rule also consumes the
// names that must follow its keyword: in `on reset reset x`, the first `reset` is then an action.

const r = String.raw;

const NAME = r`(?:[\p{XID_Start}_]\p{XID_Continue}*+|\x60[^\x60\r\n]*+\x60)`;
const NAMES = r`${NAME}(?:\s*,\s*${NAME})*+`;
const MODIFIER = "initial|accepting|urgent|committed|open|broadcast";
const INDICES = r`(?:\[(?:[^\[\]]|\[[^\[\]]*+\])*+\])*+`;
/** Names that may have indices and a direction. */
const INDEXED = r`${NAME}${INDICES}[!?]?(?:\s*,\s*${NAME}${INDICES}[!?]?)*+`;
const QUANTIFIER = r`(?:forall|exists|sum)\s*\(\s*${NAME}\s*:`;
/** A name in an expression, unless a later rule colours it as a call, a quantifier or a record. */
const VALUE = r`(?!${NAME}\(|${QUANTIFIER}|record\s*\{)${NAME}`;
const EXPRESSION = r`(?=[(\[!~\d]|-(?=\S)|${NAME}\(|${QUANTIFIER}|/[/*]|$)`;

/** @param {string} words */
const word = (words) => r`(${words})(?!\p{XID_Continue})`;

/** Colours the names in a capture; reserved words and commas keep their own colours. @param {string} scope */
const names = (scope) => ({
  patterns: [{ include: "#reserved" }, { include: "#comma" }, { include: "#indices" }, { match: NAME, name: `${scope}.irta` }],
});

/**
 * @param {string} match
 * @param {...(string | object)} captures a scope, or patterns, for each group in turn
 */
function rule(match, ...captures) {
  const scoped = captures.map((capture) => (typeof capture === "string" ? { name: `${capture}.irta` } : capture));
  return { match, captures: Object.fromEntries(scoped.map((capture, index) => [index + 1, capture])) };
}

/**
 * A keyword and the names it introduces, which may also start on the next line.
 * @param {string} words @param {string} scope @param {string} operand @param {object} operandScope
 */
const introduces = (words, scope, operand, operandScope) =>
  rule(r`${word(words)}\s*(?:(${operand})|$|(?=/[/*]))`, scope, operandScope);

const automaton = names("entity.name.type.automaton");
const location = names("entity.name.type.location");
const action = names("entity.name.function.action");
const variable = names("variable.other");
const routine = names("entity.name.function");

/** An operation such as `union(`, or else an automaton's name. */
const OPERATION = r`(?:union|intersect|complement|hide)\s*\(`;
const OPERAND = r`(?!${OPERATION})${NAME}`;

const edges = [
  rule(r`(${NAME})?\s*(->)\s*(${NAME})?`, location, "keyword.operator.arrow", location),
  rule(r`${word("for")}\s*(${NAME})(?=\s*:|\s+in\b)`, "keyword.control", variable),
  introduces("on", "keyword.control", INDEXED, action),
  introduces("reset|stop", "keyword.control", INDEXED, variable),
  rule(r`${word("when|invariant|do")}\s*(?:(${VALUE})|${EXPRESSION})`, "keyword.control", variable),
];

const statements = [
  rule(r`${word("if")}\s+${word("time")}\s+${word("diverges")}`, "keyword.control", "keyword.control", "keyword.control"),
  rule(r`${word("if|while")}\s*(?:(${VALUE})|${EXPRESSION})`, "keyword.control", variable),
  rule(r`${word("return")}\s*(?:(${VALUE})|${EXPRESSION}|(?=[;}]))`, "keyword.control", variable),
  rule(r`${word("else")}(?=\s*(?:\{|if\b|$))`, "keyword.control"),
];

const declarations = [
  rule(r`${word("import")}(?=\s*")`, "keyword.control.import"),
  rule(r`${word("timed")}(?=\s+automaton\b|\s*$)`, "storage.modifier"),
  rule(r`${word(MODIFIER)}(?=\s+(?:${MODIFIER}|location|sync|channel|process|timed|automaton)\b|\s*$)`, "storage.modifier"),
  rule(r`${word("automaton")}\s*(${NAME})\s*(=)\s*(${OPERAND})`, "storage.type", automaton, "keyword.operator", automaton),
  introduces("automaton|process", "storage.type", NAME, automaton),
  introduces("location", "storage.type", NAMES, location),
  introduces("clock|stopwatch", "storage.type", INDEXED, variable),
  introduces("alphabet|sync|channel", "storage.type", INDEXED, action),
  introduces("type", "storage.type", NAME, names("entity.name.type")),
  introduces("function", "storage.type", NAME, routine),
  rule(r`${word("record")}(?=\s*\{)`, "storage.type"),
  rule(r`(?:(\()\s*)?${word("ref")}\s+(${NAME})(?=\s*[:\[])`, "punctuation.other", "storage.modifier", variable),
  rule(r`(:)\s*${word("action")}(?=\s*[,)])`, "punctuation.other", "support.type"),
  rule(r`(:)\s*${word("int|bool|clock|channel")}`, "punctuation.other", "support.type"),
  introduces("const", "storage.type", NAME, names("variable.other.constant")),
  introduces("int|var", "storage.type", NAME, variable),
  rule(r`${word("in")}\s*(?:(${VALUE})|(?=[-(\d]|${NAME}\())`, "keyword.control", variable),
];

const assertions = [
  rule(r`${word("assert|refines|satisfies|equals")}\s*(?:(${OPERAND})|(?=${OPERATION})|$)`, "keyword.control", automaton),
  rule(r`${word("accepts|rejects")}(?=\s*(?:\[|$))`, "keyword.control"),
  rule(
    r`${word("measure")}\s+(?:(${OPERAND})(?:\s+${word("max|min")}(?:\s*(${VALUE}))?)?|(?=${OPERATION}))`,
    "keyword.control",
    automaton,
    "keyword.control",
    variable,
  ),
  rule(r`(?<=\)\s+)${word("max|min")}\s+(?:(${VALUE})|${EXPRESSION})`, "keyword.control", variable),
  rule(r`${word("delay")}\s+${word("from")}(?:\s*(${VALUE}))?`, "keyword.control", "keyword.control", variable),
  rule(r`${word("reaches|avoids|eventually|sustains|after|within|to")}\s*(?:(${VALUE})|${EXPRESSION})`, "keyword.control", variable),
  rule(r`${word("is")}\s+${word("empty|universal|deterministic")}`, "keyword.control", "support.constant"),
  rule(r`${word("union|intersect|complement|hide")}(?=\s*\()`, "support.function"),
  rule(r`(${NAME}${INDICES})\s*(@)`, action, "keyword.operator"),
];

const OPERATOR = r`\|\||&&|\*\*|\.\.|(?:<<|>>|[-+*/%&|^<>=!])=?|[~?]`;

const expressions = [
  { match: r`\d+(?:\.\d+)?`, name: "constant.numeric.irta" },
  rule(r`(?=${QUANTIFIER})(${NAME})`, "keyword.control"),
  rule(r`(${OPERATOR})(?:\s*(?!${OPERATION})(${VALUE}))?`, "keyword.operator", variable),
  rule(r`([.(\[])\s*(?!${OPERATION}|${NAME}${INDICES}\s*@)(${VALUE})`, "punctuation.other", variable),
  { include: "#comma" },
  rule(r`(${NAME})(?=\()`, routine),
  rule(`(${NAME})`, variable),
];

export const grammar = {
  name: "IRTA",
  scopeName: "source.irta",
  patterns: [
    { match: "//.*", name: "comment.line.double-slash.irta" },
    { begin: r`/\*`, end: r`\*/`, name: "comment.block.irta" },
    { match: r`"[^"\r\n]*"?`, name: "string.quoted.double.irta" },
    ...edges,
    ...statements,
    ...declarations,
    ...assertions,
    ...expressions,
  ],
  repository: {
    reserved: { match: word("tau|true|false"), name: "constant.language.irta" },
    indices: { begin: r`\[`, end: r`\]`, patterns: [{ include: "#indices" }, ...expressions] },
    comma: { match: ",", name: "punctuation.separator.irta" },
  },
};
