//! Hover on a clock or a variable of the state.

use irta_automata::{ClockId, Expr, IntId, Location, LocationRef};
use irta_program::{DeclarationId, DeclarationKind, Part};
use rustc_hash::FxHashSet;

use super::values::{describe_type, write_value};
use super::{MAX_QUOTED_CHARS, Page, Subject};
use crate::lowering::symbol::Role;
use crate::results::prose::{listed, shortened};

pub(super) fn clock(subject: Subject, id: DeclarationId) -> Option<Page> {
    let (model, origins, declared) = (subject.model, subject.origins, subject.origins.declaration(id));
    let clock = |part: &Part| if let Part::Clock(id) = part { Some(*id) } else { None };
    let clocks: Vec<ClockId> = declared.parts.iter().filter_map(clock).collect();
    let is_stopwatch = declared.kind == DeclarationKind::Stopwatch;
    let keyword = if is_stopwatch { "stopwatch" } else { "clock" };
    let mut page = Page::quoting(&format!("{keyword} {}", subject.shaped(declared)));
    let ceilings = model.ceilings();
    let ceiling = |clock: &ClockId| ceilings[clock.index()];
    match ceiling(clocks.first()?) {
        first if clocks.iter().any(|it| ceiling(it) != first) => {
            let shown = |it| ceiling(it).map_or("none".to_owned(), |value| value.to_string());
            let each =
                clocks.iter().map(|it| format!("{} for {}", shown(it), page.code(model.clock_name(*it))));
            page.fact(
                "Ceilings",
                format!("{}, the largest constants that they are compared with", listed(each, "and")),
            );
        }
        Some(ceiling) => {
            page.fact("Ceiling", format!("{ceiling}, the largest constant that it is compared with"))
        }
        None => page.fact("Ceiling", "none, since no guard or invariant reads it"),
    }
    match subject.users(&page, &subject.aliases(id), Role::Write) {
        Some(users) => page.fact("Reset by", users),
        None if is_stopwatch => page.fact("Never reset", "it adds up all the time for which it runs"),
        None => page.fact("Never reset", "it shows the time since the start"),
    }
    let mut seen = FxHashSet::default();
    let stop = |(at, location): (LocationRef, &Location)| {
        let clock = location.stops.iter().find(|it| origins.clocks[it.index()] == id)?;
        let process = &origins.processes[at.process.index()];
        seen.insert(process.locations[at.location.index()].declaration).then_some(())?;
        let owner = if model.is_network() { format!("{}.", process.template) } else { String::new() };
        let is_conditional = model.routines.stop_conditions.contains_key(&(at, *clock));
        Some(
            page.code(owner + &location.name)
                + if is_conditional { " (while its condition holds)" } else { "" },
        )
    };
    let stops = listed(model.locations().filter_map(stop), "and");
    if !stops.is_empty() {
        page.fact("Stands still in", stops);
    }
    Some(page)
}

pub(super) fn variable(subject: Subject, id: DeclarationId) -> Option<Page> {
    let (model, declared) = (subject.model, subject.origins.declaration(id));
    let int = |part: &Part| if let Part::Int(id) = part { Some(*id) } else { None };
    let ints: Vec<IntId> = declared.parts.iter().filter_map(int).collect();
    let (first, written) = (&model.ints[ints.first()?.index()], subject.quoted(declared.span));
    let mut page = Page::quoting(&written);
    if ints.len() == 1 && written.starts_with("int ") {
        let length = if first.is_array { format!("[{}]", first.initial.len()) } else { String::new() };
        let name = model.text(Expr::Variable(ints[0]).display(model));
        page.heading = format!("int {name}{length} in {}..{}", first.min, first.max);
        page.fact("Starts at", listed(first.initial.iter().map(i32::to_string), "and"));
    } else {
        let ty = declared.ty.as_ref()?;
        let instances = ints.chunk_by(|a, b| model.ints[a.index()].owner == model.ints[b.index()].owner);
        let instances: Vec<&[IntId]> = instances.collect();
        let shape = |ints: &[IntId]| {
            Vec::from_iter(
                ints.iter().map(|it| &model.ints[it.index()]).map(|it| (it.min, it.max, &it.initial)),
            )
        };
        describe_type(&mut page, ty);
        let mut value = String::new();
        write_value(
            &mut value,
            ty,
            &mut instances[0].iter().flat_map(|it| &model.ints[it.index()].initial).copied(),
        );
        page.fact("Starts at", page.code(shortened(&value, MAX_QUOTED_CHARS)));
        if let Some(owner) =
            first.owner.filter(|_| instances.iter().any(|it| shape(it) != shape(instances[0])))
        {
            let title = page.code(&subject.origins.processes[owner.index()].title);
            page.fact("Differs by instance", format!("the above is for {title}"));
        }
    }
    match subject.users(&page, &subject.aliases(id), Role::Write) {
        Some(users) => page.fact("Set by", users),
        None => page.fact("Never set", "it could be a constant"),
    }
    Some(page)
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
