//! Checks an assignment against the model as it was given, apart from the solver's own rules.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;
use std::panic::resume_unwind;

use super::{Model, Place, Placement, UNSERVED};
use crate::Group;
use crate::lists::Lists;
use crate::numbers::grid::is_negligible;

const PIECES_WORTH_A_THREAD: usize = 50_000;

/// How to list the groups of an assignment.
#[derive(Clone, Copy)]
pub(super) struct Listing {
    pub threads: usize,
    /// Whether equal groups that follow each other are checked and listed once.
    pub merges_equal_groups: bool,
}

/// A group's type, and its site, its set or the [index](crate::Departure::index) of its departure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub(super) group_type: usize,
    pub(super) location: Option<usize>,
}

impl Choice {
    /// Without a site, set or departure, the best one is taken.
    pub fn new(group_type: usize, site_or_set: Option<usize>) -> Self {
        Self { group_type, location: site_or_set }
    }
}

/// A rule of a [`Model`] that an assignment breaks. Groups are named by the assignment's labels.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text covers its fields")]
pub enum Violation {
    /// The assignment has `given` entries for `expected` pieces.
    WrongLength { given: usize, expected: usize },
    /// The piece is left out, and has no penalty.
    Unassigned { piece: usize },
    /// The group's `load`, in [`Model::resource_units`], is above its type's capacity.
    Overloaded { group: usize, resource: usize, load: u128 },
    /// The group has more `items` than its type may.
    TooManyItems { group: usize, items: usize },
    /// The group's type may not take this row.
    NotAllowed { group: usize, row: usize },
    /// No one antenna, departure, set or interval serves all of the group, or not the chosen one.
    CannotShare { group: usize },
    /// These two rows of the group have categories that are apart, or labels that are separate.
    Clash { group: usize, rows: (usize, usize) },
    /// The pieces of these rows, a bundle, are not all in one group.
    Parted { rows: Vec<usize> },
    /// None of several types suits the group, or its [`Choice`] is missing or names no type.
    NoType { group: usize },
    /// More groups of a type are `used` than are available.
    OutOfStock { group_type: usize, used: usize },
    /// More antennas are `used` on a site than may be.
    SiteFull { site: usize, used: usize },
    /// More groups are `used` than a load problem has `allowed`.
    TooManyGroups { used: usize, allowed: usize },
    /// More groups are `used` at the departure with this index than may be.
    DepartureFull { departure: usize, used: usize },
    /// Likewise, of one type.
    OutOfStockAt { group_type: usize, departure: usize, used: usize },
}

impl Model {
    /// The groups of a valid assignment by ascending label, or else the rules that it breaks.
    ///
    /// `assignment` has each piece's group as any label, or [`UNSERVED`]. `choices` is indexed by
    /// label. Without it, each group gets its cheapest type and place. Where stock is limited they
    /// are the first that fit it, cheapest first. Where both types and places are limited, that is a
    /// search, which gives up after about a second. The costs of sites play no part in it.
    pub fn groups(
        &self,
        assignment: &[usize],
        choices: Option<&[Choice]>,
    ) -> Result<Vec<Group<Placement>>, Vec<Violation>> {
        self.groups_on(assignment, choices, Listing { threads: 1, merges_equal_groups: false })
    }

    /// The objective of some [`Self::groups`]: their peak load, or their cost with that of their
    /// sites, and the penalties of the pieces that the assignment leaves out.
    pub fn objective(&self, assignment: &[usize], groups: &[Group<Placement>]) -> u128 {
        if self.group_count.is_some() {
            return groups.iter().map(|group| group.load).max().unwrap_or(0);
        }
        let left_out = (0..self.len()).zip(assignment).filter(|entry| *entry.1 == UNSERVED);
        let penalties = left_out.filter_map(|(piece, _)| self.rows.penalty(self.row(piece)));
        let of_sites =
            self.sites_built(groups).into_iter().map(|it| self.geometry.site_costs()[it]);
        let of_groups = groups.iter().map(|it| it.place.cost * it.times as u128);
        of_groups.chain(penalties.chain(of_sites).map(u128::from)).sum()
    }

    /// The sites that the groups stand on, if sites have costs.
    pub(super) fn sites_built(&self, groups: &[Group<Placement>]) -> BTreeSet<usize> {
        let site = |group: &Group<Placement>| match group.place.at {
            Place::Sector(sector) => Some(sector.site),
            _ => None,
        };
        groups.iter().filter_map(site).filter(|&it| it < self.geometry.site_costs().len()).collect()
    }

    /// Whether their objective on the grid stands for that of the amounts as they were given.
    pub(super) fn is_faithful(&self, assignment: &[usize], groups: &[Group<Placement>]) -> bool {
        let objective = || self.objective(assignment, groups);
        if self.group_count.is_some() {
            let demands = &self.rows.resources[0];
            let hidden = demands.hidden_peak(groups, |piece| self.row(piece));
            return is_negligible(hidden, demands.amount(objective()));
        }
        let Some(losses) = &self.costs.losses else { return true };
        let of_group = |Placement { at, group_type, .. }| match at {
            Place::Set(set) => {
                losses.of_types[group_type] + losses.of_places.get(set).unwrap_or(&0.0)
            }
            _ => losses.of_types[group_type],
        };
        let left_out = (0..self.len()).filter(|&piece| assignment[piece] == UNSERVED);
        let of_penalties = left_out.map(|piece| losses.of_penalties[self.row(piece)]);
        let of_sites = self.sites_built(groups).into_iter().map(|site| losses.of_places[site]);
        let of_groups = groups.iter().map(|it| of_group(it.place) * it.times as f64);
        let hidden = of_groups.chain(of_penalties).chain(of_sites).sum();
        is_negligible(hidden, self.costs.amount(objective()))
    }

    pub(super) fn groups_on(
        &self,
        assignment: &[usize],
        choices: Option<&[Choice]>,
        listing: Listing,
    ) -> Result<Vec<Group<Placement>>, Vec<Violation>> {
        if assignment.len() != self.len() {
            return Err(vec![Violation::WrongLength {
                given: assignment.len(),
                expected: self.len(),
            }]);
        }
        let choice = |members: &[usize]| choices.and_then(|it| it.get(assignment[members[0]]));
        let is_repeat = |a: &[usize], b: &[usize]| {
            let rows = |members| <[usize]>::iter(members).map(|&piece| self.row(piece));
            listing.merges_equal_groups && rows(a).eq(rows(b)) && choice(a) == choice(b)
        };
        let check = |members: &[usize], times| {
            self.group(assignment[members[0]], members, choices)
                .map(|group| Group { times, ..group })
        };
        let skipped = (!self.is_plain).then_some(UNSERVED);
        let mut violations = if self.is_plain { Vec::new() } else { self.loose_ends(assignment) };
        let (mut groups, mut used) = (Vec::<Group<_>>::new(), 0);
        for checked in each_label(assignment, skipped, listing.threads, is_repeat, check) {
            used += checked.as_ref().map_or(1, |group| group.times);
            match checked {
                // A run of equal groups may span both threads' halves.
                Ok(group) => {
                    match groups.last_mut().filter(|it| is_repeat(&it.members, &group.members)) {
                        Some(last) => last.times += group.times,
                        None => groups.push(group),
                    }
                }
                Err(found) => violations.extend(found),
            }
        }
        if let Some(allowed) = self.group_count.filter(|&count| used > count) {
            violations.push(Violation::TooManyGroups { used, allowed });
        }
        if choices.is_none() && !self.overdrawn(&groups).is_empty() {
            self.fit_to_stock(&mut groups);
        }
        violations.extend(self.overdrawn(&groups));
        if violations.is_empty() { Ok(groups) } else { Err(violations) }
    }

    /// The pieces that must not be left out, and the bundles that are not whole.
    fn loose_ends(&self, assignment: &[usize]) -> Vec<Violation> {
        let is_missing = |&piece: &usize| {
            assignment[piece] == UNSERVED && self.rows.penalty(self.row(piece)).is_none()
        };
        let is_parted = |rows: &&[usize]| {
            let mut labels = rows.iter().flat_map(|&row| &assignment[self.rows.pieces(row)]);
            labels.next().is_some_and(|first| labels.any(|label| label != first))
        };
        let missing =
            (0..self.len()).filter(is_missing).map(|piece| Violation::Unassigned { piece });
        let parted = self.rows.bundles.iter().filter(is_parted);
        missing.chain(parted.map(|rows| Violation::Parted { rows: rows.to_vec() })).collect()
    }

    pub(super) fn rows_of<'a>(&self, pieces: &'a [usize]) -> Cow<'a, [usize]> {
        match self.rows.has_quantities() {
            true => pieces.iter().map(|&piece| self.row(piece)).collect(),
            false => pieces.into(),
        }
    }

    /// The pieces, given by row, in a type and at a location or else the best, if that is within
    /// the rules.
    pub(super) fn placement(&self, rows: &[usize], choice: Choice) -> Option<Placement> {
        let Choice { group_type: index, location } = choice;
        let group_type = self.types.get(index).filter(|it| self.rows.fit((index, it), rows))?;
        let at = self.geometry.place(group_type, rows, location)?;
        Some(Placement {
            at,
            group_type: index,
            cost: (group_type.cost + self.geometry.cost(&at)).into(),
        })
    }

    fn group(
        &self,
        group: usize,
        members: &[usize],
        choices: Option<&[Choice]>,
    ) -> Result<Group<Placement>, Vec<Violation>> {
        let rows = self.rows_of(members);
        let given = match choices {
            Some(choices) => {
                Some(*choices.get(group).ok_or_else(|| vec![Violation::NoType { group }])?)
            }
            None => (self.types.len() == 1).then_some(Choice::new(0, None)),
        };
        let place = match given {
            Some(choice) => self.placement(&rows, choice),
            None => {
                let each = (0..self.types.len())
                    .filter_map(|t| self.placement(&rows, Choice::new(t, None)));
                each.min_by_key(|it| (self.types[it.group_type].available == Some(0), it.cost))
            }
        };

        let conflict = self.rows.conflict(&rows).map(|rows| Violation::Clash { group, rows });
        match place {
            Some(place) if conflict.is_none() => {
                let load = self.loads(members).next().unwrap_or(0);
                Ok(Group { members: members.to_vec(), load, place, times: 1 })
            }
            Some(_) => Err(Vec::from_iter(conflict)),
            None => Err(self.reasons(group, members, given).into_iter().chain(conflict).collect()),
        }
    }

    /// Why a group has no placement.
    fn reasons(&self, group: usize, members: &[usize], given: Option<Choice>) -> Vec<Violation> {
        let rows = self.rows_of(members);
        let Some((choice, group_type)) =
            given.and_then(|c| Some((c, self.types.get(c.group_type)?)))
        else {
            let has_place = |group_type| self.geometry.place(group_type, &rows, None).is_some();
            let could_share = given.is_some() || self.types.iter().any(has_place);
            return vec![if could_share {
                Violation::NoType { group }
            } else {
                Violation::CannotShare { group }
            }];
        };
        let mut found = Vec::new();
        for (resource, load) in self.loads(members).enumerate() {
            let divided = self.rows.resources[resource].load(&rows);
            if group_type.capacity[resource].is_some_and(|most| divided > most.into()) {
                found.push(Violation::Overloaded { group, resource, load });
            }
        }
        if group_type.max_items.is_some_and(|most| rows.len() > most) {
            found.push(Violation::TooManyItems { group, items: rows.len() });
        }
        let refused = rows.iter().filter(|&&row| !self.rows.allows(choice.group_type, row));
        found.extend(refused.map(|&row| Violation::NotAllowed { group, row }));
        found.dedup();
        if found.is_empty() || self.geometry.place(group_type, &rows, choice.location).is_none() {
            found.push(Violation::CannotShare { group });
        }
        found
    }
}

/// Maps the pieces of each label but the `skipped` one, by ascending label, with the number of
/// labels that it stands for: its own, and those right after it that are a repeat.
fn each_label<T: Send>(
    assignment: &[usize],
    skipped: Option<usize>,
    threads: usize,
    is_repeat: impl Fn(&[usize], &[usize]) -> bool + Sync,
    map: impl Fn(&[usize], usize) -> T + Sync,
) -> impl Iterator<Item = T> {
    let mapped = |groups: &mut dyn Iterator<Item = &[usize]>| {
        let (mut groups, mut all) =
            (groups.filter(|group| !group.is_empty()).peekable(), Vec::new());
        while let Some(first) = groups.next() {
            let repeats = std::iter::from_fn(|| groups.next_if(|next| is_repeat(first, next)));
            all.push(map(first, 1 + repeats.count()));
        }
        all
    };
    let labelled = assignment.iter().copied().zip(0..).filter(|entry| Some(entry.0) != skipped);
    let end = labelled.clone().map(|entry| entry.0.saturating_add(1)).max().unwrap_or(0);
    let with_labels = |labels: Range<usize>| {
        let wanted = labelled.clone().filter(|(label, _)| labels.contains(label));
        let lists =
            Lists::bucketed(labels.len(), wanted.map(|(label, item)| (label - labels.start, item)));
        mapped(&mut lists.iter())
    };
    let (lower, upper) = if end > assignment.len() {
        // A list for each label up to the last might not fit in memory.
        let mut sorted: Vec<usize> = labelled.clone().map(|entry| entry.1).collect();
        sorted.sort_by_key(|&item| assignment[item]);
        (mapped(&mut sorted.chunk_by(|&a, &b| assignment[a] == assignment[b])), Vec::new())
    } else if threads > 1 && assignment.len() >= PIECES_WORTH_A_THREAD {
        std::thread::scope(|scope| {
            let upper = scope.spawn(|| with_labels(end / 2..end));
            (with_labels(0..end / 2), upper.join().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    } else {
        (with_labels(0..end), Vec::new())
    };
    lower.into_iter().chain(upper)
}
