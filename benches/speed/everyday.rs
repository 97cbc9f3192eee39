//! The tail of the times of random everyday models. Each has one thread, and all the cores are busy.

use super::everyday_models::{contradict, is_answer, solve_twice};
use super::header;
use geolimit::Summary;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

const KINDS: [&str; 4] = ["Slopes", "Footings", "Walls", "Tunnels"];
/// An answer is late after this many times the median.
const LATE: f64 = 100.0;
const TIME_LIMIT: f64 = 30.0;

struct Record {
    seed: u64,
    summary: Summary,
}

/// `GEOLIMIT_RANDOM_CASES` is a count, or a range of seeds such as `5000..10000`.
fn seeds() -> std::ops::Range<u64> {
    let given = std::env::var("GEOLIMIT_RANDOM_CASES").unwrap_or("10000".into());
    let (first, end) = given.split_once("..").unwrap_or(("0", &given));
    first.parse().unwrap()..end.parse().unwrap()
}

fn solve_all() -> Vec<Record> {
    let seeds = seeds();
    let next = AtomicU64::new(seeds.start);
    let records = Mutex::new(Vec::new());
    let work = || {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for seed in taken.take_while(|seed| seeds.contains(seed)) {
            let summaries = pool.install(|| solve_twice(seed, TIME_LIMIT));
            assert!(!contradict(&summaries), "seed {seed}: {summaries:?}");
            let [summary, _] = summaries;
            if !is_answer(&summary) {
                eprintln!("seed {seed}, {:.1} s: {summary}", summary.seconds);
            }
            records.lock().unwrap().push(Record { seed, summary });
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..rayon::current_num_threads() {
            scope.spawn(work);
        }
    });
    records.into_inner().unwrap()
}

pub fn tail() {
    let mut records = solve_all();
    records.sort_by(|one, other| one.summary.seconds.total_cmp(&other.summary.seconds));
    let median = records[records.len() / 2].summary.seconds;
    header(
        "Everyday models, to 1%",
        &[
            "Kind",
            "Models",
            "Median, s",
            "99th percentile, s",
            "Late",
            "No answer",
        ],
    );
    for (kind, name) in (0..)
        .zip(KINDS)
        .map(|(kind, name)| (Some(kind), name))
        .chain([(None, "All")])
    {
        let is_own = |record: &&Record| kind.is_none_or(|kind| record.seed % 4 == kind);
        let own: Vec<&Summary> = records
            .iter()
            .filter(is_own)
            .map(|record| &record.summary)
            .collect();
        let is_late = |summary: &&&Summary| is_answer(summary) && summary.seconds > LATE * median;
        println!(
            "| {name} | {} | {:.2} | {:.1} | {} | {} |",
            own.len(),
            own[own.len() / 2].seconds,
            own[own.len() * 99 / 100].seconds,
            own.iter().filter(is_late).count(),
            own.iter().filter(|summary| !is_answer(summary)).count()
        );
    }
}
