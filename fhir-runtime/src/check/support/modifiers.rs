//! The elements that change the meaning of what has them. `cargo xtask import-core` lists those of the cores.

use fhir_rules::systems::listing;

use crate::table::Layout;
use crate::table::layout::Element;

pub(crate) fn is_modifier(holder: &'static Layout, element: &Element) -> bool {
    let table = &holder.shape.table;
    let is_it = |path: &str| path.rsplit_once('.') == Some((table.path, element.name));
    let mut of_release = listing::read(include_str!("modifiers.txt")).filter(|listed| listed.url == table.release);
    matches!(element.name, "modifierExtension" | "implicitRules") || of_release.any(|listed| listed.codes().any(is_it))
}
