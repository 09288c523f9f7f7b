//! What doc comments say: a definition's own prose, and facts.

use super::{Lowering, Unit};
use crate::FhirVersion;
use crate::definition::{Definition, Kind, Origin};
use crate::model::{Def, Doc, Field, Ty, cardinality, inline_code};
use crate::names::{self, Scope};
use crate::structure::{BaseElement, Binding, Strength, TypeRef};

pub(super) fn of_definition(definition: &Definition, release: FhirVersion) -> Doc {
    let (root, url) = (&definition.root, &definition.url);
    let what = match (definition.kind, root.text("derivation"), root.text("kind"), root.text("type")) {
        (Kind::Operation, ..) => {
            format!("The operation {}", inline_code(&format!("${}", root.text("code").unwrap_or_default())))
        }
        (Kind::Questionnaire, ..) => "A completed response to a Questionnaire".to_owned(),
        (Kind::ValueSet, ..) => "The codes of a value set".to_owned(),
        (Kind::CodeSystem, ..) => "The codes of a code system".to_owned(),
        (_, Some("constraint"), _, Some("Extension")) => "An extension".to_owned(),
        (_, Some("constraint"), _, Some(base)) => format!("A profile of {}", inline_code(base)),
        (_, _, Some("resource"), Some(name)) => format!("The resource {}", inline_code(name)),
        (_, _, Some("logical"), _) => "A logical model".to_owned(),
        (.., name) => format!("The data type {}", inline_code(name.unwrap_or_default())),
    };
    let version =
        definition.version.as_ref().map(|version| format!(", version {}", inline_code(version))).unwrap_or_default();
    let mut facts = vec![format!("{what}: {}{version}.", inline_code(url))];
    if let (Origin::Core, Kind::Structure, Some("specialization"), Some(name)) =
        (definition.origin, definition.kind, root.text("derivation"), root.text("type"))
    {
        let page = if root.text("kind") == Some("resource") {
            format!("{}.html", name.to_lowercase())
        } else {
            format!("datatypes.html#{name}")
        };
        facts = vec![format!(
            "{what}. See [the specification](https://hl7.org/fhir/{}/{page}).",
            release.module().to_uppercase()
        )];
    }
    let contexts: Vec<String> =
        root.all("context").filter_map(|context| context.text("expression")).map(inline_code).collect();
    facts.extend((!contexts.is_empty()).then(|| format!("It is meant for {}.", contexts.join(", "))));
    let prose = [root.text("title"), root.text("description")].into_iter().flatten().map(str::to_owned).collect();
    Doc { prose, facts, codes: None }
}

pub(super) fn of_part(id: &str, prose: Option<&String>) -> Doc {
    Doc {
        prose: prose.cloned().into_iter().collect(),
        facts: vec![format!("An item of {}.", inline_code(id))],
        codes: None,
    }
}

pub(super) fn of_choice(id: &str) -> Doc {
    Doc { facts: vec![format!("The types that {} takes.", inline_code(id))], ..Doc::default() }
}

const OTHER_ITEMS: &str = "Only the items that belong to none of its slices.";

/// For the field beside those of the slices. [`name_slices`] adds their names, once those are final.
pub(super) fn of_other_items(element: &BaseElement) -> String {
    if !element.is_list() {
        return OTHER_ITEMS.to_owned();
    }
    let field = spelled(&Scope::of_fields().field(&[names::snake(&element.name)]));
    format!("{OTHER_ITEMS} `value.all_items(|base| base.{field})` gives all of them in order.")
}

pub(super) fn name_slices(def: &mut Def) {
    let Def::Struct(structure) = def else { return };
    let fields = &mut structure.fields;
    for index in 0..fields.len() {
        let others = &fields[index];
        let Some(fact) = others.doc.facts.iter().position(|fact| fact.starts_with(OTHER_ITEMS)) else { continue };
        let above = others.slice.as_ref().map(|slice| format!("{slice}/")).unwrap_or_default();
        let is_slice = |field: &&Field| {
            field.element == others.element && field.slice.as_ref().is_some_and(|slice| slice.starts_with(&above))
        };
        let names: Vec<String> =
            fields.iter().filter(is_slice).map(|field| inline_code(&spelled(&field.name))).collect();
        if !names.is_empty() {
            let sentence = format!(" Those of the slices are in their own fields: {}.", names.join(", "));
            fields[index].doc.facts[fact].insert_str(OTHER_ITEMS.len(), &sentence);
        }
    }
    structure.nested.iter_mut().for_each(name_slices);
}

fn spelled(field: &str) -> String {
    if names::is_keyword(field) { format!("r#{field}") } else { field.to_owned() }
}

impl Lowering<'_> {
    pub(super) fn field_doc(
        &mut self,
        unit: &Unit,
        field: &Field,
        prose: Option<&String>,
        binding: Option<&Binding>,
        types: &[TypeRef],
    ) -> Doc {
        if !self.documents_fields {
            return Doc::default();
        }
        let mut fact =
            format!("{}, {}.", inline_code(&field.id), cardinality(field.min, field.max).replace('*', "\\*"));
        let binding =
            binding.filter(|_| !matches!(field.ty, Ty::Coded(_)) && types.iter().any(|ty| self.is_bindable(&ty.code)));
        if let Some(binding) = binding {
            let strength = match binding.strength {
                Strength::Required => "Required",
                Strength::Extensible => "Extensible",
                Strength::Preferred => "Preferred",
            };
            fact +=
                &format!(" {strength} binding to {}.", inline_code(crate::definition::unversioned(&binding.value_set)));
        }
        let codes = binding.and_then(|binding| self.offered_codes(unit, &binding.value_set));
        Doc { prose: prose.cloned().into_iter().collect(), facts: vec![fact], codes }
    }
}
