//! What an expression tells without data.

use fhir_rules::{Evaluator, Expression};

use crate::tree::{Around, Tree};

#[test]
fn names_and_dependencies() {
    fn shareable(_: &(impl Send + Sync)) {}
    let text = "Thing.a.where(x.memberOf('v')).y or where(b.resolve().conformsTo('p')) or c.union(d) or a";
    let expression = Expression::parse(text).unwrap();
    shareable(&expression);
    assert_eq!(expression.context_names(&|name| name == "Thing"), ["a", "b", "c", "d"]);
    assert_eq!((expression.value_sets(), expression.profiles(), expression.resolves()), (vec!["v"], vec!["p"], true));
}

/// Each rule comes with the sets of children for which it must be known to hold, and no others.
#[test]
fn presence_decides_what_it_can_and_agrees_with_evaluation() {
    for (text, decided) in [
        ("a.exists() != b.exists()", &["a", "b"][..]),
        ("Thing.a.x.empty()", &["", "b"]),
        ("a.empty() or b.exists()", &["", "b", "ab"]),
        ("a.exists() xor b.exists()", &["a", "b"]),
        ("a.hasValue().not() or b.hasValue().not() or a <= b", &["", "a", "b"]),
        ("a.count() + b.count() > 0", &["a", "b", "ab"]),
        ("a.count() + b.count() <= 1", &[""]),
        ("a.all(b.empty())", &["", "b"]),
        ("where(a = 1).empty()", &["", "b"]),
        ("iif(a.exists(), b.exists(), true)", &["", "b", "ab"]),
        ("(a | b).trace('t').exists()", &["a", "b", "ab"]),
        ("a > 1 or b.exists()", &["b", "ab"]),
        ("(a & b).empty()", &[]),
        ("a = 1", &[]),
    ] {
        let expression = Expression::parse(text).unwrap();
        for present in ["", "a", "b", "ab"] {
            let sure = expression.holds_given(&|name| name == "Thing", &|name| present.contains(name));
            assert_eq!(sure, decided.contains(&present), "{text} with [{present}]");
            for repeats in [1, 2] {
                let children: String =
                    present.chars().map(|name| format!("\n {name} string x").repeat(repeats)).collect();
                let tree = Tree::parse(&format!("t Thing{children}"));
                let verdict = Evaluator::default().holds(&expression, &tree, &Around::of(&tree));
                assert!(!sure || verdict == Ok(true), "{text} with [{present}]");
            }
        }
    }
}

#[test]
fn a_prefix_is_in_question_only_where_its_absence_decides_the_invariant() {
    for (text, expected) in [
        ("reference.startsWith('#').not() or a or b", Some(("reference", "#"))),
        ("reference.startsWith('#').not() and a", None),
        ("reference.startsWith('#') or a", None),
        ("reference.endsWith('#').not() or a", None),
        ("reference.startsWith(a).not() or a", None),
        ("a.reference.startsWith('#').not() or a", None),
    ] {
        assert_eq!(Expression::parse(text).unwrap().prefix_in_question(), expected, "{text}");
    }
}
