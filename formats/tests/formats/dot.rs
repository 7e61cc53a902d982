use irta_automata::{Automaton, Edge, EdgeRef, Location, LocationRef, Process};
use irta_formats::{Element, captioned_diagram, diagram};
use irta_program::{Arrow, Captions, ProcessCaptions};

use crate::support::{assert_has, imported};
use crate::tchecker::PRESS;

#[test]
fn every_part_has_an_id_and_the_callers_classes() {
    let model = imported(PRESS).automaton;
    let low = Element::Location(LocationRef::new(0, 1));
    let drawn = diagram(&model, &|element| if element == low { vec!["unreachable"] } else { Vec::new() });
    assert_has(
        &drawn.dot,
        &[
            "subgraph cluster_1 {\n  graph [id=\"p1\", class=\"process\", label=\"Rail\"",
            "p0l1 [id=\"p0l1\", class=\"location accepting unreachable\", label=\"low\\nt_0 <= 4\"",
            "p0l1 -> p0l0 [id=\"p0e1\", class=\"edge silent\", label=\"tau\\nwhen t_0 == 4\"",
            "sync down: Press.down, Rail.close?",
        ],
    );
    assert_eq!(drawn.elements.len(), 2 + 4 + 4);
}

#[test]
fn edges_share_an_arrow_unless_their_classes_differ() {
    let text = "system:s\nevent:a\nevent:b\nevent:c\nprocess:P\nlocation:P:l{initial:}\nedge:P:l:l:a\nedge:P:l:l:b\nedge:P:l:l:c";
    let edges = [0, 1, 2].map(|index| EdgeRef::new(0, index));
    let classes = |element| if element == Element::Edge(edges[2]) { vec!["offending"] } else { Vec::new() };
    let drawn = diagram(&imported(text).automaton, &classes);
    assert_eq!(edges.map(|edge| drawn.drawn_as(edge).id()), ["p0e0", "p0e0", "p0e2"]);
    assert_has(&drawn.dot, &[">a, b</td>", "class=\"edge offending\", label=<", ">c</td>"]);
}

#[test]
fn names_stay_text() {
    let mut model = imported(PRESS).automaton;
    model.processes[0].locations[1].name = "\"] <b>&lt; \\N\\".to_owned();
    assert_has(&diagram(&model, &|_| Vec::new()).dot, &[r#"label="\"] <b>&amp;lt; \\N\\\nt_0 <= 4""#]);
}

#[test]
fn captions_give_the_arrows_and_stay_text() {
    let mut model = Automaton::default();
    let locations = vec![Location { name: "S".to_owned(), ..Location::default() }];
    model.processes.push(Process {
        name: Some("P_1".to_owned()),
        locations,
        edges: vec![Edge::default(); 3],
    });
    let arrows = [(2, "for i: Id\nask[i]?"), (1, "tell!")]
        .map(|(edges, label)| Arrow { edges, label: label.to_owned() });
    let (title, locations) = ("P(1)".to_owned(), vec![vec!["x <= 1 && \"a\"".to_owned()]]);
    let (name, template, heading) = (title.clone(), "P".to_owned(), "P(id)".to_owned());
    let arrows = arrows.to_vec();
    let processes = vec![ProcessCaptions { name, title, template, locations, arrows, heading }];
    let captions = Captions { processes, legend: vec!["channel ask[Id]".to_owned()] };
    let drawn = captioned_diagram(&model, Some(&captions), &|_| Vec::new());
    assert_eq!([0, 1, 2].map(|index| drawn.drawn_as(EdgeRef::new(0, index)).id()), ["p0e0", "p0e0", "p0e2"]);
    assert_has(
        &drawn.dot,
        &[
            r#"label="P(1)""#,
            r#""S\nx <= 1 &amp;&amp; \"a\"""#,
            ">for i: Id<br/>ask[i&#93;?</td>",
            r#""channel ask[Id]\l""#,
        ],
    );
}

#[test]
fn loops_on_one_location_keep_their_ids_and_stay_text() {
    let text = "system:s\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial:}\n\
                edge:P:l:l:a{provided:x<1}\nedge:P:l:l:a{do:x=0}";
    let mut model = imported(text).automaton;
    model.actions.iter_mut().for_each(|action| *action = "</td>&\\N\u{ffff}".to_owned());
    let dot = diagram(&model, &|_| Vec::new()).dot;
    let loops: Vec<&str> = dot.lines().filter(|line| line.contains("p0l0 -> p0l0")).collect();
    let [inner, outer] = loops[..] else { panic!("{dot}") };
    assert_has(outer, &["id=\"p0e0\"", r"&lt;/td&gt;&amp;\\N ", "<br/>when x &lt; 1</td>"]);
    assert_has(outer, &["penwidth=0", "sides=\"B\""]);
    assert_has(inner, &["id=\"p0e1\"", "<table border=\"0\""]);
    assert!(!inner.contains("penwidth"), "{inner}");
}
