//! Asks for the concepts of a SNOMED CT filter, without the expressions that could be composed of them.
//!
//! tx.fhir.org marks the expansion of every such filter as unclosed, unless its rule also has `expressions = false`.

use serde_json::{Value, json};

use super::json::rules;
use crate::document::Node;

const SNOMED: &str = "http://snomed.info/sct";

/// The same request for concepts alone, if that differs. `answer` is the ValueSet that the server gave to it.
pub(super) fn without_expressions(parameters: &[Value], answer: &Node) -> Option<Vec<Value>> {
    let is_name = |parameter: &&Value| parameter["name"] == "url" || parameter["name"] == "valueSetVersion";
    let mut parameters: Vec<Value> = parameters.iter().filter(|parameter| !is_name(parameter)).cloned().collect();
    if !parameters.iter().any(|parameter| parameter["name"] == "valueSet") {
        let compose = rules(answer.one("compose")?);
        let value_set = json!({ "resourceType": "ValueSet", "status": "active", "compose": compose });
        parameters.insert(0, json!({ "name": "valueSet", "resource": value_set }));
    }
    let mut is_changed = false;
    for compose in parameters.iter_mut().filter_map(|parameter| parameter.pointer_mut("/resource/compose")) {
        let lists = compose.as_object_mut().into_iter().flat_map(|members| members.values_mut());
        for rule in lists.filter_map(Value::as_array_mut).flatten().filter(|rule| rule["system"] == SNOMED) {
            if let Some(filters) = rule.get_mut("filter").and_then(Value::as_array_mut)
                && !filters.iter().any(|filter| filter["property"] == "expressions")
            {
                filters.push(json!({ "property": "expressions", "op": "=", "value": "false" }));
                is_changed = true;
            }
        }
    }
    is_changed.then_some(parameters)
}
