//! Asks a terminology server about the codes that no expansion holds.
//!
//! The checker cannot wait for a batch. So a document is checked once to learn its questions, and again if it had any.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::sync::{PoisonError, RwLock};

use fhir_runtime::CodeQuestion;

use crate::terminology::CodeQuery;

/// Data can have any number of codes. Past this many, the answers are forgotten.
const MOST_ANSWERS: usize = 1 << 20;

/// What the server has said in this run. `None` where it does not know.
#[derive(Default)]
pub(super) struct ServedCodes(RwLock<HashMap<CodeQuery, Option<bool>>>);

/// The questions of one document.
#[derive(Default)]
pub(super) struct Questions {
    answered: RefCell<HashMap<CodeQuery, Option<bool>>>,
    open: RefCell<BTreeSet<CodeQuery>>,
}

impl ServedCodes {
    /// The answer so far. A new question is noted for [`settle`](Self::settle).
    pub fn answer(&self, question: CodeQuestion<'_>, questions: &Questions) -> Option<bool> {
        let owned = |text: Option<&str>| text.map(str::to_owned);
        let query = CodeQuery {
            value_set: owned(question.value_set),
            system: owned(question.system),
            version: owned(question.version),
            code: question.code.to_owned(),
        };
        let own = questions.answered.borrow().get(&query).copied();
        match own.or_else(|| self.0.read().unwrap_or_else(PoisonError::into_inner).get(&query).copied()) {
            Some(answer) => *questions.answered.borrow_mut().entry(query).or_insert(answer),
            None => {
                questions.open.borrow_mut().insert(query);
                None
            }
        }
    }

    /// Asks the open questions together. False if there were none.
    pub fn settle(&self, questions: &Questions, ask: impl FnOnce(Vec<CodeQuery>) -> Vec<Option<bool>>) -> bool {
        let open = questions.open.take();
        if open.is_empty() {
            return false;
        }
        // Held while the server answers, so that two threads do not ask the same.
        let mut known = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if known.len() >= MOST_ANSWERS {
            known.clear();
        }
        let new: Vec<_> = open.iter().filter(|query| !known.contains_key(query)).cloned().collect();
        let answers = ask(new.clone()).into_iter().chain(std::iter::repeat(None));
        known.extend(new.into_iter().zip(answers));
        let with_answer = |query: CodeQuery| (known[&query], query);
        questions
            .answered
            .borrow_mut()
            .extend(open.into_iter().map(with_answer).map(|(answer, query)| (query, answer)));
        true
    }
}
