//! Bars for parsing and writing, as SVG.

use super::contenders::Contender;
use super::speed::{Row, Table};

const LINE: usize = 20;
const LABELS: usize = 190;
const PANEL: usize = 300;
/// The rest of a panel is for the figure beside the bar.
const LONGEST_BAR: f64 = 240.0;

type Figure = fn(&Row) -> f64;

pub fn svg(tables: &[Table]) -> String {
    let panels: [(&str, Figure); 2] = [("Parse, MB/s", |row| row.parse), ("Write, MB/s", |row| row.write)];
    let title = |x: usize, y: usize, text: &str| format!(r#"<text x="{x}" y="{y}" font-weight="bold">{text}</text>"#);
    let left_of = |panel: usize| LABELS + panel * PANEL;
    let mut y = LINE;
    let mut shapes: Vec<_> = (0..).zip(panels).map(|(panel, (name, _))| title(left_of(panel), y, name)).collect();
    for Table { workload, rows } in tables {
        y += LINE * 3 / 2;
        shapes.push(title(10, y, workload));
        for row in rows {
            y += LINE;
            shapes.push(format!(r#"<text x="20" y="{y}">{}</text>"#, row.label()));
            for (panel, (_, figure)) in (0..).zip(panels) {
                let most = tables.iter().flat_map(|table| &table.rows).map(figure).fold(0.0, f64::max);
                let (x, width) = (left_of(panel), (figure(row) / most * LONGEST_BAR) as usize);
                shapes.push(format!(
                    r#"<rect x="{x}" y="{}" width="{width}" height="14" fill="{}"/>"#,
                    y - 12,
                    colour(row)
                ));
                shapes.push(format!(r#"<text x="{}" y="{y}">{:.0}</text>"#, x + width + 6, figure(row)));
            }
        }
    }
    let (width, height) = (left_of(panels.len()), y + LINE);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="13">
<title>Throughput on one thread; longer is faster</title>
<rect width="100%" height="100%" fill="white"/>
{}
</svg>
"#,
        shapes.join("\n")
    )
}

fn colour(row: &Row) -> &'static str {
    match row.contender {
        Contender::OURS if row.is_profiled => "#0b4f8a",
        Contender::OURS => "#3d8fd6",
        Contender::VALUE => "#d0d0d0",
        _ => "#8c8c8c",
    }
}
