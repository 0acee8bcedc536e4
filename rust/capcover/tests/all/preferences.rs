//! Preferences among packings, against every plan of the fewest bars.

use std::collections::BTreeSet;

use capcover::{GroupType, Items, Model, Options, Prefer, Sharing, UNSERVED};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

const BAR: u64 = 100;
type Bars = Vec<Vec<u64>>;

fn model(pieces: &[u64]) -> Model {
    let (items, bar) =
        (Items::new(pieces.len()).whole(pieces), GroupType::default().capacity(0, BAR));
    Model::cheapest(items, &[bar], Sharing::any()).unwrap()
}

fn cut(pieces: &[u64], prefer: Prefer) -> Bars {
    let plan = model(pieces).solve(&Options::default().prefer(prefer)).unwrap();
    plan.groups.iter().map(|bar| bar.members.iter().map(|&it| pieces[it]).collect()).collect()
}

fn patterns(bars: &Bars) -> u64 {
    BTreeSet::from_iter(bars).len() as u64
}

fn scatter(bars: &Bars) -> u64 {
    bars.iter().map(|bar| BAR * BAR - (BAR - bar.iter().sum::<u64>()).pow(2)).sum()
}

/// The least measure of any way to add the pieces to the bars.
fn least(pieces: &[u64], bars: &mut Bars, measure: fn(&Bars) -> u64) -> u64 {
    let Some((&piece, rest)) = pieces.split_first() else { return measure(bars) };
    let mut best = u64::MAX;
    for bar in 0..bars.len() {
        if bars[bar].iter().sum::<u64>() + piece <= BAR && !bars[..bar].contains(&bars[bar]) {
            bars[bar].push(piece);
            best = best.min(least(rest, bars, measure));
            bars[bar].pop();
        }
    }
    best
}

/// On how many of so many lists the preference misses the best that any plan has.
fn misses(lists: u64, prefer: Prefer, measure: fn(&Bars) -> u64) -> usize {
    let is_missed = |&seed: &u64| {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let lengths = [(); 5].map(|()| rng.random_range(12..60));
        let mut pieces = Vec::from_iter((0..13).map(|_| lengths[rng.random_range(0..5)]));
        pieces.sort_unstable_by_key(|&length| !length);
        let bars = cut(&pieces, prefer);
        let best = least(&pieces, &mut vec![Vec::new(); bars.len()], measure);
        assert!(measure(&bars) >= best);
        measure(&bars) > best
    };
    (0..lists).filter(is_missed).count()
}

#[test]
fn spare_length_is_gathered_as_brute_force_gathers_it() {
    assert_eq!(cut(&[60, 30, 25, 15], Prefer::Offcut), [vec![60, 25, 15], vec![30]]);
    assert_eq!(misses(40, Prefer::Offcut, scatter), 0);
}

#[test]
fn patterns_are_as_few_as_brute_force_finds() {
    assert_eq!(cut(&[[45; 4], [30; 4], [20; 4]].concat(), Prefer::Patterns), [[45, 30, 20]; 4]);
    assert_eq!(misses(40, Prefer::Patterns, patterns), 0);
}

#[test]
fn a_long_list_gets_about_as_many_patterns_as_it_has_lengths() {
    let rng = &mut Pcg64Mcg::seed_from_u64(0);
    let lengths = [(); 12].map(|()| rng.random_range(5..35));
    let mut pieces = Vec::from_iter((0..1500).map(|_| lengths[rng.random_range(0..12)]));
    pieces.sort_unstable_by_key(|&length| !length);
    assert!(patterns(&cut(&pieces, Prefer::Patterns)) <= 12);
}

/// Whether the pieces, each with its earlier bar, fit in `most` of these bars with so many moves.
fn can_pack(pieces: &[(u64, usize)], loads: &mut [u64], most: usize, moves: usize) -> bool {
    let Some((&(piece, home), rest)) = pieces.split_first() else {
        return loads.iter().filter(|&&load| load > 0).count() <= most;
    };
    (0..loads.len()).any(|bar| {
        let left = moves.checked_sub(usize::from(![bar, UNSERVED].contains(&home)));
        loads[bar] += piece;
        let fits = loads[bar] <= BAR && left.is_some_and(|left| can_pack(rest, loads, most, left));
        loads[bar] -= piece;
        fits
    })
}

/// The most pieces that stay, over all ways to let each of these bars continue a free earlier one.
fn kept(bars: &[Vec<usize>], free: &[usize]) -> usize {
    let Some((homes, rest)) = bars.split_first() else { return 0 };
    let with = |&old: &usize| {
        let others = Vec::from_iter(free.iter().copied().filter(|&it| it != old));
        homes.iter().filter(|&&home| home == old).count() + kept(rest, &others)
    };
    free.iter().map(with).fold(kept(rest, free), usize::max)
}

#[test]
fn a_stable_plan_seldom_moves_more_than_brute_force() {
    let (mut all_moves, mut misses) = (0, 0);
    for seed in 0..100 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut pieces = [(); 10].map(|()| rng.random_range(15..60));
        let earlier = model(&pieces[..8]).solve(&Options::default()).unwrap();
        pieces[0] = rng.random_range(15..60);
        let homes = [&earlier.assignment[..], &[UNSERVED; 2]].concat();
        let options = Options::default().start(homes.clone(), None).prefer(Prefer::Stable);
        let plan = model(&pieces).solve(&options).unwrap();

        let homes_of = |members: &[usize]| Vec::from_iter(members.iter().map(|&it| homes[it]));
        let bars = Vec::from_iter(plan.groups.iter().map(|bar| homes_of(&bar.members)));
        let moved = 8 - kept(&bars, &Vec::from_iter(0..earlier.groups.len()));
        let pieces = Vec::from_iter(pieces.into_iter().zip(homes));
        let loads = &mut vec![0; bars.len().max(earlier.groups.len())];
        let least = (0..=moved).find(|&it| can_pack(&pieces, loads, bars.len(), it)).unwrap();
        (all_moves, misses) = (all_moves + least, misses + moved - least);
    }
    assert!(all_moves > 20 && misses <= 1, "{misses} more than {all_moves}");
}
