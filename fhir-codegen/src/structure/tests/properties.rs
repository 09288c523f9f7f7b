//! Each property of ElementDefinition and StructureDefinition that a core has is descriptive, or has an effect.

use std::collections::BTreeSet;

use super::notation::Guide;
use super::{Generated, generate};
use crate::FhirVersion;
use crate::load::Library;
use crate::structure::{BaseElement, Structures, descriptive, is_primitive};

/// A property's path, then a profile in which `<with|without>` states it and does not. `;` starts a line.
const STATEMENTS: &str = "
ElementDefinition.extension Patient; .name.text {<extension:[{url:'^minLength',valueInteger:2}]|>}
ElementDefinition.modifierExtension Patient; .name {<modifierExtension:[{url:'urn:m',valueBoolean:true}]|>}
ElementDefinition.path Patient; .name 1.. {path:'Patient.<photo|name>'}
ElementDefinition.representation Patient; .name.text {<representation:['xmlText']|>}
ElementDefinition.sliceName Patient; .name 1.. {<sliceName:'a'|>}
ElementDefinition.slicing Patient; .name {<slicing:{rules:'closed'}|>}; .name:a
ElementDefinition.slicing.discriminator Patient; .name {slicing:{<discriminator:[$by-use]|>}}; $slice
ElementDefinition.slicing.discriminator.type Patient; .name {slicing:{discriminator:[{type:'<exists|value>',path:'use'}]}}; $slice
ElementDefinition.slicing.discriminator.path Patient; .name {slicing:{discriminator:[{type:'value',path:'<text|use>'}]}}; $slice
ElementDefinition.slicing.ordered Patient; .name {slicing:{discriminator:[$by-use]<,ordered:true|>}}; $slice
ElementDefinition.slicing.rules Patient; .name {slicing:{discriminator:[$by-use]<,rules:'openAtEnd'|>}}; $slice
ElementDefinition.min Patient; .name <1..|>
ElementDefinition.max Patient; .name <..2|>
ElementDefinition.contentReference Patient; .contact {<contentReference:'#Patient.link'|>}
ElementDefinition.type Patient; .deceased[x] <boolean|>
ElementDefinition.type.code Patient; .deceased[x] <boolean|dateTime>
ElementDefinition.type.profile Parameters; .parameter.value[x] Quantity<(^SimpleQuantity)|>
ElementDefinition.type.targetProfile Patient; .link.other {type:[{code:'Reference'<,targetProfile:['^Patient']|>}]}
ElementDefinition.type.aggregation Patient; .link.other {type:[{code:'Reference'<,aggregation:['contained']|>}]}
ElementDefinition.type.versioning Patient; .link.other {type:[{code:'Reference'<,versioning:'specific'|>}]}
ElementDefinition.maxLength Patient; .name.text {<maxLength:3|>}
ElementDefinition.constraint Patient; .name {<constraint:[{key:'a',expression:'use'}]|>}
ElementDefinition.constraint.key Patient; .name {constraint:[{key:'<a|b>',expression:'use'}]}
ElementDefinition.constraint.severity Patient; .name {constraint:[{key:'a',expression:'use'<,severity:'warning'|>}]}
ElementDefinition.constraint.expression Patient; .name {constraint:[{key:'a'<,expression:'use'|>}]}
ElementDefinition.constraint.suppress Patient; .name {constraint:[{key:'a',expression:'use',severity:'warning'<,suppress:true|>}]}
ElementDefinition.mustHaveValue Patient; .active {<mustHaveValue:true|>}
ElementDefinition.valueAlternatives Patient; .active {<valueAlternatives:['urn:e']|>}
ElementDefinition.isModifier Extension; . {<isModifier:true|>}
ElementDefinition.binding Patient; .name.text {<binding:{strength:'required',$fruit}|>}
ElementDefinition.binding.strength Patient; .name.text {binding:{$fruit<,strength:'required'|>}}
ElementDefinition.binding.valueSet Patient; .name.text {binding:{strength:'required'<,$fruit|>}}
ElementDefinition.binding.additional Patient; .name.text {binding:{<additional:[{purpose:'required',$fruit}]|>}}
ElementDefinition.binding.additional.purpose Patient; .name.text {binding:{additional:[{purpose:'<maximum|ui>',$fruit}]}}
ElementDefinition.binding.additional.valueSet Patient; .name.text {binding:{additional:[{purpose:'required'<,$fruit|>}]}}
ElementDefinition.binding.additional.usage Patient; .name.text {binding:{additional:[{purpose:'required',$fruit<,usage:[{code:{code:'a'}}]|>}]}}
ElementDefinition.binding.additional.any Patient; .name.given {binding:{additional:[{purpose:'required',$fruit<,any:true|>}]}}
StructureDefinition.implicitRules Patient <implicitRules:'urn:r'|>
StructureDefinition.extension Patient <extension:[{url:'urn:e',valueBoolean:true}]|>
StructureDefinition.modifierExtension Patient <modifierExtension:[{url:'urn:m',valueBoolean:true}]|>
StructureDefinition.kind Element type:'Shelf',derivation:'specialization',kind:'<logical|complex-type>'; .size integer
StructureDefinition.context Extension <context:[{type:'element',expression:'Patient'}]|>
StructureDefinition.context.expression Extension context:[{type:'element',expression:'<Patient|Element>'}]
StructureDefinition.context.type Extension context:[{type:'<fhirpath|element>',expression:'Element'}]
StructureDefinition.contextInvariant Extension <contextInvariant:['active']|>
StructureDefinition.type Patient type:'<Person|Patient>'; snapshot; .name 1..
StructureDefinition.baseDefinition Quantity baseDefinition:'^<SimpleQuantity|Quantity>'
StructureDefinition.derivation Patient type:'Customer',derivation:'<specialization|constraint>'
StructureDefinition.snapshot Patient<; snapshot; .name 1..|>
StructureDefinition.snapshot.element Patient; snapshot; .name 1..<; .photo 1..|>
StructureDefinition.differential Patient<; .name 1..|>
StructureDefinition.differential.element Patient; .name 1..<; .photo 1..|>
";

const SHARED: &str = "
codes fruit apple pear
let $fruit valueSet:'~vs/fruit'
let $by-use {type:'value',path:'use'}
";

const SLICE: &str = ".name:a; .name:a.use 1.. {fixedCode:'old'}";

struct Statement {
    property: String,
    with: String,
    without: String,
}

impl Statement {
    fn parse(line: &str) -> Self {
        let (property, profile) = line.split_once(' ').unwrap();
        let profile = profile.replace("$slice", SLICE).replace(';', "\n");
        let [start, with, without, end] = profile.split(['<', '|', '>']).collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        Self { property: property.into(), with: [start, with, end].concat(), without: [start, without, end].concat() }
    }
}

/// Each property below `element` that is not descriptive. A choice has one for each type.
fn constraining<'e>(element: &'e BaseElement, path: &str, found: &mut Vec<(String, &'e str)>) {
    for child in element.children.iter().filter(|child| !descriptive::is_property(path, &child.name)) {
        let below = format!("{path}.{}", child.name);
        match &*child.name {
            // left_over.rs has those of each part.
            "extension" | "modifierExtension" if path.contains('.') => {}
            _ if child.is_choice => {
                found.extend(child.types.iter().map(|it| (format!("{below}{}", it.suffix()), &*it.code)))
            }
            _ => found.push((below.clone(), "")),
        }
        constraining(child, &below, found);
    }
}

fn sample(code: &str) -> &str {
    match code {
        "boolean" => "true",
        "decimal" | "integer" | "positiveInt" | "unsignedInt" => "7",
        "date" | "dateTime" => "'2001'",
        "instant" => "'2001-02-03T04:05:06Z'",
        "time" => "'04:05:06'",
        "oid" => "'urn:oid:1.2'",
        "uuid" => "'urn:uuid:00000000-0000-4000-8000-000000000000'",
        "Quantity" => "{value:7}",
        _ if is_primitive(code) => "'7777'",
        _ => "{id:'a'}",
    }
}

/// `fixedUri` and its kin, on a parameter's value of that type.
fn of_choice(property: &str, code: &str) -> Option<Statement> {
    let key = property.strip_prefix("ElementDefinition.").filter(|_| !code.is_empty())?;
    let row = format!("Parameters\n.parameter.value[x] {code}");
    let with = format!("{row} {{{key}:{}}}", sample(code));
    Some(Statement { property: property.to_owned(), with, without: row })
}

/// The code and the report of a profile, with its name left out.
fn outcome(generated: &Generated, name: &str) -> String {
    let found = generated.of(&format!("http://example.org/cases/{name}"));
    let (code, item) = found.unwrap_or_else(|| panic!("{name} is not generated: {}", generated.report["failed"]));
    format!("{code} {item}").to_lowercase().replace(&name.to_lowercase(), "")
}

fn each_property_has_an_effect(release: FhirVersion) {
    let library = Library::core_only(release).unwrap();
    let structures = Structures::new(&library);
    let types = ["ElementDefinition", "StructureDefinition"].map(|name| structures.of_type(name).unwrap());
    let mut properties = Vec::new();
    types.iter().for_each(|of_type| constraining(&of_type.root, of_type.name(), &mut properties));
    assert!(properties.len() > 150, "only {} properties are found", properties.len());
    let statement = |(property, code): &(String, &str)| {
        let listed = STATEMENTS.lines().find(|line| line.split(' ').next() == Some(property));
        let found = listed.map(Statement::parse).or_else(|| of_choice(property, code));
        found.unwrap_or_else(|| panic!("{property} is not descriptive, and has no statement here"))
    };
    let statements: Vec<Statement> = properties.iter().map(statement).collect();
    let profiles = statements.iter().enumerate().map(|(index, Statement { with, without, .. })| {
        format!("profile Stating{index} {with}\nprofile Lacking{index} {without}\n")
    });
    let generated = generate(&Guide::parse(&[SHARED.to_owned(), profiles.collect()].concat()), release);
    let is_lost = |index: &usize| {
        outcome(&generated, &format!("Stating{index}")) == outcome(&generated, &format!("Lacking{index}"))
    };
    let lost: BTreeSet<&str> =
        (0..statements.len()).filter(is_lost).map(|index| &*statements[index].property).collect();
    assert!(lost.is_empty(), "these change nothing: {lost:?}");
}

#[test]
fn each_property_of_r4_has_an_effect() {
    each_property_has_an_effect(FhirVersion::R4);
}

#[test]
fn each_property_of_r5_has_an_effect() {
    each_property_has_an_effect(FhirVersion::R5);
}

/// Without this, the two tests above could pass because any two profiles differ.
#[test]
fn a_descriptive_property_has_none() {
    let text = "profile Stating Patient title:'T' \n .name.text 1.. {short:'s',defaultValueString:'d'}
                profile Lacking Patient \n .name.text 1..";
    let generated = generate(&Guide::parse(text), FhirVersion::R4);
    assert_eq!(outcome(&generated, "Stating"), outcome(&generated, "Lacking"));
}
