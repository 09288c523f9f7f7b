//! Replacements for invariants of the FHIR core that are faulty as published.

struct Correction {
    /// Empty for a rule that is repeated under other keys.
    key: &'static str,
    /// The text that it applies to, in which `…` stands for anything.
    published: &'static str,
    replacement: &'static str,
}

const fn correction(key: &'static str, published: &'static str, replacement: &'static str) -> Correction {
    Correction { key, published, replacement }
}

const CORRECTIONS: &[Correction] = &[
    // Applies `as` to a collection, passes a resource without an id, and misses links from the narrative.
    // A node without a type name is inside a resource of unknown type, where any string may be a link.
    // The first test is a part of the second, and decides most resources sooner.
    correction(
        "dom-3",
        "contained.where(((….not()).trace('unmatched', id).empty()",
        "contained.all(id.exists() and (\
           '#' + id in %resource.descendants().reference \
           or '#' + id in %resource.descendants().select(\
             iif($this is uri, $this, iif(type().name = '', children().ofType(string), reference))) \
           or '#' + id in %resource.descendants().ofType(xhtml).select(replace('\\'', '\"').split('\"'))) \
         or descendants().exists(reference = '#' or ($this is uri and $this = '#')))",
    ),
    // Asks for narrative in contained resources too.
    correction("dom-6", "text.`div`.exists()", "text.`div`.exists() or %rootResource != $this"),
    // Empty without `reference`; R4 also refuses `#`, the link from a contained resource to its container.
    correction(
        "ref-1",
        "reference.startsWith('#').not() or (reference.substring(1)…",
        "reference.startsWith('#').not() or reference.hasValue().not() \
         or (reference = '#' and %rootResource != %resource) or reference.substring(1) in %rootResource.contained.id",
    ),
    // Empty without `fullUrl`.
    correction("bdl-8", "fullUrl.contains('/_history/').not()", "fullUrl.exists(contains('/_history/')).not()"),
    // Empty for a history without entries, and blind to PATCH among several.
    correction(
        "bdl-14",
        "type = 'history' implies entry.request.method != 'PATCH'",
        "type = 'history' implies entry.request.all(method != 'PATCH')",
    ),
    // False for two issues of any severity.
    correction(
        "bdl-16",
        "issues.exists() implies (issues.issue.severity = 'information' or issues.issue.severity = 'warning')",
        "issues.issue.all(severity in ('information' | 'warning'))",
    ),
    // Empty for a composition without observations.
    correction(
        "dgr-1",
        "composition.exists() implies (…) in (result.reference|result.reference.resolve().hasMember.reference))",
        "composition.resolve().section.entry.reference.where(resolve() is Observation)\
         .subsetOf(result.reference | result.reference.resolve().hasMember.reference)",
    ),
    // Empty without `probability`.
    correction(
        "ras-2",
        "probability is decimal implies (probability as decimal) <= 100",
        "probability.ofType(decimal).all($this <= 100)",
    ),
    // Off by one: two conditions already need a behavior.
    correction(
        "que-12",
        "enableWhen.count() > 2 implies enableBehavior.exists()",
        "enableWhen.count() > 1 implies enableBehavior.exists()",
    ),
    // Applies `in` to a collection.
    correction(
        "tim-9",
        "offset.empty() or (when.exists() and ((when in ('C' | 'CM' | 'CD' | 'CV')).not()))",
        "offset.empty() or (when.exists() and when.exists($this in ('C' | 'CM' | 'CD' | 'CV')).not())",
    ),
    // Compares a CodeableConcept with a string, so it never applies.
    correction(
        "con-3",
        "clinicalStatus.exists() or …category.select($this='problem-list-item').empty()",
        "clinicalStatus.exists() or category.coding.exists(code = 'problem-list-item').not() \
         or verificationStatus.coding.exists(code = 'entered-in-error')",
    ),
    // Refuses a target profile on a parameter whose type is a resource.
    correction(
        "opd-3",
        "targetProfile.exists() implies (type = 'Reference' or type = 'canonical')",
        "targetProfile.exists() implies \
         (type in ('Reference' | 'canonical') or type.memberOf('http://hl7.org/fhir/ValueSet/resource-types'))",
    ),
    // Has a string in double quotes, and applies `contains` to a collection.
    correction(
        "eld-11",
        "binding.empty() or type.code.empty() or type.code.contains(\":\") or …",
        "binding.empty() or type.code.empty() or type.code.exists(contains(':') or $this in \
         ('code' | 'Coding' | 'CodeableConcept' | 'CodeableReference' | 'Quantity' | 'string' | 'uri' | 'Duration'))",
    ),
    // Not anchored, so any path with one allowed character passes.
    correction(
        "eld-19",
        "path.matches('[^…",
        r#"path.matchesFull('[^\\s.,:;\'"/|?!@#$%&*()\\[\\]{}]{1,64}(\\.[^\\s.,:;\'"/|?!@#$%&*()\\[\\]{}]{1,64}(\\[x\\])?(:[^\\s.]+)?)*')"#,
    ),
    // Not anchored.
    correction(
        "eld-20",
        "path.matches('[A-Za-z]…",
        r"path.matchesFull('[A-Za-z][A-Za-z0-9]*(\\.[a-z][A-Za-z0-9]*(\\[x\\])?)*')",
    ),
    // Empty when there are alternatives and no `mustHaveValue`.
    correction(
        "eld-28",
        "mustHaveValue.value implies valueAlternatives.empty()",
        "mustHaveValue.exists($this = true) implies valueAlternatives.empty()",
    ),
    // Stands on the extension and is written for the resource around it, so no extension meets it.
    correction("inv-1", "substanceExposureRisk.exists() and code.empty()", "%resource.code.empty()"),
    // Empty for a Period, so it refuses a vital sign that was taken over time.
    correction(
        "vs-1",
        "($this as dateTime).toString().length() >= 8",
        "$this is dateTime implies $this.toString().length() >= 10",
    ),
    // Empty without `name`, and not anchored.
    correction(
        "",
        "name.matches('[A-Z]([A-Za-z0-9_]){0,254}')",
        "name.all(matchesFull('[A-Z][A-Za-z0-9_]*') and length() <= 255)",
    ),
];

/// The expression to enforce in place of the invariant `key`, if its published `expression` is known to be faulty.
pub fn corrected(key: &str, expression: &str) -> Option<&'static str> {
    let applies = |correction: &&Correction| {
        (correction.key.is_empty() || correction.key == key)
            && match correction.published.split_once('…') {
                Some((start, end)) => expression.starts_with(start) && expression.ends_with(end),
                None => expression == correction.published,
            }
    };
    CORRECTIONS.iter().find(applies).map(|correction| correction.replacement)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_replacement_parses() {
        for correction in super::CORRECTIONS {
            assert_eq!(
                crate::fhirpath::Expression::parse(correction.replacement).err(),
                None,
                "{}",
                correction.replacement
            );
        }
    }
}
