//! What a profile can demand beyond the types of its fields.
//!
//! The generator writes these as attributes, the derive reads them back and writes them as constants, and the checker
//! runs them. The three differ only in their [`Storage`].

/// How text, lists and links are held.
pub trait Storage: Sized + 'static {
    /// A name, a path, an expression or a literal.
    type Text: 'static;
    /// A link to the codes of a value set.
    type Codes: 'static;
    /// A link to a profile.
    type Profile: 'static;
    /// The name of a slice, `a/b` for a reslice, or none.
    type SliceName;
    /// A list.
    type List<T: 'static>;
    /// The rules inside a rule. Where rules are cloned or compared this is a type apart, or those bounds would be cyclic.
    type Nested;
}

/// Declares [`Rule`] with its simple kinds: those that have one argument or none.
///
/// The generator, the derive and `validate` handle these through [`Rule::syntax`] and [`Rule::constructor`], so a new
/// one is a line in the list below, its lowering and its check.
macro_rules! rules {
    ($($(#[$doc:meta])* $variant:ident $(($argument:ident: $type:ty))? = $attribute:literal,)*) => {
        /// A rule on a value.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Rule<S: Storage> {
            /// A FHIRPath expression holds.
            Invariant(Invariant<S::Text, S::List<S::Codes>, S::List<S::Profile>>),
            /// Rules for one type of a choice.
            On(S::Text, S::Nested),
            /// Rules for a child of a resource of any type, which no one struct could hold.
            Child(Child<S::Text>, S::Nested),
            /// A binding whose codes are not listed. Only thorough checks hold it.
            External(External<S::Text>),
            /// On an extension: where it may be used. Only thorough checks hold it.
            Context(ContextKind, S::Text),
            $($(#[$doc])* $variant $(($type))?,)*
        }

        impl<S: Storage> Rule<S> {
            /// How it is written.
            pub fn syntax(&self) -> Syntax<'_, S> {
                match self {
                    Self::Invariant(invariant) => Syntax::Invariant(invariant),
                    Self::On(type_name, rules) => Syntax::On(type_name, rules),
                    Self::Child(child, rules) => Syntax::Child(child, rules),
                    Self::External(binding) => Syntax::External(binding),
                    Self::Context(kind, text) => Syntax::Context(*kind, text),
                    $(rules!(@pattern $variant value $($argument)?) => Syntax::Simple {
                        variant: stringify!($variant),
                        attribute: $attribute,
                        argument: rules!(@argument value $($argument)?),
                    },)*
                }
            }

            /// What makes the simple rule that has this name in an attribute.
            pub fn constructor(attribute: &str) -> Option<Constructor<S>> {
                match attribute {
                    $($attribute => Some(rules!(@constructor $variant $($argument)?)),)*
                    _ => None,
                }
            }
        }
    };
    (@pattern $variant:ident $value:ident) => { Self::$variant };
    (@pattern $variant:ident $value:ident $argument:ident) => { Self::$variant($value) };
    (@argument $value:ident) => { Argument::None };
    (@argument $value:ident $argument:ident) => { Argument::$argument($value) };
    (@constructor $variant:ident) => { Constructor::None(Self::$variant) };
    (@constructor $variant:ident $argument:ident) => { Constructor::$argument(Self::$variant) };
}

rules! {
    /// The value is exactly this: a primitive's text, or JSON.
    Fixed(Text: S::Text) = "fixed",
    /// The value contains this.
    Pattern(Text: S::Text) = "pattern",
    /// The value has one of these codes.
    Binding(Codes: S::Codes) = "binding",
    /// A reference is to a resource of one of these types.
    Targets(Texts: S::List<S::Text>) = "targets",
    /// A target that is available conforms to one of those of its type.
    TargetProfiles(Profiles: S::List<S::Profile>) = "target_profiles",
    /// The value conforms to one of these. On a primitive, its id and extensions do.
    Profiles(Profiles: S::List<S::Profile>) = "profiles",
    /// The text has at least this many characters.
    MinLength(Number: usize) = "min_length",
    /// The text has at most this many characters.
    MaxLength(Number: usize) = "max_length",
    /// The value is at least this.
    MinValue(Text: S::Text) = "min_value",
    /// The value is at most this.
    MaxValue(Text: S::Text) = "max_value",
    /// The whole text matches.
    Regex(Text: S::Text) = "regex",
    /// A primitive has a value, and not only extensions.
    MustHaveValue = "must_have_value",
    /// A primitive has only an id and extensions.
    NoValue = "no_value",
    /// The value is of one of these types, or of a descendant.
    Types(Texts: S::List<S::Text>) = "types",
    /// A primitive without a value has one of these extensions.
    ValueAlternatives(Texts: S::List<S::Text>) = "value_alternatives",
    /// A target is in one of these places: `contained`, `referenced` or `bundled`.
    Aggregation(Texts: S::List<S::Text>) = "aggregation",
    /// A reference is version-`specific` or version-`independent`.
    Versioning(Text: S::Text) = "versioning",
    /// In a base type: a contained resource that a canonical URL names is of one of these types. Only thorough checks
    /// hold it.
    CanonicalTargets(Texts: S::List<S::Text>) = "canonical_targets",
    /// A QuestionnaireResponse completes the Questionnaire that this JSON is, in what its fields do not hold.
    Questionnaire(Text: S::Text) = "questionnaire",
    /// The sections by language that a narrative has: a language, `_resource`, `_yes` or `_no`. Only thorough checks hold it.
    NarrativeLanguage(Text: S::Text) = "narrative_language",
    /// Each part of a narrative names its source, and breaking that is of this level. Only thorough checks hold it.
    NarrativeSource(Text: S::Text) = "narrative_source",
    /// Why a rule of the definition has no check, and then the paths of the elements that it is about, if it is not
    /// about the value itself. Thorough checks warn of it.
    Unchecked(Texts: S::List<S::Text>) = "unchecked",
}

/// How a rule is written, without what it means.
#[expect(missing_docs, reason = "`Rule` has the same variants")]
pub enum Syntax<'r, S: Storage> {
    Simple {
        variant: &'static str,
        attribute: &'static str,
        argument: Argument<'r, S>,
    },
    #[expect(clippy::type_complexity, reason = "it is that of `Rule`")]
    Invariant(&'r Invariant<S::Text, S::List<S::Codes>, S::List<S::Profile>>),
    On(&'r S::Text, &'r S::Nested),
    Child(&'r Child<S::Text>, &'r S::Nested),
    External(&'r External<S::Text>),
    Context(ContextKind, &'r S::Text),
}

/// The argument of a simple rule.
#[expect(missing_docs, reason = "the types say it")]
pub enum Argument<'r, S: Storage> {
    None,
    Number(&'r usize),
    Text(&'r S::Text),
    Texts(&'r S::List<S::Text>),
    Codes(&'r S::Codes),
    Profiles(&'r S::List<S::Profile>),
}

/// Makes a simple rule from the [`Argument`] of the same name.
#[expect(missing_docs, reason = "the types say it")]
pub enum Constructor<S: Storage> {
    None(Rule<S>),
    Number(fn(usize) -> Rule<S>),
    Text(fn(S::Text) -> Rule<S>),
    Texts(fn(S::List<S::Text>) -> Rule<S>),
    Codes(fn(S::Codes) -> Rule<S>),
    Profiles(fn(S::List<S::Profile>) -> Rule<S>),
}

/// An element of a value, and how many items it has.
#[derive(Clone, Debug, PartialEq)]
pub struct Child<Text> {
    /// Its name.
    pub name: Text,
    /// The fewest items.
    pub min: usize,
    /// The most items.
    pub max: Option<usize>,
}

/// A binding that a grammar or the caller decides.
#[derive(Clone, Debug, PartialEq)]
pub struct External<Text> {
    /// Its canonical URL.
    pub value_set: Text,
    /// The code system of which it has every code, if that is one of [`crate::systems`].
    pub system: Option<Text>,
    /// It is a maximum value set, so a concept may have no code at all.
    pub max: bool,
}

/// How a context is stated. One context of the first three kinds must fit, and every invariant must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContextKind {
    /// A type or the path of an element.
    Element,
    /// The URL of an extension.
    Extension,
    /// An expression on the resource that selects the element.
    Fhirpath,
    /// An expression on the element.
    Invariant,
}

impl ContextKind {
    /// Each kind.
    pub const ALL: [Self; 4] = [Self::Element, Self::Extension, Self::Fhirpath, Self::Invariant];

    /// Its key in an attribute. For the first three that is FHIR's code too.
    pub fn name(self) -> &'static str {
        match self {
            Self::Element => "element",
            Self::Extension => "extension",
            Self::Fhirpath => "fhirpath",
            Self::Invariant => "invariant",
        }
    }
}

/// A rule in FHIRPath. Its parameters are spelled out, so that the derives on [`Rule`] see them.
#[derive(Clone, Debug, PartialEq)]
pub struct Invariant<Text, CodeSets, Profiles> {
    /// Such as `dom-3`.
    pub key: Text,
    /// What must hold.
    pub expression: Text,
    /// The message, if it does not.
    pub human: Option<Text>,
    /// Breaking it is no error.
    pub warning: bool,
    /// Those that `memberOf()` names.
    pub value_sets: CodeSets,
    /// Those that `conformsTo()` names.
    pub profiles: Profiles,
}

/// One condition for belonging to a slice. The first text is a discriminator path.
#[derive(Clone, Debug, PartialEq)]
pub enum Test<S: Storage> {
    /// Something there contains this value.
    Has(S::Text, S::Text),
    /// Something there has one of these codes.
    InSet(S::Text, S::Codes),
    /// Something is there, or nothing is.
    Exists(S::Text, bool),
    /// Something there is of one of these types.
    Type(S::Text, S::List<S::Text>),
    /// Something there conforms to one of these.
    Profile(S::Text, S::List<S::Profile>),
    /// The item meets all of the slice's rules.
    Conforms,
    /// The first slice with room takes the item.
    Position,
    /// What decides is not available.
    Unknown,
}

/// How an element, or one of its slices, is sliced.
pub struct Slicing<S: Storage> {
    /// The element's name.
    pub element: S::Text,
    /// The slice that is resliced, if any.
    pub slice: S::SliceName,
    /// What makes an item belong to that slice.
    pub tests: S::List<Test<S>>,
    /// The fewest items in all.
    pub min: usize,
    /// The most items in all.
    pub max: Option<usize>,
    /// Every item belongs to a slice.
    pub closed: bool,
    /// Items come in the order of their slices.
    pub ordered: bool,
    /// Items of no slice come last.
    pub open_at_end: bool,
}

/// A required element that has no field, because its value is given.
#[derive(Clone, Debug, PartialEq)]
pub struct Fixed<S: Storage> {
    /// The JSON key.
    pub key: S::Text,
    /// A primitive's text, or JSON.
    pub value: S::Text,
    /// Otherwise the value is a pattern.
    pub exact: bool,
}

impl<S: Storage> Rule<S> {
    /// Whether reading and building pass over it, unless they are thorough.
    pub fn is_thorough(&self) -> bool {
        matches!(self, Self::External(_) | Self::Context(..) | Self::CanonicalTargets(_) | Self::Unchecked(_))
            || matches!(self, Self::NarrativeLanguage(_) | Self::NarrativeSource(_))
    }

    /// The rules inside it.
    pub fn nested(&self) -> Option<&S::Nested> {
        if let Self::On(_, rules) | Self::Child(_, rules) = self { Some(rules) } else { None }
    }

    /// The profiles that it names, apart from those of nested rules.
    pub fn profiles(&self) -> Option<&S::List<S::Profile>> {
        match self.syntax() {
            Syntax::Simple { argument: Argument::Profiles(profiles), .. } => Some(profiles),
            Syntax::Invariant(invariant) => Some(&invariant.profiles),
            _ => None,
        }
    }

    /// A fixed value or a pattern.
    pub fn literal(&self) -> Option<&S::Text> {
        if let Self::Fixed(text) | Self::Pattern(text) = self { Some(text) } else { None }
    }
}

impl<S: Storage> Test<S> {
    /// `None` if it is about the item as a whole.
    pub fn path(&self) -> Option<&S::Text> {
        match self {
            Self::Has(path, _)
            | Self::InSet(path, _)
            | Self::Exists(path, _)
            | Self::Type(path, _)
            | Self::Profile(path, _) => Some(path),
            Self::Conforms | Self::Position | Self::Unknown => None,
        }
    }
}
