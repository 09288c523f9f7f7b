//! What the profiles say of the children of one element.

use crate::table::plan::{FieldPlan, Source};
use crate::table::{Kind, Layout, Plan, Rule, Shape};
use crate::view::marks::{Among, Mark, is_within};

/// How a profile stands to an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    Unsupported,
    Supported,
    Required,
}

/// What tells an item from the others of its element.
pub(crate) struct Item<'i> {
    pub type_name: &'i str,
    pub url: Option<&'i str>,
    /// The fields that hold it: that of its slice and that of the whole element, in each profile.
    pub fields: &'i [&'static FieldPlan],
}

pub(crate) struct Level {
    layout: &'static Layout,
    profiles: Vec<&'static Shape>,
    /// They start at the children.
    marks: Vec<Mark>,
    /// It is a data type, a primitive, or a part of a data type.
    is_data_type: bool,
    /// It is in a resource that no profile applies to.
    is_free: bool,
}

impl Level {
    pub fn of(layout: &'static Layout, profile: Option<&'static Shape>) -> Self {
        let is_data_type = !layout.is_resource && !layout.is_backbone;
        let mut level = Self { layout, profiles: Vec::new(), marks: Vec::new(), is_data_type, is_free: true };
        profile.into_iter().for_each(|profile| level.add(profile));
        level
    }

    /// Passes over a profile of another type.
    pub fn add(&mut self, profile: &'static Shape) {
        let is_new = !self.profiles.iter().any(|known| std::ptr::eq(*known, profile));
        if is_new && profile.is_profile() && std::ptr::eq(profile.layout(), self.layout) {
            self.profiles.push(profile);
            self.marks.extend(profile.table.must_support.iter().map(|path| Mark::parse(path)));
            self.is_free = false;
        }
    }

    pub fn is_unconstrained(&self) -> bool {
        self.is_free
    }

    pub fn plans(&self) -> impl Iterator<Item = &'static Plan> {
        self.profiles.iter().map(|profile| profile.plan())
    }

    pub fn standing(&self, index: usize, item: &Item<'_>) -> Standing {
        let element = &self.layout.elements[index];
        let is_extension = matches!(element.name, "extension" | "modifierExtension");
        let is_in_slice = item.fields.iter().any(|held| !held.field.detail.slice.is_empty());
        if self.plans().any(|plan| matches!(plan.sources[index], Source::Absent)) {
            return Standing::Unsupported;
        }
        if element.field.min > 0 || self.plans().any(|plan| is_required(plan, index, item, is_extension)) {
            return Standing::Required;
        }
        // A mark on the list of extensions says nothing of one that the profile does not name.
        let is_marked = self.marks_on(index, item).any(|mark| !(is_extension && mark.items == Among::All));
        let is_kept_anyway = match (self.layout.type_name, element.name) {
            (_, "id" | "meta") if self.layout.is_resource => true,
            ("Extension", "value") => true,
            // The parts of an extension are its elements.
            ("Extension", "extension") => is_in_slice && self.marks.is_empty(),
            _ => self.is_data_type && !is_extension && self.marks.iter().all(|mark| self.is_on_extension(mark)),
        };
        if self.is_free || is_marked || is_kept_anyway { Standing::Supported } else { Standing::Unsupported }
    }

    fn is_on_extension(&self, mark: &Mark) -> bool {
        mark.element == "extension" && self.layout.type_name != "Extension"
    }

    /// The marks on an item, and below it.
    fn marks_on(&self, index: usize, item: &Item<'_>) -> impl Iterator<Item = &Mark> {
        let element = &self.layout.elements[index];
        self.marks.iter().filter(|mark| mark.element == element.name).filter(move |mark| match mark.items {
            Among::All => true,
            Among::Url(url) => item.url == Some(url),
            Among::Slice(name) => {
                (element.is_choice && element.key(item.type_name) == name)
                    || item.fields.iter().any(|held| is_within(held.field.detail.slice, name))
            }
        })
    }

    /// The level inside an item. `conforms` picks among profiles of which the item must meet one.
    pub fn below(
        &self,
        index: usize,
        item: &Item<'_>,
        layout: &'static Layout,
        conforms: &dyn Fn(&'static Shape) -> bool,
    ) -> Self {
        let mut below = Self::of(layout, None);
        below.is_data_type |= layout.is_backbone && self.is_data_type;
        let marks = self.marks_on(index, item).filter(|mark| !mark.below.is_empty());
        below.marks.extend(marks.map(|mark| Mark::parse(mark.below)));
        below.is_free = if layout.is_resource { below.marks.is_empty() } else { self.is_free };
        if self.layout.is_resource && self.layout.elements[index].name == "meta" {
            below.marks.push(Mark::parse("profile"));
        }
        for held in item.fields {
            for variant in &held.types.variants {
                if let Kind::Object(shape) = variant.kind {
                    below.add(shape);
                }
            }
            each_rule(held.field.detail.rules, item.type_name, &mut |rule| {
                if let Rule::Profiles(profiles) = rule {
                    let shapes = profiles.iter().map(|profile| profile());
                    shapes.filter(|shape| profiles.len() == 1 || conforms(shape)).for_each(|shape| below.add(shape));
                }
            });
        }
        below
    }
}

fn is_required(plan: &Plan, index: usize, item: &Item<'_>, is_extension: bool) -> bool {
    match &plan.sources[index] {
        Source::Field(field) => !is_extension && plan.fields[*field].field.min > 0,
        Source::Fixed { .. } => true,
        Source::Sliced(group) => {
            let of_slices: usize = group.members.iter().map(|member| member.min).sum();
            let has_it = |name: &str| item.fields.iter().any(|held| is_within(held.field.detail.slice, name));
            let is_in_required_field =
                item.fields.iter().any(|it| !it.field.detail.slice.is_empty() && it.field.min > 0);
            is_in_required_field
                || group.members.iter().any(|member| member.min > 0 && has_it(member.name))
                || (group.slicing.min > of_slices && (!is_extension || group.members.iter().any(|it| has_it(it.name))))
        }
        Source::Absent | Source::Unmentioned => false,
    }
}

impl Item<'_> {
    /// The types that a reference here may point to, if the profiles limit them.
    #[cfg(feature = "submission")]
    pub fn targets(&self) -> Option<&'static [&'static str]> {
        let mut targets = None;
        for held in self.fields {
            each_rule(held.field.detail.rules, self.type_name, &mut |rule| {
                if let Rule::Targets(types) = *rule {
                    targets = targets.or(Some(types));
                }
            });
        }
        targets
    }
}

/// Visits the rules that hold for an item of this type.
fn each_rule(rules: &'static [Rule], type_name: &str, visit: &mut dyn FnMut(&'static Rule)) {
    for rule in rules {
        match *rule {
            Rule::On(of_type, rules) if of_type == type_name => each_rule(rules, type_name, visit),
            _ => visit(rule),
        }
    }
}
