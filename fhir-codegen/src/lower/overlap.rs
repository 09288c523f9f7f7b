//! Slices that no item can reach, because another slice takes each of their items too.

use serde_json::Value;

use super::{Lowering, Unit};
use crate::model::Test;

/// A slice, and what makes an item one of its own.
pub(super) struct Member {
    pub id: String,
    pub tests: Vec<Test>,
    pub takes_items: bool,
}

impl Member {
    /// The checker refuses an item of two such slices. Where a profile or a position decides, it picks one.
    fn is_decisive(&self) -> bool {
        let is_decisive =
            |test: &Test| matches!(test, Test::Has(..) | Test::InSet(..) | Test::Exists(..) | Test::Type(..));
        !self.tests.is_empty() && self.tests.iter().all(is_decisive)
    }
}

impl Lowering<'_> {
    pub(super) fn report_unreachable(&self, unit: &mut Unit, members: &[Member]) {
        let decisive: Vec<&Member> = members.iter().filter(|member| member.is_decisive()).collect();
        for narrow in decisive.iter().filter(|member| member.takes_items) {
            let is_met = |wanted: &Test| narrow.tests.iter().any(|test| self.implies(test, wanted));
            if let Some(wide) = decisive.iter().find(|wide| wide.tests.iter().all(is_met) && wide.id != narrow.id) {
                let reason = format!("it can never be filled: each of its items would belong to {} too", wide.id);
                unit.contradiction(&narrow.id, reason);
            }
        }
    }

    /// Whether each item that passes one test passes the other.
    fn implies(&self, narrow: &Test, wide: &Test) -> bool {
        narrow.path() == wide.path()
            && match (narrow, wide) {
                (Test::Type(_, narrow), Test::Type(_, wide)) => {
                    let is_within = |name: &String, wide: &String| {
                        name == wide || (wide.ends_with("Resource") && self.structures.is_a(name, wide))
                    };
                    narrow.iter().all(|name| wide.iter().any(|wide| is_within(name, wide)))
                }
                // Most pairs are told apart by their texts, with no JSON to parse.
                (Test::Has(_, narrow), Test::Has(_, wide)) if wide.starts_with('{') && has_texts_of(narrow, wide) => {
                    let [narrow, wide] = [narrow, wide].map(|text| serde_json::from_str(text).ok());
                    narrow.zip(wide).is_some_and(|(narrow, wide)| contains(&narrow, &wide))
                }
                (Test::Has(..) | Test::InSet(..) | Test::Type(..), Test::Exists(_, true)) => true,
                _ => narrow == wide,
            }
    }
}

/// Whether each key and string of a pattern occurs in a value. Both are JSON.
fn has_texts_of(value: &str, pattern: &str) -> bool {
    pattern.contains('\\') || pattern.rsplit('"').skip(1).step_by(2).all(|text| value.contains(text))
}

fn contains(value: &Value, pattern: &Value) -> bool {
    match (value, pattern) {
        (Value::Array(items), Value::Array(wanted)) => {
            wanted.iter().all(|wanted| items.iter().any(|item| contains(item, wanted)))
        }
        (Value::Object(members), Value::Object(wanted)) => {
            wanted.iter().all(|(key, wanted)| members.get(key).is_some_and(|member| contains(member, wanted)))
        }
        _ => value == pattern,
    }
}
