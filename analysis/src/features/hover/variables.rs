//! Hover on a clock, an integer or a constant.

use irta_automata::{ClockId, Edge, Expr, IntId, quote_name};

use super::{Page, Style, Subject};
use crate::inputs::db::{Db, File};
use crate::lowering::constants::constants;
use crate::results::prose::{action_name, arrow, listed};

pub(super) fn constant(db: &Db, file: File, name: &str) -> Option<Page> {
    let value = constants(db, file).value(name)?;
    Some(Page::new(Style::Markdown, format!("const {} = {value}", quote_name(name))))
}

pub(super) fn clock(subject: Subject, id: ClockId) -> Page {
    let model = subject.model;
    let clock = &model.clocks[id.index()];
    let keyword = if clock.stopwatch { "stopwatch" } else { "clock" };
    let mut page = Page::new(Style::Markdown, format!("{keyword} {}", quote_name(&clock.name)));
    match model.ceilings()[id.index()] {
        Some(ceiling) => {
            page.fact("Ceiling", format!("{ceiling}, the largest constant that it is compared with"))
        }
        None => page.fact("Ceiling", "none, since no guard or invariant reads it"),
    }
    match edges(&page, subject, |edge| edge.resets.contains(&id)) {
        Some(edges) => page.fact("Reset by", edges),
        None if clock.stopwatch => page.fact("Never reset", "it adds up all the time for which it runs"),
        None => page.fact("Never reset", "it shows the time since the start"),
    }
    let stops = model.locations().filter(|(_, location)| location.stops.contains(&id));
    let stops = listed(stops.map(|(at, _)| page.code(model.location_name(at))), "and");
    if !stops.is_empty() {
        page.fact("Stands still in", stops);
    }
    page
}

pub(super) fn int(subject: Subject, id: IntId) -> Page {
    let variable = &subject.model.ints[id.index()];
    let length = if variable.is_array { format!("[{}]", variable.initial.len()) } else { String::new() };
    let name = Expr::Variable(id).display(subject.model).to_string();
    let mut page =
        Page::new(Style::Markdown, format!("int {name}{length} in {}..{}", variable.min, variable.max));
    page.fact("Starts at", listed(variable.initial.iter().map(i32::to_string), "and"));
    match edges(&page, subject, |edge| edge.updates.iter().any(|update| update.variable == id)) {
        Some(edges) => page.fact("Set by", edges),
        None => page.fact("Never set", "it could be a constant"),
    }
    page
}

fn edges(page: &Page, Subject { model, .. }: Subject, chosen: impl Fn(&Edge) -> bool) -> Option<String> {
    let edges = model.edges().filter(|(_, edge)| chosen(edge));
    let names = edges
        .map(|(at, edge)| page.code(format!("{} on {}", arrow(model, at), action_name(model, edge.label))));
    Some(listed(names, "and")).filter(|list| !list.is_empty())
}

#[cfg(test)]
mod tests {
    use crate::fixture::{FIGURE, Fixture};

    #[test]
    fn a_clock_has_its_ceiling_and_its_resets() {
        assert_eq!(
            Fixture::new(&FIGURE.replace("x, y", "x, $0y")).hover(),
            "```irta\nclock y\n```\n\n- **Ceiling**: 1, the largest constant that it is compared with.\n\
             - **Reset by**: `S -> T on a`."
        );
    }

    #[test]
    fn a_constant_has_its_value_and_its_comment() {
        assert_eq!(
            Fixture::new("// In ticks.\nconst N = 2 * 3\nconst M = $0N").hover(),
            "```irta\nconst N = 6\n```\n\nIn ticks."
        );
    }

    #[test]
    fn an_integer_has_its_range() {
        let hover = Fixture::new("automaton A { int $0v[2] in 0..3 = [1, 2] initial location S }").hover();
        assert!(hover.contains("int v[2] in 0..3") && hover.contains("**Starts at**: 1 and 2."), "{hover}");
    }
}
