//! The thread that keeps the definitions. They share their parts through `Rc`, so no other thread can have them.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Weak};
use std::thread::{self, JoinHandle};

use crate::error::{Error, Result};

/// As much as a main thread has, on which the generator runs otherwise.
pub(super) const STACK: usize = 8 << 20;

type Question<T> = Box<dyn FnOnce(&mut T) + Send>;

/// The thread ends when this is dropped.
pub(super) struct Keeper<T> {
    pub line: Line<T>,
    questions: Option<Arc<Sender<Question<T>>>>,
    thread: Option<JoinHandle<()>>,
}

/// A way to ask the thread, which does not keep it running. The thread itself must not use one.
pub(super) struct Line<T>(Weak<Sender<Question<T>>>);

impl<T: 'static> Keeper<T> {
    /// Waits until `load` has made the value, on the new thread.
    pub fn start(load: impl FnOnce(Line<T>) -> Result<T> + Send + 'static) -> Result<Self> {
        let ((questions, asked), (report, outcome)) = (mpsc::channel::<Question<T>>(), mpsc::channel());
        let questions = Arc::new(questions);
        let line = Line(Arc::downgrade(&questions));
        let for_value = line.clone();
        let serve = move || match load(for_value) {
            Err(error) => drop(report.send(Err(error))),
            Ok(mut value) => {
                drop(report.send(Ok(())));
                asked.iter().for_each(|question| question(&mut value));
            }
        };
        let thread = thread::Builder::new().stack_size(STACK).spawn(serve).map_err(Error::new)?;
        let keeper = Self { line, questions: Some(questions), thread: Some(thread) };
        outcome.recv().map_err(|_| stopped())?.map(|()| keeper)
    }
}

impl<T> Drop for Keeper<T> {
    fn drop(&mut self) {
        // Closing the channel ends the thread's loop.
        self.questions = None;
        self.thread.take().map(JoinHandle::join);
    }
}

impl<T> Clone for Line<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Line<T> {
    pub fn ask<A: Send + 'static>(&self, question: impl FnOnce(&mut T) -> A + Send + 'static) -> Result<A> {
        let (reply, answer) = mpsc::channel();
        let questions = self.0.upgrade().ok_or_else(stopped)?;
        questions.send(Box::new(move |value| drop(reply.send(question(value))))).map_err(|_| stopped())?;
        answer.recv().map_err(|_| stopped())
    }
}

fn stopped() -> Error {
    Error::new("the thread that reads definitions has stopped")
}
