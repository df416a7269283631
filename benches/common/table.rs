//! Speeds as a Markdown table, with ratios to a baseline.

pub struct Table {
    pub title: String,
    pub columns: Vec<&'static str>,
    pub baseline: usize,
    /// For each file, MB/s in each column, or `None` where the file was refused.
    pub rows: Vec<(String, Vec<Option<f64>>)>,
}

impl Table {
    /// The geometric mean of each column, over the files that no column refused.
    pub fn means(&self) -> Option<Vec<f64>> {
        let complete: Vec<Vec<f64>> = self.complete().collect();
        let mean = |i: usize| {
            (complete.iter().map(|row| row[i].ln()).sum::<f64>() / complete.len() as f64).exp()
        };
        (!complete.is_empty()).then(|| (0..self.columns.len()).map(mean).collect())
    }

    fn complete(&self) -> impl Iterator<Item = Vec<f64>> {
        self.rows
            .iter()
            .filter_map(|(_, speeds)| speeds.iter().copied().collect())
    }

    pub fn print(&self) {
        if self.rows.is_empty() {
            return;
        }
        let baseline = self.columns[self.baseline];
        println!("\n{}: MB/s (times {baseline})\n", self.title);
        print_row("File", self.columns.iter().map(|&name| name.into()));
        print_row("---", self.columns.iter().map(|_| "--:".into()));
        for (name, speeds) in &self.rows {
            self.print_speeds(name, speeds);
        }
        if let Some(means) = self.means().filter(|_| self.rows.len() > 1) {
            let means: Vec<_> = means.into_iter().map(Some).collect();
            let name = format!("Geometric mean of {}", self.complete().count());
            self.print_speeds(&name, &means);
        }
    }

    fn print_speeds(&self, name: &str, speeds: &[Option<f64>]) {
        let cell = |speed: &Option<f64>| match (speed, speeds[self.baseline]) {
            (Some(speed), Some(baseline)) => format!("{speed:.0} ({:.2})", speed / baseline),
            (Some(speed), None) => format!("{speed:.0}"),
            (None, _) => "refused".into(),
        };
        print_row(name, speeds.iter().map(cell));
    }
}

pub fn print_row(name: &str, cells: impl Iterator<Item = String>) {
    let cells: String = cells.map(|cell| format!(" {cell:>13} |")).collect();
    println!("| {name:<30} |{cells}");
}
