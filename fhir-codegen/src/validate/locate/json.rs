//! Follows paths into JSON.

use jiter::{Jiter, JiterError, Peek};

use super::{Search, following};

type Walked = Result<(), JiterError>;

pub(super) fn search(input: &[u8], searches: &mut [&mut Search]) {
    if searches.iter().any(|search| !search.steps.is_empty()) {
        let mut json = Jiter::new(input);
        json.peek().and_then(|start| value(&mut json, start, searches, 0)).ok();
    }
}

/// `depth` steps of each search lead to this value.
fn value(json: &mut Jiter<'_>, start: Peek, searches: &mut [&mut Search], depth: usize) -> Walked {
    if start != Peek::Object || searches.iter().all(|search| search.steps.len() <= depth) {
        return json.known_skip(start);
    }
    let mut key = json.known_object()?;
    while let Some(name) = key {
        let bare = name.strip_prefix('_');
        let (is_extras, inside) =
            (bare.is_some(), following(searches, depth, |step| step.key == name || Some(&*step.key) == bare));
        element(json, inside, depth, is_extras)?;
        key = json.next_key()?;
    }
    Ok(())
}

/// A primitive's value is pointed at rather than its `_` half, whichever comes first.
fn element(json: &mut Jiter<'_>, searches: &mut [&mut Search], depth: usize, is_extras: bool) -> Walked {
    let reach = |searches: &mut [&mut Search], offset| {
        for search in searches {
            search.reach(depth + 1, offset);
            if !is_extras && search.depth == depth + 1 {
                search.offset = offset;
            }
        }
    };
    let start = json.peek()?;
    reach(searches, json.current_index());
    if start != Peek::Array || searches.is_empty() {
        return value(json, start, searches, depth + 1);
    }
    let (mut item, mut index) = (json.known_array()?, 0);
    while let Some(start) = item {
        let inside = following(searches, depth, |step| step.index == Some(index));
        reach(inside, json.current_index());
        value(json, start, inside, depth + 1)?;
        (item, index) = (json.array_step()?, index + 1);
    }
    Ok(())
}
