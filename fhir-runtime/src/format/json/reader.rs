//! Reads JSON into a value of a base type. It checks form, and notes where rules are left to check.

use fhir_rules::{FastPath, Scalar, lexical};

use super::own_form;
use super::prediction::{KEY_PREDICTION, KeyPrediction, Place};
use crate::format::{Findings, Target, is_type_name};
use crate::issue::{Issue, IssueKind, ParseOptions, Path};
use crate::table::checks::Checks;
use crate::table::layout::{Element, Form, Key, Types, Variant};
use crate::table::{Kind, Layout, Leaf, Mask, NodeMut, ObjMut, Object, Slot};
use crate::tree::Json;
use crate::tree::lexer::{Lexer, Step};
use crate::view::proved::LiteralReference;

/// An `Err` means that the input could not be read to its end.
pub(crate) fn read(
    text: &str,
    target: Target<'_>,
    options: &ParseOptions,
    findings: &mut Findings,
) -> Result<(), Issue> {
    let translated = match &target {
        Target::Object(object) => own_form::in_fhirs_form(text, object.shape.layout(), options, findings)?,
        Target::Resource(..) => None,
    };
    let text = translated.as_deref().unwrap_or(text);
    if let Some(tree) = &mut findings.tree {
        // In a tree, a list is a level too.
        let mut lexer = Lexer::new(text, options.max_depth.saturating_mul(2));
        let read = Json::read_with(&mut lexer, &mut |_| Ok(())).map(|json| *tree = json);
        return read.and_then(|()| lexer.finish()).map_err(|halt| halt.into_issue(text));
    }
    findings.is_proving = FastPath::ProvedElements.is_on();
    let (lexer, is_tolerant) = (Lexer::new(text, options.max_depth), options.tolerant);
    KEY_PREDICTION.with(|prediction| {
        let mut reader =
            Reader { lexer, findings, prediction, is_tolerant, unproved_items: 0, unescaped: String::new() };
        reader.root(target).and_then(|()| reader.lexer.finish()).map_err(|halt| halt.into_issue(text))
    })
}

struct Reader<'a, 'f> {
    lexer: Lexer<'a>,
    findings: &'f mut Findings,
    prediction: &'f KeyPrediction,
    is_tolerant: bool,
    /// How many items it has left to the checker. An object is proved only if this stays the same inside it.
    unproved_items: usize,
    /// Room for the text of a string that has escapes.
    unescaped: String,
}

/// Which keys of an object have been read. An element has two: the value's and the `_` one.
#[derive(Default)]
struct Seen {
    first: [u64; 2],
    beyond: Vec<(usize, bool)>,
}

impl Seen {
    #[inline(always)]
    fn has(&self, element: usize, extras: bool) -> bool {
        match element {
            ..64 => self.first[usize::from(extras)] >> element & 1 != 0,
            _ => self.beyond.contains(&(element, extras)),
        }
    }

    /// Whether it is sure that neither key of the element has been read.
    #[inline(always)]
    fn lacks(&self, element: usize) -> bool {
        element < 64 && (self.first[0] | self.first[1]) >> element & 1 == 0
    }

    #[inline(always)]
    fn add(&mut self, Key { element, extras, .. }: Key) {
        match element {
            ..64 => self.first[usize::from(extras)] |= 1 << element,
            _ => self.beyond.push((element, extras)),
        }
    }
}

impl Reader<'_, '_> {
    fn root(&mut self, target: Target<'_>) -> Step<()> {
        if self.lexer.peek() != b'{' {
            let message = match self.lexer.peek() {
                0 => "the input is empty",
                b'<' => "expected JSON, found what looks like XML or HTML",
                _ => "expected a JSON object",
            };
            return Err(self.lexer.halt(IssueKind::Syntax, message));
        }
        match target {
            Target::Object(object) if !object.shape.layout().is_resource => {
                let path = Path::root(object.shape.table.path);
                self.object(object, None, &path)
            }
            Target::Object(object) => {
                let name = object.shape.table.path;
                match self.lexer.resource_type()? {
                    Some(found) if found == name => self.object(object, None, &Path::root(name)),
                    _ => Err(self.lexer.halt(IssueKind::Type, format!("expected `resourceType` to be `{name}`"))),
                }
            }
            Target::Resource(slot, types) => match self.lexer.resource_type()?.filter(|name| is_type_name(name)) {
                Some(name) => self.resource(slot, types, &Path::root(&name)),
                None => Err(self.lexer.halt(IssueKind::Type, NO_RESOURCE_TYPE)),
            },
        }
    }

    /// Records an issue and passes over the value that caused it.
    #[cold]
    fn refuse(&mut self, path: &Path<'_>, kind: IssueKind, message: &str) -> Step<()> {
        self.findings.error(path, kind, message);
        self.lexer.skip()
    }

    /// It is an item of `element`. The checker visits any other object: the root, a resource, a primitive's extensions.
    fn object(&mut self, object: ObjMut<'_>, element: Option<&Element>, path: &Path<'_>) -> Step<()> {
        self.members(object, element, path).map_err(|halt| halt.within(path))
    }

    #[inline(always)]
    fn members(&mut self, object: ObjMut<'_>, element: Option<&Element>, path: &Path<'_>) -> Step<()> {
        if self.lexer.peek() != b'{' {
            return self.refuse(path, IssueKind::Structure, "expected an object");
        }
        if !self.lexer.open_object()? {
            // In a model's own form it may have held an empty list. The translation has reported one that had nothing.
            if !object.shape.layout().has_own_json {
                self.findings.empty_object(path);
            }
            return Ok(());
        }
        let layout = object.shape.layout();
        let mut seen_type = false;
        let (mut seen, unproved_items) = (Seen::default(), self.unproved_items);
        let mut place = Place::start_of(layout);
        loop {
            match self.prediction.next_key(&mut self.lexer, layout, &mut place) {
                Some(key) => {
                    let (element, slot) = (&layout.elements[key.element], object.data.slot_mut(key.element));
                    if !(FastPath::KeyForm.is_on()
                        && seen.lacks(key.element)
                        && self.usual_member(element, key, slot, path)?)
                    {
                        self.member(element, key, slot, &seen, path)?;
                    }
                    seen.add(key);
                }
                None => {
                    if let Some(key) = self.other_key(layout, &mut seen_type, path)? {
                        let slot = object.data.slot_mut(key.element);
                        self.member(&layout.elements[key.element], key, slot, &seen, path)?;
                        seen.add(key);
                    }
                }
            }
            if !self.lexer.more(b'}')? {
                break;
            }
        }
        // After an issue, a key that was seen may have left its field empty.
        if let Some(element) = element
            && (self.unproved_items != unproved_items
                || self.findings.unproved.has(element)
                || !self.findings.issues.is_empty()
                || !is_proved_valid(object.data, layout, Mask(seen.first[0]), &element.checks))
        {
            self.leave_to_checker(element);
        }
        Ok(())
    }

    #[inline(always)]
    fn leave_to_checker(&mut self, element: &Element) {
        self.findings.unproved.add(element);
        self.unproved_items += 1;
    }

    /// Reads the first key's value of an element, if that has the form that the key asks for. Else it reads nothing.
    #[inline(always)]
    fn usual_member(&mut self, element: &Element, key: Key, slot: &mut dyn Slot, parent: &Path<'_>) -> Step<bool> {
        let variant = || &element.types.variants[key.variant];
        let path = || parent.child(element.name).of_type(if element.is_choice { variant().type_name } else { "" });
        match (self.lexer.peek(), key.form) {
            (b'"', Form::Text(_) | Form::Code) => {
                let Some(text) = self.lexer.plain_string() else { return Ok(false) };
                let NodeMut::Leaf(leaf) = slot.add(key.variant) else { unreachable!("its form is a primitive's") };
                let is_sound = if let Form::Text(kind) = key.form { self.findings.accepts(kind, text) } else { true };
                if !(leaf.set(Scalar::Text(text)) && is_sound) {
                    self.findings.unfit(leaf, variant(), text, &path());
                }
            }
            (b'{', Form::Object) => {
                let NodeMut::Object(object) = slot.add(key.variant) else { unreachable!("its form is an object's") };
                self.object(object, Some(element), &path())?;
            }
            (b't' | b'f', Form::Boolean) => {
                let NodeMut::Leaf(leaf) = slot.add(key.variant) else { unreachable!("its form is a primitive's") };
                leaf.set(Scalar::Boolean(self.lexer.word().map_err(|halt| halt.within(&path()))? == Some(true)));
            }
            (b'[', _) if element.is_list => self.list(element, key, slot, 0, &path())?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Reads a key that is spelled in an unusual way or names no element. In the second case it passes over the value.
    #[inline(never)]
    fn other_key(&mut self, layout: &Layout, seen_type: &mut bool, path: &Path<'_>) -> Step<Option<Key>> {
        let name = self.lexer.key()?;
        if layout.is_resource && name == "resourceType" {
            if std::mem::replace(seen_type, true) {
                self.findings.error(&path.child(&name), IssueKind::Structure, "the key appears twice");
            }
        } else if let Some(key) = layout.key(&*name) {
            return Ok(Some(key));
        } else {
            self.findings.unknown(path, &name, layout);
        }
        self.lexer.skip().map(|()| None)
    }

    #[inline(never)]
    fn member(&mut self, element: &Element, key: Key, slot: &mut dyn Slot, seen: &Seen, parent: &Path<'_>) -> Step<()> {
        let type_name = || element.types.variants[key.variant].type_name;
        let mut earlier = 0;
        if seen.has(key.element, false) || seen.has(key.element, true) {
            earlier = slot.count();
            if element.is_choice && earlier > 0 && slot.item(0).type_name() != type_name() {
                return self.refuse(
                    &parent.child(element.name),
                    IssueKind::Structure,
                    "a choice takes one type, found two",
                );
            }
            if seen.has(key.element, key.extras) {
                return self.refuse(&parent.child(element.name), IssueKind::Structure, "the key appears twice");
            }
        }
        // A primitive without an issue needs none.
        let path = || parent.child(element.name).of_type(if element.is_choice { type_name() } else { "" });
        match (element.is_list, self.lexer.peek()) {
            (true, b'[') => self.list(element, key, slot, earlier, &path()),
            (true, _) => self.refuse(&path(), IssueKind::Structure, "expected a list"),
            (false, b'[') => self.refuse(&path(), IssueKind::Structure, "expected one value, found a list"),
            (false, b'n') => self.refuse(&path(), IssueKind::Structure, "null is not a value; leave the key out"),
            (false, _) => self.item(element, key, slot, (earlier > 0).then_some(0), path),
        }
    }

    /// `earlier` items came with the other half of a list of primitives.
    #[inline(never)]
    fn list(&mut self, element: &Element, key: Key, slot: &mut dyn Slot, earlier: usize, path: &Path<'_>) -> Step<()> {
        if !self.lexer.open_list() {
            self.findings.error(path, IssueKind::Structure, "a list must not be empty");
            return Ok(());
        }
        let mut count = 0;
        loop {
            self.item(element, key, slot, (count < earlier).then_some(count), || path.at(count))?;
            count += 1;
            if !self.lexer.more_items(b']')? {
                break;
            }
            if self.findings.issues.is_full() {
                return Err(self.lexer.halt(IssueKind::Limit, "too many issues"));
            }
        }
        if earlier > 0 && count != earlier {
            self.findings.error(path, IssueKind::Structure, "the list of values and the `_` list differ in length");
        }
        if count > 1 {
            slot.trim();
        }
        Ok(())
    }

    #[inline(always)]
    fn item<'p>(
        &mut self,
        element: &Element,
        key: Key,
        slot: &mut dyn Slot,
        at: Option<usize>,
        path: impl Fn() -> Path<'p>,
    ) -> Step<()> {
        if element.takes_resources {
            return self.resource(slot, &element.types, &path());
        }
        match if let Some(index) = at { slot.item_mut(index) } else { slot.add(key.variant) } {
            NodeMut::Object(object) => self.object(object, Some(element), &path()),
            NodeMut::Leaf(_) if self.lexer.peek() == b'n' => {
                self.findings.irregular.add(element);
                self.leave_to_checker(element);
                self.lexer.skip()
            }
            NodeMut::Leaf(leaf) if key.extras => {
                self.findings.irregular.add(element);
                self.leave_to_checker(element);
                self.object(leaf.extras_mut(), None, &path())
            }
            NodeMut::Leaf(leaf) => {
                self.primitive(leaf, &element.types.variants[key.variant], &path).map_err(|halt| halt.within(&path()))
            }
            NodeMut::Raw(_) => unreachable!("only a resource is kept untyped"),
        }
    }

    #[inline(never)]
    fn resource(&mut self, slot: &mut dyn Slot, types: &Types, path: &Path<'_>) -> Step<()> {
        let name =
            if self.lexer.peek() == b'{' { self.lexer.resource_type().map_err(|h| h.within(path))? } else { None };
        let Some(name) = name.filter(|name| is_type_name(name)) else {
            return self.refuse(path, IssueKind::Type, NO_RESOURCE_TYPE);
        };
        match types.find(&name).map(|variant| slot.add(variant)) {
            Some(NodeMut::Object(object)) => {
                let outer = self.findings.definition.replace(object.shape);
                self.object(object, None, path).map(|()| self.findings.definition = outer)
            }
            Some(NodeMut::Raw(json)) => {
                self.findings.other_resource(&name, types, path);
                self.untyped(path).map(|read| *json = read).map_err(|h| h.within(path))
            }
            _ => self.refuse(path, IssueKind::Type, &format!("expected a resource of type {}", types.names())),
        }
    }

    fn untyped(&mut self, path: &Path<'_>) -> Step<Json> {
        if !self.is_tolerant {
            return Json::read(&mut self.lexer);
        }
        Json::read_with(&mut self.lexer, &mut |_| {
            self.findings.error(path, IssueKind::Structure, "a key appears twice in one of its objects");
            Ok(())
        })
    }

    #[inline(always)]
    fn primitive<'p>(&mut self, leaf: &mut dyn Leaf, variant: &Variant, path: impl Fn() -> Path<'p>) -> Step<()> {
        use lexical::Kind::{Boolean, Decimal, Integer, PositiveInt, UnsignedInt};
        let Kind::Leaf { kind, .. } = variant.kind else { return self.lexer.skip() };
        match (kind, self.lexer.peek()) {
            (Boolean, b't' | b'f') => {
                leaf.set(Scalar::Boolean(self.lexer.word()? == Some(true)));
            }
            (Boolean, _) => return self.refuse(&path(), IssueKind::Structure, "expected true or false"),
            (Decimal | Integer | PositiveInt | UnsignedInt, b'-' | b'0'..=b'9') => {
                self.findings.store(leaf, variant, self.lexer.number()?, path);
            }
            (Decimal | Integer | PositiveInt | UnsignedInt, _) => {
                return self.refuse(&path(), IssueKind::Structure, "expected a number");
            }
            (_, b'"') => match self.lexer.plain_string() {
                Some(text) => self.findings.store(leaf, variant, text, path),
                None => self.escaped(leaf, variant, &path())?,
            },
            _ => return self.refuse(&path(), IssueKind::Structure, "expected a string"),
        }
        Ok(())
    }

    #[inline(never)]
    fn escaped(&mut self, leaf: &mut dyn Leaf, variant: &Variant, path: &Path<'_>) -> Step<()> {
        self.unescaped.clear();
        // Narrative is long, and would be copied each time that it outgrows its room.
        self.unescaped.reserve(self.lexer.remaining().min(32 << 10));
        self.lexer.unescape(&mut self.unescaped)?;
        self.findings.store(leaf, variant, &self.unescaped, || *path);
        Ok(())
    }
}

/// Whether an object that has just been read meets all rules of its base type and `rules`, if the objects in it do.
#[inline(always)]
fn is_proved_valid(object: &dyn Object, layout: &Layout, present: Mask, rules: &Checks) -> bool {
    match LiteralReference::of(object, layout, present) {
        Some(reference) => reference.meets_all(&layout.checks) && reference.meets_all(rules),
        None => {
            rules.spare(layout.type_name) && !present.intersects(layout.left_to_checker) && layout.is_proved_by(present)
        }
    }
}

const NO_RESOURCE_TYPE: &str = "expected a resource, with its type in `resourceType`";
