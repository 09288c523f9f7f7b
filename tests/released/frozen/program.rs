// A program that calls every form of setter. It is included beside a module `fhir` of generated types.

use fhir::codes::{Grades, Marks};
use fhir_profiles::prelude::*;
use fhir_profiles::{Error, Primitive, r4};
use fhir_released_tests::by_hand;

/// FHIR values inside a user's own struct, as they are stored.
#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Record {
    pub dossier: fhir::Dossier,
    pub course: fhir::Course,
    pub input: fhir::RegradeInput,
    pub booking: by_hand::Booking,
    pub grades: fhir_profiles::List<fhir_profiles::Slice<r4::Coded<Grades>>, 1, 2>,
    pub mark: Marks,
    pub choice: fhir::course::Length,
    pub bare: r4::Decimal,
    pub extended: r4::FhirString,
    pub any: Vec<r4::Resource>,
}

pub fn scan() -> Result<fhir::Scan, Error> {
    fhir::Scan::builder().image("AAEC").language().build()
}

pub fn exam() -> Result<fhir::Exam, Error> {
    let origin = fhir::ISiKOrigin::builder().site("Zürich <\"1\">").add_grade(Grades::Fail).build()?;
    let sitting = fhir::exam::Sitting::builder().value(date!("2024-02-29")).remark("late").withdrawn(false).origin(origin);
    fhir::Exam::builder()
        .id("e1")
        .badge(fhir::Badge::builder().value("B17").build()?)
        .grade([Grades::Merit, Grades::Pass])
        .score(87)
        .examiner("AB")
        .add_result(r4::Quantity::ucum(decimal!(1.50), "h"))
        .add_result(r4::Coding::from(Marks::LessOrEqual))
        .proof(r4::Reference::to("Binary/s1"))
        .table6b_line1(decimal!(1E-7))
        .sitting(sitting.build()?)
        .build()
}

pub fn ruling() -> Result<fhir::Ruling, Error> {
    use fhir::ruling::{Meta, Second, meta, second};
    let meta = Meta::builder().mark(Marks::N1st).shown(meta::Shown::builder().display("Open").build()?).build()?;
    let versioned = second::details::Versioned::builder().version("3").build()?;
    let second = Second::builder()
        .severity(r4::codes::IssueSeverity::Warning)
        .code(r4::codes::IssueType::Incomplete)
        .details(second::Details::builder().versioned(versioned).build()?);
    fhir::Ruling::builder().meta(meta).second(second.build()?).build()
}

pub fn dossier() -> Result<fhir::Dossier, Error> {
    use fhir::dossier::{Exam, Outcome, Related, RelatedHome, Scan};
    fhir::Dossier::builder()
        .timestamp(instant!("2024-05-31T10:00:00.250+00:00"))
        .related_home(RelatedHome::builder().build()?)
        .related([Related::builder().url("http://example.org/more").build()?])
        .exam(Exam::builder().resource(exam()?).build()?)
        .add_scan(Scan::builder().resource(scan()?).build()?)
        .add_outcome(Outcome::builder().resource(ruling()?).build()?)
        .build()
}

pub fn booking() -> Result<by_hand::Booking, Error> {
    use by_hand::{Booking, Purpose, Room};
    let purpose = Purpose::builder().room(Room::Stage).hint("side door").words("A reading").build()?;
    Booking::builder().id("b1").host("Ada").rooms([Room::Hall, Room::Yard]).seats(120).purpose(purpose).build()
}

pub fn record() -> Result<Record, Error> {
    let unit = || fhir::course::Unit::builder();
    let units = [unit().next(unit().build()?).build()?, unit().build()?];
    let reason = fhir::regrade_input::Reason::builder().text("Miscounted").build()?;
    let mut extended: r4::FhirString = Primitive::from("noted");
    extended.set_extension(fhir::Remark::new("by hand")?)?;
    let unknown = r4::Resource::from_json(r#"{"resourceType":"Basic","code":{"text":"kept"}}"#)?;
    Ok(Record {
        dossier: dossier()?,
        course: fhir::Course::builder().code("c1").length(3).unit(units).paper(scan()?).build()?,
        input: fhir::RegradeInput::builder().grade(Grades::Pass).add_reason(reason).build()?,
        booking: booking()?,
        grades: exam()?.grade,
        mark: Marks::SelfMarked,
        choice: 4.into(),
        bare: decimal!(2.50).into(),
        extended,
        any: vec![ruling()?.into(), unknown],
    })
}
