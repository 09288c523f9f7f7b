//! Putting transactions, batches and documents together.

/// Expands inside `r4`, `r4b` and `r5`.
macro_rules! bundles {
    () => {
        impl Bundle {
            /// Starts a transaction, which a server carries out whole or not at all.
            pub fn transaction() -> RequestEntries {
                RequestEntries(Entries::new(codes::BundleType::Transaction))
            }

            /// Starts a batch, whose requests succeed or fail one by one.
            pub fn batch() -> RequestEntries {
                RequestEntries(Entries::new(codes::BundleType::Batch))
            }

            /// Starts a document that is put together at this time, such as `Instant::now()`.
            pub fn document(timestamp: impl Into<Instant>) -> DocumentEntries {
                let mut entries = Entries::new(codes::BundleType::Document);
                entries.bundle.timestamp = Some(timestamp.into());
                DocumentEntries(entries)
            }
        }

        /// The entries of a [transaction](Bundle::transaction) or a [batch](Bundle::batch).
        ///
        /// To refer to a resource that is created, use the reference that [`create`](Self::create) gives, or its type
        /// and id. `build()` turns the latter into its `fullUrl`, so that order and cycles do not matter.
        #[derive(Clone, Debug)]
        #[must_use = "it does nothing until `build()` is called"]
        pub struct RequestEntries(Entries);

        impl RequestEntries {
            /// A `POST` of the resource, to which the server gives a new id.
            pub fn create(&mut self, resource: impl Into<Resource>) -> Reference {
                self.post(resource.into(), None)
            }

            /// [`create`](Self::create), with a reference that goes only into fields that allow its type.
            pub fn create_ref<T: $crate::__private::Described + Into<Resource>>(
                &mut self,
                resource: T,
            ) -> $crate::Ref<T> {
                Entries::typed(&self.create(resource))
            }

            /// [`create`](Self::create), unless a search such as `identifier=http://example.org/mrn|17` finds the resource. The
            /// reference is then to the one that is found.
            ///
            /// The text is the query of a URL, and is sent as it is. For values that come from data use `create_unless`,
            /// of the feature `search`, which escapes them.
            pub fn create_if_none(&mut self, resource: impl Into<Resource>, search: &str) -> Reference {
                self.post(resource.into(), Some(search.into()))
            }

            /// A `PUT` of the resource under its own id. It is an error if it has none.
            pub fn update(&mut self, resource: impl Into<Resource>) -> Result<Reference, $crate::Error> {
                use $crate::__private::{Item, entries};
                let (resource, position) = (resource.into(), self.0.bundle.entry.len());
                let url = entries::relative_url(resource.node()).ok_or_else(|| {
                    let path = format!("Bundle.entry[{position}].resource.id");
                    entries::refusal(path, fhir_runtime::IssueKind::Cardinality, "required for an update, but missing")
                })?;
                self.push(bundle::Entry {
                    full_url: Some(entries::uuid_for(position, resource.node()).into()),
                    resource: Some(resource),
                    ..Self::request(codes::HttpVerb::Put, &url, None)
                });
                Ok(Reference::to(url))
            }

            /// [`update`](Self::update), with a reference that goes only into fields that allow its type.
            pub fn update_ref<T: $crate::__private::Described + Into<Resource>>(
                &mut self,
                resource: T,
            ) -> Result<$crate::Ref<T>, $crate::Error> {
                Ok(Entries::typed(&self.update(resource)?))
            }

            /// A `DELETE` of `Patient/17`, or of what a search finds.
            pub fn delete(&mut self, url: &str) {
                self.push(Self::request(codes::HttpVerb::Delete, url, None));
            }

            /// A `GET` of `Patient/17`, or a search.
            pub fn get(&mut self, url: &str) {
                self.push(Self::request(codes::HttpVerb::Get, url, None));
            }

            /// Any other request, such as a conditional update or a patch.
            pub fn push(&mut self, entry: bundle::Entry) {
                self.0.bundle.entry.push(entry);
            }

            /// Links the references, and checks the Bundle. A batch that refers to a resource which it creates is an
            /// error, as no server resolves that.
            pub fn build(self) -> Result<Bundle, $crate::Error> {
                self.build_with(&$crate::Options::new())
            }

            /// Builds with other options than the defaults, such as `thorough` and `waive`.
            pub fn build_with(self, options: &$crate::Options) -> Result<Bundle, $crate::Error> {
                self.0.linked()?.into_builder().build_with(options)
            }

            fn post(&mut self, resource: Resource, if_none_exist: Option<FhirString>) -> Reference {
                let entry = Self::request(codes::HttpVerb::Post, resource.resource_type(), if_none_exist);
                self.0.add(resource, entry)
            }

            /// A `PUT` to a search. Its resource is known by its `fullUrl`, like one that is created.
            #[cfg(feature = "search")]
            fn put(&mut self, resource: Resource, url: &str) -> Reference {
                self.0.add(resource, Self::request(codes::HttpVerb::Put, url, None))
            }

            fn request(method: codes::HttpVerb, url: &str, if_none_exist: Option<FhirString>) -> bundle::Entry {
                let request = bundle::entry::Request {
                    method: method.into(),
                    url: url.into(),
                    if_none_exist,
                    ..$crate::__private::Described::blank()
                };
                bundle::Entry { request: Some(request.into()), ..bundle::Entry::default() }
            }
        }

        /// The entries of a [document](Bundle::document).
        ///
        /// To refer to one, use the reference that [`add`](Self::add) gives, or its type and id. `build()` turns the
        /// latter into its `fullUrl`, so that order and cycles do not matter.
        #[derive(Clone, Debug)]
        #[must_use = "it does nothing until `build()` is called"]
        pub struct DocumentEntries(Entries);

        impl DocumentEntries {
            /// Adds a resource, or a profile of one.
            pub fn add(&mut self, resource: impl Into<Resource>) -> Reference {
                self.0.add(resource.into(), bundle::Entry::default())
            }

            /// The same, with a reference that goes only into fields that allow its type.
            pub fn add_ref<T: $crate::__private::Described + Into<Resource>>(&mut self, resource: T) -> $crate::Ref<T> {
                Entries::typed(&self.add(resource))
            }

            /// Puts the Composition first, links the references, gives the document an identifier, and checks it.
            pub fn build(self, composition: impl Into<Resource>) -> Result<Bundle, $crate::Error> {
                self.build_with(composition, &$crate::Options::new())
            }

            /// Builds with other options than the defaults. With `thorough`, what the Composition refers to must be
            /// in the document.
            pub fn build_with(
                mut self,
                composition: impl Into<Resource>,
                options: &$crate::Options,
            ) -> Result<Bundle, $crate::Error> {
                use $crate::__private::{Item, entries};
                self.add(composition);
                self.0.bundle.entry.rotate_right(1);
                let bundle = self.0.linked()?;
                let identifier = Identifier::new("urn:ietf:rfc:3986", entries::uuid_for(0, bundle.node()));
                bundle.into_builder().identifier(identifier).build_with(options)
            }
        }

        #[derive(Clone, Debug)]
        struct Entries {
            bundle: Bundle,
            addresses: $crate::__private::entries::Addresses,
        }

        impl Entries {
            fn new(kind: codes::BundleType) -> Self {
                let bundle = Bundle { r#type: kind.into(), ..$crate::__private::Described::blank() };
                Self { bundle, addresses: Default::default() }
            }

            fn add(&mut self, resource: Resource, entry: bundle::Entry) -> Reference {
                let url = self.addresses.add(self.bundle.entry.len(), $crate::__private::Item::node(&resource));
                let full_url = Some(url.as_str().into());
                self.bundle.entry.push(bundle::Entry { full_url, resource: Some(resource), ..entry });
                Reference::to(url)
            }

            fn typed<T>(reference: &Reference) -> $crate::Ref<T> {
                $crate::__private::typed_url(reference.reference.iter().map(ToString::to_string).collect())
            }

            fn linked(mut self) -> Result<Bundle, $crate::Error> {
                let is_batch = self.bundle.r#type.value() == Some(codes::BundleType::Batch);
                for (position, entry) in self.bundle.entry.iter_mut().enumerate() {
                    if let Some(resource) = &mut entry.resource {
                        self.addresses.link(position, $crate::__private::Item::node_mut(resource), is_batch)?;
                    }
                }
                Ok(self.bundle)
            }
        }
    };
}

pub(crate) use bundles;
