//! What a profile's `narrative-language-control` and `narrative-source-control` demand of a narrative.

use super::Level;
use super::markup::{Tag, Token, scan};
use crate::check::Checker;
use crate::check::references::Scope;
use crate::issue::{Issue, IssueKind, Path};
use crate::table::Node;

const SOURCES: [&str; 4] = ["boilerplate", "generated", "original", "extension"];

impl<'a> Checker<'a, '_> {
    /// `demand` is a language that needs a section, `_resource` for the resource's own, `_yes` for any, or `_no`.
    #[inline(never)]
    pub(in crate::check) fn narrative_language(
        &mut self,
        demand: &str,
        node: Node<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let Some(div) = self.div_of(node) else { return };
        let mut languages = Vec::new();
        top_level(div, &mut |tag| {
            languages.extend(tag.filter(|it| it.name == "div").and_then(|it| it.attribute("xml:lang")))
        });
        let wanted = match demand {
            "_resource" => scope.resource.and_then(|resource| resource.text_of("language")),
            language => Some(language),
        };
        let (message, is_error) = match wanted {
            Some("_no") if languages.is_empty() => return,
            Some("_no") => ("expected no sections by language".to_owned(), true),
            Some("_yes") if languages.is_empty() => ("expected a section for each language".to_owned(), true),
            Some(wanted) if wanted == "_yes" || languages.contains(&wanted) => return,
            // HL7's validator only warns where there are no sections at all.
            Some(_) if demand == "_resource" => {
                ("expected a section in the resource's language".into(), !languages.is_empty())
            }
            Some(wanted) => (format!("expected a section in the language {wanted}"), !languages.is_empty()),
            None => ("the resource has no `language`, in which its narrative needs a section".to_owned(), false),
        };
        self.breaks_control(message, is_error, path);
    }

    /// `level` is `error`, or what makes it a warning.
    #[inline(never)]
    pub(in crate::check) fn narrative_source(&mut self, level: &str, node: Node<'a>, path: &Path<'_>) {
        let Some(div) = self.div_of(node) else { return };
        let mut are_marked = true;
        top_level(div, &mut |tag| {
            let classes = tag.and_then(|tag| tag.attribute("class")).unwrap_or_default();
            are_marked &= classes.split_ascii_whitespace().any(|class| SOURCES.contains(&class));
        });
        if !are_marked {
            let message = format!("expected each part to have a class for its source: {}", SOURCES.join(", "));
            self.breaks_control(message, level == "error", path);
        }
    }

    fn div_of(&self, narrative: Node<'a>) -> Option<&'a str> {
        (self.mode.thorough != Level::Off).then(|| narrative.text_of("div").or(narrative.text()))?
    }

    fn breaks_control(&mut self, message: String, is_error: bool, path: &Path<'_>) {
        let issue = Issue::error(path.location(), IssueKind::Narrative, message);
        self.thoroughly(|this| this.report(if is_error { issue } else { issue.warning() }));
    }
}

/// Each child of the outer `div` that has text: an element, or `None` for bare text.
fn top_level<'t>(div: &'t str, each: &mut dyn FnMut(Option<Tag<'t>>)) {
    let (mut depth, mut open) = (0, None);
    scan(div, &mut |token| match token {
        Token::Start(tag) => {
            depth += 1;
            open = if depth == 2 { Some(tag) } else { open };
        }
        Token::End => depth -= 1,
        Token::Text if depth == 1 => each(None),
        Token::Text => open.take().into_iter().for_each(|tag| each(Some(tag))),
    });
}
