//! Checks files on all cores, and gives the verdicts in the order of the input.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc;
use std::thread;

use fhir_runtime::dynamic::Syntax;
use fhir_runtime::ndjson;

use super::catalog::STACK;
use super::inputs::{self, Form, Input, unreadable};
use super::{Finding, Validator, Verdict};
use crate::error::{Error, Result};
use crate::net::Progress;

/// How many verdicts a thread may be ahead of the one that is waited for.
const AHEAD: usize = 32;

impl Validator {
    /// Checks JSON, XML and NDJSON files, gzipped or not, and folders of them. `-` is the standard input.
    ///
    /// `each` gets a verdict for each resource, or an error for what could not be read, in the order of the input. The
    /// work is spread over all cores, and only a few resources for each core are in memory at once.
    pub fn check_files(
        &self,
        paths: impl IntoIterator<Item = impl Into<PathBuf>>,
        mut each: impl FnMut(Result<Verdict>) -> ControlFlow<()>,
    ) {
        let inputs = inputs::find(paths.into_iter().map(Into::into));
        let done = AtomicU64::new(0);
        let mut run = Run {
            validator: self,
            each: &mut each,
            progress: Progress::start(self.progress, "Checking"),
            done: &done,
            total: inputs.iter().flatten().map(|input| input.size).sum(),
        };
        let is_document = |input: &Result<Input>| input.as_ref().is_ok_and(|input| input.form == Some(Form::Document));
        let mut batches = inputs.chunk_by(|a, b| is_document(a) && is_document(b));
        let _ = batches.try_for_each(|batch| match batch {
            [Ok(input)] => run.one(input),
            [Err(error)] => run.give(Err(error.clone())),
            documents => run.documents(&Vec::from_iter(documents.iter().flatten())),
        });
    }

    fn document(&self, input: &Input, content: impl Read) -> Result<Verdict> {
        let room = (self.max_size as u64).saturating_add(1);
        let mut bytes = Vec::with_capacity(input.size.unwrap_or_default().min(room) as usize);
        content.take(room).read_to_end(&mut bytes).map_err(|error| unreadable(&input.path, &error))?;
        Ok(self.check(bytes).within(&input.path, 1))
    }
}

struct Run<'a> {
    validator: &'a Validator,
    each: &'a mut dyn FnMut(Result<Verdict>) -> ControlFlow<()>,
    progress: Progress,
    /// Bytes of the files, as they are stored.
    done: &'a AtomicU64,
    total: Option<u64>,
}

impl Run<'_> {
    fn give(&mut self, outcome: Result<Verdict>) -> ControlFlow<()> {
        // The caller is likely to print this one.
        if !outcome.as_ref().is_ok_and(|verdict| verdict.findings().is_empty()) {
            self.progress.clear();
        }
        (self.each)(outcome)?;
        self.progress.set(self.done.load(Ordering::Relaxed), self.total);
        ControlFlow::Continue(())
    }

    fn one(&mut self, input: &Input) -> ControlFlow<()> {
        let opened = input.open(self.done).and_then(|content| match input.form {
            Some(form) => Ok((form, content)),
            None => inputs::form_by_content(content, self.validator.max_size),
        });
        match opened {
            Ok((Form::Document, content)) => self.give(self.validator.document(input, content)),
            Ok((Form::Lines, content)) => self.lines(input, content),
            Err(error) => self.give(Err(unreadable(&input.path, &error))),
        }
    }

    /// The threads take the files in turn, so the verdicts are in order when they are collected in turn.
    fn documents(&mut self, inputs: &[&Input]) -> ControlFlow<()> {
        let count = thread::available_parallelism().map_or(1, usize::from).min(inputs.len());
        let (validator, done) = (self.validator, self.done);
        let check = move |input: &Input| {
            validator.document(input, input.open(done).map_err(|error| unreadable(&input.path, &error))?)
        };
        thread::scope(|scope| {
            let start = |first| {
                let (sender, verdicts) = mpsc::sync_channel(AHEAD);
                let mut share = inputs.iter().skip(first).step_by(count);
                let work = move || share.try_for_each(|input| sender.send(check(input)).ok());
                thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).map(|_| verdicts).ok()
            };
            let threads: Vec<_> = (0..count).map(start).collect();
            inputs.iter().zip(threads.iter().cycle()).try_for_each(|(input, thread)| {
                // Without a thread the work is done here.
                self.give(thread.as_ref().and_then(|verdicts| verdicts.recv().ok()).unwrap_or_else(|| check(input)))
            })
        })
    }

    fn lines(&mut self, input: &Input, content: impl Read) -> ControlFlow<()> {
        let validator = self.validator.clone();
        let check = move |line: &[u8], _: &_| Ok(validator.check_as(line, Syntax::Json));
        let mut reader = match ndjson::Reader::with_parser(content, check) {
            Ok(reader) => reader.max_line_bytes(self.validator.max_size).parallel(),
            Err(error) => return self.give(Err(unreadable(&input.path, &error))),
        };
        while let Some(line) = reader.next() {
            let verdict = line.or_else(|error| match error.io_error() {
                Some(cause) => {
                    let place = format!("line {}", error.line());
                    Err(Error::at(input.path.display(), place, format_args!("cannot read on: {cause}")))
                }
                None => {
                    let at_start = |issue: &super::Issue| Finding { issue: issue.clone(), line: 1, column: 1 };
                    Ok(Verdict::new(error.issues().iter().map(at_start).collect()))
                }
            });
            self.give(verdict.map(|verdict| verdict.within(&input.path, reader.line())))?;
        }
        ControlFlow::Continue(())
    }
}
