//! A MeasureReport against its Measure.

use std::collections::HashSet;

use fhir_rules::Scalar;

use super::{Site, Walk};
use crate::issue::IssueKind;
use crate::table::Node;
use crate::value::primitive::scalar_text;

const UNIT: &str = "http://hl7.org/fhir/StructureDefinition/questionnaire-unit";
/// Quality measure guides state a group's own scoring in this, before R5.
const SCORING: &str = "http://hl7.org/fhir/us/cqfmeasures/StructureDefinition/cqfm-scoring";

/// What holds for the whole report.
#[derive(Clone, Copy)]
struct Report<'a> {
    measure: Node<'a>,
    /// It carries the data for a measure, and no results.
    is_data: bool,
    lists_subjects: bool,
}

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn measure_report(&mut self, site: &Site<'a, '_>) {
        let Some(measure) = self.definition_in(site, "measure", "Measure").and_then(|it| it.resource) else { return };
        let kind = site.text("type").unwrap_or_default();
        let is_data = matches!(kind, "data-collection" | "data-exchange");
        let report = Report { measure, is_data, lists_subjects: kind == "subject-list" };
        let (groups, defined) = (site.all("group"), Vec::from_iter(measure.child("group")));
        match (&groups[..], &defined[..]) {
            (_, []) => {}
            // A single group needs no code.
            ([group], [definition]) => {
                if group.has("code") && definition.first("code").is_some() && !is_same(group.node, *definition) {
                    self.fault_in(group, "code", IssueKind::Measure, "the Measure's group has another code");
                }
                self.measure_group(report, group, *definition);
            }
            _ => {
                for (group, definition) in self.paired(site, &groups, measure, "group", !is_data) {
                    self.measure_group(report, group, definition);
                }
            }
        }
    }

    fn measure_group(&mut self, report: Report<'a>, group: &Site<'a, '_>, definition: Node<'a>) {
        let populations = group.all("population");
        for (population, _) in self.paired(group, &populations, definition, "population", true) {
            self.subjects(report, population);
        }
        self.paired(group, &group.all("stratifier"), definition, "stratifier", true);
        let own = definition.first("scoring").or_else(|| extension(definition, SCORING));
        let concept = own.or_else(|| report.measure.first("scoring"));
        let scoring = concept.and_then(|concept| concept.first("coding")?.text_of("code")).unwrap_or_default();
        match (group.first("measureScore"), scoring) {
            (Some(score), _) if report.is_data => {
                self.fault(&score, IssueKind::Measure, "a report of data has no score")
            }
            (Some(score), "cohort") => self.fault(&score, IssueKind::Measure, "a cohort has no score"),
            (Some(score), "proportion" | "ratio" | "continuous-variable") => self.score(report, &score, scoring),
            (None, "proportion" | "ratio" | "continuous-variable") if !report.is_data => {
                self.fault(
                    group,
                    IssueKind::Measure,
                    &format!("expected a `measureScore`, as the scoring is {scoring}"),
                );
            }
            _ => {}
        }
    }

    /// Each of the `parts` of `holder` with its like in the Measure. It reports those that either side lacks.
    fn paired<'p, 's>(
        &mut self,
        holder: &Site<'a, '_>,
        parts: &'p [Site<'a, 's>],
        definition: Node<'a>,
        name: &str,
        needs_all: bool,
    ) -> Vec<(&'p Site<'a, 's>, Node<'a>)> {
        let (defined, mut taken, mut pairs) = (Vec::from_iter(definition.child(name)), HashSet::new(), Vec::new());
        for part in parts {
            // A ratio may have two initial populations, which have one code.
            let mut alike = (0..defined.len()).filter(|index| is_same(part.node, defined[*index])).peekable();
            let message = match (alike.peek().is_some(), alike.find(|index| taken.insert(*index))) {
                (_, Some(index)) => {
                    pairs.push((part, defined[index]));
                    continue;
                }
                (true, None) => format!("the report has this {name} already"),
                (false, None) if part.has("code") || part.has("linkId") => format!("the Measure has no such {name}"),
                (false, None) => format!("expected the code of one of the Measure's {name}s"),
            };
            self.fault_in(part, "code", IssueKind::Measure, &message);
        }
        for (index, missing) in defined.iter().enumerate().filter(|(index, _)| needs_all && !taken.contains(index)) {
            let code = missing.first("code").and_then(|code| code.first("coding")?.text_of("code"));
            // What is observed in a population is no count.
            if code != Some("measure-observation") {
                let label = code.map_or_else(|| format!("number {}", index + 1), |code| format!("`{code}`"));
                self.fault(holder, IssueKind::Measure, &format!("it lacks the Measure's {name} {label}"));
            }
        }
        pairs
    }

    fn subjects(&mut self, report: Report<'a>, population: &Site<'a, '_>) {
        let lists = population.all("subjectResults");
        if !report.lists_subjects {
            let message = "only a report of the type `subject-list` lists subjects";
            return lists.iter().for_each(|list| self.fault(list, IssueKind::Measure, message));
        }
        let Some(Scalar::Integer(count)) = population.node.first("count").and_then(Node::scalar) else { return };
        let size = |list: &Site<'a, '_>| {
            let target = self.checker.run.resolve_node(list.node, &list.scope)?.resource?;
            Some(if target.type_name() == "List" { target.child("entry").len() } else { 1 })
        };
        // R5 may name the subjects in other ways too.
        let is_named_otherwise = population.has("subjectReport") || population.has("subjects");
        match lists.iter().map(size).sum::<Option<usize>>().filter(|_| !is_named_otherwise) {
            Some(listed) if Ok(listed) == usize::try_from(count) => {}
            Some(_) => self.fault_in(population, "count", IssueKind::Measure, "expected the number of listed subjects"),
            None => self.checker.unavailable(&population.path, "its subjects are not available to count", ""),
        }
    }

    fn score(&mut self, report: Report<'a>, score: &Site<'a, '_>, scoring: &str) {
        // R5 has other types of score, and a guide may give one in an extension.
        if score.node.type_name() != "Quantity" || (!score.has("value") && score.has("extension")) {
            return;
        }
        let number = score.node.first("value").and_then(Node::scalar);
        match number.map(|number| scalar_text(number).parse::<f64>()) {
            None => self.fault(score, IssueKind::Measure, "expected a score with a value"),
            Some(Ok(number)) if scoring == "proportion" && !(0.0..=1.0).contains(&number) => {
                self.fault_in(score, "value", IssueKind::Measure, "a proportion is between 0 and 1");
            }
            Some(_) => {}
        }
        if scoring == "proportion" {
            if ["unit", "system", "code"].iter().any(|name| score.has(name)) {
                self.fault(score, IssueKind::Measure, "a proportion has no unit");
            }
        } else if let Some(unit) = extension(report.measure, UNIT)
            && ["system", "code"].iter().any(|name| unit.text_of(name) != score.text(name))
        {
            let message = format!("expected the Measure's unit {}", unit.text_of("code").unwrap_or_default());
            self.fault(score, IssueKind::Measure, &message);
        }
    }
}

fn extension<'a>(holder: Node<'a>, url: &str) -> Option<Node<'a>> {
    holder.child("extension").find(|extension| extension.text_of("url") == Some(url))?.first("value")
}

/// By R5's `linkId`, or else by a coding, or else by the text of the code.
fn is_same(reported: Node<'_>, defined: Node<'_>) -> bool {
    if let Some((ours, theirs)) = reported.text_of("linkId").zip(defined.text_of("linkId")) {
        return ours == theirs;
    }
    let Some(theirs) = defined.first("code") else { return false };
    reported.child("code").any(|ours| match (ours.first("coding"), theirs.first("coding")) {
        (None, None) => ours.text_of("text").is_some() && ours.text_of("text") == theirs.text_of("text"),
        _ => ours.child("coding").any(|ours| {
            theirs
                .child("coding")
                .any(|theirs| ["system", "code"].iter().all(|it| ours.text_of(it) == theirs.text_of(it)))
        }),
    })
}
