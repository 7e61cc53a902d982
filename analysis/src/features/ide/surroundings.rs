//! The names that can be used at a place, whether or not the text there is whole.

use irta_automata::ProcessId;
use irta_program::{Declaration, DeclarationKind, Global, Globals, Part, Shape, Type};
use irta_syntax::ast::{self, AstNode};
use irta_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken};
use rowan::TextSize;
use rustc_hash::FxHashSet;

use crate::inputs::db::{Db, File};
use crate::inputs::items::{Definition, assertion_at, definition_at};
use crate::lowering::constants::constants;
use crate::lowering::symbol::Symbol;
use crate::lowering::{Lowered, Operation, assertion_findings, lowered, translate};

pub(super) struct Surroundings<'db> {
    db: &'db Db,
    file: File,
    /// The automaton that the place is in, or that its assertion is about.
    pub(super) automaton: Option<(Definition<'db>, &'db Lowered<'db>)>,
    pub(super) in_assertion: bool,
    /// In the order of declaration, without those that others hide.
    pub(super) visible: Vec<&'db Declaration>,
}

/// What stands before a `.`.
pub(super) enum Owner {
    Process(ProcessId),
    Value(Type),
}

impl<'db> Surroundings<'db> {
    /// `item` is the automaton or assertion around the offset.
    pub(super) fn new(db: &'db Db, file: File, item: Option<&SyntaxNode>, offset: TextSize) -> Self {
        let inside = item.map(|item| item.text_range().start() + TextSize::new(1));
        let assertion = inside.and_then(|inside| assertion_at(db, file, inside));
        let definition = match assertion {
            Some(assertion) => {
                match assertion_findings(db, assertion).occurrences.first().map(|it| &it.symbol) {
                    Some(&Symbol::Automaton(subject)) => Operation::Named(subject).automaton(db),
                    _ => None,
                }
            }
            None => inside.and_then(|inside| definition_at(db, file, inside)),
        };
        let automaton =
            definition.and_then(|definition| Some((definition, lowered(db, definition).as_ref()?)));
        // An assertion sees what the automaton's heading does.
        let at =
            item.filter(|_| assertion.is_none()).map_or(1, |it| (offset - it.text_range().start()).into());
        let declarations = automaton.iter().flat_map(|(_, lowered)| &lowered.origins.declarations);
        let visible =
            unhidden(declarations.filter(|it| it.visible.start < at && at <= it.visible.end).collect());
        Surroundings { db, file, automaton, in_assertion: assertion.is_some(), visible }
    }

    pub(super) fn find(
        &self,
        name: &str,
        fits: impl Fn(DeclarationKind) -> bool,
    ) -> Option<&'db Declaration> {
        self.visible.iter().copied().find(|it| it.name == name && fits(it.kind))
    }

    pub(super) fn process(&self, name: &str) -> Option<ProcessId> {
        self.automaton?.1.process(name)
    }

    /// Whether `process P = T(..)` has taken the declaration's processes, so that it names none.
    pub(super) fn is_template(&self, declaration: &Declaration) -> bool {
        let (Some((_, lowered)), Some(Part::Process(first))) = (self.automaton, declaration.parts.first())
        else {
            return false;
        };
        let rest = lowered.origins.processes[first.index()].title.strip_prefix(declaration.name.as_str());
        !rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('('))
    }

    pub(super) fn members(&self, process: ProcessId) -> Vec<&'db Declaration> {
        let Some((_, lowered)) = self.automaton else { return Vec::new() };
        let body = lowered.origins.processes[process.index()].declaration;
        lowered.origins.declarations.iter().filter(|it| it.visible == body).collect()
    }

    pub(super) fn owner(&self, dot: &SyntaxToken) -> Option<Owner> {
        let path = dot.parent()?;
        let mut parts = path.children_with_tokens().take_while(|part| part.as_token() != Some(dot));
        let head = ast::Name::cast(parts.next()?.into_token()?)?;
        let value = self.type_of(head.text());
        let mut owner = match self.process(head.text()) {
            Some(process) if !value.as_ref().is_some_and(is_record) => Owner::Process(process),
            _ => Owner::Value(value?),
        };
        for part in parts {
            let name = part.as_token().cloned().and_then(ast::Name::cast);
            owner = Owner::Value(match (&owner, name) {
                (Owner::Process(process), Some(name)) => self
                    .members(*process)
                    .iter()
                    .find(|it| it.name == name.text() && is_scoped(it.kind))?
                    .ty
                    .clone()?,
                (Owner::Value(ty), name) => match (ty.shape(), name) {
                    (Shape::Record(fields), Some(name)) => {
                        fields.iter().find(|it| it.name == name.text())?.ty.clone()
                    }
                    (Shape::Array(_, element), None) if part.kind() == K::OpenBracket => (**element).clone(),
                    (_, None) if part.kind() != K::OpenBracket => continue,
                    _ => return None,
                },
                (Owner::Process(_), None) => continue,
            });
        }
        Some(owner)
    }

    fn type_of(&self, name: &str) -> Option<Type> {
        match (self.find(name, is_scoped), constants(self.db, self.file).get(name)) {
            (Some(declaration), _) => declaration.ty.clone(),
            (None, Some(Global::Table(table))) => Some(table.ty.clone()),
            (None, _) => None,
        }
    }

    /// The text that makes a declaration, in a tree whose ranges count from the start of the automaton.
    pub(super) fn syntax_of(&self, declaration: &Declaration) -> Option<SyntaxNode> {
        let automaton = self.automaton?.0.syntax(self.db);
        automaton.syntax().covering_element(translate::range(declaration.name_span)).parent()
    }
}

/// Locations and processes have namespaces of their own.
pub(super) fn is_scoped(kind: DeclarationKind) -> bool {
    !matches!(kind, DeclarationKind::Location | DeclarationKind::Process)
}

fn is_record(ty: &Type) -> bool {
    matches!(ty.shape(), Shape::Record(_))
}

fn unhidden(mut declarations: Vec<&Declaration>) -> Vec<&Declaration> {
    declarations.sort_by_key(|it| std::cmp::Reverse(it.visible.start));
    let mut seen = FxHashSet::default();
    declarations.retain(|it| !is_scoped(it.kind) || seen.insert(it.name.clone()));
    declarations.sort_by_key(|it| it.name_span);
    declarations
}

/// The automaton or assertion among a place's ancestors.
pub(super) fn item_among(mut ancestors: impl Iterator<Item = SyntaxNode>) -> Option<SyntaxNode> {
    ancestors.find(|node| matches!(node.kind(), K::Automaton | K::Assertion))
}
