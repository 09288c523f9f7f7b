//! Verdicts of `holds`, the corrections, and the work that they take.

use fhir_rules::corrections::corrected;
use fhir_rules::{Error, Evaluator, Expression};

use crate::tree::{Around, READS, Tree};

const PER_1: &str = "start.hasValue().not() or end.hasValue().not() or (start <= end)";
const REF_1: &str = "reference.startsWith('#').not() or (reference.substring(1) in %rootResource.contained.id)";
const DOM_3: &str = "contained.where(((false)).not()).trace('unmatched', id).empty()";

fn verdict(text: &str, tree: &str) -> Result<bool, Error> {
    let (tree, expression) = (Tree::parse(tree), Expression::parse(text).unwrap());
    Evaluator::default().holds(&expression, &tree, &Around::of(&tree))
}

#[test]
fn periods() {
    for (start, end, holds) in [
        ("2020-01-01", "2020-01-01", true),
        ("2020-01-02", "2020-01-01", false),
        ("2020", "2021-01-01", true),
        ("2020-01-01T10:00:00Z", "2020-01-01T09:00:00Z", false),
        ("2020-01-01T10:00:00+02:00", "2020-01-01T09:00:00+01:00", true),
        ("2020-01-01T10:00:00.0000Z", "2020-01-01T09:00:00-01:00", true),
        ("2020-01-01", "2020-01-01T09:00:00Z", false),
    ] {
        let period = format!("p Period\n start dateTime {start}\n end dateTime {end}");
        assert_eq!(verdict(PER_1, &period), Ok(holds), "{start} to {end}");
    }
    assert_eq!(verdict(PER_1, "p Period\n start dateTime\n end dateTime 2020"), Ok(true));
}

#[test]
fn verdicts_follow_the_validator() {
    let year_only = "$this is DateTime implies toString().length() = 4";
    assert_eq!(verdict(year_only, "a dateTime 2020"), Ok(true));
    assert_eq!(verdict(year_only, "a dateTime 2020-05"), Ok(false));
    assert_eq!(verdict(year_only, "a dateTime"), Err(Error::Undecided));
    assert_eq!(verdict("low < 5", "a Range"), Ok(false));
    let two = "a Thing\n b code x\n b uri y\n c boolean true";
    assert_eq!(verdict("(c or b) and b.as(uri) = 'y' and c = 'true' and b in ('x' | 'y')", two), Ok(true));
    assert_eq!(verdict("c.where(value = 'true').exists() and c.value != 'false'", two), Ok(true));
    assert_eq!(verdict("b", two), Ok(true));
    for rule in ["b or c", "d or b", "b.not()", "where(b).exists()"] {
        assert_eq!(verdict(rule, two), Err(Error::SeveralConditions), "{rule}");
    }
}

#[test]
fn ranges() {
    for (high, expected) in [
        ("value decimal 2\n  code code a", Ok(true)),
        ("value decimal 2\n  code code mo", Ok(false)),
        ("code code a", Ok(false)),
        ("value decimal\n  code code a", Err(Error::Undecided)),
        ("value decimal 2\n  unit string years", Err(Error::Undecided)),
    ] {
        let range = format!("r Range\n low Quantity\n  value decimal 1\n  code code a\n high Quantity\n  {high}");
        assert_eq!(verdict("low <= high", &range), expected, "{high}");
        assert_eq!(verdict("high.hasValue()", &range), Ok(high.starts_with("value")), "{high}");
    }
}

#[test]
fn a_fragment_is_undecided_only_when_it_needs_its_resource() {
    let rule = Expression::parse(corrected("ref-1", REF_1).unwrap()).unwrap();
    for (body, expected) in [
        ("display string x", Ok(true)),
        ("reference string A/1", Ok(true)),
        ("reference string #a", Err(Error::Undecided)),
    ] {
        let tree = Tree::parse(&format!("r Reference\n {body}"));
        assert_eq!(Evaluator::default().holds(&rule, &tree, &Around { resource: None, root: None }), expected);
    }
}

#[test]
fn contained_resources_need_a_link() {
    for (rest, holds) in [
        (" subject Reference\n  reference string #a", true),
        (" subject Reference\n  reference string #b", false),
        (" source canonical #a", true),
        (" note string #a", false),
        (" text Narrative\n  div xhtml <div><img src='#a'/></div>", true),
        ("  owner Reference\n   reference string #", true),
    ] {
        let resource = format!("resource Basic\n contained Device\n  id id a\n{rest}");
        assert_eq!(verdict(corrected("dom-3", DOM_3).unwrap(), &resource), Ok(holds), "{rest}");
    }
}

#[test]
fn a_correction_needs_both_its_key_and_its_text() {
    assert_eq!(corrected("my-1", REF_1), None);
    assert_eq!(corrected("ref-1", "reference.exists()"), None);
    assert!(corrected("ref-1", REF_1).is_some());
}

#[test]
fn shared_values_follow_the_resource_and_the_context() {
    let (a, b) = (Tree::parse("resource Basic\n id id a"), Tree::parse("resource Basic\n id id b"));
    let rules = ["id = %resource.id", "id = %rootResource.id", "id.all($this = %context.id)"];
    let rules = rules.map(|text| Expression::parse(text).unwrap());
    let mut evaluator = Evaluator::default();
    for tree in [&a, &b, &a] {
        assert!(rules.iter().all(|rule| evaluator.holds(rule, tree, &Around::of(tree)) == Ok(true)));
    }
}

#[test]
fn a_search_of_the_resource_for_each_of_its_elements_takes_linear_work() {
    let rules = [
        "%resource.actor.where(key = %context.to).count() = 1",
        "%resource.actor.where(key = %context.to or alias = %context.from).count() = 2",
        "%resource.actor.key.where($this = %context.from or $this = %context.missing).empty()",
        "from.combine(%resource.actor.key).isDistinct() and to.combine(%resource.actor.key).isDistinct().not()",
        "from.combine(%resource.actor.kind).isDistinct().not()",
    ];
    let rules = rules.map(|text| Expression::parse(text).unwrap());
    let reads = |size: usize| {
        let actor = |n| format!("\n actor Element\n  key string k{n}\n  alias string a{n}\n  kind string k");
        let step = |n| format!("\n step Element\n  to string k{n}\n  from string a{}", (n + 1) % size);
        let tree =
            Tree::parse(&format!("resource Basic{}", (0..size).map(|n| actor(n) + &step(n)).collect::<String>()));
        let mut evaluator = Evaluator::default();
        READS.set(0);
        for step in tree.children.iter().filter(|child| child.name == "step") {
            assert!(rules.iter().all(|rule| evaluator.holds(rule, step, &Around::of(&tree)) == Ok(true)));
        }
        READS.get()
    };
    assert!(reads(2) < reads(20) && reads(200) < 11 * reads(20));
}

#[test]
fn work_grows_in_step_with_the_resource() {
    let reads = |size: usize| {
        let pair = |n| format!("\n contained Device\n  id id d{n}\n item Reference\n  reference string #d{n}");
        let tree = Tree::parse(&format!("resource List{}", (0..size).map(pair).collect::<String>()));
        let sets = "item.isDistinct() and item.subsetOf(item | contained) and item.exclude(item).empty()";
        let [reference, contained, sets] =
            [corrected("ref-1", REF_1).unwrap(), corrected("dom-3", DOM_3).unwrap(), sets]
                .map(|text| Expression::parse(text).unwrap());
        let items = tree.children.iter().filter(|child| child.name == "item").map(|item| (&reference, item));
        let mut evaluator = Evaluator::default();
        READS.set(0);
        for (rule, node) in items.chain([(&contained, &tree), (&sets, &tree)]) {
            assert_eq!(evaluator.holds(rule, node, &Around::of(&tree)), Ok(true));
        }
        READS.get()
    };
    assert!(reads(1000) < 11 * reads(100));
}
