//! De-identifies one resource after another.

use std::collections::HashMap;
use std::fmt;

use fhir_rules::lexical::Kind;
use fhir_runtime::deidentify::{Scrubber, Settings, Subject};

use super::links::{Links, RandomIds};
use super::prepare::{self, Facts};
use crate::__private::entries::refusal;
use crate::__private::{Described, Item, Shape};
use crate::{Error, Issue, IssueKind, Profile, r4};

/// The ZIP areas of 20,000 people or fewer that HHS lists, from the census of 2000.
const SPARSE_ZIP_AREAS: [&str; 17] = [
    "036", "059", "063", "102", "203", "556", "692", "790", "821", "823", "830", "831", "878", "879", "884", "890",
    "893",
];

/// Turns resources of US Core into the clinical profiles of UDS+ 2.0.0.
///
/// The target profile decides which elements are sent. Of those, dates become years, ages end at 90, ZIP codes are
/// masked, and ids are random. Free text, displays, identifiers, local codes and other extensions are removed.
pub struct Deidentifier {
    pub(super) scrubber: Scrubber,
    pub(super) links: Links,
    random: RandomIds,
    facts: Facts,
    base_url: Option<String>,
}

impl Deidentifier {
    /// For the report on this calendar year. A patient's age is that on its last day.
    pub fn new(reporting_year: u16) -> Self {
        let settings = Settings {
            earliest_year: reporting_year.saturating_sub(89),
            sparse_zip_areas: SPARSE_ZIP_AREAS.map(str::to_owned).into(),
            code_systems: Vec::new(),
        };
        let facts = Facts { reporting_year, births: HashMap::new(), medications: HashMap::new() };
        Self {
            scrubber: Scrubber::new(settings),
            links: Links::new(),
            random: RandomIds::default(),
            facts,
            base_url: None,
        }
    }

    /// Replaces the ZIP areas that are masked whole, each as its three digits. The default is HHS's list from the census
    /// of 2000, and HHS asks for the latest figures.
    pub fn sparse_zip_areas(mut self, areas: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.scrubber.settings.sparse_zip_areas = areas.into_iter().map(Into::into).collect();
        self
    }

    /// Also sends the codes of the systems whose URLs start with this. By default only public systems are sent.
    pub fn code_system(mut self, url: impl Into<String>) -> Self {
        self.scrubber.settings.code_systems.push(url.into());
        self
    }

    /// The base URL of the EHR, for an export whose references are absolute. Other absolute ones are not followed.
    pub fn base_url(mut self, url: impl Into<String>) -> Self {
        self.base_url = Some(format!("{}/", url.into().trim_end_matches('/')));
        self
    }

    /// Goes on with a saved table, so that resources keep their ids from one submission to the next.
    pub fn with_links(self, links: Links) -> Self {
        Self { links, ..self }
    }

    /// The ids that it has given.
    pub fn links(&self) -> &Links {
        &self.links
    }

    /// De-identifies one resource as the profile `P`. Convert a patient before the resources about that patient.
    ///
    /// A reference to a type that UDS+ has a profile for is kept, under its new id. Only
    /// [`convert_folder`](Self::convert_folder) knows whether its target is sent.
    pub fn convert<P: Profile>(&mut self, resource: impl Into<r4::Resource>) -> Result<P, Error> {
        let json = self.convert_as(&mut resource.into(), <P as Described>::shape(), &mut |_, _| true)?;
        P::from_json(json)
    }

    /// What in a clinical resource that you have converted yourself [`convert`](Self::convert) would not send.
    ///
    /// It cannot tell a random id from one of the EHR's, unless that is among its [`links`](Self::links).
    pub fn find_leaks<P: Profile>(&mut self, resource: &P) -> Vec<Issue> {
        let (links, node) = (&self.links, resource.node());
        let link = &mut |reference: &str, _: Option<&[&str]>| {
            let is_new = relative(reference, None).is_some_and(|key| key == reference && !links.has_original(key));
            is_new.then(|| reference.to_owned())
        };
        let mut leaks =
            self.scrubber.leaks(node, <P as Described>::shape(), Subject { id: "", hides_ages: false, link });
        if node.text_of("id").is_some_and(|id| links.has_original(&format!("{}/{id}", node.type_name()))) {
            let error = refusal(format!("{}.id", node.type_name()), IssueKind::Privacy, "it is the EHR's id");
            leaks.extend_from_slice(error.issues());
        }
        leaks
    }

    /// Notes what other resources will need of this one, though it is not sent itself.
    pub(super) fn learn(&mut self, resource: &r4::Resource) {
        self.facts.learn(resource);
    }

    /// Gives its JSON. `is_to_come` is asked about the `Type/id` of each target that this pass has not sent.
    pub(super) fn convert_as(
        &mut self,
        resource: &mut r4::Resource,
        profile: &'static Shape,
        is_to_come: &mut dyn FnMut(&str, &Links) -> bool,
    ) -> Result<String, Error> {
        let (base_url, type_name) = (self.base_url.as_deref(), resource.resource_type().to_owned());
        let fault = |message| refusal(format!("{type_name}.id"), IssueKind::Privacy, message);
        let own_id =
            resource.id().filter(|id| Kind::Id.accepts(id)).ok_or_else(|| fault("it needs an id to be linked by"))?;
        let id = self.links.id_for(&[&type_name, "/", own_id].concat(), &mut self.random);
        let id = id.ok_or_else(|| fault("the system gives no random numbers"))?;
        let patient =
            prepare::subject_of(resource).and_then(|reference| relative(reference, base_url)).map(str::to_owned);
        let patient = patient.filter(|it| self.links.sent_as(it).is_some() || is_to_come(it, &self.links));
        let hides_ages = self.facts.prepare(resource, patient.as_deref(), base_url)?;
        let (links, random) = (&mut self.links, &mut self.random);
        let link = &mut |reference: &str, targets: Option<&[&str]>| {
            let key = relative(reference, base_url)?;
            let (type_name, _) = key.split_once('/')?;
            let is_allowed = prepare::TYPES.contains(&type_name) && targets.is_none_or(|it| it.contains(&type_name));
            let id = match is_allowed.then(|| links.sent_as(key))? {
                Some(id) => id,
                None => is_to_come(key, links).then(|| links.id_for(key, random))??,
            };
            Some([type_name, "/", id.as_str()].concat())
        };
        self.scrubber.scrub(resource.node(), profile, Subject { id: id.as_str(), hides_ages, link })
    }
}

/// A reference as `Type/id`, if it is to a resource of the EHR.
pub(super) fn relative<'r>(reference: &'r str, base_url: Option<&str>) -> Option<&'r str> {
    let reference = base_url.and_then(|base| reference.strip_prefix(base)).unwrap_or(reference);
    let (type_name, rest) = reference.split_at(reference.bytes().take_while(u8::is_ascii_alphabetic).count());
    let rest = rest.strip_prefix('/')?;
    let (id, after) = rest.split_at(rest.bytes().position(|byte| byte == b'/').unwrap_or(rest.len()));
    let is_relative = Kind::Id.accepts(id) && (after.is_empty() || after.starts_with("/_history/"));
    is_relative.then(|| &reference[..type_name.len() + 1 + id.len()])
}

impl fmt::Debug for Deidentifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deidentifier").field("reporting_year", &self.facts.reporting_year).finish_non_exhaustive()
    }
}
