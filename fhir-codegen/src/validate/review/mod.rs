//! Holds a conformance resource in the data against the definitions that it builds on, as HL7's validator does.

mod ecl;
mod elements;
mod operation;
mod search;
mod structure;
mod value_set;

use std::cell::{OnceCell, RefCell};

use fhir_runtime::dynamic::{Remark, Weight};

use crate::document::Node;
use crate::load::{Library, SearchDefinition};
use crate::structure::Structures;

/// From the resource to an element: names, each with a position.
type Place = [(&'static str, usize)];

struct Review<'a> {
    library: &'a Library,
    structures: Structures<'a>,
    /// Those of the core and of the sources, read when they are first needed.
    searches: &'a OnceCell<Vec<SearchDefinition>>,
    remarks: RefCell<Vec<Remark>>,
}

pub(super) fn remarks(library: &Library, searches: &OnceCell<Vec<SearchDefinition>>, resource: &Node) -> Vec<Remark> {
    let review = Review { library, structures: Structures::new(library), searches, remarks: RefCell::default() };
    match resource.text("resourceType").unwrap_or_default() {
        "CapabilityStatement" => review.capability_statement(resource),
        "OperationDefinition" => review.operation(resource),
        "SearchParameter" => review.search_parameter(resource),
        "StructureDefinition" => review.structure(resource),
        "ValueSet" => review.value_set(resource),
        _ => {}
    }
    review.remarks.into_inner()
}

impl Review<'_> {
    fn remark(&self, place: &Place, weight: Weight, message: impl Into<String>) {
        self.remarks.borrow_mut().push(Remark { steps: place.to_vec(), weight, message: message.into() });
    }

    fn error(&self, place: &Place, message: impl Into<String>) {
        self.remark(place, Weight::Error, message);
    }

    fn unavailable(&self, place: &Place, url: &str) {
        self.remark(place, Weight::Unchecked, format!("{url} is not available"));
    }
}

/// The items of a repeating element, each with its place.
fn items<'n>(
    holder: &'n Node,
    place: &Place,
    name: &'static str,
) -> impl Iterator<Item = (&'n Node, Vec<(&'static str, usize)>)> {
    holder.all(name).enumerate().map(move |(index, item)| (item, [place, &[(name, index)]].concat()))
}

fn below(place: &Place, name: &'static str) -> Vec<(&'static str, usize)> {
    [place, &[(name, 0)]].concat()
}
