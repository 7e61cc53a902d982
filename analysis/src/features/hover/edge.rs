//! Hover on an edge.

use irta_automata::{EdgeRef, Expr, Finding, LocationRef, Survey};

use super::{Page, Style, Subject};
use crate::facts;
use crate::features::checks::implicit_reason;
use crate::results::prose::{action_name, arrow};

const MAX_ACTIONS: usize = 6;

/// `edges` are those of one line, one for each action.
pub(super) fn page(subject: Subject, edges: &[EdgeRef]) -> Page {
    let model = subject.model;
    let first = edges[0];
    let group: Vec<_> = edges.iter().map(|&at| model.edge(at).clone()).collect();
    let heading = format!("{} on {}", arrow(model, first), model.display_label(first.process, &group, " "));
    let mut page = Page::new(Style::Markdown, heading);
    let Some(survey) = subject.survey(&mut page) else { return page };
    // Without `sync` lines, the actions of one line cannot fare differently.
    let distinct = if model.syncs.is_empty() { &edges[..1] } else { &edges[..edges.len().min(MAX_ACTIONS)] };
    for &at in distinct {
        let name = page.code(action_name(model, model.edge(at).label));
        firing(
            &mut page,
            subject,
            survey,
            at,
            &if distinct.len() > 1 { format!("on {name}, ") } else { String::new() },
        );
    }
    let promise = facts::promise(subject.db, subject.definition);
    match promise
        .and_then(|promise| promise.edges.iter().find(|edge| edges.contains(&edge.edge)))
        .map(|edge| &edge.finding)
    {
        Some(Finding::Breaks(run)) => {
            page.fact(
                "Breaks the promise",
                format!("it fires between two integer instants in {}", page.word(run)),
            );
        }
        Some(Finding::Implicit(reason)) => page.fact("Keeps the promise", implicit_reason(*reason)),
        _ => {}
    }
    page
}

fn firing(page: &mut Page, subject: Subject, survey: &Survey, at: EdgeRef, lead: &str) {
    let model = subject.model;
    match survey.can_fire(at) {
        Ok(true) => {
            let regions = facts::regions(subject.db, subject.definition).as_ref().ok();
            let when = match regions.map(|regions| regions.window(at)) {
                None => String::new(),
                Some(Expr::Bool(true)) => "at any clock values, ".to_owned(),
                Some(window) => format!("only when {}, ", page.code(window.display_in(model, at.process))),
            };
            let example = survey.run_through_edge(at).map_or("some run".to_owned(), |run| page.word(&run));
            page.fact("Can fire", format!("{lead}{when}for example in {example}"));
        }
        Ok(false) => {
            let source = LocationRef { process: at.process, location: model.edge(at).source };
            let name = page.code(model.location_name(source));
            let why = match survey.is_reachable(source) {
                Ok(false) => format!("no run reaches {name}"),
                _ => format!("{name} is reachable, but the edge is never enabled there"),
            };
            page.fact("Never fires", format!("{lead}{why}"));
        }
        Err(reason) => page.undecided("Whether it fires", reason),
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{FIGURE, Fixture};

    #[test]
    fn an_edge_says_when_it_fires() {
        let hover = Fixture::new(&FIGURE.replace("T -> S", "T -$0> S")).hover();
        for part in
            ["T -> S on b when y == 1 reset x", "only when `x > 1 && y == 1`", "example in `[a@1, b@2]`"]
        {
            assert!(hover.contains(part), "{part} is not in {hover}");
        }
    }

    #[test]
    fn an_action_stands_for_its_own_edge() {
        let hover =
            Fixture::new("automaton A { clock x initial location S S -> S on a, $0b when x < 0 }").hover();
        assert!(hover.contains("S -> S on b when x < 0") && hover.contains("**Never fires**"), "{hover}");
    }
}
