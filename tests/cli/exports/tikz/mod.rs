//! `export --to tikz`, compiled with pdflatex.

mod typeset;

use std::path::Path;

use self::typeset::{compile, has_latex, typeset};
use super::{host, seeds};
use crate::models::{fischer_template, ring};
use crate::support::{Folder, Output};

fn export(model: &str) -> Output {
    Folder::with_model(model).irta("export m.irta --to tikz")
}

/// The letters and digits, since TeX draws `_` as a rule and breaks lines where it is told to.
fn letters(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).collect()
}

#[test]
fn every_example_shows_its_names_and_nothing_overlaps() {
    if !has_latex() {
        return;
    }
    let (folder, mut figures) = (Folder::new(), Vec::new());
    let entries = walkdir::WalkDir::new(folder.path("examples")).sort_by_file_name();
    let paths = entries.into_iter().map(|entry| entry.unwrap().into_path());
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "irta")) {
        let path = path.strip_prefix(folder.path("")).unwrap().to_str().unwrap();
        for name in host(&folder.text(path)).snapshot().automaton_names(Path::new(super::FILE)).unwrap() {
            let call = format!("export {path} --automaton {name} --to");
            let dot = folder.irta(&format!("{call} dot")).exits(0).stdout;
            let figure = folder.irta(&format!("{call} tikz")).exits(0);
            let is_about_size = |line: &str| name == "CollisionFree" && line.contains("too large to read");
            assert!(figure.stderr.lines().all(is_about_size), "{call}: {}", figure.stderr);
            figures.push((call, dot, figure.stdout));
        }
    }
    assert!(figures.len() >= 20);
    for ((call, dot, _), page) in figures.iter().zip(typeset(figures.iter().map(|it| it.2.as_str()))) {
        assert_eq!(page.overlap(), None, "{call}");
        let labels = dot.split("label=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
        let labels = labels.collect::<Vec<_>>().join(" ").replace("\\n", " ").replace("\\l", " ");
        let is_symbol =
            |word: &str| ["when", "reset", "do", "tau", "amp", "forall", "exists"].contains(&word);
        let shown = letters(&page.text);
        for word in labels.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !is_symbol(word)) {
            assert!(shown.contains(word), "{call}: no `{word}` in\n{}", page.text);
        }
    }
}

/// Many loops, parallel and opposite edges, and labels of all lengths.
fn random_model(seed: u64) -> (String, usize) {
    let mut random = fastrand::Rng::with_seed(seed);
    let (locations, edges) = (random.usize(1..=6), random.usize(3..=11));
    let mut text = "timed automaton A { clock x, waited int n in 0..9\n".to_owned();
    for index in 0..locations {
        let kind =
            if index == 0 { "initial" } else { ["", "accepting", "urgent", "initial"][random.usize(..4)] };
        let invariant = if random.bool() { "invariant waited <= 1000" } else { "" };
        text += &format!("{kind} location {}{index} {invariant}\n", "L".repeat(1 + index));
    }
    for edge in 0..edges {
        let [source, target] =
            [(); 2].map(|()| random.usize(..locations)).map(|it| format!("{}{it}", "L".repeat(1 + it)));
        let guard = ["x >= 1", "waited - x < 25", "n != 3", "(n + 1) * 2 > 5", "x < 9"]
            [..random.usize(1..=5)]
            .join(" && ");
        let effect = ["", "reset x", "reset x, waited do n = 0"][random.usize(..3)];
        text += &format!("{source} -> {target} on act{edge}z when {guard} {effect}\n");
    }
    (text + "}", edges)
}

#[test]
fn random_graphs_show_every_edge_and_nothing_overlaps() {
    if !has_latex() {
        return;
    }
    let models = Vec::from_iter(seeds(8).map(|seed| (seed, random_model(seed))));
    let figures = Vec::from_iter(models.iter().map(|(_, (model, _))| export(model).exits(0)));
    let pages = typeset(figures.iter().map(|figure| figure.stdout.as_str()));
    for (((seed, (model, edges)), figure), page) in models.iter().zip(&figures).zip(pages) {
        assert!(!figure.stderr.contains("overlap"), "seed {seed}: {}\n{model}", figure.stderr);
        assert_eq!(page.overlap(), None, "seed {seed}\n{model}");
        assert!((0..*edges).all(|edge| letters(&page.text).contains(&format!("act{edge}z"))), "seed {seed}");
    }
}

#[test]
fn awkward_names_stay_text_in_a_file_that_compiles_alone() {
    let figure = export(include_str!("awkward.irta")).exits(0).complains("drawn as their code points").stdout;
    if !has_latex() {
        return;
    }
    let folder = Folder::new();
    folder.write("alone.tex", &figure);
    let pages = compile(&folder, "alone");
    assert_eq!(pages.len(), 1);
    let text: String = pages[0].split_whitespace().collect();
    let names = r"b%c$d&e#f {g}\h j<k>l \end{tikzpicture}\stop [1pt]* 5cstop a.b(c),d; <body> \input{nowhere}
        $when% \\ }{ \par P$&} #1 αβγ δ≤1 [5F85][6A5F] [1F6A6] urgent committed";
    for name in names.split_whitespace() {
        assert!(text.contains(name), "no `{name}` in {text}");
    }
}

#[test]
fn the_check_sees_a_label_or_an_edge_that_is_in_the_way() {
    if !has_latex() {
        return;
    }
    let figure =
        export("automaton A { initial location First location Last First -> Last on go }").exits(0).stdout;
    let added = |line: &str| figure.replace(r"\end{tikzpicture}", &format!(r"{line} \end{{tikzpicture}}"));
    let (label, edge) =
        (added(r"\node at (First) {over};"), added(r"\path (0, -1) edge[bend left=5] (0, 1);"));
    let pages = typeset([figure.as_str(), &label, &edge]);
    assert_eq!(Vec::from_iter(pages.iter().map(|page| page.overlap().is_some())), [false, true, true]);
    assert_eq!(pages[0].edges.len(), 2);
}

#[test]
fn a_template_is_drawn_once_and_the_same_each_time() {
    let model = fischer_template(9, 2);
    let figure = export(&model).exits(0);
    assert_eq!(figure.stdout.matches(r"\draw[process]").count(), 1, "{}", figure.stdout);
    assert_eq!(export(&model), figure);
    Folder::new()
        .irta("export examples/single-track.irta --to tikz")
        .prints(r"{\bfseries Train(id) \\ \irtasmall Train(0), Train(1), Train(2)}")
        .prints(r"{$\mathsf{ask}[\mathit{id}]!$ \\ $x := 0$} (Held);")
        .prints(r"\mathsf{admit}[\mathit{id}]?");
}

#[test]
fn arrows_of_several_metres_compile() {
    let long = "W".repeat(900);
    let models = [
        format!("automaton A {{ initial location S, T  S -> T on {long}  T -> S on back }}"),
        format!(
            "automaton A {{ initial location {long}, T  {long} -> {long} on a  {long} -> T on b  T -> {long} on c }}"
        ),
    ];
    let figures = models.map(|model| export(&model).exits(0).complains("too large to read on a page").stdout);
    if has_latex() {
        typeset(figures.iter().map(String::as_str)).iter().for_each(|page| assert_eq!(page.overlap(), None));
    }
}

#[test]
fn what_tex_cannot_hold_is_refused() {
    let named = |length| format!("automaton A {{ initial location {} }}", "W".repeat(length));
    for (model, cause) in [
        (ring(2_000), "3000 locations, edges and boxes"),
        (named(2_000), "cm across"),
        (named(200_000), "bytes"),
    ] {
        assert_eq!(export(&model).exits(2).complains("the figure is too large").complains(cause).stdout, "");
    }
}
