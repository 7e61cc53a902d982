//! Building and inspecting the model's expressions.

use irta_automata::{Arithmetic, Automaton, ClockId, Comparison, Expr, IntId, Process};

/// Visits the expression and everything in it, each with its depth.
pub(crate) fn walk<'a>(expr: &'a Expr, visit: &mut impl FnMut(&'a Expr, usize)) {
    fn descend<'a>(expr: &'a Expr, depth: usize, visit: &mut impl FnMut(&'a Expr, usize)) {
        visit(expr, depth);
        match expr {
            Expr::Element(_, inner) | Expr::Negate(inner) | Expr::Not(inner) => {
                descend(inner, depth + 1, visit)
            }
            Expr::Clock(test) => descend(&test.bound, depth + 1, visit),
            Expr::Arithmetic(_, left, right) | Expr::Compare(_, left, right) => {
                descend(left, depth + 1, visit);
                descend(right, depth + 1, visit);
            }
            Expr::And(parts) | Expr::Or(parts) => {
                parts.iter().for_each(|part| descend(part, depth + 1, visit))
            }
            _ => {}
        }
    }
    descend(expr, 1, visit);
}

/// The expressions directly inside, in the order of their evaluation.
pub(crate) fn operands(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut operands = Vec::new();
    walk(expr, &mut |part, depth| operands.extend((depth == 2).then_some(part)));
    operands.into_iter()
}

/// The integer variables that the expression reads.
pub(crate) fn variables(expr: &Expr) -> Vec<IntId> {
    Mentions::within([expr]).ints
}

/// The clocks, variables and constants that a part of a model names, with repeats.
#[derive(Default)]
pub(crate) struct Mentions<'a> {
    pub(crate) clocks: Vec<ClockId>,
    pub(crate) ints: Vec<IntId>,
    pub(crate) constants: Vec<(&'a str, i64)>,
}

impl<'a> Mentions<'a> {
    pub(crate) fn within(expressions: impl IntoIterator<Item = &'a Expr>) -> Self {
        let mut mentions = Mentions::default();
        for expr in expressions {
            walk(expr, &mut |part, _| match part {
                Expr::Constant { name, value } => mentions.constants.push((name, *value)),
                Expr::Variable(variable) | Expr::Element(variable, _) => mentions.ints.push(*variable),
                Expr::Clock(test) => mentions.clocks.extend(test.clocks()),
                _ => {}
            });
        }
        mentions
    }

    pub(crate) fn of(process: &'a Process) -> Self {
        let mut mentions = Mentions::within(expressions(process));
        mentions.clocks.extend(process.locations.iter().flat_map(|location| &location.stops));
        mentions.clocks.extend(process.edges.iter().flat_map(|edge| &edge.resets));
        mentions
            .ints
            .extend(process.edges.iter().flat_map(|edge| &edge.updates).map(|update| update.variable));
        mentions
    }
}

/// Every invariant, guard, index and assigned value.
pub(crate) fn expressions(process: &Process) -> impl Iterator<Item = &Expr> {
    let invariants = process.locations.iter().map(|location| &location.invariant);
    let updates = process.edges.iter().flat_map(|edge| &edge.updates);
    let assigned = updates.flat_map(|update| update.index.iter().chain([&update.value]));
    invariants.chain(process.edges.iter().map(|edge| &edge.guard)).chain(assigned)
}

/// The value of a number, or of arithmetic on numbers and constants.
pub(crate) fn constant(expr: &Expr) -> Option<i64> {
    match expr {
        Expr::Bool(value) => Some((*value).into()),
        Expr::Int(value) | Expr::Constant { value, .. } => Some(*value),
        Expr::Negate(inner) => constant(inner)?.checked_neg(),
        Expr::Arithmetic(operator, left, right) => {
            let right = constant(right)?;
            operator.apply(constant(left)?, right)
        }
        _ => None,
    }
}

/// Whether some values of the variables could make an index or a divisor invalid.
pub(crate) fn may_fault(expr: &Expr, model: &Automaton) -> bool {
    let mut found = false;
    walk(expr, &mut |part, _| found |= faults_itself(part, model));
    found
}

/// Like [`may_fault`], but for the outermost operator alone.
pub(crate) fn faults_itself(expr: &Expr, model: &Automaton) -> bool {
    match expr {
        Expr::Element(array, index) => {
            let (low, high) = index.range(model);
            low < 0 || high >= model.ints[array.index()].initial.len() as i64
        }
        Expr::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder, _, divisor) => {
            let (low, high) = divisor.range(model);
            low <= 0 && high >= 0
        }
        _ => false,
    }
}

/// `left operator right`, worked out where no name is lost by that.
pub(crate) fn arithmetic(operator: Arithmetic, left: Expr, right: Expr) -> Expr {
    use Arithmetic::{Add, Multiply, Subtract};
    if let (Expr::Int(left), Expr::Int(right)) = (&left, &right)
        && let Some(value) = operator.apply(*left, *right)
    {
        return Expr::Int(value);
    }
    match (operator, left, right) {
        (Add | Subtract, kept, Expr::Int(0))
        | (Add, Expr::Int(0), kept)
        | (Multiply, kept, Expr::Int(1))
        | (Multiply, Expr::Int(1), kept) => kept,
        (Subtract, Expr::Int(0), right) => Expr::Negate(Box::new(right)),
        (Subtract, left, Expr::Negate(right)) => Expr::Arithmetic(Add, Box::new(left), right),
        (_, left, right) => Expr::Arithmetic(operator, Box::new(left), Box::new(right)),
    }
}

pub(crate) fn compare(comparison: Comparison, left: Expr, right: Expr) -> Expr {
    match (constant(&left), constant(&right)) {
        (Some(left), Some(right)) => Expr::Bool(comparison.holds(left, right)),
        _ => Expr::Compare(comparison, Box::new(left), Box::new(right)),
    }
}

/// The opposite condition, with `!` pushed down to variables and locations.
pub(crate) fn negated(condition: Expr) -> Expr {
    match condition {
        Expr::Bool(value) => Expr::Bool(!value),
        Expr::Not(inner) => *inner,
        Expr::And(parts) => Expr::any(parts.into_iter().map(negated)),
        Expr::Or(parts) => Expr::all(parts.into_iter().map(negated)),
        Expr::Compare(comparison, left, right) => Expr::Compare(comparison.negated(), left, right),
        Expr::Clock(mut test) => {
            test.comparison = test.comparison.negated();
            Expr::Clock(test)
        }
        other => Expr::Not(Box::new(other)),
    }
}

/// The parts of a conjunction; anything else is its own only part.
pub(crate) fn conjuncts(condition: &Expr) -> &[Expr] {
    match condition {
        Expr::Bool(true) => &[],
        Expr::And(parts) => parts,
        other => std::slice::from_ref(other),
    }
}
