//! Calls, and the arguments of functions and templates.

use std::rc::Rc;

use irta_automata::Arithmetic;
use irta_automata::routines::Operator;
use irta_program::tree::{Expr, ExprKind, Name};

use super::expressions::{Sort, Typed};
use super::scopes::{Meaning, Translator};
use super::types::Ty;
use super::{Result, unmatched};
use crate::export::uppaal::dialect::{Text, declarator, expr, name, number, operation};

pub(super) struct Signature {
    pub(super) parameters: Vec<Formal>,
    pub(super) result: Option<Rc<Ty>>,
    /// It assigns something that is neither a local nor a parameter.
    pub(super) changes_state: bool,
}

#[derive(Clone)]
pub(super) struct Formal {
    pub(super) name: String,
    pub(super) ty: Rc<Ty>,
    pub(super) is_reference: bool,
    pub(super) is_constant: bool,
}

pub(super) fn write_formals(page: &mut Text, formals: &[Formal]) {
    page.commas(formals, |page, it| {
        let (prefix, mark) =
            (if it.is_constant { "const " } else { "" }, if it.is_reference { "&" } else { "" });
        declarator(page, prefix, &it.ty.declaring(&it.name), mark);
    });
}

impl Translator<'_> {
    pub(super) fn call(&mut self, function: &Name, arguments: &[Expr]) -> Result<Typed> {
        let mark = self.here.reads.len();
        if let Some(symbol) = self.look_up(function)?
            && let Meaning::Function(signature) = &symbol.meaning
        {
            let arguments = self.arguments(&signature.parameters, arguments)?;
            self.here.writes.extend(signature.changes_state.then(|| symbol.clone()));
            let sort = signature.result.clone().map_or(Sort::Nothing, Sort::Declared);
            return Ok(Typed::new(expr(ExprKind::Call(name(&symbol.name), arguments)), sort));
        }
        self.here.reads.truncate(mark);
        match (function.text.as_str(), arguments) {
            (word @ ("min" | "max"), [left, right]) => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                self.operate(left, if word == "min" { Operator::Minimum } else { Operator::Maximum }, right)
            }
            ("abs", [argument]) => {
                let argument = self.number(argument)?;
                let range = argument.range.map(|(low, high)| (low.max(-high).max(0), high.max(-low)));
                Ok(Typed::integer(expr(ExprKind::Call(name("abs"), vec![argument.expr])), range))
            }
            (other, _) => unmatched!("the call of `{other}`"),
        }
    }

    pub(super) fn arguments(&mut self, formals: &[Formal], arguments: &[Expr]) -> Result<Vec<Expr>> {
        formals.iter().zip(arguments).map(|(formal, written)| self.passed(formal, written)).collect()
    }

    fn passed(&mut self, formal: &Formal, written: &Expr) -> Result<Expr> {
        let mark = self.here.reads.len();
        let value = self.value(written)?;
        let variable = value.root.clone().filter(|root| matches!(root.meaning, Meaning::Variable(_)));
        if formal.is_reference
            && variable.is_none()
            && value.root.as_ref().is_some_and(|root| root.is_local)
            && value.is_number()
        {
            // A loop's counter may have become a variable, which a reference would need to match in type.
            return Ok(operation(value.expr, Operator::Arithmetic(Arithmetic::Add), number(0)));
        }
        if !formal.is_reference || (formal.is_constant && variable.is_none()) {
            return self.argument(value, &formal.ty, self.known_since(mark));
        }
        if variable.is_none() || !matches!(&value.sort, Sort::Declared(ty) if ty.is_equivalent(&formal.ty)) {
            unmatched!(
                "passing `{written}` by reference to `{}`, whose type is written differently",
                formal.name
            );
        }
        self.here.writes.extend(variable.filter(|_| !formal.is_constant));
        Ok(value.expr)
    }
}
