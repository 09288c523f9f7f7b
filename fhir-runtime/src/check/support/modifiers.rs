//! The elements that change the meaning of what has them. `cargo xtask import-core` lists those of the cores.

use fhir_rules::systems::listing;

use crate::table::Layout;
use crate::table::layout::Element;

pub(crate) fn is_modifier(holder: &'static Layout, element: &Element) -> bool {
    struct Listed(Vec<&'static str>);
    let Listed(names) = holder.shape.cached(|| {
        let table = &holder.shape.table;
        let of_release = listing::read(include_str!("modifiers.txt")).filter(|listed| listed.url == table.release);
        let paths = of_release.flat_map(|listed| Vec::from_iter(listed.codes()));
        Listed(paths.filter_map(|path| path.strip_prefix(table.path)?.strip_prefix('.')).collect())
    });
    matches!(element.name, "modifierExtension" | "implicitRules") || names.contains(&element.name)
}
