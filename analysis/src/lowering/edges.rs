//! Edges and their updates. An edge with an error is left out of the model.

use irta_automata::{Edge, Expr, ProcessId, Update};
use irta_syntax::ast::{self, AstNode};
use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::automaton::Builder;
use super::scope::{Meaning, Scope, Variable};
use super::source_map::EdgeSource;
use crate::lowering::symbol::Role;
use crate::{Code, Diagnostic, TextEdit};

/// Each fix restates the edge's clauses, so an edge with very many updates gets none.
const MAX_UPDATES_TO_FIX: usize = 64;

impl Builder<'_> {
    pub(super) fn edge(&mut self, process: ProcessId, edge: &ast::Edge) -> Option<()> {
        let intact = self.enter(edge);
        let actions = edge.actions();
        let mut labels = Vec::new();
        for name in actions.iter().flat_map(ast::Actions::names) {
            let label = self.label(&name, Role::Read);
            labels.push((label, name.range()));
            self.uses.note_edge(process, label, name);
        }
        if labels.len() > 1 {
            let mut seen = FxHashSet::default();
            labels.retain(|&(label, _)| seen.insert(label));
        }

        let mut scope = self.scope(Some(process));
        let mut ends = edge.ends().map(|name| Some((scope.location(process, &name)?.location, name.range())));
        let (source, target) = (ends.next().flatten(), ends.next().flatten());
        let (written_guard, reset_clause) = (edge.guard(), edge.resets());
        let guard = written_guard.as_ref().map_or(Some(Expr::default()), |guard| scope.condition(guard));
        let names = reset_clause.iter().flat_map(ast::Resets::names);
        let resets: Vec<_> = names.map(|name| Some((scope.clock(&name, "clock")?, name.range()))).collect();
        let written_updates: Vec<ast::Update> = edge.updates().iter().flat_map(ast::Updates::each).collect();
        let updates: Vec<_> =
            written_updates.iter().map(|it| scope.update(edge, &written_updates, it)).collect();

        // Giving up comes only now, so that every part has had its errors reported and its names recorded.
        let ((source, source_range), (target, target_range)) = (source?, target?);
        let actions = actions.filter(|_| intact)?.range();
        let mut lowered = Edge {
            source,
            target,
            guard: guard?,
            updates: updates.into_iter().collect::<Option<_>>()?,
            ..Edge::default()
        };
        let mut ranges = EdgeSource {
            whole: edge.range(),
            head: source_range.cover(target_range),
            action: actions,
            actions,
            guard: written_guard.map(|guard| guard.range()),
            reset_clause: reset_clause.map(|clause| clause.range()),
            resets: Vec::new(),
            updates: written_updates.iter().map(AstNode::range).collect(),
        };
        for reset in resets {
            let (clock, range) = reset?;
            if !lowered.resets.contains(&clock) {
                lowered.resets.push(clock);
                ranges.resets.push(range);
            }
        }
        if self.may_copy(TextRange::new(actions.end(), ranges.whole.end()), labels.len()) {
            let copies = std::iter::repeat_n((lowered, ranges), labels.len());
            for ((label, action), (lowered, ranges)) in labels.into_iter().zip(copies) {
                self.model.processes[process.index()].edges.push(Edge { label, ..lowered });
                self.ranges.processes[process.index()].edges.push(EdgeSource { action, ..ranges });
            }
        }
        Some(())
    }
}

impl Scope<'_, '_> {
    fn update(&mut self, edge: &ast::Edge, all: &[ast::Update], update: &ast::Update) -> Option<Update> {
        let target = update.target()?;
        let meaning = self.resolve(&target, false, Role::Write);
        let index = target.index().map(|index| self.number(&index));
        let value = update.value().and_then(|value| self.number(&value));
        match meaning? {
            Meaning::Variable(Variable::Int(variable)) => {
                Some(Update { variable, index: self.cell(&target, variable, index)?, value: value? })
            }
            Meaning::Variable(Variable::Clock(_)) => self.assigned_clock(edge, all, update),
            Meaning::Constant(_) | Meaning::Location(_) => {
                self.findings.refuse(Code::Type, target.range(), "a constant cannot be assigned")
            }
        }
    }

    fn assigned_clock(
        &mut self,
        edge: &ast::Edge,
        all: &[ast::Update],
        update: &ast::Update,
    ) -> Option<Update> {
        if self.zeroed_clock(update).is_none() {
            let message = "a clock cannot be assigned: `reset` sets it to 0, and to nothing else";
            return self.findings.refuse(Code::Type, update.range(), message);
        }
        // For `x := 0` this takes the place of the parser's error, which could not know that `x` is a clock.
        let assign = update.assign()?;
        let message = format!("a clock is not assigned: write `reset {}`", update.target()?.syntax());
        let mut diagnostic = Diagnostic::new(Code::Syntax, assign.text_range(), message);
        if all.len() <= MAX_UPDATES_TO_FIX {
            diagnostic = diagnostic.with_fix("Use `reset`", vec![self.as_resets(edge, all)?]);
        }
        self.findings.diagnostics.push(diagnostic);
        self.findings.give_up()
    }

    /// The clock of `x = 0`, as written.
    fn zeroed_clock(&self, update: &ast::Update) -> Option<String> {
        let target = update.target()?;
        let (None, Some(name)) = target.path() else { return None };
        let is_clock = matches!(self.variable(name.text()), Some(Variable::Clock(_)));
        (is_clock && update.value()?.syntax().text() == "0").then(|| target.syntax().to_string())
    }

    /// Moves every `x = 0` of the edge into its `reset` clause.
    fn as_resets(&self, edge: &ast::Edge, updates: &[ast::Update]) -> Option<TextEdit> {
        let written = edge.updates()?.range();
        let clause = edge.resets().filter(|clause| clause.range().end() <= written.start());
        let mut resets: Vec<String> = clause.iter().map(|clause| clause.syntax().to_string()).collect();
        let mut kept = Vec::new();
        for update in updates {
            match self.zeroed_clock(update) {
                Some(clock) if resets.is_empty() => resets.push(format!("reset {clock}")),
                Some(clock) => resets.push(clock),
                None => kept.push(format!("{} = {}", update.target()?.syntax(), update.value()?.syntax())),
            }
        }
        let rest = if kept.is_empty() { String::new() } else { format!(" do {}", kept.join(", ")) };
        let range = clause.map_or(written, |clause| clause.range().cover(written));
        Some(TextEdit::replace(range, resets.join(", ") + &rest))
    }
}
