//! The caller's earlier plan, in the algorithms' terms and back.

use super::lots::Lots;
use super::{Choice, Model, Place, Placement, UNSERVED};
use crate::Group;
use crate::options::Start;
use crate::search::{Earlier, Likeness, match_groups};
use crate::task::Setup;

/// The earlier groups, numbered without gaps.
pub(super) struct EarlierPlan {
    /// The caller's label of each, ascending.
    labels: Vec<usize>,
    /// Each piece's, or [`UNSERVED`].
    group_of: Vec<usize>,
    choices: Vec<Option<Choice>>,
}

impl EarlierPlan {
    pub fn new(model: &Model, start: &Start) -> Self {
        let mut labels =
            Vec::from_iter(start.assignment.iter().copied().filter(|&it| it != UNSERVED));
        labels.sort_unstable();
        labels.dedup();
        let number = |label: &usize| labels.binary_search(label).unwrap_or(UNSERVED);
        let group_of = Vec::from_iter(start.assignment.iter().map(number));
        let choices = match &start.choices {
            Some(choices) => labels.iter().map(|&label| choices.get(label).copied()).collect(),
            // The verifier fits the groups to the stock.
            None => match model.groups(&group_of, None) {
                Ok(groups) => groups.iter().map(|group| Some(choice_of(group.place))).collect(),
                Err(_) => Vec::new(),
            },
        };
        Self { labels, group_of, choices }
    }

    /// The type that a group had, or none that exists.
    pub fn group_type(&self, group: usize) -> usize {
        self.choices.get(group).copied().flatten().map_or(usize::MAX, |it| it.group_type)
    }

    /// For the items in this `order`. `choice` is a setup in the model's terms.
    pub fn in_task<'a>(
        &'a self,
        model: &'a Model,
        lots: &Lots,
        order: &[usize],
        choice: impl Fn(Setup) -> Choice + 'a,
    ) -> Earlier<'a> {
        let mut by_input = Vec::new();
        for (lot, &leader) in lots.leaders.iter().enumerate() {
            let pieces = |&row: &usize| &self.group_of[model.rows.pieces(row)];
            if model.rows.bundle(leader).is_none() {
                by_input.extend(pieces(&leader).iter().map(|&group| (group, 1)));
                continue;
            }
            // A bundle counts as being where most of its pieces were.
            let mut held = Vec::from_iter(lots.rows(model, lot).iter().flat_map(pieces).copied());
            held.sort_unstable();
            let shares = held.chunk_by(|a, b| a == b).map(|same| (same[0], same.len()));
            by_input.extend(shares.max_by_key(|&(group, size)| (group != UNSERVED, size)));
        }
        let (group_of, pieces) = order.iter().map(|&item| by_input[item]).unzip();
        let likeness = move |group: usize, setup: Setup| {
            let (new, old) = (choice(setup), self.choices.get(group).copied().flatten());
            let pool = &model.equal_types[new.group_type];
            let place = old.and_then(|old| old.location);
            Likeness {
                same_type: pool.binary_search(&self.group_type(group)).is_ok(),
                same_place: place.zip(new.location).is_none_or(|(old, new)| old == new),
            }
        };
        Earlier { group_of, pieces, count: self.labels.len(), likeness: Box::new(likeness) }
    }

    /// Gives each group its earlier label, if that is below their number. The others take the
    /// labels that are left, in their order.
    pub fn relabel(&self, groups: &mut [Group<Placement>], assignment: &mut [usize]) {
        let moves = assignment.iter().zip(&self.group_of).map(|(&new, &old)| (new, old, 1));
        let kept = |old: usize| self.labels.get(old).copied().filter(|&it| it < groups.len());
        let kept = Vec::from_iter(match_groups(moves, groups.len()).into_iter().map(kept));
        let mut is_taken = vec![false; groups.len()];
        kept.iter().flatten().for_each(|&label| is_taken[label] = true);
        let mut free = (0..groups.len()).filter(|&label| !is_taken[label]);
        let labels = Vec::from_iter(kept.iter().filter_map(|label| label.or_else(|| free.next())));
        assignment.iter_mut().for_each(|it| *it = labels.get(*it).copied().unwrap_or(*it));
        groups.sort_by_key(|group| assignment[group.members[0]]);
    }
}

fn choice_of(Placement { at, group_type, .. }: Placement) -> Choice {
    let location = match at {
        Place::Sector(sector) => Some(sector.site),
        Place::Set(set) => Some(set),
        Place::Departure(times) => times.index,
        _ => None,
    };
    Choice::new(group_type, location)
}
