//! Names in expressions, with their indices and members.

use irta_automata::routines::Predeclared;
use irta_automata::{Expr, LocationRef, ProcessId, quote_name};

use super::expression::Value;
use super::memory::operand_text;
use super::objects::{Index, Object, Root};
use super::scope::{Binding, ScopeId, keys};
use super::{Builder, start_of};
use crate::findings::{Problem, ProblemKind};
use crate::number::Number;
use crate::spelling::process_title;
use crate::symbol::{Role, Symbol};
use crate::tree::{self, ExprKind, Name, Span};
use crate::types::Shape;

/// How an expression is used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Usage {
    Read,
    /// Where a location and a variable share a name, this is the location.
    Truth,
    Write,
}

impl Binding {
    /// Such as "a function", for messages.
    pub(super) fn what(&self) -> String {
        match self {
            Binding::Number(_) => "a constant".to_owned(),
            Binding::Object(object) => object.what(),
            Binding::Type(_) => "a type".to_owned(),
            Binding::Function(_) => "a function".to_owned(),
        }
    }
}

impl Object {
    pub(super) fn what(&self) -> String {
        match self.ty.shape() {
            Shape::Range(_) | Shape::Int => "an integer".to_owned(),
            Shape::Bool => "a `bool`".to_owned(),
            Shape::Clock => "a clock".to_owned(),
            Shape::Channel => "a channel".to_owned(),
            Shape::Array(..) => format!("an array of type `{}`", self.ty),
            Shape::Record(_) => format!("a record of type `{}`", self.ty),
        }
    }
}

impl<'p> Builder<'p> {
    /// A bare name, or one after `owner.`. An object is not read yet.
    pub(super) fn reference(&mut self, owner: Option<ProcessId>, name: &Name, usage: Usage) -> Option<Value> {
        let found = match owner {
            Some(owner) => self.look_up_in(scope_of(owner), name),
            None => self.look_up(name),
        };
        let is_located = |process: ProcessId| self.names.locations[process.index()].contains_key(&name.text);
        if owner.is_none()
            && !self.names.action_parameters.is_empty()
            && !self.located_process(None).is_some_and(is_located)
            && self.misplaced_action(name, "a value: it can only be compared with another such parameter")
        {
            return None;
        }
        let is_bound = owner.is_none() && self.here.locals.iter().any(|(local, _)| *local == name.text);
        let prefers_location = usage == Usage::Truth && self.here.observing && !is_bound;
        if let Some(process) = self.located_process(owner)
            && self.names.locations[process.index()].contains_key(&name.text)
            && (prefers_location || found.is_none())
        {
            let location = self.location(process, name)?;
            if !self.here.observing {
                let message = format!("`{}` is a location: only an assertion can test one", name.text);
                return self.report.mistyped(name.span, message);
            }
            self.here.tally.state_reads += 1;
            return Some(Value::Number(Number::Flat(Expr::At(location))));
        }
        let Some((symbol, binding)) = found else { return self.unresolved(owner, name) };
        self.report.occurs(name.span, &symbol, if usage == Usage::Write { Role::Write } else { Role::Read });
        match binding? {
            Binding::Number(value) => Some(Value::Number(self.named_number(&symbol, name, value))),
            Binding::Object(object) => {
                match object.root {
                    Root::State => self.here.tally.state_reads += 1,
                    Root::Local { .. } | Root::Reference { .. } => self.here.tally.local_reads += 1,
                    Root::Table(_) | Root::Temporary(_) | Root::Numbered => {}
                }
                Some(Value::Object(object))
            }
            Binding::Type(_) => {
                self.report.mistyped(name.span, format!("`{}` is a type, not a value", name.text))
            }
            Binding::Function(_) => self
                .report
                .mistyped(name.span, format!("`{0}` is a function: call it, as in `{0}()`", name.text)),
        }
    }

    /// A constant of the file keeps its name, for those who print the flat model.
    fn named_number(&self, symbol: &Symbol, name: &Name, value: i64) -> Number {
        // A rewrite may write the bound in another process, where a variable could hide the name.
        let may_be_hidden =
            self.here.spells && self.names.scopes.iter().any(|scope| scope.entries.contains_key(&name.text));
        match symbol {
            Symbol::Global(name) if !may_be_hidden => {
                Number::Flat(Expr::Constant { name: name.to_string(), value })
            }
            _ => value.into(),
        }
    }

    /// The process whose locations a name could mean, after `owner.` or alone.
    fn located_process(&self, owner: Option<ProcessId>) -> Option<ProcessId> {
        owner.or(self.here.process).or(self.names.scope(0).process)
    }

    pub(super) fn location(&mut self, process: ProcessId, name: &Name) -> Option<LocationRef> {
        let locations = &self.names.locations[process.index()];
        let Some(&(location, declaration)) = locations.get(&name.text) else {
            return self.report.unknown("location", name, keys(locations));
        };
        self.report.occurs(name.span, &Symbol::Declared(declaration), Role::Read);
        Some(LocationRef { process, location })
    }

    fn unresolved(&mut self, owner: Option<ProcessId>, name: &Name) -> Option<Value> {
        let located = self.located_process(owner).filter(|_| self.here.observing);
        let locations = located.into_iter().flat_map(|process| keys(&self.names.locations[process.index()]));
        if let Some(owner) = owner {
            let members = keys(&self.names.scope(scope_of(owner)).entries);
            return self.report.unknown("name", name, members.chain(locations));
        }
        let locations: Vec<String> = locations.take(10_000).map(str::to_owned).collect();
        if let Some(value) = self.predeclared(name) {
            return Some(value);
        }
        if let Some(process) = self.process_that_declares(&name.text).filter(|_| self.here.observing) {
            let (qualifier, meant) =
                (format!("{process}."), format!("{}.{}", process.trim_matches('`'), name.text));
            let message = format!("unknown name `{}`; did you mean `{meant}`?", name.text);
            let problem = Problem::new(ProblemKind::UnknownName, name.span, message);
            self.report.report(problem.with_fix(
                format!("Change to `{meant}`"),
                start_of(name.span),
                qualifier,
            ));
            return None;
        }
        if let Some(family) = self.names.families.get(&name.text).filter(|family| family.parameters > 0)
            && let Some(first) = family.members.keys().min()
        {
            let (family, member) = (&name.text, process_title(&name.text, first));
            let message = format!("`{family}` is several processes: name one as `{member}`, before a `.`");
            return self.report.refuse(ProblemKind::UnknownName, name.span, message);
        }
        let is_value = |binding: &Binding| matches!(binding, Binding::Number(_) | Binding::Object(_));
        let predeclared = Predeclared::ALL.map(Predeclared::name).into_iter().filter(|_| self.here.observing);
        let others =
            Vec::from_iter(locations.iter().map(String::as_str).chain(predeclared.map(|it| -> &str { it })));
        self.unknown("name", name, is_value, &others)
    }

    /// As an assertion writes it.
    fn process_that_declares(&self, name: &str) -> Option<String> {
        let (index, scope) = self.names.scopes[1..].iter().enumerate().find(|(index, scope)| {
            self.names.locations[*index].contains_key(name) || scope.entries.contains_key(name)
        })?;
        let flat = self.model.processes[index].name.as_ref()?;
        let title = scope.voice.instance.as_ref().map(|instance| instance.title.to_string());
        Some(title.filter(|_| quote_name(flat) == *flat).unwrap_or_else(|| quote_name(flat).into_owned()))
    }

    pub(super) fn member(&mut self, left: &'p tree::Expr, name: &Name, usage: Usage) -> Option<Value> {
        if let Some((family, arguments)) = self.as_process(left) {
            let process = self.process(family, arguments, left.span)?;
            return self.reference(Some(process), name, usage);
        }
        let record = self.unread(left, if usage == Usage::Write { usage } else { Usage::Read })?;
        let Value::Object(object) = &record else { return self.without_fields(left, &record) };
        let Shape::Record(fields) = object.ty.shape() else { return self.without_fields(left, &record) };
        let Some(field) = fields.iter().find(|field| field.name == name.text) else {
            let message = format!("`{}` has no field `{}`", object.ty, name.text);
            self.report.misspelled(
                ProblemKind::UnknownName,
                message,
                name,
                fields.iter().map(|it| &*it.name),
            );
            return None;
        };
        self.report.occurs(
            name.span,
            &field.symbol,
            if usage == Usage::Write { Role::Write } else { Role::Read },
        );
        let path = format!("{}.{}", object.name, name.text);
        Some(Value::Object(Object { name: path.into(), ..object.part(&field.ty, field.offset) }))
    }

    fn without_fields(&mut self, left: &tree::Expr, found: &Value) -> Option<Value> {
        self.report.mistyped(left.span, format!("`{left}` is {}, not a record or a process", found.what()))
    }

    /// The name and arguments, if what stands before a `.` is meant as a process.
    pub(super) fn as_process(&mut self, left: &'p tree::Expr) -> Option<(&'p Name, &'p [tree::Expr])> {
        let (name, arguments) = match &left.kind {
            ExprKind::Name(name) => (name, &[][..]),
            ExprKind::Call(name, arguments) => (name, arguments.as_slice()),
            _ => return None,
        };
        let is_process =
            self.names.families.contains_key(&name.text) || self.names.aliases.contains_key(&name.text);
        let is_meant = match self.look_up(name).map(|(_, binding)| binding) {
            Some(Some(Binding::Object(object))) if matches!(object.ty.shape(), Shape::Record(_)) => false,
            Some(_) => is_process,
            None => true,
        };
        is_meant.then_some((name, arguments))
    }

    pub(super) fn index(
        &mut self,
        [array, index]: &'p [tree::Expr; 2],
        usage: Usage,
        span: Span,
    ) -> Option<Value> {
        let value = self.unread(array, if usage == Usage::Write { usage } else { Usage::Read });
        self.element(value, index, span, || array.to_string()).map(Value::Object)
    }

    /// The element of `array`, whose text is `text`.
    pub(super) fn element(
        &mut self,
        array: Option<Value>,
        written: &'p tree::Expr,
        span: Span,
        text: impl Fn() -> String,
    ) -> Option<Object> {
        let calls = self.here.tally.calls;
        let is_plain =
            matches!(&array, Some(Value::Object(it)) if matches!(it.root, Root::State) && it.ty.depth() == 1);
        let value = if is_plain { self.number(written) } else { self.unspelled(|this| this.number(written)) };
        let object = if let Value::Object(object) = array? { Some(object) } else { None };
        let shape = object.as_ref().map(|object| object.ty.shape().clone());
        let (Some(mut object), Some(Shape::Array(domain, element))) = (object, shape) else {
            return self.report.mistyped(span, format!("`{}` is not an array", text().trim_matches('`')));
        };
        if matches!(object.root, Root::Temporary(_)) && self.here.tally.calls > calls {
            object = self.keep(object, span)?;
        }
        let (array, stride) = (object.name.clone(), element.cells());
        let mut index = Index { value: value?, array, domain, stride, text: String::new() };
        if !element.is_data() && index.fixed().is_none() {
            index.text = operand_text(written);
        }
        object.indices.push(index);
        Some(Object { ty: (*element).clone(), ..object })
    }

    /// What follows `reset` or `stop`.
    pub(super) fn clock(&mut self, written: &'p tree::Expr, what: &str) -> Option<Object> {
        if let ExprKind::Name(name) = &written.kind
            && matches!(self.look_up(name), None | Some((Symbol::Global(_), _)))
        {
            let is_clock = |binding: &Binding| matches!(binding, Binding::Object(object) if *object.ty.element().shape() == Shape::Clock);
            return self.unknown(what, name, is_clock, &[]);
        }
        match self.unread(written, Usage::Write)? {
            Value::Object(object) if *object.ty.shape() == Shape::Clock => Some(object),
            other => {
                let text = written.to_string();
                let message = format!("`{}` is {}, not a {what}", text.trim_matches('`'), other.what());
                self.report.mistyped(written.span, message)
            }
        }
    }
}

pub(super) fn scope_of(process: ProcessId) -> ScopeId {
    process.index() + 1
}
