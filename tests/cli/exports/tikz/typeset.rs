//! What pdflatex makes of figures. Positions come from TeX and words from the PDF, so neither trusts the layout.

use crate::optional::is_installed;
use crate::support::{Folder, Output};

/// The least space that a node has around its text, in points.
const MARGIN: f64 = 2.5;

type Point = [f64; 2];

#[derive(Default)]
pub(super) struct Page {
    pub(super) text: String,
    /// The lower left and upper right corner of each node's text.
    nodes: Vec<[Point; 2]>,
    /// Points along each edge, and along each arrow into an initial location.
    pub(super) edges: Vec<Vec<Point>>,
}

pub(super) fn has_latex() -> bool {
    is_installed("pdflatex", "pdflatex", &["--version"])
        && is_installed("TikZ", "kpsewhich", &["tikz.sty"])
        && is_installed("Poppler's pdftotext", "pdftotext", &["-v"])
}

/// Compiles `NAME.tex`, and gives the text of each page.
pub(super) fn compile(folder: &Folder, name: &str) -> Vec<String> {
    let run =
        |program, arguments: String| Output::of(folder.command(program, &arguments), &[]).exits(0).stdout;
    run("pdflatex", format!("-interaction=nonstopmode -halt-on-error -no-shell-escape {name}.tex"));
    let log = String::from_utf8_lossy(&folder.bytes(&format!("{name}.log"))).into_owned();
    // The last is a bitmap font, which publishers refuse.
    for complaint in ["Missing character", "Warning", "pk>"] {
        assert!(!log.contains(complaint), "`{complaint}` in\n{log}");
    }
    run("pdftotext", format!("-raw {name}.pdf -")).split_terminator('\u{c}').map(str::to_owned).collect()
}

/// Sets all the figures in one document, through `\input`.
pub(super) fn typeset<'a>(figures: impl IntoIterator<Item = &'a str>) -> Vec<Page> {
    let (folder, mut list) = (Folder::new(), String::new());
    for (index, figure) in figures.into_iter().enumerate() {
        folder.write(format!("figure{index}.tex"), figure);
        list += &format!("\\probe{{figure{index}}}\n");
    }
    folder.write("figures.tex", &list);
    folder.write("probe.tex", include_str!("probe.tex"));
    let texts = compile(&folder, "probe");
    assert_eq!(texts.len(), list.lines().count());
    let shapes = folder.text("shapes.txt");
    shapes.split("figure").skip(1).zip(texts).map(|(shapes, text)| Page::new(shapes, text)).collect()
}

impl Page {
    fn new(shapes: &str, text: String) -> Page {
        let mut page = Page { text, ..Page::default() };
        for line in shapes.lines() {
            let words = line.split([' ', '{', '}']);
            let lengths: Vec<f64> = words.filter_map(|word| word.strip_suffix("pt")?.parse().ok()).collect();
            let points: Vec<Point> = lengths.chunks(2).map(|it| [it[0], it[1]]).collect();
            match (line.starts_with("node"), &points[..]) {
                (_, []) => {}
                (true, [low, high]) => {
                    page.nodes.push([low.map(|it| it + MARGIN), high.map(|it| it - MARGIN)])
                }
                (false, [.., a, b, c, d]) if line.contains("curveto") => {
                    page.edges.push(curve(&[*a, *b, *c, *d]))
                }
                (false, [.., start, end]) => page.edges.push(curve(&[*start, *end])),
                _ => panic!("{line}"),
            }
        }
        page.nodes.retain(|[low, high]| low[0] < high[0]);
        page
    }

    /// A node that covers another, or an edge that runs through one.
    pub(super) fn overlap(&self) -> Option<String> {
        assert!(!self.nodes.is_empty() && !self.edges.is_empty());
        let meet =
            |a: &[Point; 2], b: &[Point; 2]| (0..2).all(|it| a[0][it] < b[1][it] && b[0][it] < a[1][it]);
        self.nodes.iter().enumerate().find_map(|(index, node)| {
            let others = self.nodes[..index].iter().copied();
            let mut parts = others.chain(self.edges.iter().flatten().map(|&at| [at, at]));
            parts.find(|other| meet(node, other)).map(|other| format!("{other:?} is in {node:?}"))
        })
    }
}

/// De Casteljau's points of a Bézier curve.
fn curve(controls: &[Point]) -> Vec<Point> {
    let at = |time: f64| {
        let mut points = controls.to_vec();
        while points.len() > 1 {
            points =
                points.windows(2).map(|it| [0, 1].map(|k| it[0][k] + (it[1][k] - it[0][k]) * time)).collect();
        }
        points[0]
    };
    (0..=100).map(|step| at(f64::from(step) / 100.0)).collect()
}
