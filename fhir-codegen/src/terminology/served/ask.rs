//! How a value set is put to the server.
//!
//! What is available offline is expanded offline, and the server gets the other rules. So it needs none of the guide's
//! definitions, and cannot put its own copies in their place. The whole value set is sent where all of it is the
//! server's to expand, and where a rule taken alone is too much for the server.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use serde_json::{Value, json};

use super::json;
use super::listing::{Code, ListedCode, Listing};
use super::question::{Question, has_rules, is_meant, rules_of};
use super::server::{Answer, Server, system_version};
use crate::definition::{Definition, Kind, unversioned};
use crate::document::Node;
use crate::terminology::members::Members;
use crate::terminology::{Known, Terminology, ready, versioned};

/// The codes of a part, or else the end of the attempt with the server's refusal of that part.
macro_rules! granted {
    ($answer:expr) => {
        match $answer? {
            Ok(listing) => listing,
            Err(refusal) => return Ok(Err(refusal)),
        }
    };
}

pub(super) fn ask(terminology: &Terminology<'_>, server: &Server, question: &Question) -> Answer<Listing> {
    let listing = granted!(Inquiry { terminology, server, importers: Vec::new() }.value_set(question));
    Ok(if listing.codes.is_empty() { Err("gave an expansion that is empty".to_owned()) } else { Ok(listing) })
}

struct Inquiry<'a> {
    terminology: &'a Terminology<'a>,
    server: &'a Server,
    /// The digests of the chain of imports that is being followed.
    importers: Vec<String>,
}

impl Inquiry<'_> {
    /// The first way that works. If none does, the reason is that of the first.
    fn value_set(&mut self, question: &Question) -> Answer<Listing> {
        let Some(definition) = question.definition.as_ref().filter(|definition| has_rules(definition)) else {
            return self.by_url(question);
        };
        if self.importers.contains(&question.digest) {
            return Ok(Err(format!("cannot expand {}, which imports itself", question.url)));
        }
        let is_offline = |rule: &Node| rule.one("valueSet").is_some() || self.offline(definition, rule).is_some();
        let is_mixed = rules_of(&definition.root).any(is_offline);
        let first = if is_mixed { self.by_rules(question, definition)? } else { self.whole(question, definition)? };
        let Err(refusal) = first else { return Ok(first) };
        if is_mixed
            && can_be_smaller_than_a_rule(&definition.root)
            && let Ok(listing) = self.whole(question, definition)?
        {
            return Ok(Ok(listing));
        }
        // A server may take no value set in a request, or page only through those that it has stored.
        if question.needs.is_empty()
            && let Ok(listing) = self.by_url(question)?
        {
            return Ok(Ok(listing));
        }
        Ok(Err(refusal))
    }

    /// The server's own value set. If the guide has one too, they must be the same.
    fn by_url(&self, question: &Question) -> Answer<Listing> {
        let mut parameters = vec![json!({ "name": "url", "valueUri": question.url })];
        parameters.extend(question.version.iter().map(|v| json!({ "name": "valueSetVersion", "valueString": v })));
        let listing = granted!(self.server.expand(&question.url, parameters));
        let version = listing.about.text("version");
        if let Some((wanted, given)) = question.version.as_deref().zip(version)
            && !is_version(wanted, given)
        {
            return Ok(Err(format!("expanded version {given} in place of {wanted}")));
        }
        let compose = |value_set: &Node| value_set.one("compose").map(json::rules);
        let guides = question.definition.as_ref().map(|definition| &*definition.root);
        let is_same = match (guides.and_then(compose), compose(&listing.about)) {
            (None, _) => true,
            (Some(guides), Some(servers)) => guides == servers,
            (Some(_), None) => version.is_some() && version == question.version.as_deref(),
        };
        if !is_same {
            return Ok(Err("has another value set at that URL".to_owned()));
        }
        let judged = self.check_systems(guides.into_iter().chain([&listing.about]), &listing)?;
        Ok(judged.map(|()| listing))
    }

    fn whole(&self, question: &Question, definition: &Definition) -> Answer<Listing> {
        let mut value_set = resource(definition);
        // A server that has stored a value set of this URL and version would expand that one in its place.
        value_set["version"] = format!("{}+{:.8}", question.version.as_deref().unwrap_or("0"), question.digest).into();
        self.send(&question.url, value_set, &question.needs)
    }

    fn by_rules(&mut self, question: &Question, definition: &Rc<Definition>) -> Answer<Listing> {
        let mut listing = Listing::default();
        for compose in definition.root.all("compose") {
            for include in compose.all("include") {
                listing.unite(granted!(self.rule(question, definition, include)));
            }
            for exclude in compose.all("exclude") {
                listing.subtract(granted!(self.rule(question, definition, exclude)));
            }
            if compose.text("inactive") == Some("false") {
                listing.codes.retain(|_, entry| !entry.is_inactive);
            }
        }
        Ok(Ok(listing))
    }

    /// The codes that meet all conditions of one `include` or `exclude`.
    fn rule(&mut self, question: &Question, definition: &Rc<Definition>, rule: &Node) -> Answer<Listing> {
        let mut conditions = Vec::new();
        if let Some(members) = self.offline(definition, rule) {
            conditions.push(listing_of(&members));
        } else if rule.one("system").is_some() {
            conditions.push(granted!(self.rule_alone(question, definition, rule)));
        }
        for canonical in rule.texts("valueSet") {
            self.importers.push(question.digest.clone());
            let imported = self.import(definition, canonical);
            self.importers.pop();
            conditions.push(granted!(imported));
        }
        let all = conditions.into_iter().reduce(|mut all, next| {
            all.intersect(next);
            all
        });
        Ok(all.ok_or_else(|| "cannot expand a rule that names neither a system nor a value set".to_owned()))
    }

    fn import(&mut self, importer: &Definition, canonical: &str) -> Answer<Listing> {
        let found = self.terminology.imported(importer, canonical).ok().filter(|found| is_meant(canonical, found));
        if let Some(members) = found.as_ref().and_then(|found| self.terminology.members(found).ok())
            && members.substitutions.is_empty()
        {
            return Ok(Ok(listing_of(&members)));
        }
        self.value_set(&Question::about(self.terminology, canonical, found))
    }

    /// What a rule takes from its code system, if that is known offline.
    fn offline(&self, definition: &Definition, rule: &Node) -> Option<Members> {
        let members = self.terminology.system_codes(definition, rule, unversioned(rule.text("system")?)).ok();
        let members = members.filter(|members| members.substitutions.is_empty())?;
        Some(if rule.one("concept").is_some() { members } else { members.selectable() })
    }

    /// What a rule takes from its code system, as a value set without a name.
    fn rule_alone(&self, question: &Question, definition: &Definition, rule: &Node) -> Answer<Listing> {
        let without = |node: &Node, names: &[&str]| {
            let children = node.children.iter().filter(|(name, _)| !names.contains(&name.as_str()));
            Node { value: None, children: children.cloned().collect() }
        };
        let mut value_set = resource(definition);
        value_set.as_object_mut().map(|members| ["url", "version"].map(|name| members.remove(name)));
        let compose = definition.root.one("compose").map(|compose| without(compose, &["include", "exclude"]));
        value_set["compose"] = json::rules(&compose.unwrap_or_default().with("include", without(rule, &["valueSet"])));
        let is_needed = |need: &&Rc<Definition>| {
            need.kind == Kind::CodeSystem
                && (rule.text("system") == Some(&need.url) || need.root.one("supplements").is_some())
        };
        self.send(&question.url, value_set, &question.needs.iter().filter(is_needed).cloned().collect::<Vec<_>>())
    }

    /// Expands a value set in the request, with the definitions that it needs beside it.
    fn send(&self, url: &str, value_set: Value, needs: &[Rc<Definition>]) -> Answer<Listing> {
        let tree = json::tree(&value_set);
        let sent = || [&tree].into_iter().chain(needs.iter().map(|need| &*need.root));
        if let Some(fault) = sent().find_map(|sent| ready::check_closed(sent, &Node::default()).err()) {
            return Ok(Err(format!("could only give an expansion that {fault}")));
        }
        let mut parameters = vec![json!({ "name": "valueSet", "resource": value_set })];
        parameters.extend(needs.iter().map(|need| json!({ "name": "tx-resource", "resource": resource(need) })));
        parameters.extend(pins(sent()).iter().map(|pin| system_version(pin)));
        let listing = granted!(self.server.expand(url, parameters));
        if let Err(fault) = check_versions(sent(), &listing) {
            return Ok(Err(fault));
        }
        Ok(self.check_systems(sent(), &listing)?.map(|()| listing))
    }

    /// A server may pass over a code system that it has no codes of, or has only some of, without a word.
    fn check_systems<'n>(&self, value_sets: impl Iterator<Item = &'n Node>, listing: &Listing) -> Answer<()> {
        let listed: BTreeSet<_> = listing.codes.keys().map(|code| code.system.as_str()).collect();
        for include in value_sets.flat_map(includes) {
            let Some(system) = include.text("system") else { continue };
            if !listed.contains(system) && listing.versions_of(system).next().is_none() {
                return Ok(Err(format!("gave an expansion that has no code of {system}")));
            }
            if include.one("concept").is_none() && self.server.has_only_part_of(system)? {
                return Ok(Err(format!("has only a part of {system}")));
            }
        }
        Ok(Ok(()))
    }
}

/// A ValueSet or CodeSystem as a server gets it.
pub(super) fn resource(definition: &Definition) -> Value {
    let mut resource = json::rules(&definition.root);
    resource["resourceType"] = if definition.kind == Kind::CodeSystem { "CodeSystem" } else { "ValueSet" }.into();
    resource["url"] = definition.url.as_str().into();
    resource["status"] = definition.root.text("status").unwrap_or("unknown").into();
    if let Some(version) = &definition.version {
        resource["version"] = version.as_str().into();
    }
    resource
}

fn listing_of(members: &Members) -> Listing {
    let codes = members.iter().map(|member| {
        let entry = ListedCode {
            display: member.display().map(str::to_owned),
            is_inactive: member.entry().is_some_and(|entry| entry.is_inactive),
        };
        (Code { system: member.system.clone(), code: member.code.clone() }, entry)
    });
    Listing { codes: codes.collect(), ..Listing::default() }
}

fn includes(value_set: &Node) -> impl Iterator<Item = &Node> {
    value_set.all("compose").flat_map(|compose| compose.all("include"))
}

/// Whether it takes codes away, by an `exclude` or by a rule with several conditions.
fn can_be_smaller_than_a_rule(value_set: &Node) -> bool {
    value_set.all("compose").any(|compose| compose.one("exclude").is_some())
        || includes(value_set).any(|include| include.all("system").chain(include.all("valueSet")).count() > 1)
}

/// The `url|version` of each code system that all rules name with the same version.
fn pins<'n>(value_sets: impl Iterator<Item = &'n Node>) -> Vec<String> {
    let mut named: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
    for rule in value_sets.flat_map(rules_of) {
        if let Some(system) = rule.text("system") {
            named.entry(system).or_default().insert(versioned(system, rule.text("version")));
        }
    }
    named.into_values().filter(|forms| forms.len() == 1).flatten().filter(|pin| pin.contains('|')).collect()
}

/// A server may fall back to the version of a code system that it has.
fn check_versions<'n>(value_sets: impl Iterator<Item = &'n Node>, listing: &Listing) -> Known<()> {
    for include in value_sets.flat_map(includes).filter(|include| include.one("concept").is_none()) {
        if let Some((system, wanted)) = include.text("system").zip(include.text("version"))
            && let Some(given) = listing.versions_of(system).next()
            && !listing.versions_of(system).any(|given| is_version(wanted, given))
        {
            return Err(format!("used version {given} of {system} in place of {wanted}"));
        }
    }
    Ok(())
}

/// `1.2` stands for `1.2.3`, `1.x` does too, and an edition of SNOMED CT stands for each of its releases.
fn is_version(wanted: &str, given: &str) -> bool {
    let mut parts = given.split(['.', '/']);
    wanted
        .split(['.', '/'])
        .all(|wanted| parts.next().is_some_and(|part| part == wanted || matches!(wanted, "*" | "x")))
}
