//! Takes one measurement of the contender that the features select, and prints its figures on one line.
//!
//! The arguments are `TASK TYPES FILE`. The types are `base` or a set of profiles, with `-thorough` after them for
//! thorough checks. The file has a resource on each line, which is XML if its name ends in `.ndxml`, or else JSON.

#![cfg_attr(not(feature = "ours"), allow(dead_code, unused_variables))]

#[cfg(feature = "ours")]
mod ours;
#[cfg(feature = "validator")]
mod validators;

use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;
use stats_alloc::Stats;

/// Gives the allocator's counts. Only the program that is not timed has one.
pub type Counter = fn() -> Stats;

/// Runs the task that the arguments name.
pub fn run(counter: Option<Counter>) {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [task, types, file] = &arguments[..] else { panic!("expected TASK TYPES FILE") };
    let job = Job { task, types, file, counter };
    #[cfg(feature = "ours")]
    ours::run(&job);
    #[cfg(feature = "fhirbolt")]
    if job.is_xml() {
        job.run(fhir_bench_peers::fhirbolt::parse_xml, fhir_bench_peers::fhirbolt::write_xml);
    } else {
        job.run(fhir_bench_peers::fhirbolt::parse_json, fhir_bench_peers::fhirbolt::write_json);
    }
    #[cfg(feature = "serde-peer")]
    job.run(fhir_bench_peers::serde::parse, fhir_bench_peers::serde::write);
    #[cfg(feature = "fhirkit")]
    job.run(fhirkit::from_json_strict::<fhirkit::r4::Resource>, fhirkit::to_json);
    #[cfg(feature = "helios-fhir")]
    job.run(|json| serde_json::from_str::<helios_fhir::r4::Resource>(json), |it| serde_json::to_string(it).unwrap());
    #[cfg(feature = "validator")]
    validators::run(&job);
    #[cfg(feature = "value")]
    job.run(|json| serde_json::from_str::<serde_json::Value>(json), |value| serde_json::to_string(value).unwrap());
}

struct Job<'a> {
    task: &'a str,
    types: &'a str,
    file: &'a str,
    counter: Option<Counter>,
}

impl Job<'_> {
    fn is_xml(&self) -> bool {
        self.file.ends_with(".ndxml")
    }

    fn run<T, E: std::fmt::Display>(&self, parse: impl Fn(&str) -> Result<T, E>, write: impl Fn(&T) -> String) {
        let text = std::fs::read_to_string(self.file).unwrap_or_else(|error| panic!("{}: {error}", self.file));
        let lines: Vec<&str> = text.lines().collect();
        let valid =
            |line: &&str| parse(line).unwrap_or_else(|error| panic!("{} as {}: {error}", self.file, self.types));
        let figures = match (self.task, self.counter) {
            ("refused", _) => {
                for (index, line) in lines.iter().enumerate() {
                    if let Err(error) = parse(line) {
                        println!("{index} {}", error.to_string().replace('\n', "\t"));
                    }
                }
                return;
            }
            // A narrative may have line breaks, which XML writes as they are.
            ("convert", _) => {
                return lines.iter().for_each(|line| println!("{}", write(&valid(line)).replace('\n', "&#10;")));
            }
            ("parse", None) => vec![best_seconds(|| lines.iter().for_each(|line| drop(black_box(valid(line)))))],
            ("write", None) => {
                let values: Vec<T> = lines.iter().map(valid).collect();
                vec![best_seconds(|| values.iter().for_each(|value| drop(black_box(write(value)))))]
            }
            ("heap", Some(count)) => {
                // Tables that are made on first use belong to no resource.
                lines.iter().for_each(|line| drop(valid(line)));
                let before = count();
                let values: Vec<T> = black_box(lines.iter().map(valid).collect());
                let used = count() - before;
                drop(values);
                vec![
                    (used.allocations + used.reallocations) as f64,
                    (used.bytes_allocated - used.bytes_deallocated) as f64,
                ]
            }
            _ => panic!("this program has no task `{}`", self.task),
        };
        print(&figures);
    }
}

/// The CPU time of the fastest pass. There are two at least, because the first fills caches.
pub fn best_seconds(pass: impl Fn()) -> f64 {
    let (all, mut best, mut passes) = (ThreadTime::now(), Duration::MAX, 0);
    while passes < 2 || all.elapsed() < Duration::from_millis(100) {
        let start = ThreadTime::now();
        pass();
        best = best.min(start.elapsed());
        passes += 1;
    }
    best.as_secs_f64()
}

fn print(figures: &[f64]) {
    println!("{}", figures.iter().map(f64::to_string).collect::<Vec<_>>().join(" "));
}
