//! A rule's strips, neighbours and incremental hulls against its exact test.

use rand_pcg::Pcg64Mcg;

use super::{AnyRule, Rule, Strip};
use crate::bounds::Parts;
use crate::task::Task;
use crate::testing::{on_every_rule, subsets};

fn check_views(&Task { rule, .. }: &Task, _: &mut Pcg64Mcg) {
    let (items, parts) = (Vec::from_iter(0..rule.len()), Parts::new(rule));
    for group in subsets(&items) {
        let may_share = rule.hull(&group).is_some();
        assert_eq!(is_in_a_strip(rule, &group, |_| true), may_share, "{group:?}");
        for location in
            (0..rule.location_count(group[0])).map(|i| rule.neighbours(group[0], i).hull.location)
        {
            let is_there = |strip: &Strip| strip.location == location;
            assert_eq!(
                is_in_a_strip(rule, &group, is_there),
                rule.hull_at(location, &group).is_some()
            );
        }
        let locations =
            |item| (0..rule.location_count(item)).map(move |index| rule.neighbours(item, index));
        let grows = |hull| group[1..].iter().try_fold(hull, |hull, &item| rule.extend(hull, item));
        assert!(
            may_share || locations(group[0]).all(|neighbours| grows(neighbours.hull).is_none())
        );
        for &item in group.iter().filter(|_| may_share) {
            assert!(locations(item).any(|neighbours| rule.largest_set(&neighbours) >= group.len()));
            assert_eq!(parts.of[item], parts.of[group[0]]);
        }
    }
}

fn is_in_a_strip(rule: &AnyRule, group: &[usize], is_wanted: impl Fn(&Strip) -> bool) -> bool {
    let mut strip = Strip::default();
    (0..rule.strip_count()).any(|index| {
        rule.strip(index, |item| group.contains(&item), &mut strip);
        is_wanted(&strip) && strip.peaks().iter().any(|&(size, _)| size == group.len())
    })
}

#[test]
fn strips_homes_and_hulls_agree() {
    on_every_rule(400, 7, check_views);
}
