//! Automata with parameters, and `std:patterns`.

mod editor;
mod findings;

const IMPORT: &str = "import \"std:patterns\"\n";

const WINDOW: &str = "// Once, between the bounds.
automaton Window(a: action, FROM: 0..9, TO: FROM..9) {
  clock x
  initial location Before invariant x <= TO
  accepting location After
  Before -> After on a when x >= FROM
}
";
