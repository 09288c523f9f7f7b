//! Draws differentials. Most rules narrow those of earlier generations; some loosen or contradict them.

use serde_json::{Value, json};

use crate::random::Random;
use crate::snapshot::Rows;
use crate::{OURS, row};

const IDS: &str = "Patient.identifier";

pub fn slicing(id: &str, rules: &str) -> Value {
    let path = if id == IDS { "system" } else { "use" };
    json!({ "slicing": { "discriminator": [{ "type": "value", "path": path }], "rules": rules } })
}

/// `parent` is the snapshot of the generation before.
pub fn differential(random: &mut Random, generation: usize, parent: &Rows) -> Rows {
    let mut rows = Rows::default();
    for _ in 0..4 {
        let tightness = if random.below(8) == 0 { random.below(3) } else { generation };
        match random.below(7) {
            0 => plain_rule(random, tightness, &mut rows),
            1 | 2 => item_rule(random, tightness, IDS, &mut rows),
            _ => {
                let slice = slice(random, parent, &mut rows);
                item_rule(random, tightness, &slice, &mut rows);
            }
        }
    }
    rows
}

/// The id of a slice or reslice, which is declared if it is new.
fn slice(random: &mut Random, parent: &Rows, rows: &mut Rows) -> String {
    let name = random.pick(&["a", "b"]);
    let slice = format!("{IDS}:{name}");
    let mut declare = |element: &str, slice: &str, child: &str, value: Value| {
        if parent.get(element).is_none_or(|row| row["slicing"].is_null()) {
            rows.state(row(element, slicing(element, "open")));
        }
        rows.state(row(slice, json!({})));
        if parent.get(slice).is_none() {
            rows.state(row(&format!("{slice}.{child}"), value));
        }
    };
    declare(IDS, &slice, "system", json!({ "fixedUri": format!("urn:{name}") }));
    if random.below(4) > 0 {
        return slice;
    }
    let reslice = format!("{slice}/old");
    declare(&slice, &reslice, "use", json!({ "patternCode": "old" }));
    reslice
}

fn item_rule(random: &mut Random, tightness: usize, id: &str, rows: &mut Rows) {
    let profile = format!("{OURS}{}", ["Valued", "Valued", "ValuedAndUsed"][tightness]);
    let key = format!("c-{}", random.below(1000));
    let expression = random.pick(&["value.exists() or period.exists()", "use.empty() or type.empty()"]);
    let (below, rule) = random.pick(&[
        ("", json!({ "min": 1 })),
        ("", json!({ "max": (3 - tightness).to_string() })),
        ("", json!({ "type": [{ "code": "Identifier", "profile": [profile] }] })),
        ("", json!({ "constraint": [{ "key": key, "severity": "error", "expression": expression }] })),
        ("", json!({ "patternIdentifier": { "type": { "text": "t" } } })),
        (".use", json!({ "binding": { "strength": "required", "valueSet": format!("{OURS}Uses{tightness}") } })),
        (".use", json!({ "min": 1 })),
        (".value", json!({ "maxLength": 3 - tightness })),
        (".value", json!({ "min": 1 })),
        (".period", json!({ "max": "0" })),
        (".period.start", json!({ "minValueDateTime": (2001 + tightness).to_string() })),
        (".type.text", json!({ "fixedString": "t" })),
    ]);
    rows.state(row(&format!("{id}{below}"), rule));
}

fn plain_rule(random: &mut Random, tightness: usize, rows: &mut Rows) {
    let (id, rule) = random.pick(&[
        ("Patient.active", json!({ "fixedBoolean": tightness > 0 })),
        ("Patient.birthDate", json!({ "maxValueDate": (2003 - tightness).to_string() })),
        ("Patient.deceased[x]", json!({ "min": 1 })),
        ("Patient.deceased[x]", json!({ "type": [{ "code": "boolean" }] })),
    ]);
    rows.state(row(id, rule));
}
