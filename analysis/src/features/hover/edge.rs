//! Hover on an edge. That of a template sums up its instances.

use irta_automata::{EdgeRef, Expr, Finding, Implicit, LocationRef, ProcessId, Survey};
use irta_program::EdgeOrigin;
use irta_program::tree::Span;
use rustc_hash::FxHashSet;

use super::{Page, Style, Subject};
use crate::facts;
use crate::features::checks::implicit_reason;
use crate::features::written::edge_origin;
use crate::results::prose::{arrow, listed};

const MAX_ACTIONS: usize = 6;

/// `edges` are those of one line in order, or of one of its actions.
pub(super) fn page(subject: Subject, edges: &[EdgeRef]) -> Page {
    let (model, first) = (subject.model, edges[0]);
    let action = |at: EdgeRef| edge_origin(subject.origins, at).action;
    let mut actions: Vec<Span> = edges.iter().map(|&at| action(at)).collect();
    actions.sort_unstable();
    actions.dedup();
    let mut page = if model.is_flat() {
        let group: Vec<_> = edges.iter().map(|&at| model.edge(at).clone()).collect();
        let label = model.display_label(first.process, &group, " ");
        Page::new(Style::Markdown, format!("{} on {label}", arrow(model, first)))
    } else {
        Page::quoting(&written_heading(subject, first, &actions))
    };
    let Some(survey) = subject.survey(&mut page) else { return page };
    // Without `sync` lines and channels, the actions of one line cannot fare differently.
    actions.truncate(if model.syncs.is_empty() && subject.origins.channels.is_empty() {
        1
    } else {
        MAX_ACTIONS
    });
    for &written in &actions {
        let copies: Vec<EdgeRef> = edges.iter().copied().filter(|&at| action(at) == written).collect();
        let name = page.code(subject.quoted(written).replace('`', ""));
        let lead = if actions.len() > 1 { format!("on {name}, ") } else { String::new() };
        firing(&mut page, subject, survey, &copies, &lead);
    }
    promise(&mut page, subject, edges);
    page
}

fn written_heading(subject: Subject, at: EdgeRef, actions: &[Span]) -> String {
    let origin = edge_origin(subject.origins, at);
    let actions: Vec<String> = actions.iter().map(|&action| subject.quoted(action)).collect();
    let before = subject.quoted(Span { end: origin.actions.start, ..origin.whole });
    let after = subject.quoted(Span { start: origin.actions.end, ..origin.whole });
    format!("{before} on {} {after}", actions.join(", ")).trim_end().to_owned()
}

fn processes<'e>(edges: impl IntoIterator<Item = &'e EdgeRef>) -> Vec<ProcessId> {
    let mut processes: Vec<ProcessId> = edges.into_iter().map(|at| at.process).collect();
    processes.dedup();
    processes
}

/// `copies` are those of one action.
fn firing(page: &mut Page, subject: Subject, survey: &Survey, copies: &[EdgeRef], lead: &str) {
    let family = subject.family(copies[0].process);
    let firing: Vec<EdgeRef> = copies.iter().copied().filter(|&at| survey.can_fire(at) == Ok(true)).collect();
    let live = processes(&firing);
    let place = |page: &Page, some: &[ProcessId], quantifier| match family.is_single() {
        true => lead.to_owned(),
        false => format!("{lead}in {}, ", page.text(family.naming(some, quantifier))),
    };
    if let Some(&at) = firing.first() {
        let regions =
            facts::regions(subject.db, subject.definition).as_ref().ok().filter(|_| firing.len() == 1);
        let when = match regions.map(|regions| regions.window(at)) {
            None => String::new(),
            Some(Expr::Bool(true)) => "at any clock values, ".to_owned(),
            Some(window) => format!("only when {}, ", page.code(subject.condition(&window, at.process))),
        };
        let example = survey.run_through_edge(at).map_or("some run".to_owned(), |run| page.word(&run));
        page.fact("Can fire", format!("{}{when}for example in {example}", place(page, &live, "every")));
    }
    let mut idle: Vec<(Option<String>, Vec<ProcessId>)> = Vec::new();
    for &process in family.members.iter().filter(|it| live.binary_search(it).is_err()) {
        let own = &copies[copies.partition_point(|at| at.process < process)..];
        let own = &own[..own.partition_point(|at| at.process == process)];
        let why = why_idle(page, subject, survey, own, family.is_single());
        match idle.iter_mut().find(|known| known.0 == why) {
            Some(known) => known.1.push(process),
            None => idle.push((why, vec![process])),
        }
    }
    for (why, some) in idle {
        match (why, survey.cut_off()) {
            (Some(why), _) => page.fact("Never fires", format!("{}{why}", place(page, &some, "every"))),
            (None, Some(reason)) => {
                page.undecided(&page.text(format!("Whether it fires{}", family.within(&some, "any"))), reason)
            }
            (None, None) => {}
        }
    }
    if !firing.is_empty() && survey.cut_off().is_none() {
        idle_values(page, subject, copies, &firing, lead);
    }
}

/// For the copies in one instance, of which none is known to fire. `None` if that is undecided.
fn why_idle(
    page: &Page,
    subject: Subject,
    survey: &Survey,
    own: &[EdgeRef],
    is_single: bool,
) -> Option<String> {
    let (model, origins) = (subject.model, subject.origins);
    let possible = || own.iter().map(|&at| (at, edge_origin(origins, at))).filter(|(_, it)| !it.is_ruled_out);
    let Some((at, _)) = possible().next() else { return Some("its guard is always false".to_owned()) };
    let unanswered = origins.unanswered.iter().filter(|it| it.process == at.process);
    let unanswered: FxHashSet<_> = unanswered.map(|it| (it.span, &it.channel)).collect();
    let is_unanswered = |(_, edge): (_, &EdgeOrigin)| {
        edge.channel
            .is_some_and(|it| unanswered.contains(&(edge.action, &origins.channels[it.cell as usize].flat)))
    };
    if possible().all(is_unanswered) {
        return Some("no other process answers on its channel".to_owned());
    }
    let source = LocationRef { process: at.process, location: model.edge(at).source };
    let name =
        page.code(if is_single { model.location_name(source) } else { model.location(source).name.clone() });
    survey.cut_off().is_none().then(|| match survey.is_reachable(source) {
        Ok(false) => format!("no run reaches {name}"),
        _ => format!("{name} is reachable, but the edge is never enabled there"),
    })
}

/// The values of `for` with which it fires in no instance.
fn idle_values(page: &mut Page, subject: Subject, copies: &[EdgeRef], firing: &[EdgeRef], lead: &str) {
    let bound = |at: &EdgeRef| &edge_origin(subject.origins, *at).bound;
    let mut seen: FxHashSet<_> = firing.iter().map(bound).collect();
    let values = copies.iter().map(bound).filter(|&it| seen.insert(it)).map(|values| {
        page.code(
            values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", "),
        )
    });
    let values = listed(values, "or");
    if !values.is_empty() {
        page.fact("Never fires", format!("{lead}with {values}"));
    }
}

fn promise(page: &mut Page, subject: Subject, edges: &[EdgeRef]) {
    let Some(promise) = facts::promise(subject.db, subject.definition) else { return };
    let own = || promise.edges.iter().filter(|it| edges.binary_search(&it.edge).is_ok());
    let offences = || {
        own().filter_map(
            |it| if let Finding::Breaks(run) = &it.finding { Some((&it.edge, run)) } else { None },
        )
    };
    if let Some((at, run)) = offences().next() {
        let aside = subject.family(at.process).aside(at.process, offences().map(|it| it.0.process));
        let detail =
            format!("it fires between two integer instants in {}{}", page.word(run), page.text(aside));
        return page.fact("Breaks the promise", detail);
    }
    let reasons =
        own().map(|it| if let Finding::Implicit(reason) = it.finding { Some(reason) } else { None });
    let Some(reasons) = reasons.collect::<Option<Vec<Implicit>>>() else { return };
    let of_all = reasons.first().filter(|_| reasons.len() == edges.len());
    if let Some(reason) = reasons.iter().find(|&&it| it != Implicit::NeverFires).or(of_all) {
        page.fact("Keeps the promise", implicit_reason(*reason));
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
