use super::*;
use crate::api::testing::{Folder, manifest};

const INDEX: &str = r#"// @generated
#[cfg(feature = "base")] pub mod patient;
#[cfg(feature = "base")] pub use patient::Patient;
pub enum Gender { #[fhir(code = "male")] Male, #[fhir(code = "F")] Female }
#[non_exhaustive] pub enum Resource { #[cfg(feature = "base")] Patient(Box<Patient>) }
"#;

const PATIENT: &str = r#"// @generated
use fhir_profiles::{List, r4};
pub struct Patient { pub gender: Option<r4::Gender>, pub contact: List<Contact, 1> }
#[fhir(base = r4::Patient)]
pub struct Contact {
    #[fhir(default)] pub code: r4::Code,
    #[fhir(takes = r4::Boolean)] pub flag: Option<Flag>,
    #[fhir(value(min_length = 1))] pub text: Option<Slice<r4::FhirString>>,
    rest: Rest,
}
"#;

fn one_crate() -> Folder {
    Folder::with(&[
        ("Cargo.toml", &manifest("top", "[workspace]\n[features]\nr4 = []\nbase = ['r4']\nother = ['r4']")),
        ("src/lib.rs", "extern crate self as fhir_profiles; mod generated; pub use generated::*;"),
        ("src/generated/mod.rs", "// @generated\n#[cfg(feature = \"r4\")] pub mod r4;"),
        ("src/generated/r4/mod.rs", INDEX),
        ("src/generated/r4/patient.rs", PATIENT),
    ])
}

fn listing(folder: &Folder, released: &Listing) -> Listing {
    describe(&Workspace::read(folder.path()).unwrap(), "top", released).unwrap()
}

fn lost(folder: &Folder, file: &str, from: &str, to: &str) -> Vec<String> {
    let released = listing(&one_crate(), &Listing::default());
    released.lost_in(&folder.changed(file, from, to, || listing(folder, &released)))
}

#[test]
fn lists_what_users_can_name() {
    let expected = "\
r4 | with(r4)
r4::Gender | Female=F | Male | variants 2 | with(r4)
r4::Patient | contact: List<patient::Contact,1> | fields 2 | gender: Gender? | requires(contact) | with(base)
r4::Resource | Patient(Box<Patient>) | with(r4)
r4::Resource::Patient | with(base)
r4::patient | with(base)
r4::patient::Contact | base Patient | code: Code | flag: Flag? takes Boolean | requires() | text: Slice<FhirString>? | with(base)
r4::patient::Patient | same as r4::Patient | with(base)
";
    assert_eq!(listing(&one_crate(), &Listing::default()).to_string(), expected);
}

#[test]
fn a_changed_field_or_setter_is_a_loss() {
    let folder = one_crate();
    let lost = |from, to| lost(&folder, "src/generated/r4/patient.rs", from, to).join("\n");
    assert_eq!(lost("pub gender", "pub sex"), "r4::Patient | gender: Gender?");
    assert_eq!(lost("Option<r4::Gender>", "Vec<r4::Gender>"), "r4::Patient | gender: Gender?");
    assert_eq!(lost("Contact, 1>", "Contact, 1, 2>"), "r4::Patient | contact: List<patient::Contact,1>");
    assert_eq!(lost("pub gender", "pub more: Option<r4::Code>, pub gender"), "r4::Patient | fields 2");
    assert_eq!(lost("#[fhir(default)]", ""), "r4::patient::Contact | requires()");
    assert_eq!(lost("rest:", "pub more: r4::Code, rest:"), "r4::patient::Contact | requires()");
    assert_eq!(lost("#[fhir(takes = r4::Boolean)]", ""), "r4::patient::Contact | flag: Flag? takes Boolean");
    assert_eq!(lost("min_length = 1", "fixed = \"a\""), "r4::patient::Contact | text: Slice<FhirString>?");
    assert_eq!(lost("base = r4::Patient", "base = r4::Person"), "r4::patient::Contact | base Patient");
    assert_eq!(lost("rest:", "pub more: Option<r4::Code>, rest:"), "");
}

#[test]
fn a_changed_variant_path_or_feature_is_a_loss() {
    let folder = one_crate();
    let lost = |from, to| lost(&folder, "src/generated/r4/mod.rs", from, to).join("\n");
    assert_eq!(lost("] Male", "] Man"), "r4::Gender | Male");
    assert_eq!(lost("\"F\"", "\"W\""), "r4::Gender | Female=F");
    assert_eq!(lost("Female }", "Female, Other }"), "r4::Gender | variants 2");
    assert_eq!(lost("pub enum Gender", "#[non_exhaustive] pub enum Gender"), "r4::Gender | variants 2");
    assert_eq!(lost("pub enum Resource", "enum Resource"), "r4::Resource\nr4::Resource::Patient");
    assert!(lost("pub use", "use").lines().any(|line| line == "r4::Patient"));
    assert_eq!(lost("pub enum Gender", "#[cfg(feature = \"base\")] pub enum Gender"), "r4::Gender | with(r4)");
    assert_eq!(lost("\"base\")] Patient(", "\"other\")] Patient("), "r4::Resource::Patient | with(base)");
    assert_eq!(lost("Box<Patient>) }", "Box<Patient>), More(u8) }"), "");
    assert_eq!(lost("feature = \"base\"", "any(feature = \"base\", feature = \"other\")"), "");
}

#[test]
fn types_may_move_to_other_crates_and_smaller_features() {
    let top = "[workspace]\n[features]\nr4 = ['dep:core4']\nbase = ['r4', 'patient']\npatient = ['core4?/people']\n\
               [dependencies]\ncore4 = { package = 'inner', path = 'inner', optional = true }";
    let folder = Folder::with(&[
        ("Cargo.toml", &manifest("top", top)),
        ("src/lib.rs", "#[cfg(feature = \"r4\")] pub mod r4 { pub use core4::r4::*; } pub use r4::Gender;"),
        ("inner/Cargo.toml", &manifest("inner", "[features]\npeople = []")),
        ("inner/src/lib.rs", "extern crate self as fhir_profiles; #[path = \"out/mod.rs\"] pub mod r4;"),
        ("inner/src/out/mod.rs", &INDEX.replace("\"base\"", "\"people\"")),
        ("inner/src/out/patient.rs", PATIENT),
    ]);
    assert_eq!(lost(&folder, "src/lib.rs", "", ""), [""; 0]);
    assert!(listing(&folder, &Listing::default()).details("r4::Patient").any(|detail| detail == "with(patient r4)"));
    assert!(lost(&folder, "Cargo.toml", ", 'patient']", "]").contains(&"r4::patient::Contact | with(base)".into()));
    assert!(lost(&folder, "src/lib.rs", "r4::*", "r4::{Gender, Patient, Resource}").contains(&"r4::patient".into()));
}
