//! What each name stands for, and what UPPAAL calls it.

use std::collections::BTreeMap;
use std::rc::Rc;

use irta_automata::UniqueNames;
use irta_automata::routines::FlatModel;
use irta_program::tree::{Declared, Item, ItemKind, Name, Parameter, ProcessBody, Program, SmolStr};
use rustc_hash::FxHashMap;

use super::calls::Signature;
use super::processes::Family;
use super::types::{Range, Ty};
use super::{Result, unmatched};
use crate::export::uppaal::dialect::RESERVED;
use crate::names::{avoiding, identifier, identifiers};

pub(super) const FILE: usize = 0;
pub(super) const AUTOMATON: usize = 1;
/// Of expressions, blocks and declarations that need each other.
const MAX_NESTING: usize = 300;
const MAX_WARNINGS: usize = 10;

pub(super) struct Symbol {
    pub(super) name: String,
    pub(super) meaning: Meaning,
    pub(super) known: Known,
    /// Declared in a function, or by `for` or a quantifier.
    pub(super) is_local: bool,
    pub(super) is_reference: bool,
}

pub(super) enum Meaning {
    Type(Rc<Ty>),
    Variable(Rc<Ty>),
    /// With bounds on a number.
    Constant(Rc<Ty>, Option<Range>),
    Function(Signature),
}

/// When UPPAAL knows a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Known {
    Always,
    InEachProcess,
    InARun,
}

/// The file, the automaton, or a process.
#[derive(Default)]
pub(super) struct Scope<'p> {
    pub(super) items: &'p [Item],
    /// The item that declares a name, unless that is a parameter, and its identifier.
    declared: FxHashMap<SmolStr, (Option<usize>, String)>,
    pub(super) symbols: FxHashMap<SmolStr, Rc<Symbol>>,
    pub(super) is_begun: Vec<bool>,
    pub(super) locations: FxHashMap<SmolStr, (usize, String)>,
    names: UniqueNames,
    pub(super) text: String,
    /// The size of an array or the range of a `select` depends on a parameter.
    pub(super) needs_arguments: bool,
}

impl Scope<'_> {
    pub(super) fn has_parameter(&self, name: &str) -> bool {
        self.declared.get(name).is_some_and(|(item, _)| item.is_none())
    }
}

/// Where the translation stands.
#[derive(Default)]
pub(super) struct Place {
    pub(super) scope: usize,
    pub(super) locals: Vec<(SmolStr, Rc<Symbol>)>,
    /// Each symbol that was named, in order, and each that was assigned.
    pub(super) reads: Vec<Rc<Symbol>>,
    pub(super) writes: Vec<Rc<Symbol>>,
    pub(super) result: Option<Rc<Ty>>,
    pub(super) in_query: bool,
    pub(super) allows_deadlock: bool,
}

pub(super) struct Translator<'p> {
    pub(super) program: &'p Program,
    pub(super) model: &'p FlatModel,
    pub(super) observer: bool,
    pub(super) scopes: Vec<Scope<'p>>,
    pub(super) families: Vec<Family<'p>>,
    pub(super) here: Place,
    /// The channels that stand for plain actions, by name and number of indices, with their declarations.
    pub(super) actions: BTreeMap<(SmolStr, usize), (String, String)>,
    pub(super) warnings: Vec<String>,
    /// The clock that stands for `time`.
    pub(super) time: Option<String>,
    global: UniqueNames,
    /// Every identifier of an inner scope so far.
    inner: UniqueNames,
    fields: (UniqueNames, FxHashMap<SmolStr, String>),
    nesting: usize,
}

impl<'p> Scope<'p> {
    fn new(items: &'p [Item]) -> Self {
        let mut names = avoiding(RESERVED);
        let lists = items
            .iter()
            .filter_map(|it| if let ItemKind::Locations(it) = &it.kind { Some(it) } else { None });
        let written = Vec::from_iter(lists.flat_map(|it| &it.names).map(|name| &name.text));
        let spelled = identifiers(&mut names, written.iter().map(|name| name.as_str()));
        let locations = written.into_iter().cloned().zip(spelled.into_iter().enumerate()).collect();
        Scope { items, is_begun: vec![false; items.len()], locations, names, ..Scope::default() }
    }

    fn name_all(
        &mut self,
        parameters: &[Parameter],
        mut fresh: impl FnMut(&mut UniqueNames, &str) -> String,
    ) {
        let parameters = parameters.iter().map(|it| (None, &it.declarator.shaped.name));
        let items = self.items.iter().enumerate();
        let items = items.flat_map(|(index, item)| {
            Declared::all_in(item).into_iter().map(move |it| (Some(index), it.name()))
        });
        for (item, name) in parameters.chain(items) {
            self.declared.insert(name.text.clone(), (item, fresh(&mut self.names, &identifier(&name.text))));
        }
    }
}

impl<'p> Translator<'p> {
    /// Processes and locations keep their names first, since queries use them.
    pub(super) fn new(program: &'p Program, model: &'p FlatModel, observer: bool) -> Self {
        let mut global = avoiding(RESERVED);
        let mut scopes = vec![Scope::new(&program.globals), Scope::new(&program.automaton.kind.items)];
        let families = Family::all(&program.automaton.kind, &mut global);
        scopes.extend(families.iter().filter_map(|it| it.body).map(|body| match body {
            ProcessBody::Items(items) => Scope::new(items),
            ProcessBody::Instance(..) => Scope::new(&[]),
        }));
        scopes.iter().flat_map(|scope| scope.locations.values()).for_each(|(_, name)| global.reserve(name));
        for scope in [AUTOMATON, FILE] {
            scopes[scope].name_all(&[], |_, name| global.fresh(name));
        }
        for family in families.iter().filter(|family| family.scope != AUTOMATON) {
            let fresh = |own: &mut UniqueNames, name: &str| own.fresh_beside(name, |it| global.contains(it));
            scopes[family.scope].name_all(family.parameters, fresh);
        }
        let declared = || scopes.iter().flat_map(|scope| scope.declared.values().map(move |it| (scope, it)));
        let is_type = |scope: &Scope, item: usize| matches!(scope.items[item].kind, ItemKind::Type(_));
        let types = declared().filter(|(scope, it)| it.0.is_some_and(|item| is_type(scope, item)));
        let not_fields = types.map(|(_, it)| it.1.as_str()).chain(RESERVED.split(' ')).collect();
        Translator {
            inner: declared().map(|(_, it)| &it.1).collect(),
            fields: (not_fields, FxHashMap::default()),
            here: Place { scope: AUTOMATON, ..Place::default() },
            actions: BTreeMap::new(),
            warnings: Vec::new(),
            time: None,
            nesting: 0,
            program,
            model,
            observer,
            scopes,
            families,
            global,
        }
    }

    pub(super) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MAX_NESTING {
            unmatched!("declarations and expressions that nest more than {MAX_NESTING} levels deep");
        }
        self.nesting += 1;
        let result = work(self);
        self.nesting -= 1;
        result
    }

    pub(super) fn within<T>(&mut self, scope: usize, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.here, Place { scope, ..Place::default() });
        let result = self.nested(work);
        self.here = outer;
        result
    }

    pub(super) fn warn(&mut self, warning: String) {
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Adds a declaration to the present scope.
    pub(super) fn write(&mut self, text: String) {
        self.scopes[self.here.scope.max(AUTOMATON)].text += &text;
    }

    pub(super) fn global_declarations(&mut self) -> String {
        let actions = self.actions.values().map(|(_, declaration)| declaration.as_str());
        std::iter::once(self.scopes[AUTOMATON].text.trim_start()).chain(actions).collect()
    }

    pub(super) fn look_up(&mut self, name: &Name) -> Result<Option<Rc<Symbol>>> {
        let mut found = self.here.locals.iter().rfind(|it| it.0 == name.text).map(|it| it.1.clone());
        for scope in [self.here.scope, self.here.scope.min(AUTOMATON), FILE] {
            found = found.map_or_else(|| self.member(scope, name), |it| Ok(Some(it)))?;
        }
        self.here.reads.extend(found.clone());
        Ok(found)
    }

    pub(super) fn member(&mut self, scope: usize, name: &Name) -> Result<Option<Rc<Symbol>>> {
        if let Some(&(Some(item), _)) = self.scopes[scope].declared.get(&name.text) {
            self.declare(scope, item)?;
            if !self.scopes[scope].symbols.contains_key(&name.text) {
                unmatched!("`{}`, whose declaration needs itself", name.text);
            }
        }
        Ok(self.scopes[scope].symbols.get(&name.text).cloned())
    }

    /// When all that was named from this position in [`Place::reads`] on is known.
    pub(super) fn known_since(&self, mark: usize) -> Known {
        self.here.reads[mark..].iter().map(|symbol| symbol.known).max().unwrap_or(Known::Always)
    }

    /// Gives a meaning to a name that the present scope declares.
    pub(super) fn define(
        &mut self,
        name: &Name,
        meaning: Meaning,
        known: Known,
        is_reference: bool,
    ) -> String {
        let scope = &mut self.scopes[self.here.scope];
        let spelled = scope.declared[&name.text].1.clone();
        let symbol = Symbol { name: spelled.clone(), meaning, known, is_local: false, is_reference };
        scope.symbols.insert(name.text.clone(), Rc::new(symbol));
        spelled
    }

    /// A local without a name in the source has the empty one.
    pub(super) fn define_local(
        &mut self,
        name: &str,
        wanted: &str,
        meaning: Meaning,
        is_reference: bool,
    ) -> Rc<Symbol> {
        let is_taken = |it: &str| {
            self.global.contains(it)
                || self.scopes[self.here.scope].names.contains(it)
                || self.here.locals.iter().any(|local| local.1.name == it)
        };
        let spelled = UniqueNames::default().fresh_beside(&identifier(wanted), is_taken);
        self.inner.reserve(&spelled);
        let symbol =
            Rc::new(Symbol { name: spelled, meaning, known: Known::InARun, is_local: true, is_reference });
        self.here.locals.push((name.into(), symbol.clone()));
        symbol
    }

    /// An identifier that nothing else has, anywhere.
    pub(super) fn unique(&mut self, wanted: &str) -> String {
        self.global.fresh_beside(&identifier(wanted), |name| self.inner.contains(name))
    }

    pub(super) fn field(&mut self, name: &Name) -> String {
        let (taken, spelled) = &mut self.fields;
        spelled.entry(name.text.clone()).or_insert_with(|| taken.fresh(&identifier(&name.text))).clone()
    }
}
