//! The tables' means as a bar chart in SVG.

use crate::common::table::Table;

const WIDTH: f64 = 720.0;
const LABELS: f64 = 170.0;
const LONGEST_BAR: f64 = 420.0;
const ROW: f64 = 22.0;

/// The columns before each table's baseline are ours, and are coloured.
pub fn svg(tables: &[Table]) -> String {
    let means: Vec<_> = tables
        .iter()
        .filter_map(|table| Some((table, table.means()?)))
        .collect();
    let speeds = means.iter().flat_map(|(_, means)| means.iter().copied());
    let scale = LONGEST_BAR / speeds.fold(1.0, f64::max);
    let (mut body, mut y) = (String::new(), 0.0);
    for (table, means) in &means {
        y += ROW * 1.3;
        body += &format!(
            "<text x='16' y='{y:.0}' font-weight='bold'>{}</text>\n",
            table.title
        );
        for (column, (name, speed)) in table.columns.iter().zip(means).enumerate() {
            y += ROW;
            let ours = column < table.baseline;
            let (owner, fill) = if ours {
                ("rdfpush ", "#0b7285")
            } else {
                ("", "#adb5bd")
            };
            let (width, ratio) = (speed * scale, speed / means[table.baseline]);
            body += &format!(
                "<text x='{:.0}' y='{y:.0}' text-anchor='end'>{owner}{name}</text>\
                 <rect x='{LABELS}' y='{:.0}' width='{width:.0}' height='16' fill='{fill}'/>\
                 <text x='{:.0}' y='{y:.0}'>{speed:.0} MB/s, {ratio:.1}×</text>\n",
                LABELS - 8.0,
                y - 13.0,
                LABELS + width + 6.0,
            );
        }
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{:.0}' \
         font-family='sans-serif' font-size='13' fill='#212529'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n",
        y + ROW
    )
}
