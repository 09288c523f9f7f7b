//! Lists the generated types that users can name through a crate, whichever crate defines them.
//!
//! It reads the source, since rustdoc would have to expand the derive on every type of three releases.

mod gate;
mod members;
mod names;
mod source;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use anyhow::Result;
use syn::Item;
use syn::ext::IdentExt;

use self::gate::{Features, Gate};
use self::names::{Public, Resolver};
use self::source::{Definition, Tree};
use super::listing::Listing;
use super::workspace::Workspace;

pub fn describe(workspace: &Workspace, name: &str, released: &Listing) -> Result<Listing> {
    let (package, mut tree) = (workspace.require(name)?, Tree::default());
    tree.read_package(workspace, package)?;
    let mut resolver = Resolver::new(&tree);
    let public = resolver.public_paths(tree.crates[name].root);
    let main_paths = main_paths(&public, released);
    let mut list = List { features: Features::of(workspace, package), released, listing: Listing::default() };
    for Public { path, definition, gate, outer_gate } in &public {
        list.add_gate(path, gate, outer_gate);
        let Definition::Type(index) = definition else { continue };
        if main_paths[definition] != path {
            list.listing.add(path, [format!("same as {}", main_paths[definition])]);
            continue;
        }
        let (ty, release) = (&tree.types[*index], format!("{}::", path.split("::").next().unwrap_or_default()));
        let mut name_of = |written: &syn::Path| {
            let steps: Vec<_> = written.segments.iter().map(|step| step.ident.unraw().to_string()).collect();
            match resolver.path(ty.module, &steps).keys().find_map(|found| main_paths.get(found)) {
                Some(main) => main.strip_prefix(&release).unwrap_or(main).to_owned(),
                // A type of the runtime or of the standard library, or a primitive.
                None => steps.last().cloned().unwrap_or_default(),
            }
        };
        list.listing.add(path, members::describe(&ty.item, &mut name_of));
        if let Item::Enum(item) = &ty.item {
            for variant in &item.variants {
                let (subject, own_gate) =
                    (format!("{path}::{}", variant.ident), Gate::of(&variant.attrs, &tree.modules[ty.module].package));
                if own_gate != Gate::open() || released.has(&subject) {
                    list.add_gate(&subject, &gate.and(&own_gate), gate);
                }
            }
        }
    }
    Ok(list.listing)
}

/// The path under which each type is described: as in the release, and else the shortest.
fn main_paths<'a>(public: &'a [Public], released: &Listing) -> BTreeMap<Definition, &'a str> {
    let rank = |path: &str| {
        let was_main = released.has(path) && !released.details(path).any(|detail| detail.starts_with("same as "));
        (!was_main, path.matches("::").count(), path.to_owned())
    };
    let mut ranked: Vec<_> = public.iter().collect();
    ranked.sort_by_cached_key(|public| rank(&public.path));
    ranked.into_iter().rev().map(|public| (public.definition, public.path.as_str())).collect()
}

struct List<'a> {
    features: Features,
    released: &'a Listing,
    listing: Listing,
}

impl List<'_> {
    /// `with(a b)` says that those features are enough. It stays true when smaller features come.
    fn add_gate(&mut self, subject: &str, gate: &Gate, outer_gate: &Gate) {
        let features = |detail: &'_ str| Some(detail.strip_prefix("with(")?.strip_suffix(')')?.to_owned());
        let is_enough = |names: String| self.features.open(gate, &names.split_whitespace().collect::<Vec<_>>());
        let still_true = self.released.details(subject).filter(|detail| features(detail).is_some_and(is_enough));
        self.listing.add(subject, still_true);
        // That a module's features have grown is said once, and not for each type in it.
        if gate != outer_gate || !self.released.has(subject) {
            self.listing
                .add(subject, self.features.least(gate).iter().map(|names| format!("with({})", names.join(" "))));
        }
    }
}
