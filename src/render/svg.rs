//! A picture as SVG.

use std::fmt::Write as _;
use std::io::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::escape::xml_text;
use super::finding::Finding;
use super::layout::{Point, place};
use super::picture::{Picture, Shape, arrange};
use crate::Role;
use crate::text::printable;

/// Shapes and curves have the class `on` where they belong to the chosen finding.
const STYLE: &str = include_str!("picture.css");

/// The font is monospaced, so that a text's size is known without it.
const COLUMN: f64 = 7.3;
const LINE: f64 = 15.0;
const COLUMNS: usize = 34;
const MOST_LINES: usize = 6;
const MARGIN: f64 = 16.0;
/// Captions must leave room for the picture.
const MOST_NAMED: usize = 9;

/// Breaks after a space, a comma or a bracket where it can. The tooltip has what does not fit.
fn wrapped(text: &str) -> Vec<String> {
    let mut lines = vec![String::new()];
    for piece in printable(text).split_inclusive([' ', ',', '(']) {
        let mut room = piece.trim_end().width().min(COLUMNS);
        for c in piece.chars() {
            let needed =
                std::mem::take(&mut room).max(if c == ' ' { 0 } else { c.width().unwrap_or(0) });
            if lines.last().is_some_and(|line| line.width() + needed > COLUMNS && needed > 0) {
                if lines.len() == MOST_LINES {
                    lines[MOST_LINES - 1].push('…');
                    return lines;
                }
                lines.push(String::new());
            }
            lines.last_mut().into_iter().for_each(|line| line.push(c));
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

fn size(shape: &Shape, lines: &[String]) -> Point {
    let columns = lines.iter().map(|line| line.width()).max().unwrap_or(0) as f64;
    let padding = if shape.role.is_some() { 14.0 } else { 6.0 };
    match shape.role {
        None if columns == 0.0 => Point::new(10.0, 10.0),
        _ => Point::new(columns * COLUMN + 18.0, lines.len() as f64 * LINE + padding),
    }
}

/// A curve that is upright at each point, so that it bends between the layers and not within one.
fn path(points: &[Point]) -> String {
    let mut path = format!("M{:.0} {:.0}", points[0].x, points[0].y);
    for pair in points.windows(2) {
        let (from, to, middle) = (pair[0], pair[1], (pair[0].y + pair[1].y) / 2.0);
        let _ = write!(
            path,
            "C{:.0} {middle:.0} {x:.0} {middle:.0} {x:.0} {:.0}",
            from.x,
            to.y,
            x = to.x
        );
    }
    path
}

struct Drawing {
    /// A group whose top left is the origin.
    content: String,
    size: Point,
}

/// `chosen` are the shapes to light up, in order.
fn draw(picture: &Picture, chosen: &[usize], human: bool) -> Drawing {
    let labels: Vec<_> = picture.shapes.iter().map(|it| wrapped(it.label.get(human))).collect();
    let sizes: Vec<_> =
        picture.shapes.iter().zip(&labels).map(|(it, lines)| size(it, lines)).collect();
    let edges: Vec<_> = picture.edges.iter().copied().collect();
    let placed = place(&sizes, &edges);
    let (low, high) = placed.corners.unwrap_or((Point::zero(), Point::zero()));
    let lit = |shapes: &[usize]| {
        if shapes.iter().all(|shape| chosen.binary_search(shape).is_ok()) { " on" } else { "" }
    };
    let mut out =
        format!("<g transform=\"translate({:.0} {:.0})\">\n", MARGIN - low.x, MARGIN - low.y);
    for curve in &placed.curves {
        let (from, to) = edges[curve.edge];
        let (upper, lower) = if curve.is_reversed { (to, from) } else { (from, to) };
        let border = |shape: usize, side: f64| {
            Point::new(
                placed.centres[shape].x,
                placed.centres[shape].y + side * sizes[shape].y / 2.0,
            )
        };
        let points = [&[border(upper, 1.0)], &curve.waypoints[..], &[border(lower, -1.0)]].concat();
        let is_premise =
            matches!(picture.shapes[to].role, None | Some(Role::Derived | Role::Stated));
        let arrow = match picture.shapes[from].role {
            None => "",
            _ if curve.is_reversed => " marker-end=\"url(#down)\"",
            _ => " marker-start=\"url(#up)\"",
        };
        let (dashes, lit) = (if is_premise { "" } else { " aside" }, lit(&[from, to]));
        let _ = writeln!(
            out,
            "<path class=\"edge{dashes}{lit}\" data-shapes=\"{from} {to}\" d=\"{}\"{arrow}/>",
            path(&points)
        );
    }
    for (number, shape) in picture.shapes.iter().enumerate() {
        let (centre, size, lines) = (placed.centres[number], sizes[number], &labels[number]);
        let class = shape.role.map_or("rule".to_owned(), |role| format!("{role:?}").to_lowercase());
        let is_round = matches!(shape.role, None | Some(Role::Attempt));
        let _ = write!(
            out,
            "<g class=\"shape {class}{}\" data-shapes=\"{number}\"><title>{}</title>\
             <rect x=\"{:.0}\" y=\"{:.0}\" width=\"{:.0}\" height=\"{:.0}\" rx=\"{}\"/>",
            lit(&[number]),
            xml_text(format!("{} {}", shape.label.get(human), shape.tooltip).trim()),
            centre.x - size.x / 2.0,
            centre.y - size.y / 2.0,
            size.x,
            size.y,
            if is_round { 10 } else { 4 },
        );
        for (row, line) in lines.iter().enumerate() {
            let y = centre.y + 4.0 + LINE * (row as f64 - (lines.len() - 1) as f64 / 2.0);
            let _ =
                write!(out, "<text x=\"{:.0}\" y=\"{y:.0}\">{}</text>", centre.x, xml_text(line));
        }
        out.push_str("</g>\n");
    }
    let size = Point::new(high.x - low.x + 2.0 * MARGIN, high.y - low.y + 2.0 * MARGIN);
    Drawing { content: out + "</g>", size }
}

/// The arrowheads.
const MARKERS: &str = "<defs>\
<marker id=\"up\" markerUnits=\"userSpaceOnUse\" markerWidth=\"9\" markerHeight=\"8\" refX=\"0\" refY=\"4\" orient=\"90\"><path d=\"M0 4L9 0V8z\" fill=\"#7b8794\"/></marker>\
<marker id=\"down\" markerUnits=\"userSpaceOnUse\" markerWidth=\"9\" markerHeight=\"8\" refX=\"9\" refY=\"4\" orient=\"90\"><path d=\"M9 4L0 0V8z\" fill=\"#7b8794\"/></marker>\
</defs>";

/// The first finding, lit up among the others that fit.
pub(super) fn document(
    out: &mut Vec<u8>,
    [heading, closing]: [&str; 2],
    findings: &[Finding],
    backdrop: Option<Picture>,
    human: bool,
) -> io::Result<()> {
    let (picture, highlights) = arrange(findings, backdrop);
    let mut captions = vec![heading.to_owned()];
    let mut drawing = Drawing { content: String::new(), size: Point::zero() };
    if let Some(chosen) = highlights.first().and_then(Option::as_ref) {
        drawing = draw(&picture, chosen, human);
        captions.push(format!("Highlighted: {} ({}).", findings[0].title, findings[0].summary));
        let others =
            findings.iter().zip(&highlights).skip(1).filter(|(_, highlight)| highlight.is_some());
        let named = others.clone().take(MOST_NAMED);
        captions.extend(named.map(|(it, _)| format!("Also drawn: {} ({}).", it.title, it.summary)));
        let unnamed = others.count().saturating_sub(MOST_NAMED);
        captions.extend((unnamed > 0).then(|| format!("So are {unnamed} more.")));
        let left_out = highlights.iter().filter(|highlight| highlight.is_none()).count();
        captions.extend(picture.is_cut.then(|| "Only its top fits the picture.".into()));
        captions.extend((left_out > 0).then(|| format!("{left_out} of the others do not fit.")));
    }
    captions.extend((!closing.is_empty()).then(|| closing.to_owned()));
    let widest = captions.iter().map(|line| printable(line).width()).max().unwrap_or(0) as f64;
    let top = MARGIN + captions.len() as f64 * (LINE + 3.0);
    let (width, height) =
        (drawing.size.x.max(widest * COLUMN + 2.0 * MARGIN), top + drawing.size.y);
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" width=\"{width:.0}\" \
         height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\">\n<style>{STYLE}</style>\n\
         {MARKERS}\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>"
    )?;
    for (row, caption) in captions.iter().enumerate() {
        let (y, class) =
            (MARGIN + 10.0 + row as f64 * (LINE + 3.0), ["heading", "caption"][row.min(1)]);
        writeln!(
            out,
            "<text class=\"{class}\" x=\"{MARGIN}\" y=\"{y}\">{}</text>",
            xml_text(caption)
        )?;
    }
    let left = (width - drawing.size.x) / 2.0;
    writeln!(out, "<g transform=\"translate({left:.0} {top:.0})\">{}</g>\n</svg>", drawing.content)
}
