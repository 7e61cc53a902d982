//! Hover on a constant, a type, a field, a parameter, a local variable or a bound name.

use irta_automata::quote_name;
use irta_program::{Declaration, DeclarationKind, Global, Globals, Part, Shape, Type};
use irta_syntax::ast::AstNode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{MAX_QUOTED_CHARS, Page, Subject};
use crate::features::written::{node_at, one_line};
use crate::inputs::db::{Db, File, parse};
use crate::lowering::constants::constants;
use crate::lowering::symbol::Symbol;
use crate::lowering::translate;
use crate::results::prose::{listed, shortened};

pub(super) fn global(db: &Db, file: File, name: &str) -> Option<Page> {
    let quoted = quote_name(name);
    Some(match constants(db, file).get(name)? {
        Global::Number(value) => Page::quoting(&format!("const {quoted} = {value}")),
        Global::Table(table) => {
            let mut text = format!("const {quoted} = ");
            write_value(&mut text, &table.ty, &mut table.cells.iter().copied());
            let mut page = Page::quoting(&text);
            describe_type(&mut page, &table.ty);
            page
        }
        Global::Type(ty) => Page::quoting(&format!("type {quoted} = {}", ty.definition())),
        Global::Broken => return None,
    })
}

/// As a list would give it, up to where a page cuts it short.
pub(super) fn write_value(text: &mut String, ty: &Type, cells: &mut impl Iterator<Item = i32>) {
    let parts: Box<dyn Iterator<Item = &Type>> = match ty.shape() {
        Shape::Array(domain, element) => Box::new((0..domain.size()).map(|_| &**element)),
        Shape::Record(fields) => Box::new(fields.iter().map(|field| &field.ty)),
        Shape::Bool => return text.extend(cells.next().map(|cell| (cell != 0).to_string())),
        Shape::Range(_) | Shape::Int | Shape::Clock | Shape::Channel => {
            return text.extend(cells.next().map(|cell| cell.to_string()));
        }
    };
    text.push('[');
    for (index, part) in parts.enumerate() {
        if text.len() > 4 * MAX_QUOTED_CHARS {
            return;
        }
        text.push_str(if index == 0 { "" } else { ", " });
        write_value(text, part, cells);
    }
    text.push(']');
}

/// What the type is, unless the heading spells that out.
pub(super) fn describe_type(page: &mut Page, ty: &Type) {
    let text = match (ty.shape(), ty.range()) {
        (Shape::Bool | Shape::Clock | Shape::Channel, _) if page.heading.contains(&ty.to_string()) => return,
        (Shape::Bool, _) | (_, None) => ty.definition().to_string(),
        (_, Some(range)) => range.to_string(),
    };
    if !page.heading.contains(&format!(" {text}")) {
        let label = if ty.range().is_some() { "Range" } else { "Type" };
        page.fact(label, page.code(shortened(&text, MAX_QUOTED_CHARS)));
    }
}

pub(super) fn field<'db>(db: &'db Db, owner: &Symbol<'db>, name: &str) -> Option<Page> {
    let ty = field_type(db, owner, name)?;
    let mut page = Page::quoting(&format!("{}: {ty}", quote_name(name)));
    let record = match owner {
        Symbol::Constant(_, name) | Symbol::Field(_, name) => name.as_str(),
        _ => &owner.details(db)?.1.name,
    };
    page.fact("Field", format!("of {}", page.code(record)));
    describe_type(&mut page, &ty);
    Some(page)
}

fn field_type<'db>(db: &'db Db, owner: &Symbol<'db>, name: &str) -> Option<Type> {
    let record = match owner {
        Symbol::Constant(file, name) => match constants(db, *file).get(name)? {
            Global::Type(ty) => ty,
            Global::Table(table) => table.ty.clone(),
            Global::Number(_) | Global::Broken => return None,
        },
        Symbol::Field(owner, name) => field_type(db, owner, name)?,
        _ => owner.details(db)?.1.ty.clone()?,
    };
    let Shape::Record(fields) = record.element().shape() else { return None };
    Some(fields.iter().find(|field| field.name == name)?.ty.clone())
}

/// What a quantifier binds outside any automaton.
pub(super) fn bound<'db>(db: &'db Db, symbol: &Symbol<'db>) -> Option<Page> {
    let (file, declared) = symbol.declaration(db)?;
    let root = parse(db, file).tree().syntax().clone();
    let mut page = Page::quoting(&one_line(&root, node_at(&root, declared.name).text_range()));
    page.fact("Bound name", "it takes each of these values");
    Some(page)
}

pub(super) fn declared(subject: Subject, declared: &Declaration) -> Page {
    let number = |part: &Part| if let Part::Value(value) = part { Some(*value) } else { None };
    let values: Vec<i64> = declared.parts.iter().filter_map(number).collect();
    let is_fixed = values.first().is_some_and(|first| values.iter().all(|it| it == first));
    if is_fixed && declared.kind == DeclarationKind::Constant {
        return Page::quoting(&format!("const {} = {}", quote_name(&declared.name), values[0]));
    }
    let (root, mut item) = (subject.definition.fragment(subject.db).root(), translate::range(declared.span));
    if declared.kind == DeclarationKind::Parameter {
        // With its `ref`.
        item = node_at(&root, item).text_range();
    }
    let mut page = Page::quoting(&one_line(&root, item));
    let function = subject.around(DeclarationKind::Function, declared.span);
    let process = subject.around(DeclarationKind::Process, declared.span);
    let owner = function.or(process).map(|it| format!("of {}", page.code(&it.name))).unwrap_or_default();
    match declared.kind {
        DeclarationKind::Parameter => page.fact("Parameter", owner),
        DeclarationKind::Local => page.fact("Local variable", owner + ", and no part of the state"),
        DeclarationKind::Binder => page.fact("Bound name", "it takes each of these values"),
        _ => {}
    }
    let instances = process.map_or(&[][..], |process| &process.parts);
    let title = |part: &Part| match part {
        Part::Process(id) => subject.origins.processes[id.index()].title.as_str(),
        _ => "",
    };
    if let Some(ty) = declared.ty.as_ref().filter(|_| values.is_empty()) {
        let known = page.lines.len();
        describe_type(&mut page, ty);
        // Another instance can have another type.
        if let ([first, _, ..], true) = (instances, page.lines.len() > known) {
            let remark = format!(" in {}.", page.code(title(first)));
            page.lines[known].pop();
            page.lines[known] += &remark;
        }
    }
    if is_fixed {
        page.fact("Value", values[0]);
    } else if !values.is_empty() && values.len() == instances.len() {
        let each =
            values.iter().zip(instances).map(|(value, it)| format!("{value} in {}", page.code(title(it))));
        page.fact("Values", listed(each, "and"));
    } else if !values.is_empty() {
        let mut seen = FxHashSet::default();
        page.fact("Values", listed(values.iter().filter(|&it| seen.insert(it)).map(i64::to_string), "and"));
    }
    arguments(&mut page, subject, declared);
    page
}

/// What a template's `ref`, `clock` or `channel` parameter names.
fn arguments(page: &mut Page, Subject { model, origins, .. }: Subject, declared: &Declaration) {
    let channels: FxHashMap<_, _> = origins.channels.iter().map(|it| (&it.flat, &it.title)).collect();
    let mut seen = FxHashSet::default();
    let names = declared.parts.iter().filter(|&part| seen.insert(part)).filter_map(|part| match part {
        Part::Clock(id) => Some(model.clock_name(*id)),
        Part::Int(id) => Some(model.int_name(*id)),
        Part::Action(flat) => channels.get(flat).map(|&title| title.clone()),
        Part::Process(_) | Part::Location(_) | Part::Value(_) => None,
    });
    let names = listed(names.map(|name| page.code(name)), "and");
    if !names.is_empty() {
        page.fact("Refers to", names);
    }
}
