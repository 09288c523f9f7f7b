//! The tree of ElementDefinitions that an export builds up.

use crate::table::layout::Element;
use crate::tree::Json;

pub(super) struct Row {
    pub id: String,
    path: String,
    members: Vec<(String, Json)>,
    /// With each one's index in the base type, which is the order that a differential must have.
    children: Vec<(usize, Row)>,
    pub slices: Vec<Row>,
}

pub(super) fn text(text: &str) -> Json {
    Json::String(text.into())
}

pub(super) fn number(number: usize) -> Json {
    Json::Number(number.to_string().into())
}

pub(super) fn object<'k>(members: impl IntoIterator<Item = (&'k str, Json)>) -> Json {
    Json::Object(members.into_iter().map(|(key, value)| (key.into(), value)).collect())
}

impl Row {
    fn new(id: String, path: String) -> Self {
        Self { id, path, members: Vec::new(), children: Vec::new(), slices: Vec::new() }
    }

    pub fn root(name: &str) -> Self {
        Self::new(name.to_owned(), name.to_owned())
    }

    pub fn child(&mut self, index: usize, element: &Element) -> &mut Self {
        let position =
            self.children.binary_search_by_key(&index, |(position, _)| *position).unwrap_or_else(|position| {
                let name = element.field.element;
                let child = Self::new(format!("{}.{name}", self.id), format!("{}.{name}", self.path));
                self.children.insert(position, (index, child));
                position
            });
        &mut self.children[position].1
    }

    /// A slice of this element, or a reslice of this slice, for [`slices`](Self::slices).
    pub fn slice(&self, name: &str) -> Self {
        let last = self.id.rfind('.').unwrap_or(0);
        let element = self.id[last..].find(':').map_or(&self.id[..], |colon| &self.id[..last + colon]);
        let mut slice = Self::new(format!("{element}:{name}"), self.path.clone());
        slice.set("sliceName", text(name));
        slice
    }

    pub fn get(&mut self, key: &str) -> Option<&mut Json> {
        self.members.iter_mut().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    pub fn set(&mut self, key: &str, value: Json) {
        match self.get(key) {
            Some(old) => *old = value,
            None => self.members.push((key.to_owned(), value)),
        }
    }

    /// Adds to a list.
    pub fn push(&mut self, key: &str, item: Json) {
        match self.get(key) {
            Some(Json::Array(items)) if items.contains(&item) => {}
            Some(Json::Array(items)) => items.push(item),
            _ => self.set(key, Json::Array(vec![item])),
        }
    }

    pub fn set_max(&mut self, max: usize) {
        self.set("max", text(&if max == crate::table::UNBOUNDED { "*".to_owned() } else { max.to_string() }));
    }

    /// Raises the minimum to one.
    pub fn require(&mut self) {
        if self.get("min").is_none_or(|min| *min == number(0)) {
            self.set("min", number(1));
        }
    }

    pub fn says_more_than_its_name(&self) -> bool {
        self.members.len() > 1 || !self.children.is_empty()
    }

    /// In the order of a differential. An element that says nothing is left out, unless it is the root.
    pub fn flatten(self) -> Vec<Json> {
        let below = self.children.into_iter().map(|(_, child)| child).chain(self.slices);
        let below: Vec<Json> = below.flat_map(Self::flatten).collect();
        if below.is_empty() && self.members.is_empty() && self.path.contains('.') {
            return below;
        }
        let members = self.members.iter().map(|(key, value)| (&key[..], value.clone()));
        let element = object([("id", text(&self.id)), ("path", text(&self.path))].into_iter().chain(members));
        [vec![element], below].concat()
    }
}
