//! One self-contained page. Each goal is a block of data, which the page's script shows on demand.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::picture::{Picture, Spot, arrange};
use super::report::Finding;
use super::svg;
use crate::outline::{Outline, Role};
use crate::text::printable;

/// Each one costs two layouts.
const MOST_PICTURES: usize = 12;

/// Findings repeat most of their texts, so each is sent once and known by its position.
#[derive(Default)]
struct Texts<'a> {
    list: Vec<String>,
    numbers: FxHashMap<&'a str, usize>,
}

impl<'a> Texts<'a> {
    fn number(&mut self, text: &'a str) -> usize {
        *self.numbers.entry(text).or_insert_with(|| {
            self.list.push(printable(text).into_owned());
            self.list.len() - 1
        })
    }

    /// The root comes first.
    fn lines(&mut self, outline: &'a Outline) -> Vec<LineJson> {
        let reached = outline.reached();
        let positions: FxHashMap<_, _> = reached.iter().copied().zip(0..).collect();
        let lines = reached.iter().map(|&number| {
            let entry = &outline.entries[number];
            let texts = [entry.said.get(false), entry.said.get(true), &entry.note, &entry.rule];
            let children = entry.children.iter().map(|child| positions[child]).collect();
            (texts.map(|text| self.number(text)), entry.role, children)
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
    spot: Spot,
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
pub(crate) fn begin(out: &mut impl Write, human: bool) -> io::Result<()> {
    let page = include_str!("page.html")
        .replace("/* style */", &[include_str!("page.css"), svg::STYLE].concat())
        .replace("<!-- markers -->", svg::MARKERS)
        .replace(" data-checked", if human { " checked" } else { "" });
    out.write_all(page.as_bytes())
}

pub(crate) fn end(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "<script>\n{}</script>\n</body>\n</html>", include_str!("page.js"))
}

pub(super) fn section(
    out: &mut Vec<u8>,
    [heading, closing]: [&str; 2],
    findings: &[Finding],
    backdrop: Option<Picture>,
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
            lines: finding.outline.as_ref().map_or(Vec::new(), |outline| texts.lines(outline)),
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
    super::json::value(&mut data, &goal)?;
    let data = String::from_utf8_lossy(&data).replace('<', "\\u003c");
    writeln!(out, "<script type=\"application/json\" class=\"goal\">{data}</script>")
}
