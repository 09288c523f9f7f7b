//! The names in a StructureMap: each is declared once, and before it is used.

use std::collections::HashSet;

use super::{Site, Walk};

const RULE: &str = "definition";

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn structure_map(&mut self, map: &Site<'a, '_>) {
        let mut groups = HashSet::new();
        for group in map.all("group") {
            if !groups.insert(group.text("name")) {
                self.fault_in(&group, "name", RULE, "another group has the same name");
            }
            let mut variables = HashSet::new();
            for input in group.all("input") {
                if input.text("name").is_some_and(|name| !variables.insert(name)) {
                    self.fault_in(&input, "name", RULE, "another input has the same name");
                }
            }
            self.mapping_rules(&group, &mut variables);
        }
    }

    fn mapping_rules(&mut self, holder: &Site<'a, '_>, variables: &mut HashSet<&'a str>) {
        for rule in holder.all("rule") {
            let mut declared = Vec::new();
            for part in [rule.all("source"), rule.all("target")].iter().flatten() {
                if part.text("context").is_some_and(|name| !variables.contains(name)) {
                    self.fault_in(part, "context", RULE, "no input or variable has this name here");
                }
                declared.extend(part.text("variable").filter(|name| variables.insert(name)));
            }
            self.mapping_rules(&rule, variables);
            for name in declared {
                variables.remove(name);
            }
        }
    }
}
