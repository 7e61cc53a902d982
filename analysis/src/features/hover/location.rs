//! Hover on a location. That of a template sums up its instances.

use irta_automata::{Expr, LocationRef, ProcessId, Regions, Survey, quote_name};
use irta_program::{Declaration, Part};
use irta_syntax::SyntaxKind;

use super::{Page, Style, Subject, timing};
use crate::facts;
use crate::features::written::{node_at, one_line};
use crate::lowering::translate;
use crate::results::prose::counted;

const MAX_RANGES: usize = 12;
/// Those of a template are only an example, and name the clocks of all instances.
const MAX_RANGES_OF_AN_INSTANCE: usize = 4;

pub(super) fn page(subject: Subject, declared: &Declaration) -> Option<Page> {
    let location = |part: &Part| if let Part::Location(at) = part { Some(*at) } else { None };
    let copies: Vec<LocationRef> = declared.parts.iter().filter_map(location).collect();
    let first = *copies.first()?;
    let mut page = match subject.model.is_flat() {
        true => Page::new(Style::Markdown, heading(subject, first)),
        false => Page::quoting(&written_heading(subject, declared, &copies)),
    };
    let Some(survey) = subject.survey(&mut page) else { return Some(page) };
    let (reached, missed): (Vec<LocationRef>, Vec<LocationRef>) =
        copies.iter().partition(|&&at| survey.is_reachable(at) == Ok(true));
    if !reached.is_empty() {
        reachable(&mut page, subject, survey, &reached);
    }
    if !missed.is_empty() {
        let within = |quantifier| subject.family(first.process).within(&processes(&missed), quantifier);
        match survey.cut_off() {
            Some(reason) => page.undecided(&page.text(format!("Reachability{}", within("every"))), reason),
            None => page.fact("Unreachable", page.text(format!("no run gets here{}", within("any")))),
        }
    }
    if let Some(&at) = reached.first().filter(|_| subject.model.timed) {
        timing::add(&mut page, subject, at);
    }
    if !reached.is_empty() && subject.is_integer_reset() {
        match facts::regions(subject.db, subject.definition) {
            Ok(regions) => list_regions(&mut page, subject, regions, &reached),
            Err(reason) => page.undecided("Regions", reason),
        }
    }
    Some(page)
}

fn processes(copies: &[LocationRef]) -> Vec<ProcessId> {
    copies.iter().map(|at| at.process).collect()
}

fn reachable(page: &mut Page, subject: Subject, survey: &Survey, reached: &[LocationRef]) {
    let (at, family) = (reached[0], subject.family(reached[0].process));
    let way = match family.is_single() || reached.len() == 1 {
        true => "way here".to_owned(),
        false => page.text(format!("way here for {}", family.titles(&[at.process]))),
    };
    let how = match survey.run_to_location(at) {
        Some(run) if run.steps.is_empty() => format!("at the start, by the empty word {}", page.word(&run)),
        Some(run) if survey.has_shortest_run_to(at) => format!("the shortest {way} is {}", page.word(&run)),
        Some(run) => format!("one {way} is {}", page.word(&run)),
        None => "some run gets here".to_owned(),
    };
    let within = page.text(family.within(&processes(reached), "every"));
    page.fact("Reachable", if family.is_single() { how } else { format!("{}; {how}", within.trim_start()) });
    for (can_accept, phrase) in [(true, "still"), (false, "no longer")] {
        let alike: Vec<_> =
            reached.iter().copied().filter(|&it| survey.can_accept(it) == Some(can_accept)).collect();
        let within = if alike.len() < reached.len() {
            family.within(&processes(&alike), "every")
        } else {
            String::new()
        };
        if !alike.is_empty() {
            page.fact("Acceptance", page.text(format!("{phrase} possible from here{within}")));
        }
    }
}

/// With the invariant and the stops as they are written, since each instance has its own.
fn written_heading(subject: Subject, declared: &Declaration, copies: &[LocationRef]) -> String {
    let (model, root) = (subject.model, subject.definition.fragment(subject.db).root());
    let mut heading = keywords(subject, copies) + "location ";
    if model.is_network() {
        heading +=
            &format!("{}.", quote_name(&subject.origins.processes[copies[0].process.index()].template));
    }
    heading += &quote_name(&declared.name);
    let clauses = node_at(&root, translate::range(declared.span)).children();
    for clause in clauses.filter(|it| matches!(it.kind(), SyntaxKind::Invariant | SyntaxKind::Stops)) {
        heading += &format!(" {}", one_line(&root, clause.text_range()));
    }
    heading
}

/// Those that all the copies have.
fn keywords(Subject { model, .. }: Subject, copies: &[LocationRef]) -> String {
    let location = model.location(copies[0]);
    let accepting = copies.iter().all(|&at| model.location(at).accepting);
    let flags = [location.initial, accepting, location.urgent, location.committed];
    let keywords = ["initial ", "accepting ", "urgent ", "committed "].into_iter().zip(flags);
    keywords.filter_map(|(keyword, given)| given.then_some(keyword)).collect()
}

fn heading(subject @ Subject { model, .. }: Subject, at: LocationRef) -> String {
    let (location, mut heading) = (model.location(at), keywords(subject, &[at]));
    heading += &format!("location {}", Expr::At(at).display(model));
    if location.invariant != Expr::Bool(true) {
        heading += &format!(" invariant {}", location.invariant.display_in(model, at.process));
    }
    for (index, clock) in location.stops.iter().enumerate() {
        heading += if index == 0 { " stop " } else { ", " };
        heading += &quote_name(&model.clocks[clock.index()].name);
    }
    heading
}

fn list_regions(page: &mut Page, subject: Subject, regions: &Regions, reached: &[LocationRef]) {
    let (model, at, family) = (subject.model, reached[0], subject.family(reached[0].process));
    let counts = || reached.iter().map(|&at| regions.count(at));
    let (fewest, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
    let mut detail =
        if fewest == most { format!("{most} reachable") } else { format!("{fewest} to {most} reachable") };
    if reached.len() > 1 {
        detail += " in each";
    }
    if model.clocks.is_empty() {
        return page.fact("Regions", detail);
    }
    if reached.len() > 1 {
        detail += &page.text(format!("; these are of {}", family.titles(&[at.process])));
    }
    page.fact("Regions", detail);
    let (ranges, total) =
        regions.ranges(at, if family.is_single() { MAX_RANGES } else { MAX_RANGES_OF_AN_INSTANCE });
    let mut list = String::new();
    for (condition, count) in &ranges {
        list += &format!("\n  - {}", page.code(subject.condition(condition, at.process)));
        if *count > 1 {
            list += &format!(" ({count} regions)");
        }
    }
    if total > ranges.len() {
        list += &format!("\n  - and {}", counted(total - ranges.len(), "more range"));
    }
    page.lines.last_mut().into_iter().for_each(|line| line.push_str(&list));
}

#[cfg(test)]
mod tests {
    use crate::fixture::{FIGURE, Fixture};

    #[test]
    fn a_location_has_its_word_and_its_regions() {
        let hover = Fixture::new(&FIGURE.replace("S -> T", "S -> $0T")).hover();
        for part in [
            "accepting location T",
            "the shortest way here is `[a@1]`",
            "still possible",
            "4 reachable.\n  - `",
        ] {
            assert!(hover.contains(part), "{part} is not in {hover}");
        }
    }

    #[test]
    fn a_trap_and_an_unreachable_location_say_what_they_are() {
        let text = "automaton A { initial accepting location S location Trap, Lost S -> Trap on `<b>` }";
        let hover = Fixture::new(&text.replace("Trap,", "$0Trap,")).hover();
        assert!(hover.contains("`` [`<b>`@0] ``") && hover.contains("no longer possible"), "{hover}");
        assert!(Fixture::new(&text.replace("Lost", "$0Lost")).hover().contains("**Unreachable**"));
    }

    #[test]
    fn a_broken_promise_still_has_reachability() {
        let text = "automaton A { clock x, y initial location S location T accepting location $0U
            S -> T on a when 0 < x < 1 reset y  T -> U on b when x == 1 && y < 1 }";
        let hover = Fixture::new(text).hover();
        assert!(hover.contains("here is `[a@0.5, b@1]`") && !hover.contains("Regions"), "{hover}");
    }
}
