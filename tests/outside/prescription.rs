//! Reads a German e-prescription, doubles the number of packs through the builders, and prints it as XML.

use fhir_profiles::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bundle = erp::KbvPrErpBundle::from_xml(std::fs::read(std::env::args().nth(1).ok_or("no file is given")?)?)?;
    let entry = bundle.verordnung_arzneimittel.clone().ok_or("the bundle prescribes no medicine")?;
    let dispense = entry.resource.dispense_request.clone();
    let packs: u32 = dispense.quantity.value.value().ok_or("the quantity has no value")?.parse()?;

    let quantity = dispense.quantity.clone().into_builder().value(i32::try_from(packs * 2)?).build()?;
    let dispense = dispense.into_builder().quantity(quantity).build()?;
    let request = entry.resource.clone().into_builder().dispense_request(dispense).build()?;
    let entry = entry.into_builder().resource(request).build()?;
    let changed = bundle.clone().into_builder().verordnung_arzneimittel(entry).build()?;

    let xml = changed.to_xml();
    let again = erp::KbvPrErpBundle::from_xml(&xml)?;
    assert!(again.validate().is_valid() && again == changed && again != bundle);
    println!("{xml}");
    Ok(())
}
