//! Checks files on all cores, and gives the verdicts in the order of the input.

mod archives;
mod array;
mod content;
mod examples;
mod inputs;
mod workers;

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow::{self, Continue};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;

use fhir_runtime::closed::ClosedSet;
use fhir_runtime::dynamic::{self, Syntax};
use fhir_runtime::ndjson;

use self::archives::Member;
use self::array::{Item, Items, Place};
use self::content::{Bytes, Container, Content, Form};
use self::examples::Examples;
pub use self::examples::is_package;
use self::inputs::{Extension, Found, Input, STANDARD_INPUT, unreadable};
use self::workers::Workers;
use super::{Finding, Issue, Validator, Verdict};
use crate::error::{Error, Result};
use crate::net::Progress;

/// What [`Validator::check_inputs`] has met.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// A resource.
    Checked(Verdict),
    /// An input, or the rest of one, that could not be checked.
    Failed(Error),
    /// A file in a folder or archive that holds no resources, or a hidden file or folder.
    Skipped(PathBuf),
}

impl Validator {
    /// As [`check_inputs`](Self::check_inputs), without the files that were skipped.
    pub fn check_files(
        &self,
        paths: impl IntoIterator<Item = impl Into<PathBuf>>,
        mut each: impl FnMut(Result<Verdict>) -> ControlFlow<()>,
    ) {
        self.check_inputs(paths, |event| match event {
            Event::Checked(verdict) => each(Ok(verdict)),
            Event::Failed(error) => each(Err(error)),
            Event::Skipped(_) => Continue(()),
        });
    }

    /// Checks JSON, XML and NDJSON files, gzipped or not, and folders and archives of them. `-` is the standard input.
    /// Of a [package](is_package), it checks the examples.
    ///
    /// `each` gets the events in the order of the input. The work is spread over all cores, and only a few resources for
    /// each core are in memory at once.
    pub fn check_inputs(
        &self,
        paths: impl IntoIterator<Item = impl Into<PathBuf>>,
        mut each: impl FnMut(Event) -> ControlFlow<()>,
    ) {
        let paths: Vec<PathBuf> = paths.into_iter().map(Into::into).collect();
        if self.is_closed {
            self.check_as_one_set(&paths, &mut each)
        } else {
            self.check_each(&paths, "Checking", &mut each)
        }
    }

    fn check_as_one_set(&self, paths: &[PathBuf], each: &mut dyn FnMut(Event) -> ControlFlow<()>) {
        let is_stream = |path: &&PathBuf| {
            *path == Path::new(STANDARD_INPUT) || (path.exists() && !path.is_file() && !path.is_dir())
        };
        if let Some(stream) = paths.iter().find(is_stream) {
            let cause = "a closed set is read more than once, so it must be in files";
            let _ = each(Event::Failed(Error::in_file(stream.display(), cause)));
            return;
        }
        let set = Arc::new(ClosedSet::default());
        let validator = Self { set: Some(Arc::clone(&set)), ..self.clone() };
        while !set.is_last_pass() {
            // The last pass meets every failure again, and reports it.
            validator.check_each(paths, "Indexing", &mut |event| {
                if let Event::Checked(verdict) = &event
                    && let Some((file, resource_type)) = verdict.file().zip(verdict.resource_type.as_ref())
                {
                    set.note_file(file, resource_type);
                }
                Continue(())
            });
            set.next_pass();
        }
        validator.check_each(paths, "Checking", each);
    }

    fn check_each(&self, paths: &[PathBuf], activity: &'static str, each: &mut dyn FnMut(Event) -> ControlFlow<()>) {
        let found = inputs::find(paths.iter().cloned());
        let size = |found: &Found| if let Found::Input(input) = found { input.size } else { Some(0) };
        let (done, total) = (Cell::new(0), found.iter().map(size).sum());
        thread::scope(|scope| {
            let progress = Progress::start(self.progress, activity);
            let workers = Workers::new(scope);
            let mut run = Run { validator: self, each, workers, inputs: 0, progress, done: &done, total };
            let _ = run.all(found);
        });
    }
}

struct Run<'a, 'scope, 'env> {
    validator: &'env Validator,
    each: &'a mut dyn FnMut(Event) -> ControlFlow<()>,
    workers: Workers<'scope, 'env, Verdict>,
    /// How many files were read or failed, which shows a folder or archive that has none.
    inputs: usize,
    progress: Progress,
    /// Bytes of the files, as they are stored.
    done: &'a Cell<u64>,
    total: Option<u64>,
}

/// The error is that of reading the input.
type Reading = io::Result<ControlFlow<()>>;

impl Run<'_, '_, '_> {
    fn all(&mut self, found: Vec<Found>) -> ControlFlow<()> {
        let mut before_folder = 0;
        for found in found {
            match found {
                Found::Input(input) => self.reading(&input.path, |run| run.file(&input))?,
                Found::Skipped(path) => self.give(Event::Skipped(path))?,
                Found::Unreadable(error) => self.fail(error)?,
                Found::FolderStart => before_folder = self.inputs,
                Found::FolderEnd(path) => self.require_input(before_folder, &path, "folder")?,
            }
        }
        self.give_pending()
    }

    fn reading(&mut self, path: &Path, read: impl FnOnce(&mut Self) -> Reading) -> ControlFlow<()> {
        read(self).unwrap_or_else(|error| self.fail(unreadable(path, &error)))
    }

    fn require_input(&mut self, before: usize, path: &Path, noun: &str) -> ControlFlow<()> {
        if self.inputs > before {
            return Continue(());
        }
        self.fail(Error::in_file(path.display(), format_args!("the {noun} has no .json, .xml, .ndjson or .jsonl file")))
    }

    fn file(&mut self, input: &Input) -> Reading {
        let (path, before) = (&input.path, self.inputs);
        let stored: Bytes = match path.to_str() {
            Some(STANDARD_INPUT) => Box::new(io::stdin()),
            _ => Box::new(File::open(path)?),
        };
        let (container, mut content) = content::unpack(Box::new(Counted { stored, done: self.done }))?;
        let flow = match container {
            Container::None => return self.text(path, content, input.is_named),
            // Office documents and Java's libraries are zip archives too.
            Container::Zip if !input.is_named && Extension::of(path) == Extension::Other => {
                return Ok(self.give(Event::Skipped(path.to_path_buf())));
            }
            Container::Tar if is_package(path) => return self.package(path),
            Container::Tar => archives::each_in_tar(content, &mut |name, member| self.member(path, name, member))?,
            Container::Zip => {
                // Its list of entries is at its end, so a stream must be kept in a file, which has no name.
                let is_stored_as_zip = input.size.is_some() && path.extension().is_none_or(|end| end != "gz");
                let file = if is_stored_as_zip {
                    File::open(path)?
                } else {
                    let mut file = tempfile::tempfile()?;
                    io::copy(&mut content, &mut file).map(|_| file)?
                };
                archives::each_in_zip(file, &mut |name, member| self.member(path, name, member))?
            }
        };
        Ok(if flow.is_break() { flow } else { self.require_input(before, path, "archive") })
    }

    fn member(&mut self, archive: &Path, name: &str, member: Member<'_>) -> ControlFlow<()> {
        let parts = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."));
        let path = inside(archive, &Vec::from_iter(parts.clone()).join("/"));
        let skipped = || Event::Skipped(path.to_path_buf());
        match member {
            _ if parts.filter(|part| *part != "..").any(inputs::is_housekeeping) => self.give(skipped()),
            Member::Special => self.give(skipped()),
            Member::Unreadable(error) => self.fail(unreadable(&path, &error)),
            Member::File(content) => self.reading(&path, |run| match content::unpack(Box::new(content))? {
                (Container::None, content) => run.text(&path, content, false),
                (Container::Zip, _) if Extension::of(&path) == Extension::Other => Ok(run.give(skipped())),
                _ => Err(io::Error::other("it is an archive inside an archive: unpack the outer one first")),
            }),
        }
    }

    fn package(&mut self, archive: &Path) -> Reading {
        let (before, mut flow) = (self.inputs, Continue(()));
        Examples::of_package(archive)?.each(archive, |name, bytes, profiles| {
            if flow.is_continue() {
                flow = self.example(inside(archive, name), bytes, profiles);
            }
        })?;
        let has_none = self.inputs == before;
        Ok(if has_none { self.fail(Error::in_file(archive.display(), "the package has no examples")) } else { flow })
    }

    fn example(&mut self, path: Arc<Path>, bytes: Vec<u8>, profiles: &[&str]) -> ControlFlow<()> {
        let validator = self.validator;
        let for_profile = |canonical: &&str| {
            let canonical = canonical.to_string();
            let profile = validator.catalog.ask(move |guides| guides.profile_of_example(&canonical))??;
            Ok(Validator { profile, ..validator.clone() })
        };
        let for_profiles = match profiles.iter().map(for_profile).collect::<Result<Vec<_>>>() {
            Ok(validators) => validators,
            Err(error) => return self.fail(Error::in_file(path.display(), error)),
        };
        self.inputs += 1;
        self.start(bytes.len(), move || {
            let verdicts = for_profiles.iter().map(|validator| validator.check(&bytes));
            verdicts.fold(validator.check(&bytes), Verdict::and).within(&path, 1)
        })
    }

    /// A file that is no archive. One that the user did not name needs a known name or a resource at its start.
    fn text(&mut self, path: &Arc<Path>, content: Bytes<'_>, is_named: bool) -> Reading {
        let (extension, mut content) = (Extension::of(path), Content::decode(content)?);
        if !is_named && matches!(extension, Extension::Other | Extension::Archive) {
            content = match content.if_resources()? {
                Some(content) => content,
                None if extension == Extension::Archive => return Err(io::Error::other("it is no zip or tar archive")),
                None => return Ok(self.give(Event::Skipped(path.to_path_buf()))),
            };
        }
        self.inputs += 1;
        // A shell may have turned what it pipes into UTF-16. A file is what would be sent, and FHIR is sent as UTF-8.
        let is_utf16_file = content.was_utf16 && path.to_str() != Some(STANDARD_INPUT);
        let (form, content) = content.into_form(extension, self.validator.max_size)?;
        match form {
            Form::Lines => self.lines(path, content),
            Form::Array => self.array(path, content),
            Form::Document if is_utf16_file => {
                Ok(self.refuse(path, Place::START, "the input is UTF-16, and FHIR is sent as UTF-8"))
            }
            Form::Document => {
                let (validator, path, mut bytes) = (self.validator, Arc::clone(path), Vec::new());
                content.take((validator.max_size as u64).saturating_add(1)).read_to_end(&mut bytes)?;
                Ok(self.start(bytes.len(), move || validator.check(bytes).within(&path, 1)))
            }
        }
    }

    fn array(&mut self, path: &Arc<Path>, content: impl Read) -> Reading {
        let mut items = Items::new(content, self.validator.max_size)?;
        while let Some((place, item)) = items.next()? {
            let (validator, path) = (self.validator, Arc::clone(path));
            let flow = match item {
                Item::Broken(message) => self.refuse(&path, place, message),
                Item::Value(bytes) => self.start(bytes.len(), move || {
                    validator.check_as(&bytes, Syntax::Json).shifted_to_column(place.column).within(&path, place.line)
                }),
            };
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Ok(Continue(()))
    }

    fn lines(&mut self, path: &Arc<Path>, content: impl Read) -> Reading {
        let validator = self.validator.clone();
        let check = move |line: &[u8], _: &_| Ok(validator.check_as(line, Syntax::Json));
        let mut reader =
            ndjson::Reader::with_parser(content, check)?.max_line_bytes(self.validator.max_size).parallel();
        while let Some(line) = reader.next() {
            let event = match line {
                Ok(verdict) => Event::Checked(verdict.within(path, reader.line())),
                Err(error) => match error.io_error() {
                    Some(cause) => {
                        let place = format!("line {}", error.line());
                        Event::Failed(Error::at(path.display(), place, format_args!("cannot read on: {cause}")))
                    }
                    None => Event::Checked(at_start(error.issues()).within(path, reader.line())),
                },
            };
            if self.give(event).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(Continue(()))
    }

    fn refuse(&mut self, path: &Arc<Path>, place: Place, message: &str) -> ControlFlow<()> {
        let verdict = at_start(&[dynamic::refusal(super::IssueKind::Syntax, message)]);
        self.give(Event::Checked(verdict.shifted_to_column(place.column).within(path, place.line)))
    }

    fn fail(&mut self, error: Error) -> ControlFlow<()> {
        self.inputs += 1;
        self.give(Event::Failed(error))
    }

    /// Gives an event, after the verdicts that come before it.
    fn give(&mut self, event: Event) -> ControlFlow<()> {
        self.give_pending()?;
        self.hand_over(event)
    }

    fn give_pending(&mut self) -> ControlFlow<()> {
        while let Some(verdict) = self.workers.oldest() {
            self.hand_over(Event::Checked(verdict))?;
        }
        Continue(())
    }

    fn hand_over(&mut self, event: Event) -> ControlFlow<()> {
        // The caller is likely to print this one.
        if !matches!(&event, Event::Checked(verdict) if verdict.findings().is_empty()) {
            self.progress.clear();
        }
        (self.each)(event)?;
        self.progress.set(self.done.get(), self.total);
        Continue(())
    }
}

impl<'scope> Run<'_, 'scope, '_> {
    fn start(&mut self, bytes: usize, check: impl FnOnce() -> Verdict + Send + 'scope) -> ControlFlow<()> {
        self.workers.start(bytes, check);
        while self.workers.is_full()
            && let Some(verdict) = self.workers.oldest()
        {
            self.hand_over(Event::Checked(verdict))?;
        }
        Continue(())
    }
}

/// How a file in an archive is named.
fn inside(archive: &Path, name: &str) -> Arc<Path> {
    PathBuf::from(format!("{}/{name}", archive.display())).into()
}

fn at_start(issues: &[Issue]) -> Verdict {
    Verdict::new(issues.iter().map(|issue| Finding { issue: issue.clone(), line: 1, column: 1 }).collect())
}

struct Counted<'a> {
    stored: Bytes<'a>,
    done: &'a Cell<u64>,
}

impl Read for Counted<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.stored.read(out)?;
        self.done.set(self.done.get() + count as u64);
        Ok(count)
    }
}
