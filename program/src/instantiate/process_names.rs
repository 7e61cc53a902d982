//! The names that conditions and sync lines give to processes.

use irta_automata::ProcessId;

use super::Builder;
use super::scope::keys;
use crate::findings::ProblemKind;
use crate::spelling::{element_name, process_title};
use crate::symbol::{Role, Symbol};
use crate::tree::{self, Name, Span};

/// Each try at a family's name hashes all of it.
const MAX_SEPARATORS: usize = 64;

impl<'p> Builder<'p> {
    /// The process that `Name` or `Name(arguments)` stands for.
    pub(super) fn process(
        &mut self,
        name: &Name,
        arguments: &'p [tree::Expr],
        span: Span,
    ) -> Option<ProcessId> {
        let values: Vec<Option<i64>> = arguments.iter().map(|argument| self.constant(argument)).collect();
        if let Some((process, family)) = self.names.aliases.get(&name.text).filter(|_| arguments.is_empty()) {
            // Only the family's part of `Worker_1` is renamed with it.
            let Span { start, end } = name.span;
            let is_quoted = end.saturating_sub(start) as usize != name.text.len();
            let part = Span { start, end: if is_quoted { end } else { start + family.len() as u32 } };
            self.report.occurs(part, &Symbol::Declared(self.names.families[family].declaration), Role::Read);
            return Some(*process);
        }
        let Some(family) = self.names.families.get(&name.text) else {
            let mut families = name
                .text
                .match_indices('_')
                .take(MAX_SEPARATORS)
                .filter_map(|(end, _)| self.names.families.get(&name.text[..end]));
            if families.any(|family| family.is_broken) {
                return self.report.give_up();
            }
            // A model whose templates are written out has a process `Worker_1` for `Worker(1)`.
            let flat =
                values.iter().copied().collect::<Option<Vec<_>>>().map(|it| element_name(&name.text, &it));
            let written_out =
                flat.and_then(|flat| self.names.families.get(flat.as_str())?.members.get(&Vec::new()));
            if let Some(&process) = written_out {
                return Some(process);
            }
            return self.report.unknown(
                "process",
                name,
                keys(&self.names.families).chain(keys(&self.names.aliases)),
            );
        };
        self.report.occurs(name.span, &Symbol::Declared(family.declaration), Role::Read);
        let parameters = family.parameters;
        if family.is_broken {
            return self.report.give_up();
        }
        if family.is_template {
            return self
                .report
                .mistyped(span, format!("`{}` is a template: name one of its instances", name.text));
        }
        self.check_count(name, parameters, values.len(), span).then_some(())?;
        let values: Vec<i64> = values.into_iter().collect::<Option<_>>()?;
        let members = &self.names.families[&name.text].members;
        match members.get(&values) {
            Some(&process) => Some(process),
            None if self.here.is_dead && !members.is_empty() => members.values().next().copied(),
            None if members.is_empty() && self.keeps_origins && !self.report.findings.failed => {
                self.report.mistyped(span, format!("`{}` must be declared before this", name.text))
            }
            None if members.is_empty() || members.contains_key(&Vec::new()) => self.report.give_up(),
            None => {
                let message = format!("there is no process `{}`", process_title(&name.text, &values));
                self.report.refuse(ProblemKind::OutOfRange, span, message)
            }
        }
    }
}
