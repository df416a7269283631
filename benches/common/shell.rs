//! Races lines of `sh`.

use super::process::{peak, quiet};
use super::{Result, in_earnest, option, race};

pub const OURS: &str = env!("CARGO_BIN_EXE_rdfpush");

/// A name, and a command line for `sh` in which `$0` is rdfpush.
pub type Contender<'a> = (&'a str, String);

pub fn size(megabytes: usize) -> Result<usize> {
    let default = if in_earnest() { megabytes } else { 1 };
    Ok(1_000_000 * option("megabytes").map_or(Ok(default), |size| size.parse())?)
}

/// The first is the baseline.
pub fn compare(title: &str, contenders: &[Contender<'_>]) -> Result<Vec<f64>> {
    let line = |index: usize| ["sh", "-c", &contenders[index].1, OURS];
    let rounds = option("rounds").map_or(Ok(3), |rounds| rounds.parse())?;
    let times = race(rounds, contenders.len(), |index| {
        let status = quiet(&line(index)).status();
        assert!(status.is_ok_and(|s| s.success()), "{:?}", line(index));
    });
    println!("\n{title}");
    for (index, ((name, _), time)) in contenders.iter().zip(&times).enumerate() {
        let memory = peak(&line(index)).map_or(String::new(), |mb| format!(", {mb:.1} MB"));
        println!(
            "  {name}: {time:.3} s ({:.2} times as fast){memory}",
            times[0] / time
        );
    }
    Ok(times)
}
