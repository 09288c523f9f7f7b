//! The resources of the sources that are no definitions: targets of references, Questionnaires and Measures.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use fhir_runtime::__private::Shape;
use fhir_runtime::Lookup;
use fhir_runtime::dynamic::Known;
use foldhash::HashMap;

use crate::load::{Instance, VersionOrder};

/// Each is read when something first names it.
#[derive(Default)]
pub(super) struct KnownResources {
    resources: Vec<Resource>,
    /// By `Type/id`. `None` if several differ, so that none can be meant.
    by_id: HashMap<String, Option<usize>>,
    /// By URL, with the latest version first.
    by_url: HashMap<String, Vec<usize>>,
}

struct Resource {
    instance: Instance,
    shape: &'static Shape,
    value: OnceLock<Option<Known>>,
}

impl Resource {
    fn value(&self) -> Option<&Known> {
        self.value.get_or_init(|| Known::read(self.instance.text.as_bytes(), self.shape).ok()).as_ref()
    }
}

impl KnownResources {
    pub fn new(instances: Vec<Instance>, shapes: &BTreeMap<String, &'static Shape>) -> Self {
        let mut known = Self::default();
        instances.into_iter().for_each(|instance| known.add(instance, shapes));
        let version = |&index: &usize| known.resources[index].instance.version.as_deref().map(VersionOrder::of);
        known.by_url.values_mut().for_each(|found| found.sort_by_cached_key(|it| std::cmp::Reverse(version(it))));
        known
    }

    fn add(&mut self, instance: Instance, shapes: &BTreeMap<String, &'static Shape>) {
        let Some(&shape) = shapes.get(&instance.resource_type) else { return };
        let index = self.resources.len();
        if let Some(id) = &instance.id {
            let found = self.by_id.entry(format!("{}/{id}", instance.resource_type)).or_insert(Some(index));
            *found = found.filter(|&first| first == index || self.resources[first].instance.text == instance.text);
        }
        instance.url.iter().for_each(|url| self.by_url.entry(url.clone()).or_default().push(index));
        let resource = Resource { instance, shape, value: OnceLock::new() };
        let is_collection = resource.instance.resource_type == "Bundle" && !resource.instance.is_in_package;
        let entries = is_collection.then(|| resource.value().map(Known::entries)).flatten().unwrap_or_default();
        self.resources.push(resource);
        for entry in entries.iter().filter_map(|entry| Instance::of_text(entry)) {
            self.add(entry, shapes);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.resources.is_empty()
    }

    /// As `Definitions::resource`. Sources are never all that there is, so nothing is `Missing`.
    pub fn find(&self, reference: &str) -> Lookup {
        let found = self.position(reference).and_then(|index| self.resources[index].value().cloned());
        found.map_or(Lookup::Unknown, Known::found)
    }

    pub fn position(&self, reference: &str) -> Option<usize> {
        let by_url = || {
            let (url, wanted) = match memchr::memchr(b'|', reference.as_bytes()) {
                Some(bar) => (&reference[..bar], Some(&reference[bar + 1..])),
                None => (reference, None),
            };
            let mut versions = self.by_url.get(url)?.iter().copied();
            versions.find(|&index| wanted.is_none() || self.resources[index].instance.version.as_deref() == wanted)
        };
        self.by_id.get(reference).copied().flatten().or_else(by_url)
    }
}
