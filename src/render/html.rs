//! One self-contained page. Each goal is a block of data, which the page's script shows on demand.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::finding::{Finding, note, rule, words};
use super::picture::{Highlight, Picture, arrange};
use super::style::Style;
use super::svg;
use crate::text::printable;
use crate::{Justification, Role};

/// Each one costs two layouts.
const MOST_PICTURES: usize = 12;

/// Findings repeat most of their texts, so each is sent once and known by its position.
#[derive(Default)]
struct Texts {
    list: Vec<String>,
    numbers: FxHashMap<String, usize>,
}

impl Texts {
    fn number(&mut self, text: &str) -> usize {
        *self.numbers.entry(text.to_owned()).or_insert_with(|| {
            self.list.push(printable(text).into_owned());
            self.list.len() - 1
        })
    }

    /// The root comes first.
    fn lines(&mut self, graph: &Justification, style: &Style) -> Vec<LineJson> {
        let reached = graph.reached();
        let positions: FxHashMap<_, _> = reached.iter().map(|node| node.index()).zip(0..).collect();
        let lines = reached.into_iter().map(|node| {
            let texts =
                [words(node, false), words(node, true), note(node, style), rule(node).into()];
            let children = node.children().map(|child| positions[&child.index()]).collect();
            (texts.map(|text| self.number(&text)), node.role(), children)
        });
        lines.collect()
    }
}

/// The atom, the sentence, the note and the rule; the role; the children.
type LineJson = ([usize; 4], Role, Vec<usize>);

#[derive(Serialize)]
struct FindingJson {
    title: String,
    summary: usize,
    cited: Vec<[usize; 3]>,
    lines: Vec<LineJson>,
    spot: Option<Highlight>,
}

#[derive(Serialize)]
struct PictureJson {
    /// With atoms, and with sentences.
    svg: [String; 2],
    cut: bool,
}

#[derive(Serialize)]
struct GoalJson {
    heading: usize,
    closing: usize,
    findings: Vec<FindingJson>,
    pictures: Vec<PictureJson>,
    texts: Vec<String>,
}

/// `human` is whether the page opens with sentences.
pub(super) fn begin(out: &mut dyn Write, human: bool) -> io::Result<()> {
    let page = include_str!("page.html")
        .replace("/* style */", &[include_str!("page.css"), svg::STYLE].concat())
        .replace("<!-- markers -->", svg::MARKERS)
        .replace(" data-checked", if human { " checked" } else { "" });
    out.write_all(page.as_bytes())
}

pub(super) fn end(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<script>\n{}</script>\n</body>\n</html>", include_str!("page.js"))
}

pub(super) fn section(
    out: &mut Vec<u8>,
    [heading, closing]: [&str; 2],
    findings: &[Finding],
    backdrop: Option<Picture>,
    style: &Style,
) -> io::Result<()> {
    let (pictures, spots) = arrange(findings, backdrop, MOST_PICTURES);
    let drawn = |picture: &Picture| PictureJson {
        svg: [false, true].map(|human| {
            let svg::Drawing { content, size } = svg::draw(picture, &[], human);
            let (width, height) = (size.x.ceil(), size.y.ceil());
            format!(
                "<svg class=\"picture\" role=\"img\" width=\"{width}\" height=\"{height}\" \
                 viewBox=\"0 0 {width} {height}\">{content}</svg>"
            )
        }),
        cut: picture.is_cut,
    };
    let mut texts = Texts::default();
    let mut listed = Vec::new();
    for (finding, spot) in findings.iter().zip(spots) {
        let cited = finding.cited.iter().map(|it| [&it.label, &it.text, &it.place]);
        listed.push(FindingJson {
            title: finding.title.clone(),
            summary: texts.number(&finding.summary),
            cited: cited.map(|row| row.map(|text| texts.number(text))).collect(),
            lines: finding.justification.as_ref().map_or(Vec::new(), |it| texts.lines(it, style)),
            spot,
        });
    }
    let goal = GoalJson {
        heading: texts.number(heading),
        closing: texts.number(closing),
        findings: listed,
        pictures: pictures.iter().map(drawn).collect(),
        texts: texts.list,
    };
    // Without a `<`, no text can end the element or open a comment.
    let mut data = Vec::new();
    super::json::write(&mut data, &goal)?;
    let data = String::from_utf8_lossy(&data).replace('<', "\\u003c");
    writeln!(out, "<script type=\"application/json\" class=\"goal\">{data}</script>")
}
