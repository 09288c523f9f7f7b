//! What a profile supports at each place. A part is worked out when the data first reaches it.

use crate::check::support::{Item, Level, Standing, is_modifier};
use crate::table::plan::{FieldPlan, Source};
use crate::table::slices::Takes;
use crate::table::{Kind, Layout, Mask, Node, Shape, after_key};

pub(super) struct Plan {
    level: Level,
    layout: &'static Layout,
    /// It is that of a resource or of one of its backbone elements.
    pub is_of_resource: bool,
    /// The elements that need an item.
    pub required: Mask,
    pub modifiers: Mask,
    elements: Vec<ElementPlan>,
}

/// How an element is written.
#[derive(Clone, Copy)]
pub(super) enum Treatment {
    /// The `id` and `meta` of a resource, which are made anew.
    Replaced,
    PostalCode,
    /// It is required, and takes only a string.
    MadeText,
    ByItem,
}

struct ElementPlan {
    treatment: Treatment,
    max: usize,
    /// For a list of extensions: the URLs that the profile names.
    urls: Option<Vec<&'static str>>,
    known: Vec<Known>,
}

/// The answer for the items of one type or URL.
struct Known {
    key: Box<str>,
    branch: Option<Branch>,
}

/// A kind of item that is supported.
pub(super) struct Branch {
    /// The JSON before the first item.
    pub opening: String,
    pub is_required: bool,
    pub targets: Option<&'static [&'static str]>,
    pub below: Option<Plan>,
}

impl Plan {
    pub fn of(profile: &'static Shape) -> Self {
        Self::new(Level::of(profile.layout(), Some(profile)), profile.layout(), true)
    }

    fn new(level: Level, layout: &'static Layout, is_of_resource: bool) -> Self {
        let (mut required, mut modifiers, mut elements) = (Mask::NONE, Mask::NONE, Vec::new());
        for (index, element) in layout.elements.iter().enumerate() {
            let fields = fields_of(&level, index, None);
            let is_extension = matches!(element.name, "extension" | "modifierExtension");
            let is_required = element.field.min > 0 || fields.iter().any(|held| held.field.min > 0);
            let types = fields.first().map_or(&element.types, |held| &held.types);
            let is_text = matches!(types.variants[..], [only] if only.type_name == "string") && !element.is_list;
            for (mask, is_in) in [(&mut required, is_required), (&mut modifiers, is_modifier(layout, element))] {
                *mask = if is_in { mask.or(Mask::only(index)) } else { *mask };
            }
            let groups = level.plans().filter_map(|plan| match &plan.sources[index] {
                Source::Sliced(group) => Some(group),
                _ => None,
            });
            let urls = is_extension.then(|| groups.flat_map(|group| group.urls()).collect());
            let max =
                fields.iter().filter(|_| !is_extension).map(|it| it.field.max).fold(element.field.max, usize::min);
            let treatment = match (layout.type_name, element.name) {
                (_, "id" | "meta") if layout.is_resource => Treatment::Replaced,
                ("Address", "postalCode") => Treatment::PostalCode,
                (_, name) if is_required && is_text && name != "url" => Treatment::MadeText,
                _ => Treatment::ByItem,
            };
            elements.push(ElementPlan { treatment, max, urls, known: Vec::new() });
        }
        Self { level, layout, is_of_resource, required, modifiers, elements }
    }

    pub fn max(&self, index: usize) -> usize {
        self.elements[index].max
    }

    pub fn treatment(&self, index: usize) -> Treatment {
        self.elements[index].treatment
    }

    /// `None` if the profile does not support the item.
    pub fn branch(&mut self, index: usize, item: Node<'_>) -> Option<&mut Branch> {
        let url = match &self.elements[index].urls {
            Some(urls) => Some(item.text_of("url").filter(|url| urls.contains(url))?),
            None => None,
        };
        let element = &self.layout.elements[index];
        let has_one_kind = url.is_none() && !element.is_choice && !element.takes_resources;
        if has_one_kind && !self.elements[index].known.is_empty() {
            return self.elements[index].known[0].branch.as_mut();
        }
        self.branch_for(index, item.type_name(), url)
    }

    pub fn branch_for(&mut self, index: usize, type_name: &str, url: Option<&str>) -> Option<&mut Branch> {
        let key = url.unwrap_or(type_name);
        let position = self.elements[index].known.iter().position(|known| *known.key == *key).unwrap_or_else(|| {
            let branch = self.work_out(index, type_name, url);
            self.elements[index].known.push(Known { key: key.into(), branch });
            self.elements[index].known.len() - 1
        });
        self.elements[index].known[position].branch.as_mut()
    }

    fn work_out(&self, index: usize, type_name: &str, url: Option<&str>) -> Option<Branch> {
        let (element, fields) = (&self.layout.elements[index], fields_of(&self.level, index, url));
        // An instant has no form with only a year.
        let type_name = if element.is_choice && type_name == "instant" { "dateTime" } else { type_name };
        let is_allowed = !element.is_choice || fields.iter().all(|held| held.types.find(type_name).is_some());
        let item = Item { type_name, url, fields: &fields };
        let standing =
            Some(self.level.standing(index, &item)).filter(|it| is_allowed && *it != Standing::Unsupported)?;
        let variant = if element.is_choice { element.types.find(type_name)? } else { 0 };
        let below = match element.types.variants[variant].kind {
            Kind::Object(shape) | Kind::Leaf { extras: shape, .. } => {
                let layout = shape.layout();
                let level = self.level.below(index, &item, layout, &|_| false);
                Some(Self::new(level, layout, self.is_of_resource && layout.is_backbone))
            }
            _ => None,
        };
        let opening = format!("\"{}{}", element.key(type_name), after_key(element.is_list));
        Some(Branch { opening, is_required: standing == Standing::Required, targets: item.targets(), below })
    }
}

/// The fields that hold an item. Only the slices of extensions are told apart, by their `url`.
fn fields_of(level: &Level, index: usize, url: Option<&str>) -> Vec<&'static FieldPlan> {
    let mut fields = Vec::new();
    for plan in level.plans() {
        match &plan.sources[index] {
            Source::Field(field) => fields.push(&plan.fields[*field]),
            Source::Sliced(group) => {
                let has_url = |key: (&str, &str)| url.is_some_and(|url| key == ("url", url));
                let mut members = group.members.iter();
                let member = members.find(|it| it.conditions.iter().filter_map(|it| it.as_key()).any(has_url));
                let slice = member.and_then(|it| if let Takes::Field(field) = it.takes { Some(field) } else { None });
                fields.extend(slice.into_iter().chain(group.others).map(|field| &plan.fields[field]));
            }
            Source::Fixed { .. } | Source::Absent | Source::Unmentioned => {}
        }
    }
    fields
}
