//! Turning the text of an automaton into that of its form with counters. Only what changes is
//! written anew, so the author's names, constants, comments and layout stay.

mod conditions;
mod spacing;

pub(super) use conditions::Conditions;
use irta_automata::routines::FlatModel;
use irta_automata::{
    Automaton, ClockId, Counted, EdgeRef, Expr, Fate, IntId, LocationRef, ProcessId, comment_lines,
    quote_name,
};
use irta_syntax::ast::{self, AstNode};
use irta_syntax::{SyntaxKind, SyntaxNode};
use rustc_hash::FxHashSet;
use spacing::{INDENT, Spacing};

use crate::{TextEdit, TextRange, TextSize};

/// Whether each part of the model is written once, and under its flat name.
pub(super) fn can_patch(syntax: &ast::Automaton, model: &FlatModel) -> bool {
    let declares_types = syntax.syntax().descendants().any(|node| node.kind() == SyntaxKind::Variable);
    let has_records = declares_types && model.ints.iter().any(|variable| variable.name.contains('.'));
    model.is_plain() && model.routines.dimensions.is_empty() && !has_records && is_as_flat(syntax.syntax())
}

/// Whether the text is free of what makes several parts, or none, of one item, and of names that the flat model lacks.
pub(super) fn is_as_flat(text: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    const UNFLAT: [SyntaxKind; 15] = [
        Constant,
        TypeAlias,
        Channels,
        Function,
        Parameters,
        Instance,
        Shaped,
        Binders,
        Action,
        Stop,
        Reset,
        Call,
        Path,
        Conditional,
        Quantified,
    ];
    !text.descendants().any(|node| UNFLAT.contains(&node.kind()))
}

/// The automaton's new text. New lines end in `\n`.
pub(super) fn patched(syntax: &ast::Automaton, source: &Automaton, conditions: Conditions) -> String {
    let (text, counted) = (syntax.syntax().to_string(), conditions.counted);
    let mut patch = Patch {
        text: &text,
        source,
        counted,
        result: &counted.automaton,
        conditions,
        edits: Vec::new(),
        clocks: 0,
        processes: 0,
        syncs: 0,
    };
    patch.edits.extend(syntax.timed().map(|timed| Spacing(patch.text).without_word(timed.text_range())));
    if let Some(block) = syntax.block() {
        patch.block(&block, None);
    }
    TextEdit::apply(&patch.edits, &text)
}

/// The comments that open the result.
pub(super) fn remarks(counted: &Counted) -> Vec<String> {
    let loss = counted.loss.iter().map(|loss| format!("An approximation: {loss}."));
    let remarks: Vec<String> = loss.chain(counted.legend.clone()).collect();
    remarks.iter().flat_map(|remark| comment_lines(remark)).collect()
}

/// It meets the parts of the text in the order in which the model numbers them.
struct Patch<'a> {
    text: &'a str,
    source: &'a Automaton,
    counted: &'a Counted,
    result: &'a Automaton,
    conditions: Conditions<'a>,
    edits: Vec<TextEdit>,
    clocks: usize,
    processes: usize,
    syncs: usize,
}

impl Patch<'_> {
    fn block(&mut self, block: &ast::Block, owner: Option<ProcessId>) {
        let process = owner.or((!self.source.is_network()).then(ProcessId::default));
        let indent = Spacing(self.text).indent_within(block, owner.is_some());
        let head = self.new_declarations(owner);
        self.edits.extend(Spacing(self.text).after_brace(block, &head, &indent));
        let (mut locations, mut edges) = (0, 0);
        for member in block.members() {
            match (member, process) {
                (ast::Member::Clocks(clocks), _) => self.clocks(&clocks, &indent),
                (ast::Member::Process(inner), _) => {
                    self.processes += 1;
                    inner
                        .block()
                        .inspect(|block| self.block(block, Some(ProcessId::new(self.processes - 1))));
                }
                (ast::Member::Sync(sync), _) => self.sync(&sync),
                (ast::Member::Locations(line), Some(process)) => {
                    let at = |index| LocationRef::new(process.index(), locations + index);
                    let edits = |this: &Self, index| this.location(&line, at(index));
                    locations += self.for_each_name(line.range(), line.names().collect(), &indent, edits);
                }
                (ast::Member::Edge(line), Some(process)) => {
                    let names = line.actions().iter().flat_map(ast::Actions::names).collect();
                    let edits =
                        |this: &Self, index| this.edge(&line, EdgeRef::new(process.index(), edges + index));
                    edges += self.for_each_name(line.range(), names, &indent, edits);
                }
                _ => {}
            }
        }
        let tail = match process {
            Some(process) => self.new_members(process),
            None => self.new_processes(),
        };
        self.edits.extend(Spacing(self.text).before_brace(block, &tail, &indent));
    }

    /// Edits a line that stands for a location or an edge for each of its distinct `names`, and counts
    /// those. Where they need different edits, each gets a line of its own.
    fn for_each_name(
        &mut self,
        line: TextRange,
        mut names: Vec<ast::Name>,
        indent: &str,
        edits_for: impl Fn(&Self, usize) -> Vec<TextEdit>,
    ) -> usize {
        let list = names.iter().map(ast::Name::range).reduce(TextRange::cover).unwrap_or(line);
        let mut seen = FxHashSet::default();
        names.retain(|name| seen.insert((name.is_tau(), name.text().to_owned())));
        let mut all: Vec<Vec<TextEdit>> = (0..names.len()).map(|index| edits_for(self, index)).collect();
        if all.iter().all(|edits| *edits == all[0]) {
            self.edits.extend(all.pop().into_iter().flatten());
            return names.len();
        }
        let own_line = |(mut edits, name): (Vec<TextEdit>, &ast::Name)| {
            edits.push(TextEdit::replace(list, &self.text[name.range()]));
            edits.iter_mut().for_each(|edit| edit.range -= line.start());
            TextEdit::apply(&edits, &self.text[line])
        };
        let lines: Vec<String> = all.into_iter().zip(&names).map(own_line).collect();
        self.edits.push(TextEdit::replace(line, lines.join(&format!("\n{indent}"))));
        names.len()
    }

    fn clocks(&mut self, clocks: &ast::Clocks, indent: &str) {
        let (mut kept, mut lines, first) = (Vec::new(), Vec::new(), self.clocks);
        for name in clocks.names() {
            match self.counted.fate(ClockId::new(self.clocks)) {
                Fate::Stays => kept.push(&self.text[name.range()]),
                Fate::Counted(counter) => lines.push(self.integer(counter)),
                Fate::Dropped => {}
            }
            self.clocks += 1;
        }
        if kept.len() == self.clocks - first {
            return;
        } else if !kept.is_empty() {
            let keyword = if clocks.stopwatch().is_some() { "stopwatch" } else { "clock" };
            lines.insert(0, format!("{keyword} {}", kept.join(", ")));
        }
        self.edits.push(match lines.is_empty() {
            true => Spacing(self.text).without_item(clocks.range()),
            false => TextEdit::replace(clocks.range(), lines.join(&format!("\n{indent}"))),
        });
    }

    fn integer(&self, id: IntId) -> String {
        let (variable, maximum) = (&self.result.ints[id.index()], self.counted.maximum(id));
        let initial = Some(variable.initial[0]).filter(|&value| value != variable.min);
        let initial = initial.map(|value| format!(" = {value}")).unwrap_or_default();
        format!(
            "int {} in {}..{}{initial}",
            quote_name(&variable.name),
            variable.min,
            maximum.display(self.result)
        )
    }

    fn sync(&mut self, sync: &ast::Sync) {
        if sync.is_urgent() && !self.result.syncs[self.syncs].urgent {
            self.edits.extend(Spacing(self.text).without_keywords(sync.syntax(), &["urgent"]));
        }
        self.syncs += 1;
    }

    fn location(&self, line: &ast::Locations, at: LocationRef) -> Vec<TextEdit> {
        let (old, new) = (self.source.location(at), self.result.location(at));
        let after_names = line.names().last().map_or(line.range().end(), |name| name.range().end());
        let added = self.counted.added_invariant(at);
        let mut edits =
            Vec::from_iter(self.condition(line.invariant(), added, at, ("invariant", after_names)));
        if (old.urgent, old.committed) != (new.urgent, new.committed) {
            let mut removals = Spacing(self.text).without_keywords(line.syntax(), &["urgent", "committed"]);
            removals.iter_mut().take(new.urgent.into()).for_each(|first| first.text += "urgent ");
            edits.extend(removals);
        }
        if old.stops != new.stops {
            let clause = line.syntax().children().find(|clause| clause.kind() == SyntaxKind::Stops);
            edits.extend(clause.map(|clause| Spacing(self.text).without_clause(clause.text_range())));
        }
        edits
    }

    fn edge(&self, line: &ast::Edge, at: EdgeRef) -> Vec<TextEdit> {
        let (old, new) = (self.source.edge(at), self.result.edge(at));
        let site = LocationRef { process: at.process, location: old.source };
        let after_actions = line.actions().map_or(line.range().end(), |actions| actions.range().end());
        let added = self.counted.added_guard(at);
        let mut edits = Vec::from_iter(self.condition(line.guard(), added, site, ("when", after_actions)));
        let after_guard = line.guard().map_or(after_actions, |guard| guard.range().end());
        if old.resets != new.resets {
            let names = new.resets.iter().map(|clock| quote_name(&self.result.clocks[clock.index()].name));
            let clause = format!("reset {}", names.collect::<Vec<_>>().join(", "));
            edits.push(match line.resets() {
                Some(written) if new.resets.is_empty() => Spacing(self.text).without_clause(written.range()),
                Some(written) => TextEdit::replace(written.range(), clause),
                None => TextEdit::insert(after_guard, format!(" {clause}")),
            });
        }
        let show = |expr: &Expr| expr.display_in(self.result, at.process).to_string();
        let added = new.updates[..new.updates.len() - old.updates.len()].iter();
        let added: Vec<String> =
            added.map(|it| format!("{} = {}", show(&Expr::Variable(it.variable)), show(&it.value))).collect();
        if !added.is_empty() {
            edits.push(match line.updates().and_then(|updates| updates.each().next()) {
                Some(first) => TextEdit::insert(first.range().start(), added.join(", ") + ", "),
                None => {
                    let end = line.resets().map_or(after_guard, |resets| resets.range().end());
                    TextEdit::insert(end, format!(" do {}", added.join(", ")))
                }
            });
        }
        edits
    }

    /// Translates a guard or an invariant and adds to it. `absent` is its keyword and its place.
    fn condition(
        &self,
        written: Option<ast::Expr>,
        added: Option<&Expr>,
        site: LocationRef,
        absent: (&str, TextSize),
    ) -> Option<TextEdit> {
        let added = added.map(|added| added.display_in(self.result, site.process));
        let Some(written) = written else {
            return Some(TextEdit::insert(absent.1, format!(" {} {}", absent.0, added?)));
        };
        let text = match (self.conditions.text(&written, Some(site)), added) {
            ((text, _), None) => text,
            ((text, false), Some(added)) => format!("{text} && {added}"),
            ((text, true), Some(added)) => format!("({text}) && {added}"),
        };
        Some(TextEdit::replace(written.range(), text))
    }

    /// The remarks, the shared clock and the integers that replace no clock.
    fn new_declarations(&self, owner: Option<ProcessId>) -> Vec<String> {
        let mut lines = Vec::new();
        if owner.is_none() {
            lines.extend(remarks(self.counted));
            let clocks = self.result.clocks[self.source.clocks.len()..].iter();
            lines.extend(clocks.map(|clock| format!("clock {}", quote_name(&clock.name))));
        }
        let is_counter = |id| {
            (0..self.source.clocks.len()).any(|it| self.counted.fate(ClockId::new(it)) == Fate::Counted(id))
        };
        let ints = (self.source.ints.len()..self.result.ints.len()).map(IntId::new);
        lines.extend(
            ints.filter(|&id| self.result.ints[id.index()].owner == owner && !is_counter(id))
                .map(|id| self.integer(id)),
        );
        lines
    }

    fn new_members(&self, process: ProcessId) -> Vec<String> {
        let (old, new) =
            (self.source.processes.get(process.index()), &self.result.processes[process.index()]);
        let (locations, edges) = old.map_or((0, 0), |old| (old.locations.len(), old.edges.len()));
        let locations =
            (locations..new.locations.len()).map(|index| LocationRef::new(process.index(), index));
        let locations: String = locations.map(|at| self.result.display_location(at).to_string()).collect();
        let edges = (edges..new.edges.len()).map(|index| EdgeRef::new(process.index(), index));
        let edges = edges.map(|at| self.result.display_edge(at).to_string());
        locations.lines().map(str::to_owned).chain(edges).collect()
    }

    fn new_processes(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, process) in self.result.processes.iter().enumerate().skip(self.source.processes.len()) {
            lines.push(format!("process {} {{", quote_name(process.name.as_deref().unwrap_or_default())));
            lines
                .extend(self.new_members(ProcessId::new(index)).iter().map(|line| format!("{INDENT}{line}")));
            lines.push("}".to_owned());
        }
        lines
    }
}
