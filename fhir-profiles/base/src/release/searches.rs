//! What each release has for searches: its data types as values, conditional requests, and searchsets.

/// Expands inside `r4`, `r4b` and `r5`.
macro_rules! searches {
    () => {
        pub use searches::Searchset;

        mod searches {
            use super::*;
            use $crate::search::{Criteria, Finds, ResourceType, Search, Single, Term, Value, kind};
            use $crate::{Error, OptionalValue};

            $crate::release::searches::values! {
                [] kind::Token, Coding => |coding, term| term.push_token(coding.system.value(), coding.code.value());
                [] kind::Token, Identifier => |identifier, term| {
                    term.push_token(identifier.system.value(), identifier.value.value())
                };
                [To] kind::Reference<To>, Reference => |to, term| term.push(to.reference.value().unwrap_or_default());
            }

            /// Requests with a typed search. Each is an error if the search has an empty value. A write is one too if
            /// the search has no condition.
            impl RequestEntries {
                /// A `POST` of the resource, unless the search finds one. The reference is then to the one that is found.
                pub fn create_unless<T: Into<Resource>>(
                    &mut self,
                    resource: T,
                    search: impl Finds<T>,
                ) -> Result<Reference, Error> {
                    Ok(self.create_if_none(resource, &search.__criteria().condition()?))
                }

                /// A `PUT` of the resource over the one that the search finds. The server creates it if there is none.
                pub fn update_where<T: Into<Resource>>(
                    &mut self,
                    resource: T,
                    search: impl Finds<T>,
                ) -> Result<Reference, Error> {
                    Ok(self.put(resource.into(), &conditional_url(&search)?))
                }

                /// A `DELETE` of what the search finds.
                pub fn delete_where(&mut self, search: impl Search) -> Result<(), Error> {
                    conditional_url(&search).map(|url| self.delete(&url))
                }

                /// A `GET` of the first page of a search.
                pub fn search<S: Search>(&mut self, search: S) -> Result<(), Error> {
                    search.__criteria().link(S::Type::NAME.to_owned(), None).map(|url| self.get(&url))
                }
            }

            fn conditional_url<S: Search>(search: &S) -> Result<String, Error> {
                Ok(format!("{}?{}", S::Type::NAME, search.__criteria().condition()?))
            }

            impl Bundle {
                /// Starts a page of results for a search. `base` is the server's URL as its clients know it.
                pub fn searchset<S: Search>(base: &str, search: &S) -> Searchset<S> {
                    let bundle =
                        Bundle { r#type: codes::BundleType::Searchset.into(), ..$crate::__private::Described::blank() };
                    let (base, criteria) = (base.trim_end_matches('/').to_owned(), search.__criteria().clone());
                    Searchset { bundle, base, criteria, next: None, search: std::marker::PhantomData }
                }
            }

            /// A page of results for the search `S`. See [`Bundle::searchset`].
            #[derive(Clone, Debug)]
            #[must_use = "it does nothing until `build()` is called"]
            pub struct Searchset<S> {
                bundle: Bundle,
                base: String,
                criteria: Criteria,
                next: Option<String>,
                search: std::marker::PhantomData<S>,
            }

            impl<S: Search> Searchset<S> {
                /// Adds resources that meet the search.
                pub fn matches<T: Into<Resource>>(self, resources: impl IntoIterator<Item = T>) -> Self
                where
                    S: Finds<T>,
                {
                    self.add(resources, codes::SearchEntryMode::Match)
                }

                /// Adds resources for `_include` and `_revinclude`.
                pub fn includes(self, resources: impl IntoIterator<Item: Into<Resource>>) -> Self {
                    self.add(resources, codes::SearchEntryMode::Include)
                }

                /// Adds a remark on the search, such as that results were withheld.
                pub fn outcome(self, outcome: impl Into<OperationOutcome>) -> Self {
                    self.add([outcome.into()], codes::SearchEntryMode::Outcome)
                }

                /// States how many matches all pages have together.
                pub fn total(mut self, total: u32) -> Self {
                    self.bundle.total = Some(total.into());
                    self
                }

                /// Links to a next page, whose search has this text as its `cursor()`.
                pub fn next_page(mut self, cursor: impl ToString) -> Self {
                    self.next = Some(cursor.to_string());
                    self
                }

                /// Adds the links `self` and `next`, and checks the Bundle.
                pub fn build(mut self) -> Result<Bundle, Error> {
                    let next = self.next.as_deref().map(|cursor| ("next", Some(cursor)));
                    for (relation, cursor) in [("self", None)].into_iter().chain(next) {
                        let url = self.criteria.link(format!("{}/{}", self.base, S::Type::NAME), cursor)?;
                        // The relation is text before R5 and an enum from then on, and JSON serves both.
                        let link = format!(r#"{{"relation": "{relation}", "url": "page"}}"#);
                        let link = <bundle::Link as $crate::Fhir>::from_json(link)?;
                        self.bundle.link.push(bundle::Link { url: url.into(), ..link });
                    }
                    self.bundle.into_builder().build()
                }

                fn add(
                    mut self,
                    resources: impl IntoIterator<Item: Into<Resource>>,
                    mode: codes::SearchEntryMode,
                ) -> Self {
                    use $crate::__private::{Item, entries};
                    for resource in resources.into_iter().map(Into::<Resource>::into) {
                        let full_url = match entries::relative_url(resource.node()) {
                            Some(relative) => format!("{}/{relative}", self.base),
                            None => entries::uuid_for(self.bundle.entry.len(), resource.node()),
                        };
                        let search = bundle::entry::Search { mode: Some(mode.into()), ..Default::default() };
                        self.bundle.entry.push(bundle::Entry {
                            full_url: Some(full_url.into()),
                            resource: Some(resource),
                            search: Some(search.into()),
                            ..Default::default()
                        });
                    }
                    self
                }
            }
        }
    };
}

/// A data type as the value of a parameter, by value and by reference.
macro_rules! values {
    ($([$($generic:ident)?] $kind:ty, $type:ty => |$value:ident, $term:ident| $write:expr;)*) => {$(
        $crate::release::searches::values!(@one [$($generic)?] $kind, $type, |$value, $term| $write);
        $crate::release::searches::values!(@one [$($generic)?] $kind, &$type, |$value, $term| $write);
    )*};
    (@one [$($generic:ident)?] $kind:ty, $type:ty, |$value:ident, $term:ident| $write:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generic)?> Value<$kind> for $type {
            type Form = Single;

            fn write(&self, $term: &mut Term) {
                let $value = self;
                $write
            }
        }
    };
}

pub(crate) use {searches, values};
