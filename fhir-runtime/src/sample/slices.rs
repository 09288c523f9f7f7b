//! How many items an element gets, and which slice each is of.

use super::demand::Demand;
use super::random::Random;
use super::want;
use super::want::Want;
use crate::table::plan::{FieldPlan, Source};
use crate::table::{Shape, Slicing, Test, UNBOUNDED};

/// The chances, in percent, of one more item than is required.
pub(super) struct Odds {
    pub slice: u8,
    pub unsliced: u8,
}

/// A slice, or the items of none.
struct Share {
    slice: &'static str,
    count: usize,
    min: usize,
    max: usize,
    wants: Vec<Want>,
    /// The `url` of its extensions.
    url: Option<&'static str>,
}

/// What is asked of each item of the element, in their order.
pub(super) fn items(demand: &Demand, element: usize, odds: &Odds, random: &mut Random) -> Vec<Vec<Want>> {
    let (mut shares, slicings) = demand.sliced_by.map(|profile| slices(profile, element)).unwrap_or_default();
    if !slicings.iter().any(|slicing| slicing.slice.is_empty() && slicing.closed) {
        shares.push(Share { slice: "", count: 0, min: 0, max: demand.max, wants: Vec::new(), url: None });
    }
    let is_repeatable = demand.suggested.is_none();
    for share in &mut shares {
        let is_asked_for = share.url.is_some() && demand.some.iter().any(|wants| url_in(wants) == share.url);
        share.min = share.min.max(usize::from(is_asked_for));
        let percent = if share.slice.is_empty() { odds.unsliced } else { odds.slice };
        let more = usize::from(random.chance(percent)) * (1 + usize::from(is_repeatable && random.chance(25)));
        share.count = share.min.max(more).min(share.max);
    }
    for slicing in &slicings {
        fit(&mut shares, slicing.slice, slicing.min, slicing.max.unwrap_or(UNBOUNDED), random);
    }
    fit(&mut shares, "", demand.min.max(demand.some.len()), demand.max, random);

    let of_items: Vec<&Share> = shares.iter().flat_map(|share| std::iter::repeat_n(share, share.count)).collect();
    let mut items: Vec<Vec<Want>> = of_items.iter().map(|share| [&share.wants[..], &demand.each].concat()).collect();
    let mut free: Vec<usize> = (0..items.len()).collect();
    for wants in &demand.some {
        let by_url = of_items.iter().position(|share| share.url.is_some() && share.url == url_in(wants));
        // Which slice agrees with a pattern is left to chance and to the check.
        let by_chance = if demand.sliced_by.is_some() { random.choose(&free) } else { free.first().copied() };
        if let Some(position) = by_url.or(by_chance) {
            items[position].extend_from_slice(wants);
            free.retain(|&other| other != position);
        }
    }
    items
}

/// The slices in their order, and the slicings from the innermost out.
fn slices(profile: &'static Shape, element: usize) -> (Vec<Share>, Vec<&'static Slicing>) {
    let (plan, name) = (profile.plan(), profile.layout().elements[element].name);
    let mut slicings: Vec<_> = profile.table.slicings.iter().filter(|slicing| slicing.element == name).collect();
    slicings.sort_by_key(|slicing| std::cmp::Reverse(slicing.slice.len()));
    let share = |plan: &'static FieldPlan| {
        let (field, slice) = (plan.field, plan.field.detail.slice);
        let inherited = slicings.iter().filter(|slicing| is_within(slice, slicing.slice)).flat_map(|it| it.tests);
        let tests = || field.detail.tests.iter().chain(inherited.clone());
        let wants = Want::of_field(field, &plan.types).chain(tests().filter_map(Want::of_test)).collect();
        let url = plan.deciding_values().into_iter().find(|(element, _)| *element == "url").map(|(_, url)| url);
        // Nothing can be made to fit a slice whose discriminator is not available.
        let max = if tests().any(|test| matches!(test, Test::Unknown)) { field.min } else { field.max };
        Share { slice, count: 0, min: field.min, max, wants, url }
    };
    let fields = if let Source::Sliced(group) = &plan.sources[element] { &group.fields[..] } else { &[] };
    let fields = fields.iter().map(|&field| &plan.fields[field]);
    (fields.filter(|plan| !plan.field.detail.slice.is_empty()).map(share).collect(), slicings)
}

/// Brings the number of items in a slice and its reslices within bounds, as far as their own bounds allow.
fn fit(shares: &mut [Share], slice: &str, min: usize, max: usize, random: &mut Random) {
    let within: Vec<usize> = (0..shares.len()).filter(|&index| is_within(shares[index].slice, slice)).collect();
    loop {
        let total: usize = within.iter().map(|&index| shares[index].count).sum();
        let is_short = total < min.min(max);
        let can_help =
            |share: &Share| if is_short { share.count < share.max } else { total > max && share.count > share.min };
        let mut able: Vec<usize> = within.iter().copied().filter(|&index| can_help(&shares[index])).collect();
        // Slices say more than the items of none, so they are added first and dropped last.
        if able.iter().any(|&index| shares[index].slice.is_empty() != is_short) {
            able.retain(|&index| shares[index].slice.is_empty() != is_short);
        }
        let Some(index) = random.choose(&able) else { return };
        shares[index].count = if is_short { shares[index].count + 1 } else { shares[index].count - 1 };
    }
}

fn is_within(slice: &str, outer: &str) -> bool {
    outer.is_empty() || slice.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

fn url_in(wants: &[Want]) -> Option<&str> {
    wants.iter().find_map(|it| if let Want::Pattern(json) = it { want::text(json.child("url").next()?) } else { None })
}
