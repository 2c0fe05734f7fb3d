//! `--timings`: where the time went.

use cdbls_runtime::Job;
use cdbls_runtime::protocol::Summary;

use super::document::Document;
use super::progress::excerpt;

const ROWS: usize = 20;

/// The slowest statements, in the order of the file.
pub fn table(job: &Job, document: &Document, summary: &Summary) -> String {
    let mut slowest: Vec<_> = document.results.values().collect();
    slowest.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    slowest.truncate(ROWS);
    slowest.sort_by_key(|result| result.first_line);
    let mut table = String::from("  line    seconds     times     terms  statement\n");
    for result in slowest {
        let line = result.first_line;
        let seconds = result.seconds;
        let times = result.times;
        let terms =
            result.expression.as_ref().map_or(String::new(), |facts| facts.terms.to_string());
        table += &format!("{line:6} {seconds:10.4} {times:9} {terms:>9}  {}\n", excerpt(job, line));
    }
    table + &totals(summary) + "\n"
}

pub fn totals(summary: &Summary) -> String {
    let Summary { seconds, steps_computed, steps_reused, .. } = summary;
    format!("{seconds:.3} s in all; {steps_computed} steps computed, {steps_reused} reused")
}
