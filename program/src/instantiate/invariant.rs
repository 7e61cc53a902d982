//! An invariant must be convex: once its integers are known, a conjunction of bounds on clocks.

use irta_automata::{ClockTest, Comparison, Expr};

use crate::number;

/// The same condition with no `!` above a clock test, or why it is no invariant.
pub(super) fn convex(condition: Expr) -> Result<Expr, &'static str> {
    with_sign(condition, true)
}

fn with_sign(condition: Expr, positive: bool) -> Result<Expr, &'static str> {
    let (parts, conjunction) = match condition {
        Expr::Clock(test) => {
            let comparison = if positive { test.comparison } else { test.comparison.negated() };
            if comparison == Comparison::NotEqual {
                return Err("an invariant cannot use `!=` on a clock: it must be a conjunction of bounds");
            }
            return Ok(Expr::Clock(ClockTest { comparison, ..test }));
        }
        timeless if !timeless.has_clocks() => {
            return Ok(if positive { timeless } else { number::not(timeless) });
        }
        Expr::Not(inner) => return with_sign(*inner, !positive),
        Expr::And(parts) => (parts, positive),
        Expr::Or(parts) => (parts, !positive),
        other => return Ok(other),
    };
    if !conjunction && parts.iter().filter(|part| part.has_clocks()).count() > 1 {
        return Err(
            "an invariant cannot offer a choice between clock tests: it must be a conjunction of bounds",
        );
    }
    let parts: Vec<Expr> =
        parts.into_iter().map(|part| with_sign(part, positive)).collect::<Result<_, _>>()?;
    Ok(if conjunction { Expr::all(parts) } else { Expr::any(parts) })
}
