//! A small typed tree, written as indented lines of `name type [value]`.

use std::cell::Cell;

use fhir_rules::lexical::Kind;
use fhir_rules::{Environment, Node, Scalar};

thread_local! {
    /// How often a node has been read, which measures work without a clock.
    pub static READS: Cell<usize> = const { Cell::new(0) };
}

pub struct Tree {
    pub name: String,
    type_name: String,
    kind: Option<Kind>,
    value: Option<String>,
    pub children: Vec<Tree>,
}

impl Tree {
    pub fn parse(text: &str) -> Tree {
        Tree::read(&mut text.lines().filter(|line| !line.trim().is_empty()).peekable())
    }

    fn read<'t>(lines: &mut std::iter::Peekable<impl Iterator<Item = &'t str>>) -> Tree {
        let indent = |line: &str| line.len() - line.trim_start().len();
        let line = lines.next().unwrap();
        let mut words = line.trim_start().splitn(3, ' ').map(str::to_owned);
        let (name, type_name, value) = (words.next().unwrap(), words.next().unwrap(), words.next());
        let mut children = Vec::new();
        while lines.peek().is_some_and(|next| indent(next) > indent(line)) {
            children.push(Tree::read(lines));
        }
        Tree { name, kind: Kind::from_name(&type_name), type_name, value, children }
    }
}

impl<'a> Node<'a> for &'a Tree {
    fn type_name(self) -> &'a str {
        &self.type_name
    }

    fn is_a(self, type_name: &str) -> bool {
        self.type_name == type_name
            || match type_name {
                "Resource" => matches!(&*self.name, "resource" | "contained"),
                "Quantity" => matches!(&*self.type_name, "Age" | "Duration"),
                _ => self.kind.and_then(Kind::parent).is_some_and(|parent| parent.name() == type_name),
            }
    }

    fn is_primitive(self) -> bool {
        self.kind.is_some()
    }

    fn scalar(self) -> Option<Scalar<'a>> {
        READS.set(READS.get() + 1);
        let text = self.value.as_deref()?;
        Some(match self.kind? {
            Kind::Boolean => Scalar::Boolean(text == "true"),
            Kind::Integer | Kind::PositiveInt | Kind::UnsignedInt => Scalar::Integer(text.parse().unwrap()),
            _ => Scalar::Text(text),
        })
    }

    fn child(self, name: &str, each: &mut dyn FnMut(Self)) {
        READS.set(READS.get() + 1);
        self.children.iter().filter(|child| child.name == name).for_each(each);
    }

    fn children(self, each: &mut dyn FnMut(&'a str, Self)) {
        READS.set(READS.get() + 1);
        self.children.iter().for_each(|child| each(&child.name, child));
    }

    fn identity(self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

/// Knows contained resources, the value set `colors`, and a profile for each type by its name.
pub struct Around<'a> {
    pub resource: Option<&'a Tree>,
    pub root: Option<&'a Tree>,
}

impl<'a> Around<'a> {
    pub fn of(resource: &'a Tree) -> Self {
        Around { resource: Some(resource), root: Some(resource) }
    }
}

impl<'a> Environment<'a, &'a Tree> for Around<'a> {
    fn resource(&self) -> Option<&'a Tree> {
        self.resource
    }

    fn root_resource(&self) -> Option<&'a Tree> {
        self.root
    }

    fn resolve(&self, reference: &str) -> Option<&'a Tree> {
        let id = reference.strip_prefix('#')?;
        let is_id = |child: &Tree| child.name == "id" && child.value.as_deref() == Some(id);
        self.root?.children.iter().find(|child| child.children.iter().any(is_id))
    }

    fn member_of(&self, value_set: &str, system: Option<&str>, code: &str) -> Option<bool> {
        (value_set == "colors").then(|| code == "red" && system.is_none_or(|system| system == "urn:colors"))
    }

    fn conforms_to(&self, node: &'a Tree, profile: &str) -> Option<bool> {
        profile.starts_with(char::is_uppercase).then(|| node.is_a(profile))
    }
}
