//! From an option to its answer, and back.

use crate::table::codes::CodeEnum;
use crate::table::{Item, Node};
use crate::tree::Json;
use crate::value::chosen::Chosen;
use crate::value::primitive::scalar_text;
use crate::view::defaults::merge_json;

impl<E: CodeEnum, T: Item> Chosen<E, T> {
    /// Which option it is. `None` if it has only extensions, or if a waiver or tolerant reading let another value in.
    pub fn option(&self) -> Option<E> {
        let node = self.node();
        match node.scalar() {
            Some(scalar) => E::from_code(&scalar_text(scalar)),
            None => E::from_coding(node.text_of("system").unwrap_or_default(), node.text_of("code")?),
        }
    }
}

impl<E: CodeEnum, T: Item> From<E> for Chosen<E, T> {
    fn from(option: E) -> Self {
        let mut chosen = Self::blank(0);
        let parts = [("system", option.system()), ("code", option.code()), ("display", option.display().unwrap_or(""))];
        let stated = parts.into_iter().filter(|(_, text)| !text.is_empty());
        let json = match chosen.node() {
            Node::Leaf(_) => Json::String(option.code().into()),
            _ => Json::Object(stated.map(|(key, text)| (key.into(), Json::String(text.into()))).collect()),
        };
        merge_json(&json, chosen.node_mut());
        chosen
    }
}

impl<E: CodeEnum + PartialEq, T: Item> PartialEq<E> for Chosen<E, T> {
    fn eq(&self, option: &E) -> bool {
        self.option().as_ref() == Some(option)
    }
}
