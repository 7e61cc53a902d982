use expect_test::expect;

use super::WORKSHOP;
use crate::fixture::{Fixture, main_path};
use crate::{TextRange, TextSize, View};

#[test]
fn a_diagram_has_one_arrow_for_each_written_edge() {
    let analysis = Fixture::new(WORKSHOP).analysis();
    let diagram = analysis.diagram(main_path(), "Workshop", View::Model, 11).unwrap().unwrap();
    let captions = diagram.captions.as_ref().unwrap();
    let mut shown = captions.legend.join("\n");
    for (index, process) in captions.processes.iter().enumerate().skip(2) {
        shown += &format!("\n{}: {:?}", process.title, process.locations);
        let mut first = 0;
        for arrow in &process.arrows {
            let mark = &diagram.edges[index][first];
            assert!(
                !mark.faded && WORKSHOP[mark.range.unwrap()].ends_with(arrow.label.lines().last().unwrap())
            );
            shown += &format!("\n  {} × {:?}", arrow.edges, arrow.label);
            first += arrow.edges;
        }
        assert_eq!(first, diagram.edges[index].len());
    }
    expect![[r#"
        channel ask[Id], done[Id]
        urgent channel grant[Id]
        Worker(2): [[], [], ["x <= BUSY[id]"]]
          1 × "ask[id]!"
          1 × "grant[id]?\nreset x"
          1 × "done[id]!\nwhen x >= 1"
        Lathe: [[], []]
          3 × "for w: Id\nask[w]?\ndo push(w)"
          3 × "for w: Id\nask[w]?\ndo push(w)"
          3 × "grant[queue.items[0]]!\nwhen queue.length > 0"
          3 × "done[queue.items[0]]?\ndo pop()""#]]
    .assert_eq(&shown);
}

#[test]
fn an_arrow_is_faded_only_if_all_its_copies_are() {
    let text = "automaton A { var v: 0..1
          process T(low: int) { initial location S S -> S for i: low..low + 1 on a, b when v == i }
          process P = T(0) process Q = T(1) }
        automaton H = hide(A, b)";
    let diagram = Fixture::new(text).analysis().diagram(main_path(), "H", View::Model, 9).unwrap().unwrap();
    let faded: Vec<Vec<bool>> =
        diagram.edges.iter().map(|marks| marks.iter().map(|it| it.faded).collect()).collect();
    assert_eq!(faded, [[false; 4], [true; 4]]);
    let last = &diagram.captions.unwrap().processes[1];
    assert_eq!(
        (&*last.title, &*last.arrows[0].label),
        ("Q = T(1)", "for i: low..low + 1\na, tau\nwhen v == i")
    );
}

#[test]
fn hints_and_lenses_come_once_and_stats_name_instances() {
    let text = "accepting automaton A { clock x process P(id: 0..1) {
        initial location S location T S -> T on a[id] when x == id + 1 } }";
    let analysis = Fixture::new(text).analysis();
    let hints = analysis.inlay_hints(main_path(), TextRange::up_to(TextSize::of(text))).unwrap();
    assert_eq!(hints.iter().map(|hint| &*hint.label).collect::<Vec<_>>(), ["6 regions", "2 to 4 regions"]);
    assert_eq!(analysis.lenses(main_path()).unwrap().len(), 1);
    let last = analysis.stats(main_path(), "A").unwrap().unwrap().locations.pop().unwrap();
    assert_eq!((&*last.name, &*last.title, last.witness.as_deref()), ("P_1.T", "P(1).T", Some("[a_1@2]")));
}
