//! Finding items in lists, and data types as keys.

/// Expands inside `r4`, `r4b` and `r5`.
macro_rules! lookups {
    () => {
        impl Coding {
            /// Whether it is this code of this system, whatever its version and display. Case counts.
            pub fn has_code(&self, system: &str, code: &str) -> bool {
                use $crate::OptionalValue;
                self.system.value() == Some(system) && self.code.value() == Some(code)
            }
        }

        impl CodeableConcept {
            /// Whether any of its codings is this code of this system.
            pub fn has_code(&self, system: &str, code: &str) -> bool {
                self.coding.iter().any(|coding| coding.has_code(system, code))
            }

            /// Its first coding of this system.
            pub fn coding_in(&self, system: &str) -> Option<&Coding> {
                use $crate::OptionalValue;
                self.coding.iter().find(|coding| coding.system.value() == Some(system))
            }
        }

        impl $crate::__private::HasCodings for Coding {
            type Coding = Self;
        }

        impl $crate::__private::HasCodings for CodeableConcept {
            type Coding = Coding;
        }

        impl $crate::__private::IsReference for Reference {}

        $crate::release::lookups::keys!(
            Address,
            CodeableConcept,
            Coding,
            ContactPoint,
            HumanName,
            Identifier,
            Period,
            Quantity,
            Reference
        );
    };
}

macro_rules! keys {
    ($($name:ident),*) => {$(
        impl Eq for $name {}

        /// As for `==`, all that would be written counts, texts for people and extensions too.
        impl ::core::hash::Hash for $name {
            fn hash<H: ::core::hash::Hasher>(&self, state: &mut H) {
                $crate::__private::hash($crate::__private::Item::node(self), state);
            }
        }
    )*};
}

pub(crate) use {keys, lookups};

/// ValueSet is behind other features in each release, which `lookups!` cannot name.
macro_rules! expansions {
    ($($release:ident if $feature:literal, $category:literal;)*) => {$(
        #[cfg(all(feature = $feature, any(feature = $category, feature = "value-set")))]
        impl crate::$release::value_set::Expansion {
            /// The entries that have a code, however deeply they are nested, each before its children.
            ///
            /// An `abstract` entry is left out, since its code may not be used. Its children are not.
            pub fn codes(&self) -> impl Iterator<Item = &crate::$release::value_set::expansion::Contains> {
                use crate::OptionalValue;
                let mut waiting: Vec<_> = self.contains.iter().rev().collect();
                let entries = std::iter::from_fn(move || {
                    let entry = waiting.pop()?;
                    waiting.extend(entry.contains.iter().rev());
                    Some(entry)
                });
                entries.filter(|entry| entry.code.value().is_some() && entry.r#abstract.value() != Some(true))
            }
        }
    )*};
}

expansions! {
    r4 if "r4", "r4-foundation";
    r4b if "r4b", "r4b-foundation";
    r5 if "r5", "r5-foundation";
}
