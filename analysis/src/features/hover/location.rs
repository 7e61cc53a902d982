//! Hover on a location.

use irta_automata::{Expr, LocationRef, Regions, quote_name};

use super::{Page, Style, Subject};
use crate::facts;
use crate::results::prose::counted;

const MAX_RANGES: usize = 12;

pub(super) fn page(subject: Subject, at: LocationRef) -> Page {
    let mut page = Page::new(Style::Markdown, heading(subject, at));
    let Some(survey) = subject.survey(&mut page) else { return page };
    match survey.is_reachable(at) {
        Ok(true) => {}
        Ok(false) => {
            page.fact("Unreachable", "no run gets here");
            return page;
        }
        Err(reason) => {
            page.undecided("Reachability", reason);
            return page;
        }
    }
    let how = match survey.run_to_location(at) {
        Some(run) if run.steps.is_empty() => format!("at the start, by the empty word {}", page.word(&run)),
        Some(run) if survey.has_shortest_run_to(at) => {
            format!("the shortest way here is {}", page.word(&run))
        }
        Some(run) => format!("one way here is {}", page.word(&run)),
        None => "some run gets here".to_owned(),
    };
    page.fact("Reachable", how);
    match survey.can_accept(at) {
        Some(true) => page.fact("Acceptance", "still possible from here"),
        Some(false) => page.fact("Acceptance", "no longer possible from here"),
        None => {}
    }
    if subject.is_integer_reset() {
        match facts::regions(subject.db, subject.definition) {
            Ok(regions) => list_regions(&mut page, subject, regions, at),
            Err(reason) => page.undecided("Regions", reason),
        }
    }
    page
}

fn heading(Subject { model, .. }: Subject, at: LocationRef) -> String {
    let location = model.location(at);
    let flags = [location.initial, location.accepting, location.urgent, location.committed];
    let keywords = ["initial ", "accepting ", "urgent ", "committed "].into_iter().zip(flags);
    let mut heading: String = keywords.filter_map(|(keyword, given)| given.then_some(keyword)).collect();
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

fn list_regions(page: &mut Page, Subject { model, .. }: Subject, regions: &Regions, at: LocationRef) {
    page.fact("Regions", format!("{} reachable", regions.count(at)));
    if model.clocks.is_empty() {
        return;
    }
    let (ranges, total) = regions.ranges(at, MAX_RANGES);
    let mut list = String::new();
    for (condition, count) in &ranges {
        list += &format!("\n  - {}", page.code(condition.display_in(model, at.process)));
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
