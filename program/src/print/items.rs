//! Files, automata and their items.

use irta_automata::quote_name;

use super::{Irta, Page};
use crate::tree::{
    Action, Assertion, Binder, Direction, Edge, Expr, Item, ItemKind, Locations, Process, ProcessBody,
    Program, Runs, Sync,
};

impl Page<Irta> {
    pub(super) fn program(&mut self, program: &Program) {
        self.items(&program.globals);
        self.paragraph();
        self.commented(&program.automaton, |page, automaton| {
            page.words([
                (automaton.accepting, "accepting "),
                (automaton.timed, "timed "),
                (true, "automaton "),
            ]);
            page.name(&automaton.name);
            if !automaton.parameters.is_empty() {
                page.parameters(&automaton.parameters);
            }
            page.body(&automaton.items);
        });
        self.paragraph();
        for assertion in &program.assertions {
            self.commented(assertion, |page, kind| page.assertion(&program.automaton.kind.name.text, kind));
        }
    }

    pub(super) fn assertion(&mut self, automaton: &str, assertion: &Assertion) {
        if *assertion == Assertion::Comment {
            return;
        }
        self.text(if assertion.is_measure() { "measure " } else { "assert " });
        self.text(&quote_name(automaton));
        for (words, expr) in assertion.clauses() {
            self.text(&format!(" {words} "));
            self.expr(expr);
        }
        if let Assertion::Eventually { runs: Runs::Divergent, .. } | Assertion::Sustains(_, Runs::Divergent) =
            assertion
        {
            self.text(" if time diverges");
        }
    }

    fn words<const N: usize>(&mut self, words: [(bool, &str); N]) {
        words.into_iter().filter(|word| word.0).for_each(|word| self.text(word.1));
    }

    fn body(&mut self, items: &[Item]) {
        self.text(" ");
        self.block(items.is_empty(), |page| page.items(items));
    }

    fn items(&mut self, items: &[Item]) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 && stand_apart(&items[index - 1].kind, &item.kind) {
                self.paragraph();
            }
            self.commented(item, Self::item);
        }
    }

    fn item(&mut self, item: &ItemKind) {
        match item {
            ItemKind::Constant(constant) => self.constant(constant),
            ItemKind::Type(declarator) => {
                self.text("type ");
                self.shaped(&declarator.shaped);
                self.text(" = ");
                self.written_type(&declarator.element);
            }
            ItemKind::Variable(variable) => self.variable(variable),
            ItemKind::Clocks { stopwatch, names } => {
                self.text(if *stopwatch { "stopwatch " } else { "clock " });
                self.commas(names, Self::shaped);
            }
            ItemKind::Channels(kind, names) => {
                self.words([(kind.open, "open "), (kind.urgent, "urgent "), (kind.broadcast, "broadcast ")]);
                self.text("channel ");
                self.commas(names, Self::shaped);
            }
            ItemKind::Function(function) => self.function(function),
            ItemKind::Process(process) => self.process(process),
            ItemKind::Alphabet(actions) => {
                self.text("alphabet ");
                self.commas(actions, Self::action);
            }
            ItemKind::Locations(locations) => self.locations(locations),
            ItemKind::Edge(edge) => self.edge(edge),
            ItemKind::Sync(sync) => self.sync(sync),
            ItemKind::Comment => {}
        }
    }

    fn process(&mut self, process: &Process) {
        self.words([(process.accepting, "accepting "), (true, "process ")]);
        self.name(&process.name);
        if !process.parameters.is_empty() {
            self.parameters(&process.parameters);
        }
        match &process.body {
            ProcessBody::Items(items) => self.body(items),
            ProcessBody::Instance(template, arguments) => {
                self.text(" = ");
                self.name(template);
                self.enclosed(["(", ")"], arguments);
            }
        }
    }

    fn locations(&mut self, locations: &Locations) {
        self.words([
            (locations.initial, "initial "),
            (locations.accepting, "accepting "),
            (locations.urgent, "urgent "),
            (locations.committed, "committed "),
            (true, "location "),
        ]);
        self.commas(&locations.names, Self::name);
        self.condition("invariant ", locations.invariant.as_ref());
        self.clause("stop ", &locations.stops, |page, stop| {
            page.expr(&stop.clock);
            page.for_each(&stop.binders);
            page.condition("when ", stop.condition.as_ref());
        });
    }

    fn clause<T>(&mut self, keyword: &str, parts: &[T], write: impl FnMut(&mut Self, &T)) {
        if !parts.is_empty() {
            self.gap();
            self.text(keyword);
            self.commas(parts, write);
        }
    }

    fn condition(&mut self, keyword: &str, condition: Option<&Expr>) {
        self.clause(keyword, condition.as_slice(), |page, condition| page.expr(condition));
    }

    fn for_each(&mut self, binders: &[Binder]) {
        if !binders.is_empty() {
            self.text(" for ");
            self.binders(binders);
        }
    }

    pub(super) fn edge(&mut self, edge: &Edge) {
        for (lead, end) in ["", " -> "].into_iter().zip(&edge.ends) {
            self.text(lead);
            match end {
                Some(name) => self.name(name),
                None => self.text("?"),
            }
        }
        self.for_each(&edge.binders);
        self.text(" on ");
        self.commas(&edge.actions, Self::action);
        self.condition("when ", edge.guard.as_ref());
        self.clause("reset ", &edge.resets, Self::reset);
        self.clause("do ", &edge.updates, Self::update);
    }

    pub(super) fn action(&mut self, action: &Action) {
        match &action.name {
            Some(name) => self.name(name),
            None => self.text("tau"),
        }
        action.indices.chunks(1).for_each(|index| self.enclosed(["[", "]"], index));
        self.text(match action.direction {
            Some(Direction::Send) => "!",
            Some(Direction::Receive) => "?",
            None => "",
        });
    }

    fn sync(&mut self, sync: &Sync) {
        self.words([(sync.urgent, "urgent "), (true, "sync ")]);
        self.action(&sync.action);
        self.text(": ");
        self.commas(&sync.participants, |page, participant| {
            page.name(&participant.process);
            if !participant.arguments.is_empty() {
                page.enclosed(["(", ")"], &participant.arguments);
            }
            page.text(".");
            page.action(&participant.action);
            page.words([(participant.optional, "?")]);
        });
    }
}

/// A blank line surrounds each body, and precedes the edges and the `sync` lines.
fn stand_apart(first: &ItemKind, second: &ItemKind) -> bool {
    let has_body = |item: &ItemKind| {
        matches!(item, ItemKind::Function(_) | ItemKind::Process(Process { body: ProcessBody::Items(_), .. }))
    };
    let starts_edges = matches!((first, second), (ItemKind::Locations(_), ItemKind::Edge(_)));
    let starts_syncs = matches!(second, ItemKind::Sync(_)) && !matches!(first, ItemKind::Sync(_));
    *first != ItemKind::Comment && (has_body(first) || has_body(second) || starts_edges || starts_syncs)
}
