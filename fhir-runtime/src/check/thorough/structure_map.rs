//! The names in a StructureMap: each is declared once and before it is used, and an input has the elements named.

use std::collections::{HashMap, HashSet};

use super::{Site, Walk, release};
use crate::issue::IssueKind;
use crate::table::Layout;

/// Each with its type, if it is an input of a type of resource that is known.
type Variables<'a> = HashMap<&'a str, Option<&'static Layout>>;

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn structure_map(&mut self, map: &Site<'a, '_>) {
        let mut groups = HashSet::new();
        for group in map.all("group") {
            if !groups.insert(group.text("name")) {
                self.fault_in(&group, "name", IssueKind::Definition, "another group has the same name");
            }
            let mut variables = Variables::new();
            for input in group.all("input") {
                if input.text("name").is_some_and(|name| variables.insert(name, type_of(map, &input)).is_some()) {
                    self.fault_in(&input, "name", IssueKind::Definition, "another input has the same name");
                }
            }
            self.mapping_rules(&group, &mut variables);
        }
    }

    fn mapping_rules(&mut self, holder: &Site<'a, '_>, variables: &mut Variables<'a>) {
        for rule in holder.all("rule") {
            let mut hidden = Vec::new();
            for part in [rule.all("source"), rule.all("target")].iter().flatten() {
                let element = part.text("element").and_then(|path| path.split(['.', '[', ':']).next());
                match part.text("context").map(|name| variables.get(name)) {
                    Some(None) => {
                        self.fault_in(part, "context", IssueKind::Definition, "no input or variable has this name here")
                    }
                    Some(Some(Some(layout))) if element.is_some_and(|name| layout.index_of(name).is_none()) => {
                        self.fault_in(
                            part,
                            "element",
                            IssueKind::Definition,
                            &format!("{} has no such element", layout.type_name),
                        );
                    }
                    _ => {}
                }
                hidden.extend(part.text("variable").map(|name| (name, variables.insert(name, None))));
            }
            self.mapping_rules(&rule, variables);
            for (name, outer) in hidden.into_iter().rev() {
                match outer {
                    Some(layout) => variables.insert(name, layout),
                    None => variables.remove(name),
                };
            }
        }
    }
}

/// A name that one of the map's structures could have is that structure's, unless it is the core's too.
fn type_of(map: &Site<'_, '_>, input: &Site<'_, '_>) -> Option<&'static Layout> {
    let name = input.text("type")?;
    let is_another = map.node.child("structure").any(|structure| {
        let id = structure.text_of("url").and_then(|url| url.strip_prefix("http://hl7.org/fhir/StructureDefinition/"));
        id.is_none() || (structure.text_of("alias") == Some(name) && id != Some(name))
    });
    release::child(map.node.object()?.layout(), "contained", name).filter(|_| !is_another)
}
