//! De-identifies a whole bulk export.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::files::{Fault, at, each_line, entries, is_ndjson};
use super::prepare::{TYPES, fault, profile_for};
use super::{Deidentifier, Links};
use crate::{Options, ndjson, r4};

/// Invariants are checked on what is sent, where they are about less.
const READING: Options = Options::new().invariants(false);

/// Two nearly always suffice.
const MAX_PASSES: usize = 8;

/// For each file that is written.
const BUFFER_BYTES: usize = 128 << 10;

/// What a run has sent and what it has not. `Display` shows no patient data.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// How many resources of each type were written, into `Type.ndjson`.
    pub converted: BTreeMap<String, usize>,
    /// The resources that could not be converted.
    pub left_out: Vec<Fault>,
    /// How many resources there were of each type that UDS+ has no profile for.
    pub without_profile: BTreeMap<String, usize>,
    /// How often an element that the profile supports could not be sent, such as a value in free text, or a reference to
    /// a resource that is not sent.
    pub removed: BTreeMap<String, usize>,
    /// What the folder has beside NDJSON files.
    pub skipped_files: Vec<PathBuf>,
}

impl Summary {
    /// Whether every resource that UDS+ has a profile for was converted.
    pub fn is_complete(&self) -> bool {
        self.left_out.is_empty()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.left_out.iter().try_for_each(|fault| writeln!(f, "left out: {fault}"))?;
        self.skipped_files.iter().try_for_each(|file| writeln!(f, "not read: {}", file.display()))?;
        for (title, counts) in [("no profile for", &self.without_profile), ("removed", &self.removed)] {
            counts.iter().try_for_each(|(name, count)| writeln!(f, "{title}: {name} ({count})"))?;
        }
        let converted: usize = self.converted.values().sum();
        write!(f, "{converted} resources converted, {} left out", self.left_out.len())
    }
}

impl Deidentifier {
    /// Converts the NDJSON files of `export` into a file for each type in `out`, which must not exist yet.
    ///
    /// A reference is kept only if its target is sent too. A resource that cannot be converted is left out, and is in
    /// the summary with its line and cause. `progress` gets each file as it is begun, which may be more than once. After
    /// an `Err` there is no `out`.
    pub fn convert_folder(
        &mut self,
        export: impl AsRef<Path>,
        out: impl AsRef<Path>,
        mut progress: impl FnMut(&Path),
    ) -> io::Result<Summary> {
        let (export, out) = (export.as_ref(), out.as_ref());
        let (files, skipped_files): (Vec<_>, Vec<_>) = entries(export)?.into_iter().partition(|file| is_ndjson(file));
        if files.is_empty() {
            return Err(at(export)(io::Error::other("the folder has no NDJSON file")));
        }
        let mut files = files.into_iter().map(Source::new).collect::<io::Result<Vec<_>>>()?;
        files.sort_by_key(|source| source.rank);
        fs::create_dir(out).map_err(at(out))?;
        let summary = self.convert_files(&files, out, &mut progress).inspect_err(|_| _ = fs::remove_dir_all(out))?;
        Ok(Summary { skipped_files, ..summary })
    }

    /// References may point forwards. The first pass takes those targets to be sent, and is repeated if one was not.
    fn convert_files(&mut self, files: &[Source], out: &Path, progress: &mut dyn FnMut(&Path)) -> io::Result<Summary> {
        for number in 0..MAX_PASSES {
            entries(out)?.iter().try_for_each(|file| fs::remove_file(file).map_err(at(file)))?;
            self.scrubber.removed.clear();
            self.links.begin_pass();
            let mut pass = Pass { is_first: number == 0, ..Pass::default() };
            for (position, source) in files.iter().enumerate() {
                progress(&source.path);
                let reader = ndjson::Reader::open(&source.path)?.options(READING);
                each_line(&source.path, reader, |line, resource| {
                    let refused = match resource {
                        Ok(resource) => {
                            pass.add(self, resource, &files[position..], out)?.map(|it| it.issues().to_vec())
                        }
                        Err(issues) => Some(issues.to_vec()),
                    };
                    pass.summary.left_out.extend(refused.map(|issues| Fault::new(&source.path, line, &issues)));
                    Ok(())
                })?;
            }
            for (_, writer) in pass.writers {
                writer.into_inner().map_err(io::Error::from).and_then(|file| file.sync_all()).map_err(at(out))?;
            }
            if pass.guesses.iter().all(|(key, guess)| self.links.sent_as(key).is_some() == *guess) {
                let name =
                    |((parent, element), count): (&(&str, &str), &usize)| (format!("{parent}.{element}"), *count);
                return Ok(Summary { removed: self.scrubber.removed.iter().map(name).collect(), ..pass.summary });
            }
        }
        Err(at(out)(io::Error::other(
            "the export's references did not come to rest; put each type into a file of its own",
        )))
    }
}

struct Source {
    path: PathBuf,
    /// The type of its first resource.
    resource_type: String,
    /// Medications, and other types that are only looked up, come first.
    rank: Option<usize>,
}

impl Source {
    fn new(path: PathBuf) -> io::Result<Self> {
        let first = ndjson::Reader::<r4::Resource>::open(&path)?.options(READING).find_map(Result::ok);
        let resource_type = first.map(|resource| resource.resource_type().to_owned()).unwrap_or_default();
        Ok(Self { rank: TYPES.iter().position(|name| *name == resource_type), resource_type, path })
    }
}

#[derive(Default)]
struct Pass {
    is_first: bool,
    /// What was assumed of the targets that had not been sent when they were asked about.
    guesses: HashMap<String, bool>,
    writers: BTreeMap<String, BufWriter<File>>,
    summary: Summary,
}

impl Pass {
    /// Gives the reason, if the resource is left out. `to_come` has the file that it is in, and the later ones.
    fn add(
        &mut self,
        deidentifier: &mut Deidentifier,
        mut resource: r4::Resource,
        to_come: &[Source],
        out: &Path,
    ) -> io::Result<Option<crate::Error>> {
        let type_name = resource.resource_type().to_owned();
        let Some(profile) = profile_for(&resource) else {
            deidentifier.learn(&resource);
            *self.summary.without_profile.entry(type_name).or_default() += 1;
            return Ok(None);
        };
        let key = [&type_name, "/", resource.id().unwrap_or_default()].concat();
        if deidentifier.links.sent_as(&key).is_some() {
            return Ok(Some(fault(&format!("{type_name}.id"), "an earlier resource has the same id")));
        }
        let mut is_to_come = |target: &str, links: &Links| {
            let guess = || match self.is_first {
                false => links.is_due(target),
                // A resource needs its patient's age, so it cannot go before that patient.
                true if target.starts_with("Patient/") => false,
                true => to_come.iter().any(|source| target.split('/').next() == Some(&source.resource_type)),
            };
            *self.guesses.entry(target.to_owned()).or_insert_with(guess)
        };
        let json = match deidentifier.convert_as(&mut resource, profile, &mut is_to_come) {
            Ok(json) => json,
            Err(error) => return Ok(Some(error)),
        };
        if !self.writers.contains_key(&type_name) {
            let file = out.join(format!("{type_name}.ndjson"));
            self.writers.insert(
                type_name.clone(),
                BufWriter::with_capacity(BUFFER_BYTES, File::create(&file).map_err(at(&file))?),
            );
        }
        self.writers.get_mut(&type_name).map_or(Ok(()), |writer| writeln!(writer, "{json}")).map_err(at(out))?;
        *self.summary.converted.entry(type_name).or_default() += 1;
        deidentifier.links.mark_sent(&key);
        Ok(None)
    }
}
