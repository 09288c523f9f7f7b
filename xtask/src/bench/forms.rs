//! The time of checking a response against its Questionnaire, as both grow.

use std::time::Instant;

use anyhow::{Result, ensure};
use fhir_codegen::Config;
use serde_json::{Value, json};

use super::{Bench, heading};

pub fn run(bench: &Bench) -> Result<()> {
    let validator = Config::new().offline(true).validator()?;
    heading("A response and its Questionnaire", &["Items", "Milliseconds", "For each item, µs"]);
    for count in [2000, 20_000, 200_000] {
        let (json, mut best) = (response(count).to_string(), f64::MAX);
        for _ in 0..bench.rounds {
            let start = Instant::now();
            let verdict = validator.check(&json);
            best = best.min(start.elapsed().as_secs_f64());
            // The one error is at the last item, which shows that all were looked at.
            let errors = Vec::from_iter(verdict.findings().iter().filter(|it| it.issue.rule() == "questionnaire"));
            ensure!(errors.len() == 1, "expected one error of the form, found {}", errors.len());
        }
        println!("| {count} | {:.0} | {:.1} |", best * 1e3, best * 1e6 / count as f64);
    }
    Ok(())
}

/// Each question is required, and enabled by the answer before it. The last answer is of the wrong type.
fn response(count: usize) -> Value {
    let question = |index: usize| {
        let mut question = json!({"linkId": format!("q{index}"), "type": "boolean", "required": true});
        if index > 0 {
            question["enableWhen"] =
                json!([{"question": format!("q{}", index - 1), "operator": "=", "answerBoolean": true}]);
        }
        question
    };
    let item = |index: usize| {
        let answer = if index + 1 < count { json!({"valueBoolean": true}) } else { json!({"valueInteger": 1}) };
        json!({"linkId": format!("q{index}"), "answer": [answer]})
    };
    let [questions, items]: [Value; 2] = [(0..count).map(question).collect(), (0..count).map(item).collect()];
    let form = json!({"resourceType": "Questionnaire", "id": "form", "status": "active", "item": questions});
    json!({"resourceType": "QuestionnaireResponse", "contained": [form], "questionnaire": "#form", "status": "completed", "item": items})
}
