//! Our figures of `speed` as multiples of the others'.

use super::contenders::Contender;
use super::heading;
use super::speed::{Row, Table};

pub fn against_typed_peers(tables: &[Table]) {
    heading("Against the better typed peer in each column", &["", "Parse", "Write", "Heap"]);
    for Table { workload, rows } in tables {
        let peers = |figure: fn(&Row) -> f64| rows.iter().filter(|row| row.contender.is_typed_peer()).map(figure);
        for ours in rows.iter().filter(|row| row.contender == Contender::OURS) {
            println!(
                "| {workload}, {} | {:.2}x | {:.2}x | {:.2}x |",
                if ours.is_profiled { "profiles" } else { "base types" },
                ours.parse / peers(|row| row.parse).fold(0.0, f64::max),
                ours.write / peers(|row| row.write).fold(0.0, f64::max),
                ours.heap_per_byte / peers(|row| row.heap_per_byte).fold(f64::INFINITY, f64::min),
            );
        }
    }
}

pub fn against_untyped_json(tables: &[Table]) {
    heading("Profiles against `serde_json::Value`", &["", "Parse", "Write", "Heap"]);
    for Table { workload, rows } in tables {
        let untyped = rows.iter().find(|row| row.contender == Contender::VALUE);
        if let Some((ours, untyped)) = rows.iter().find(|row| row.is_profiled).zip(untyped) {
            println!(
                "| {workload} | {:.2}x | {:.2}x | {:.2}x |",
                ours.parse / untyped.parse,
                ours.write / untyped.write,
                ours.heap_per_byte / untyped.heap_per_byte,
            );
        }
    }
}
