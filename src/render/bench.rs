//! Timings: a table, CSV, and a chart of static against dynamic time.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::escape::{spreadsheet_text, xml_text};
use super::format::Format;
use crate::api::Timing;
use crate::text::{printable, with_commas};

const COLUMNS: [&str; 12] = [
    "input",
    "statements",
    "edges",
    "read_ms",
    "chase_ms",
    "goals",
    "kept_statements",
    "kept_edges",
    "relevance_ms",
    "enumeration_ms",
    "explanations",
    "unfinished",
];

impl Timing {
    /// Writes the rows as CSV, as a chart in SVG, or for any other format as a table of text.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_all(rows: &[Self], format: Format, out: &mut impl Write) -> io::Result<()> {
        match format {
            Format::Csv => csv(out, rows),
            Format::Svg => chart(out, rows),
            _ => table(out, rows),
        }
    }

    fn cells(&self, count: fn(usize) -> String) -> [String; 12] {
        let (time, fine, mean) = (
            |ms| format!("{ms:.1}"),
            |ms| format!("{ms:.3}"),
            |mean: f64| count(mean.round() as usize),
        );
        [
            printable(&self.input).into_owned(),
            count(self.statements),
            count(self.edges),
            time(self.read),
            time(self.chase),
            count(self.goals),
            mean(self.kept_statements),
            mean(self.kept_edges),
            fine(self.relevance),
            fine(self.enumeration),
            count(self.explanations),
            count(self.unfinished),
        ]
    }
}

fn table(out: &mut impl Write, rows: &[Timing]) -> io::Result<()> {
    let header = COLUMNS.map(|name| name.replace('_', " "));
    let lines: Vec<_> =
        [header].into_iter().chain(rows.iter().map(|row| row.cells(with_commas))).collect();
    let widths: [usize; 12] = std::array::from_fn(|column| {
        lines.iter().map(|line| line[column].width()).max().unwrap_or(0)
    });
    for line in &lines {
        write!(out, "{}{:gap$}", line[0], "", gap = widths[0] - line[0].width())?;
        line.iter()
            .zip(widths)
            .skip(1)
            .try_for_each(|(cell, width)| write!(out, "  {cell:>width$}"))?;
        writeln!(out)?;
    }
    Ok(())
}

fn csv(out: &mut impl Write, rows: &[Timing]) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(COLUMNS)?;
    for row in rows {
        let mut cells = row.cells(|count| count.to_string());
        cells[0] = spreadsheet_text(&cells[0]);
        writer.write_record(cells)?;
    }
    writer.flush()
}

/// One line for each input, on a logarithmic scale, with a mark for each step.
fn chart(out: &mut impl Write, rows: &[Timing]) -> io::Result<()> {
    const LEFT: f64 = 270.0;
    const WIDTH: f64 = 560.0;
    const TOP: f64 = 64.0;
    const STEP: f64 = 22.0;
    const SERIES: [(&str, &str, &str); 3] = [
        ("static step", "#1f5fa8", "M-5 -5h10v10h-10z"),
        ("relevance", "#d9820b", "M0 -6l6 11h-12z"),
        ("enumeration", "#1d8a5b", "M0 -6l6 6l-6 6l-6 -6z"),
    ];
    let times = |row: &Timing| {
        [row.read + row.chase, row.relevance, row.enumeration].map(|ms| ms.max(0.001))
    };
    let highest = rows.iter().flat_map(times).fold(1.0, f64::max).log10().ceil() as i32;
    let x = |ms: f64| LEFT + WIDTH * (ms.log10() + 3.0) / f64::from(highest + 3);
    let bottom = TOP + STEP * rows.len() as f64;
    let size = format!(
        r#"width="{0}" height="{1}" viewBox="0 0 {0} {1}""#,
        LEFT + WIDTH + 40.0,
        bottom + 50.0
    );
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        out,
        r#"<text x="{LEFT}" y="20" font-size="14" font-weight="bold">The static step, once, against the dynamic step, per goal</text>"#
    )?;
    for (i, (name, colour, mark)) in SERIES.into_iter().enumerate() {
        let at = LEFT + 6.0 + 130.0 * i as f64;
        writeln!(
            out,
            r#"<g transform="translate({at} 42)"><path d="{mark}" fill="{colour}"/><text x="12" y="4">{name}</text></g>"#
        )?;
    }
    for ms in (-3..=highest).map(|power| 10f64.powi(power)) {
        let (at, below) = (x(ms), bottom + 16.0);
        writeln!(
            out,
            r##"<path d="M{at:.1} {TOP}V{bottom}" stroke="#ddd"/><text x="{at:.1}" y="{below}" text-anchor="middle">{ms}</text>"##
        )?;
    }
    writeln!(
        out,
        r#"<text x="{}" y="{}" text-anchor="middle">milliseconds</text>"#,
        LEFT + WIDTH / 2.0,
        bottom + 38.0
    )?;
    for (i, row) in rows.iter().enumerate() {
        let (y, name) = (
            TOP + STEP * (i as f64 + 0.5),
            xml_text(&row.input.chars().take(38).collect::<String>()),
        );
        writeln!(
            out,
            r##"<path d="M{LEFT} {y}h{WIDTH}" stroke="#eee"/><text x="{}" y="{}" text-anchor="end">{name}</text>"##,
            LEFT - 14.0,
            y + 4.0
        )?;
        for (ms, (step, colour, mark)) in
            times(row).into_iter().zip(SERIES).take(if row.goals == 0 { 1 } else { 3 })
        {
            writeln!(
                out,
                r#"<path transform="translate({:.1} {y})" d="{mark}" fill="{colour}"><title>{step}: {ms:.3} ms</title></path>"#,
                x(ms)
            )?;
        }
    }
    writeln!(out, "</svg>")
}
