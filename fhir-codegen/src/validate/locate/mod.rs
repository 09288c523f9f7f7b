//! Finds the line and column of issues, from their paths.
//!
//! Values keep no positions, which would cost every valid resource. One more pass over an input that has issues
//! follows all of their paths at once, and passes over what none of them leads into.

mod json;
mod xml;

use fhir_runtime::dynamic::Syntax;

use super::{Finding, Issue, PathStep};

/// One name of a path, such as `name[1]` or `value.ofType(Quantity)`.
struct Step {
    /// The JSON key or XML tag.
    key: String,
    index: Option<usize>,
}

/// Where an issue's path leads, as far as the input has it.
struct Search {
    /// Those below the root.
    steps: Vec<Step>,
    offset: usize,
    /// How many steps that took.
    depth: usize,
}

impl Search {
    fn reach(&mut self, depth: usize, offset: usize) {
        if depth > self.depth {
            (self.depth, self.offset) = (depth, offset);
        }
    }
}

pub(super) fn all(input: &[u8], syntax: Syntax, issues: Vec<Issue>) -> Vec<Finding> {
    if issues.is_empty() {
        return Vec::new();
    }
    let start = input.len() - input.trim_ascii_start().len();
    let mut searches: Vec<_> =
        issues.iter().map(|issue| Search { steps: steps(issue.steps()), offset: start, depth: 0 }).collect();
    let mut open: Vec<&mut Search> = searches.iter_mut().collect();
    // Where the input is broken, each search stays at what it has reached.
    match syntax {
        Syntax::Json => json::search(input, &mut open),
        Syntax::Xml => xml::search(input, &mut open),
    }
    let mut findings: Vec<_> = issues.into_iter().map(|issue| Finding { issue, line: 1, column: 1 }).collect();
    let mut in_order: Vec<_> = searches.iter().map(|search| search.offset).zip(&mut findings).collect();
    in_order.sort_by_key(|(offset, _)| *offset);
    let (mut line, mut column, mut passed) = (1, 1, 0);
    for (offset, finding) in in_order {
        let mut between = input.get(passed..offset).unwrap_or_default();
        if between.contains(&b'\n') {
            (line, column) = (line + between.iter().filter(|&&byte| byte == b'\n').count(), 1);
            between = between.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        }
        // The later bytes of a character do not count.
        column += between.iter().filter(|byte| !(0x80..0xC0).contains(*byte)).count();
        passed = offset;
        (finding.line, finding.column) = finding.issue.position().unwrap_or((line, column));
    }
    findings
}

fn steps<'i>(path: impl Iterator<Item = PathStep<'i>>) -> Vec<Step> {
    let step = |PathStep { name, index, of_type, .. }: PathStep<'_>| {
        let mut key = [name, of_type.unwrap_or_default()].concat();
        if let Some(initial) = key.get_mut(name.len()..=name.len()) {
            initial.make_ascii_uppercase();
        }
        Step { key, index }
    };
    path.skip(1).map(step).collect()
}

/// Moves the searches whose step at this depth is wanted to the front, and gives them.
fn following<'s, 'a>(
    searches: &'s mut [&'a mut Search],
    depth: usize,
    is_wanted: impl Fn(&Step) -> bool,
) -> &'s mut [&'a mut Search] {
    let mut count = 0;
    for index in 0..searches.len() {
        if searches[index].steps.get(depth).is_some_and(&is_wanted) {
            searches.swap(count, index);
            count += 1;
        }
    }
    &mut searches[..count]
}

#[cfg(test)]
mod tests {
    use fhir_runtime::__private::entries::refusal;
    use fhir_runtime::IssueKind;

    use super::{Search, json, steps, xml};

    /// Asserts that each path leads to where its text starts.
    fn assert_found(input: &str, search: fn(&[u8], &mut [&mut Search]), cases: &[(&str, &str)]) {
        let error_at = |path: &str| refusal(path.to_owned(), IssueKind::Value, "");
        let search_for = |path| Search { steps: steps(error_at(path).issues()[0].steps()), offset: 0, depth: 0 };
        let mut searches: Vec<_> = cases.iter().map(|case| search_for(case.0)).collect();
        search(input.as_bytes(), &mut Vec::from_iter(&mut searches));
        for (search, (path, text)) in searches.iter().zip(cases) {
            assert!(input[search.offset..].starts_with(text), "{path} leads to {}", &input[search.offset..]);
        }
    }

    #[test]
    fn paths_lead_into_json() {
        let input = r#"{"name": [{"family": "a"}, {"_given": [null, {"extension": [{"url": "u"}]}], "given": ["b", "c"]}],
            "contained": [{"valueQuantity": {"code": 1}}], "_active": {"id": "x"}, "_nonsense": 7, "broken": [}"#;
        let cases = [
            ("Patient", r#"{"name""#),
            ("Patient.gender", r#"{"name""#),
            ("Patient.name", r#"[{"family""#),
            ("Patient.name[0].family", r#""a""#),
            ("Patient.name[1].family", r#"{"_given""#),
            ("Patient.name[1].given[1]", r#""c""#),
            ("Patient.name[1].given[1].extension[0].url", r#""u""#),
            ("Patient.contained[0].value.ofType(Quantity).code", "1}"),
            ("Patient.active", r#"{"id""#),
            ("Patient._nonsense", "7"),
        ];
        assert_found(input, json::search, &cases);
    }

    #[test]
    fn paths_lead_into_xml() {
        let input = r#"<?xml version="1.0"?> <Patient><name><family value="a"/></name> <!-- <name> -->
            <name><given value="b"/><given value="c"><extension url="u"/></given></name>
            <contained><Observation><valueQuantity><code value="1"/></valueQuantity></Observation></contained></Patient>"#;
        let cases = [
            ("Patient", "<Patient>"),
            ("Patient.gender", "<Patient>"),
            ("Patient.name[0].family", "<family"),
            ("Patient.name[1].family", "<name><given"),
            ("Patient.name[1].given[1]", r#"<given value="c""#),
            ("Patient.name[1].given[1].extension[0].url", "<extension"),
            ("Patient.contained[0].value.ofType(Quantity).code", "<code"),
        ];
        assert_found(input, xml::search, &cases);
    }
}
