//! An operation: a marker type, and its parameters as two profiles of `Parameters`.

use std::collections::HashSet;

use super::{Lowering, Unit, docs};
use crate::FhirVersion;
use crate::definition::{Definition, Kind, Lookup, Origin};
use crate::document::Node;
use crate::error::{Error, Result};
use crate::load::Library;
use crate::model::{Def, Doc, Feature, Key, Operation, Struct, inline_code};
use crate::renames::Renames;
use crate::structure::{CORE, Element, Structure, blank_row};

pub(super) const SUFFIXES: [&str; 2] = ["Input", "Output"];

/// Each level as a definition names it, as the derive does, and the path that leads to it.
const LEVELS: [(&str, &str, &str); 3] =
    [("system", "system", ""), ("type", "on_type", "/[type]"), ("instance", "instance", "/[type]/[id]")];

impl Lowering<'_> {
    pub(super) fn operation(&mut self, unit: &mut Unit) -> Result<Vec<Def>> {
        let definition = unit.definition.clone();
        let (root, name) = (&definition.root, self.wanted_name(&definition));
        let code = root.text("code").ok_or_else(|| Error::at(&definition.file, "code", "the operation has no code"))?;
        let (code, is_query) = (code.trim_start_matches('$'), root.text("kind") == Some("query"));
        let resources: Vec<String> = root.texts("resource").map(str::to_owned).collect();
        // An operation of the core goes with the resource that it is for.
        if definition.origin == Origin::Core {
            let of_resources = resources
                .first()
                .and_then(|name| self.structures.of_type(name))
                .map(|resource| self.feature_of(&resource.definition));
            let foundation = || Feature { group: format!("{}-foundation", unit.feature.group), resource: None };
            unit.feature = of_resources.filter(|feature| feature.resource.is_some()).unwrap_or_else(foundation);
        }
        let [input, output] = [("in", "inputProfile", SUFFIXES[0]), ("out", "outputProfile", SUFFIXES[1])]
            .map(|(direction, profile, suffix)| self.parameters(unit, direction, root.text(profile), &name, suffix));
        let (input, output) = (input?, output?);
        let (mut flags, mut doc) = (Vec::new(), docs::of_definition(&definition, self.library.fhir_version()));
        let called = if is_query { format!("?_query={code}") } else { format!("/${code}") };
        for (_, flag, path) in LEVELS.into_iter().filter(|(stated, ..)| root.is_true(stated)) {
            flags.push(flag);
            let path = match &resources[..] {
                [only] if self.structures.of_type(only).is_some_and(|found| !found.is_abstract()) => {
                    path.replace("[type]", only)
                }
                _ => path.to_owned(),
            };
            doc.facts.push(format!("It is called at {}.", inline_code(&format!("[base]{path}{called}"))));
        }
        flags.extend(affects_state(&definition)?.then_some("affects_state"));
        flags.extend(is_query.then_some("query"));
        let scope_of = |parameter: &Node| {
            let levels: Vec<_> = LEVELS
                .into_iter()
                .filter(|(stated, ..)| parameter.texts("scope").any(|scope| scope == *stated))
                .map(|(_, level, _)| level)
                .collect();
            Some((parameter.text("name")?.to_owned(), levels))
                .filter(|(_, levels)| !levels.is_empty() && parameter.text("use") == Some("in"))
        };
        let operation = Operation {
            key: Key::of(&definition, ""),
            name,
            doc,
            code: code.to_owned(),
            input: input.key().clone(),
            output: output.key().clone(),
            resources,
            flags,
            scopes: root.all("parameter").filter_map(scope_of).collect(),
        };
        Ok(vec![Def::Operation(operation), input, output])
    }

    fn parameters(
        &mut self,
        unit: &mut Unit,
        direction: &str,
        profile: Option<&str>,
        name: &str,
        suffix: &str,
    ) -> Result<Def> {
        let definition = unit.definition.clone();
        let base = self.structures.of_type("Parameters").ok_or_else(|| Error::new("the core has no Parameters"))?;
        if let Some(odd) =
            definition.root.all("parameter").find(|parameter| !matches!(parameter.text("use"), Some("in" | "out")))
        {
            return Err(Error::at(
                &definition.file,
                odd.text("name").unwrap_or("parameter"),
                "`use` must be `in` or `out`",
            ));
        }
        let parameters: Vec<&Node> =
            definition.root.all("parameter").filter(|parameter| parameter.text("use") == Some(direction)).collect();
        let mut rows = Vec::new();
        self.rows(unit, &parameters, "Parameters.parameter", &mut rows)?;
        let mut tree = Element::root_of(&base);
        let notes = self.structures.apply_rows(&definition, &mut tree, &rows.iter().collect::<Vec<_>>())?;
        notes.iter().for_each(|note| unit.note(&note.below(suffix)));
        unit.ledger.enter(&mut tree);
        let mut def = self.profile_struct(
            unit,
            tree.clone(),
            Key::of(&definition, suffix),
            format!("{name}{suffix}"),
            suffix,
            false,
        );
        self.audit(unit, &tree, suffix);
        give_parameters_their_names(&mut def, self.renames);
        def.rules.extend(self.profile_rule(
            unit,
            &profile.map(str::to_owned).into_iter().collect::<Vec<_>>(),
            "Parameters",
            suffix,
        ));
        unit.place_warnings(&mut def);
        let what = if direction == "in" { "What a call of" } else { "What the answer to" };
        def.doc = Doc {
            facts: vec![format!(
                "{what} {} holds.",
                inline_code(&format!("${}", definition.root.text("code").unwrap_or_default()))
            )],
            ..Doc::default()
        };
        Ok(Def::Struct(Box::new(def)))
    }

    /// The differential that says the same as these parameters.
    fn rows(&self, unit: &mut Unit, parameters: &[&Node], id: &str, rows: &mut Vec<Node>) -> Result<()> {
        let text = |node: Node, name: &str, value: &str| node.with(name, Node::leaf(value));
        let discriminator = text(text(Node::default(), "type", "value"), "path", "name");
        rows.push(blank_row(id).with("slicing", Node::default().with("discriminator", discriminator)));
        let (mut names, mut slice_names) = (Vec::new(), SliceNames::beside(parameters));
        for parameter in parameters {
            let name = parameter
                .text("name")
                .ok_or_else(|| Error::at(&unit.definition.file, id, "a parameter has no name"))?;
            if names.contains(&name) {
                unit.unenforced(
                    &format!("{id}:{name}"),
                    "parameter",
                    "the name is defined twice, and the first definition is taken",
                );
                continue;
            }
            names.push(name);
            let slice_id = format!("{id}:{}", slice_names.of_parameter(name));
            let copied = [("min", "min"), ("max", "max"), ("documentation", "definition")];
            rows.push(copied.into_iter().fold(blank_row(&slice_id), |row, (from, to)| {
                parameter.text(from).map_or(row.clone(), |value| text(row, to, value))
            }));
            rows.push(text(blank_row(&format!("{slice_id}.name")), "fixedString", name));
            let parts: Vec<&Node> = parameter.all("part").collect();
            if !parts.is_empty() {
                if parameter.text("type").is_none() {
                    rows.extend(
                        ["value[x]", "resource"]
                            .map(|other| text(blank_row(&format!("{slice_id}.{other}")), "max", "0")),
                    );
                }
                self.rows(unit, &parts, &format!("{slice_id}.part"), rows)?;
            }
            if let Some((element, types)) = self.parameter_types(unit, parameter, &slice_id)? {
                let mut value =
                    text(blank_row(&format!("{slice_id}.{element}")), "min", if parts.is_empty() { "1" } else { "0" });
                value.children.extend(types.into_iter().map(|of_type| ("type".into(), of_type)));
                value.children.extend(parameter.one("binding").map(|binding| ("binding".into(), binding.clone())));
                rows.push(value);
            }
        }
        Ok(())
    }

    /// Whether a parameter is a `value[x]` or a `resource`, and of which types. `None` if it can be either, or parts.
    fn parameter_types(
        &self,
        unit: &mut Unit,
        parameter: &Node,
        id: &str,
    ) -> Result<Option<(&'static str, Vec<Node>)>> {
        let url = format!("{CORE}operationdefinition-allowed-type");
        let in_extensions = parameter.extensions(&url).filter_map(Node::primitive_value);
        let allowed: Vec<&str> = parameter.texts("allowedType").chain(in_extensions).collect();
        let codes = match parameter.text("type") {
            _ if !allowed.is_empty() => allowed,
            None | Some("Any") => return Ok(None),
            Some("Element" | "Type" | "DataType") => return Ok(Some(("value[x]", Vec::new()))),
            Some(code) => vec![code],
        };
        if let Some(unknown) = codes.iter().find(|code| self.structures.of_type(code).is_none()) {
            return Err(Error::at(&unit.definition.file, id, format_args!("the type `{unknown}` is not known")));
        }
        let resources = codes.iter().filter(|code| self.structures.is_a(code, "Resource")).count();
        // Not the types of an extension: in R4B those lack `Meta`.
        let base = self.structures.of_type("Parameters");
        let value = base.as_ref().and_then(|base| base.root.child("parameter")?.child("value"));
        let open = value.map_or(&[][..], |value| &value.types);
        let is_value = |code: &&str| {
            open.iter()
                .any(|allowed| Some(&*allowed.code) == self.structures.of_type(code).as_ref().map(|found| found.name()))
        };
        if resources < codes.len() && !codes.iter().all(is_value) {
            unit.unenforced(id, "type", format!("no one element of Parameters holds {}", codes.join(" or ")));
            return Ok(None);
        }
        let of_type = |code: &&str| {
            let key = if matches!(*code, "Reference" | "canonical" | "CodeableReference") {
                "targetProfile"
            } else {
                "profile"
            };
            let fits = |url: &&str| match self.structures.at(url) {
                Ok(Structure::Profile(profile)) if key == "profile" => self.structures.is_a(profile.base.name(), code),
                _ => true,
            };
            let profiles = parameter.texts("targetProfile").filter(fits);
            profiles.fold(Node::default().with("code", Node::leaf(*code)), |node, url| node.with(key, Node::leaf(url)))
        };
        Ok(Some((if resources > 0 { "resource" } else { "value[x]" }, codes.iter().map(of_type).collect())))
    }
}

/// Gives each parameter a slice name of its own. Some characters of a parameter's name cannot be in an id.
struct SliceNames {
    taken: HashSet<String>,
}

impl SliceNames {
    /// A name that needs no change stays with its parameter, wherever that stands.
    fn beside(parameters: &[&Node]) -> Self {
        Self { taken: parameters.iter().filter_map(|parameter| parameter.text("name")).map(str::to_owned).collect() }
    }

    fn of_parameter(&mut self, name: &str) -> String {
        let stem = name.replace(['.', ':', '/'], "-").replace("@default", "-default");
        let (mut candidate, mut number) = (stem.clone(), 1);
        while stem != name && !self.taken.insert(candidate.clone()) {
            number += 1;
            candidate = format!("{stem}-{number}");
        }
        candidate
    }
}

/// Whoever sets `id` or `meta` on an input means the parameter of that name, so the resource's own element gives way.
fn give_parameters_their_names(def: &mut Struct, renames: &Renames) {
    for index in 0..def.fields.len() {
        let Some(wanted) = def.fields[index].slice.as_deref().map(|name| renames.snake(name)) else { continue };
        let aside = format!("resource_{wanted}");
        let holder = def.fields.iter().position(|field| field.name == wanted && field.element != "parameter");
        let has_fallback_name = def.fields[index].name == format!("parameter_{wanted}");
        if let Some(holder) = holder.filter(|_| has_fallback_name && def.fields.iter().all(|field| field.name != aside))
        {
            (def.fields[holder].name, def.fields[index].name) = (aside, wanted);
        }
    }
}

/// The core of R4 says this of none of its operations, and R4B's says it of the same ones.
fn affects_state(definition: &Definition) -> Result<bool> {
    if definition.origin != Origin::Core || definition.root.text("affectsState").is_some() {
        return Ok(definition.root.is_true("affectsState"));
    }
    let in_r4b = Library::core_only(FhirVersion::R4b)?.find(Kind::Operation, &definition.url);
    Ok(in_r4b.is_some_and(|later| later.root.is_true("affectsState")))
}
