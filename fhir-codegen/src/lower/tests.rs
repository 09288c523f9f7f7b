//! What the report says of loosening, of contradictions, and of rules that lowering has made nothing of.

use super::{Feature, Lowering, Shipped, Unit};
use crate::FhirVersion;
use crate::load::Library;
use crate::renames::Renames;
use crate::structure::tests::notation::Guide;
use crate::structure::tests::{check, write};

const SHARED: &str = "
codes fruit apple pear plum
subset pomes fruit apple pear
let $fruit binding:{strength:'required',valueSet:'~vs/fruit'}
let $pomes binding:{strength:'required',valueSet:'~vs/pomes'}
let $by-use discriminator:[{type:'value',path:'use'}]
profile Valued Identifier \n .value 1..
profile Used Valued \n .use 1..
profile Dated Identifier \n .period 1..
profile Born Patient \n .birthDate 1..
profile Once Extension \n . ..1
";

/// Each line is a parent, its child and the child's report, with `=>` between them and `;` for a new line.
fn check_children(lines: &str) {
    let pair = |(index, line): (usize, &str)| {
        let [parent, child, report] = line.split("=>").collect::<Vec<_>>()[..] else { panic!("{line}") };
        let report = report.split(';').map(str::trim).filter(|line| !line.is_empty());
        let report: String = report.map(|line| format!("report {line};")).collect();
        format!("profile Parent{index} Patient;{parent};profile Child{index} Parent{index};{child};{report}")
    };
    let pairs: String = lines.trim().lines().enumerate().map(pair).collect();
    check(&[SHARED, &pairs.replace("$old", ".name:old; .name:old.use {fixedCode:'old'}").replace(';', "\n")].concat());
}

#[test]
fn a_differential_that_overwrites_its_parent_is_reported() {
    check_children(
        ".name 1.. => .name 0.. => .name loosened cardinality
         .name ..2 => .name ..3 => .name loosened cardinality
         .active {fixedBoolean:true} => .active {fixedBoolean:false} => .active loosened fixed value
         .name {patternHumanName:{use:'old'}} => .name {patternHumanName:{text:'t'}} => .name loosened pattern
         .name.text {maxLength:2} => .name.text {maxLength:3} => .name.text loosened greatest length
         .name.text {extension:[{url:'^minLength',valueInteger:3}]} => .name.text {extension:[{url:'^minLength',valueInteger:2}]} => .name.text loosened least length
         .birthDate {minValueDate:'2001'} => .birthDate {minValueDate:'2000'} => .birthDate loosened least value
         .birthDate {maxValueDate:'2001'} => .birthDate {maxValueDate:'2002'} => .birthDate loosened greatest value
         .active {valueAlternatives:['urn:a']} => .active {valueAlternatives:['urn:b']} => .active loosened list of extensions
         .language {$pomes} => .language {$fruit} => .language loosened pomes
         .language {$pomes} => .language {binding:{strength:'extensible'}} => .language loosened pomes
         .identifier Identifier(~Valued) => .identifier Identifier(~Dated) => .identifier loosened Valued
         .link.other Reference<~Born> => .link.other Reference<^Patient> => .link.other loosened Born
         .name {slicing:{$by-use,rules:'closed'}}; $old => .name:new; .name:new.use {fixedCode:'usual'} => .name loosened closed slicing
         .name {slicing:{$by-use,rules:'openAtEnd'}}; $old => .name:new; .name:new.use {fixedCode:'usual'} => .name loosened order
         .name {slicing:{$by-use}}; $old; .name:old 1.. => .name:old 0.. => .name:old loosened cardinality
         => .extension:once 0..2 Extension(~Once) => .extension:once loosened gives way",
    );
}

#[test]
fn items_that_a_child_takes_out_of_a_slice_are_reported() {
    check_children(
        ".name {slicing:{discriminator:[{type:'pattern',path:'$this'}]}}; .name:a ..1 {patternHumanName:{use:'old'}} => .name:a {patternHumanName:{use:'old',text:'t'}} => .name:a loosened takes out
         .meta.tag {slicing:{discriminator:[{type:'value',path:'$this'}]}}; .meta.tag:a ..1 {$fruit} => .meta.tag:a {$pomes} => .meta.tag:a loosened takes out
         .name {slicing:{$by-use}}; $old => .name {slicing:{discriminator:[{type:'value',path:'text'}]}}; .name:old.text {fixedString:'t'} => .name:old loosened takes out
         .name {slicing:{$by-use,rules:'closed'}}; .name:@default ..1 => $old => .name:@default loosened takes out; .name loosened closed slicing
         .meta.tag {slicing:{discriminator:[{type:'value',path:'$this'}],rules:'closed'}}; .meta.tag:a ..1 {$fruit} => .meta.tag:a {$pomes} =>",
    );
}

#[test]
fn a_snapshot_that_lacks_a_rule_is_reported() {
    check_children(
        ".deceased[x] boolean => snapshot; .deceased[x] boolean dateTime => .deceased[x] loosened exclusion of dateTime
         . {constraint:[{key:'a-1',expression:'active'}]} => snapshot; .name => . loosened invariant a-1
         .name.text {extension:[{url:'^regex',valueString:'a'}]} => snapshot; .name => .name.text loosened regex
         .active {mustHaveValue:true} => snapshot; .name => .active loosened demand for a value
         .name {slicing:{$by-use,ordered:true}}; $old => snapshot; .name {slicing:{$by-use}}; $old => .name loosened order
         .name {slicing:{$by-use}}; $old => snapshot; .name => .name:old loosened the slice
         => .name 1..; snapshot; .name 0.. => .name loosened in the differential",
    );
}

#[test]
fn a_child_that_narrows_is_not_reported() {
    check_children(
        ".name 1..3 => .name 2..2 =>
         .name {patternHumanName:{use:'old'}} => .name {patternHumanName:{use:'old',text:'t'}} =>
         .name.text {maxLength:3} => .name.text {maxLength:2} =>
         .birthDate {minValueDate:'2000'} => .birthDate {minValueDate:'2001'} =>
         .language {$fruit} => .language {$pomes} =>
         .identifier Identifier(~Valued) => .identifier Identifier(~Used) =>
         .name {slicing:{$by-use}}; $old => .name {slicing:{$by-use,rules:'closed'}}; .name:old 1.. =>
         .name 1..; .photo ..0 => snapshot; .name 1..; .photo ..0 =>",
    );
}

#[test]
fn rules_that_contradict_each_other_are_reported() {
    check_children(
        ".name ..1 => .name 2.. => . contradiction needs 2 and takes 1; . cardinality
         .active {fixedBoolean:true} => .active {patternBoolean:false} => .active contradiction 0..0
         .name.text {maxLength:2} => .name.text {extension:[{url:'^minLength',valueInteger:3}]} => .name.text contradiction least length
         .birthDate {minValueDate:'2002'} => .birthDate {maxValueDate:'2001'} => .birthDate contradiction least value
         .active {mustHaveValue:true} => .active.value ..0 => .active contradiction ban on a value
         .name.use ..0 => .name {patternHumanName:{use:'old'}} => .name contradiction `use` rules out
         .deceased[x] boolean => .deceased[x] dateTime => .deceased[x] contradiction not allowed
         .deceased[x] boolean => .deceased[x] boolean dateTime => .deceased[x] contradiction not allowed
         => .deceased[x]:deceasedBoolean 1..; .deceased[x]:deceasedDateTime 1.. => . contradiction several of its types; . cardinality
         .deceased[x] boolean => .deceased[x]:deceasedDateTime 1.. => .deceased[x]:deceasedDateTime contradiction 0..0; .deceased[x]:deceasedDateTime cardinality
         .name ..1 {slicing:{$by-use}} => $old; .name:old 1..; .name:new 1..; .name:new.use {fixedCode:'usual'} => .name contradiction slices need 2
         .name {slicing:{$by-use}}; .name.text ..0 => $old; .name:old 1..; .name:old.text 1.. => .name:old contradiction 0..0; .name:old cardinality
         .name 1.. {slicing:{$by-use,rules:'closed'}}; $old => .name:old ..0 => .name contradiction no slice; .name cardinality
         .language {$pomes} => .language {fixedCode:'plum'} => .language contradiction breaks; .language binding is accepted
         . {constraint:[{key:'a-1',expression:'name.empty()'}]} => .name 1.. => . contradiction a-1
         . {constraint:[{key:'a-1',expression:'name.empty() or photo.empty()'}]} => .name 1..; .photo.url 1.. => .photo contradiction beside the required `name`
         => .modifierExtension:once Extension(~Once) => .modifierExtension:once contradiction not a modifier; .modifierExtension:once modifier",
    );
}

#[test]
fn a_rule_that_fits_no_type_of_its_element_is_reported() {
    check_children(
        "=> .name {maxLength:3} => .name length no check on HumanName
         => .deceased[x] {$fruit} => .deceased[x] binding no check on boolean or dateTime
         => .active {minValueInteger:1} => .active range no check on boolean
         => .active {extension:[{url:'^maxSize',valueDecimal:1}]} => .active maxSize no check
         => .deceased[x] {minValueDateTime:'2001'} =>",
    );
}

#[test]
fn an_element_that_lowering_passes_over_is_reported() {
    let (_folder, config) = write(&Guide::parse("profile Named Patient \n .name 1.."), FhirVersion::R4);
    let (library, renames) = (Library::load(&config.request).unwrap(), Renames::default());
    let mut lowering = Lowering::new(&library, &renames, Shipped::default(), false);
    let definition = &library.sources()[0];
    let mut tree = lowering.structures.of(definition).unwrap().profile().unwrap().root.clone();
    let mut unit = Unit::new(definition, Feature::release(FhirVersion::R4));
    unit.ledger.enter(&mut tree);
    lowering.audit(&mut unit, &tree, "Patient");
    let found: Vec<_> = unit.unenforced.drain(..).map(|entry| (entry.element, entry.rule)).collect();
    assert_eq!(found, [("Patient.name".to_owned(), "element".to_owned())]);
    unit.ledger.mark_all_used(&tree);
    lowering.audit(&mut unit, &tree, "Patient");
    assert!(unit.unenforced.is_empty());
}

#[test]
fn parameters_whose_names_give_one_slice_name_each_get_a_field() {
    let parameter = |name| serde_json::json!({ "name": name, "use": "in", "min": 0, "max": "1", "type": "string" });
    let names = ["first", "a.b", "a:b", "a-b", "a-b-2", "@default"];
    let operation = serde_json::json!({
        "resourceType": "OperationDefinition", "url": "urn:op", "name": "Op", "code": "op", "parameter": names.map(parameter),
    });
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("op.json"), operation.to_string()).unwrap();
    let config = crate::Config::new().source(folder.path().join("op.json")).cache(folder.path().join("cache"));
    let code = config.offline(true).strict(true).run().unwrap().files["op_input.rs"].clone();
    for (name, slice) in names.iter().zip(["first", "a-b-3", "a-b-4", "a-b", "a-b-2", "-default"]) {
        assert!(code.contains(&format!(r#"slice = "parameter:{slice}", name = "{name}""#)), "{name} in {code}");
    }
}
