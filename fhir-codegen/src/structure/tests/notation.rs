//! A short notation for profiles and for what is expected of them. `tests/guide` includes this file too.
//!
//! | Line | Means |
//! |---|---|
//! | `profile NAME[\|VERSION] PARENT MEMBERS` | A profile of a core type or of an earlier profile |
//! | `.ID 0..1 TYPE TYPE(PROFILE,..) TYPE<TARGET,..> {MEMBERS}` | A row. Each part after the id may be left out. |
//! | `snapshot` | The rows that follow are the snapshot |
//! | `report ELEMENT RULE WORDS` | A line of its report. It has no others, but for contexts. |
//! | `accept MEMBERS`, `refuse RULE MEMBERS`, `warn RULE MEMBERS` | An instance, and its verdict |
//! | `unchecked PATH,.. MEMBERS` | A valid instance, and where thorough checks warn of an unchecked rule. `-` is nowhere. |
//! | `codes NAME[\|VERSION] CODE..` | A code system `~cs/NAME`, and the value set `~vs/NAME` of its codes |
//! | `codes-of-unstated-case NAME CODE..` | The same without `caseSensitive` |
//! | `subset NAME SYSTEM CODE..` | A value set of some codes of such a system |
//! | `let $NAME TEXT` | An abbreviation |
//!
//! Members are JSON with bare keys and single quotes. A backtick is a single quote, `~` starts the URL of a profile,
//! and `^` that of a definition of the core. A line that starts with `#` is a comment.

use serde_json::{Map, Value, json};

const OURS: &str = "http://example.org/cases/";
const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

#[derive(Default)]
pub struct Guide {
    pub cases: Vec<Case>,
    terminology: Vec<Value>,
}

/// A profile, and what is expected of it.
pub struct Case {
    pub definition: Value,
    pub instances: Vec<Instance>,
    report: Vec<ReportLine>,
    view: &'static str,
}

#[allow(dead_code, reason = "only generated types can judge an instance, and the unit tests have none")]
pub struct Instance {
    /// `accept`, `refuse`, `warn` or `unchecked`.
    pub verdict: String,
    pub rule: String,
    pub json: String,
}

#[derive(Debug)]
struct ReportLine {
    element: String,
    rule: String,
    reason: String,
}

impl Guide {
    pub fn parse(text: &str) -> Self {
        let (mut guide, mut abbreviations) = (Self::default(), Vec::<(String, String)>::new());
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let (head, rest) = first_word(line);
            let (name, rest) = if head == "let" { first_word(rest) } else { ("", rest) };
            let rest = abbreviations.iter().fold(rest.to_owned(), |text, (name, long)| text.replace(name, long));
            match head {
                "let" => {
                    abbreviations.push((name.to_owned(), rest));
                    abbreviations.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
                }
                "codes" => guide.add_codes(&rest),
                "codes-of-unstated-case" => {
                    guide.add_codes(&rest);
                    guide.terminology.last_mut().and_then(Value::as_object_mut).map(|it| it.remove("caseSensitive"));
                }
                "subset" => guide.add_subset(&rest),
                "profile" => guide.add_profile(&rest),
                _ => guide.cases.last_mut().expect("a profile comes first").add(head, &rest),
            }
        }
        guide
    }

    /// The sources and the dependency. A source has one version of a profile, so earlier ones are in the dependency.
    pub fn bundles(&self) -> [String; 2] {
        let is_latest = |case: &&Case| {
            self.cases.iter().rfind(|other| other.name() == case.name()).is_some_and(|last| std::ptr::eq(last, *case))
        };
        let (latest, earlier): (Vec<&Case>, Vec<&Case>) = self.cases.iter().partition(is_latest);
        [(latest, &self.terminology[..]), (earlier, &[])].map(|(cases, terminology)| {
            let resources = cases.iter().map(|case| &case.definition).chain(terminology);
            let entries: Vec<Value> = resources.map(|resource| json!({ "resource": resource })).collect();
            json!({ "resourceType": "Bundle", "type": "collection", "entry": entries }).to_string()
        })
    }

    fn add_codes(&mut self, line: &str) {
        let (name, codes) = first_word(line);
        let (name, version) = name.split_once('|').unwrap_or((name, "1"));
        let system = format!("{OURS}cs/{name}");
        self.terminology.push(json!({
            "resourceType": "ValueSet", "url": format!("{OURS}vs/{name}"), "version": version, "name": name,
            "compose": { "include": [{ "system": system, "version": version }] },
        }));
        self.terminology.push(json!({
            "resourceType": "CodeSystem", "url": system, "version": version, "name": format!("{name}System"),
            "content": "complete", "caseSensitive": true, "concept": concepts(codes),
        }));
    }

    fn add_subset(&mut self, line: &str) {
        let (name, rest) = first_word(line);
        let (system, codes) = first_word(rest);
        self.terminology.push(json!({
            "resourceType": "ValueSet", "url": format!("{OURS}vs/{name}"), "name": name,
            "compose": { "include": [{ "system": format!("{OURS}cs/{system}"), "concept": concepts(codes) }] },
        }));
    }

    fn add_profile(&mut self, line: &str) {
        let (name, rest) = first_word(line);
        let (parent, more) = first_word(rest);
        let (name, version) = name.split_once('|').unwrap_or((name, "1"));
        let earlier = self.cases.iter().find(|case| Some(case.name()) == parent.split('|').next());
        let mut definition = json!({
            "resourceType": "StructureDefinition", "url": format!("{OURS}{name}"), "version": version, "name": name,
            "type": earlier.map_or(parent, Case::type_name), "derivation": "constraint",
            "baseDefinition": format!("{}{parent}", if earlier.is_some() { OURS } else { CORE }),
        });
        definition.as_object_mut().unwrap().extend(members(more));
        self.cases.push(Case { definition, instances: Vec::new(), report: Vec::new(), view: "differential" });
    }
}

impl Case {
    pub fn name(&self) -> &str {
        self.definition["name"].as_str().unwrap()
    }

    fn type_name(&self) -> &str {
        self.definition["type"].as_str().unwrap()
    }

    /// Its entry in a `report.json`.
    pub fn item_in<'r>(&self, report: &'r Value) -> Option<&'r Value> {
        let is_it = |item: &&Value| ["url", "version"].iter().all(|key| item[key] == self.definition[key]);
        report["items"].as_array()?.iter().find(is_it)
    }

    /// How a `report.json` differs from what is expected.
    pub fn faults_in(&self, report: &Value) -> Vec<String> {
        let Some(item) = self.item_in(report) else {
            return vec![format!("{} is not generated: {}", self.name(), report["failed"])];
        };
        let entries = ["unenforced", "contradictions"].into_iter().filter_map(|key| item[key].as_array()).flatten();
        let line = |entry: &Value| {
            let [element, rule, reason] =
                ["element", "rule", "reason"].map(|key| entry[key].as_str().unwrap_or("contradiction").to_owned());
            ReportLine { element, rule, reason }
        };
        let found: Vec<ReportLine> = entries.map(line).filter(|line| line.rule != "context").collect();
        let fits = |found: &ReportLine, wanted: &ReportLine| {
            found.element == wanted.element
                && found.rule.starts_with(&wanted.rule)
                && found.reason.contains(&wanted.reason)
        };
        let missing = self.report.iter().filter(|wanted| !found.iter().any(|found| fits(found, wanted)));
        let surplus = found.iter().filter(|found| !self.report.iter().any(|wanted| fits(found, wanted)));
        let missing = missing.map(|line| format!("{} does not report {line:?}", self.name()));
        missing.chain(surplus.map(|line| format!("{} reports {line:?}", self.name()))).collect()
    }

    fn add(&mut self, head: &str, rest: &str) {
        match head {
            "snapshot" => self.view = "snapshot",
            "report" => {
                let (element, rest) = first_word(rest);
                let (rule, words) = first_word(rest);
                self.report.push(ReportLine { element: self.id(element), rule: rule.into(), reason: words.into() });
            }
            "accept" | "refuse" | "warn" | "unchecked" => {
                let (rule, rest) = if head == "accept" { ("", rest) } else { first_word(rest) };
                let mut instance = members(rest);
                instance.insert("resourceType".into(), self.type_name().into());
                let json = Value::from(instance).to_string();
                self.instances.push(Instance { verdict: head.into(), rule: rule.into(), json });
            }
            _ => self.add_row(self.id(head), rest),
        }
    }

    fn id(&self, below_root: &str) -> String {
        assert!(below_root.starts_with('.'), "`{below_root}` in {} is neither a keyword nor an id", self.name());
        format!("{}{}", self.type_name(), below_root.trim_end_matches('.'))
    }

    fn add_row(&mut self, id: String, rest: &str) {
        let (words, more) = rest.split_once('{').map_or((rest, ""), |(words, more)| (words, &more[..more.len() - 1]));
        let path: Vec<&str> = id.split('.').filter_map(|step| step.split(':').next()).collect();
        let mut row = json!({ "id": id, "path": path.join(".") });
        if let Some((_, slice)) = id.rsplit('.').next().and_then(|step| step.split_once(':')) {
            row["sliceName"] = slice.into();
        }
        for word in words.split_whitespace() {
            match word.split_once("..") {
                Some((min, max)) => {
                    min.parse::<u32>().into_iter().for_each(|min| row["min"] = min.into());
                    Some(max).filter(|max| !max.is_empty()).into_iter().for_each(|max| row["max"] = max.into());
                }
                None => push(&mut row["type"], of_type(word)),
            }
        }
        row.as_object_mut().unwrap().extend(members(more));
        push(&mut self.definition[self.view]["element"], row);
    }
}

fn concepts(codes: &str) -> Vec<Value> {
    codes.split(' ').map(|code| json!({ "code": code })).collect()
}

fn of_type(word: &str) -> Value {
    let Some((code, urls)) = word.split_once(['(', '<']) else { return json!({ "code": word }) };
    let key = if word.ends_with(')') { "profile" } else { "targetProfile" };
    json!({ "code": code, key: urls[..urls.len() - 1].split(',').map(with_urls).collect::<Vec<_>>() })
}

fn push(list: &mut Value, item: Value) {
    match list {
        Value::Array(items) => items.push(item),
        _ => *list = json!([item]),
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(' ').unwrap_or((text, ""))
}

fn with_urls(text: &str) -> String {
    text.replace('~', OURS).replace('^', CORE)
}

pub fn members(text: &str) -> Map<String, Value> {
    let with_quoted_key = |piece: &str| match piece.strip_suffix(':') {
        Some(before) => {
            let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
            format!("{start}\"{}\":", &before[start.len()..])
        }
        None => piece.to_owned(),
    };
    let spell = |(index, part): (usize, &str)| match index % 2 {
        0 => part.split_inclusive(':').map(with_quoted_key).collect(),
        _ => format!("\"{}\"", with_urls(part).replace('`', "'")),
    };
    let json = format!("{{{}}}", text.split('\'').enumerate().map(spell).collect::<String>());
    serde_json::from_str(&json).unwrap_or_else(|error| panic!("{error} in {json}"))
}
