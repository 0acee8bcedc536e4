//! Checks an assignment against the problem as it was given, apart from the solver's own rules.

use std::ops::Range;
use std::panic::resume_unwind;

use crate::Group;
use crate::lists::Lists;
use crate::problems::Problem;

const ITEMS_WORTH_A_THREAD: usize = 50_000;

/// A rule that an assignment breaks. Groups are named by the assignment's labels.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant's text covers its fields")]
pub enum Fault {
    /// The assignment has `given` entries for `expected` items.
    WrongLength { given: usize, expected: usize },
    /// The group's `load`, in grid units, is above the capacity.
    Overloaded { group: usize, load: u128 },
    /// The group has more `items` than one may.
    TooManyItems { group: usize, items: usize },
    /// No one antenna, departure, set or interval serves all of the group.
    CannotShare { group: usize },
    /// More groups are `used` than a load problem has `allowed`.
    TooManyGroups { used: usize, allowed: usize },
}

/// The rules that an assignment of items to group labels breaks: none for a valid plan.
pub fn verify<P: Problem>(problem: &P, assignment: &[usize]) -> Vec<Fault> {
    groups(problem, assignment).err().unwrap_or_default()
}

/// The groups of a valid assignment by ascending label, or else the rules that it breaks.
pub fn groups<P: Problem>(
    problem: &P,
    assignment: &[usize],
) -> Result<Vec<Group<P::Place>>, Vec<Fault>> {
    groups_on(problem, assignment, 1)
}

/// [`groups`], on two threads if there are that many and the problem is large.
pub(crate) fn groups_on<P: Problem>(
    problem: &P,
    assignment: &[usize],
    threads: usize,
) -> Result<Vec<Group<P::Place>>, Vec<Fault>> {
    let items = problem.demands().len();
    if assignment.len() != items {
        return Err(vec![Fault::WrongLength { given: assignment.len(), expected: items }]);
    }
    let end = assignment.iter().max().map_or(0, |last| last.saturating_add(1));
    let with_labels = |labels: Range<usize>| {
        let wanted = assignment.iter().zip(0..).filter(|(label, _)| labels.contains(label));
        let lists =
            Lists::bucketed(labels.len(), wanted.map(|(label, item)| (label - labels.start, item)));
        Findings::of(problem, assignment, lists.iter())
    };
    let mut found = if end > items {
        // A list for each label up to the last might not fit in memory.
        let mut sorted: Vec<usize> = (0..items).collect();
        sorted.sort_by_key(|&item| assignment[item]);
        Findings::of(problem, assignment, sorted.chunk_by(|&a, &b| assignment[a] == assignment[b]))
    } else if threads > 1 && items >= ITEMS_WORTH_A_THREAD {
        std::thread::scope(|scope| {
            let upper = scope.spawn(|| with_labels(end / 2..end));
            with_labels(0..end / 2).and(upper.join().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    } else {
        with_labels(0..end)
    };
    if let Some(allowed) = problem.group_limit().filter(|&allowed| found.used > allowed) {
        found.faults.push(Fault::TooManyGroups { used: found.used, allowed });
    }
    if found.faults.is_empty() { Ok(found.groups) } else { Err(found.faults) }
}

struct Findings<Place> {
    groups: Vec<Group<Place>>,
    faults: Vec<Fault>,
    used: usize,
}

impl<Place> Findings<Place> {
    fn of<'a>(
        problem: &impl Problem<Place = Place>,
        assignment: &[usize],
        lists: impl Iterator<Item = &'a [usize]>,
    ) -> Self {
        let demands = problem.demands();
        let (mut groups, mut faults, mut used) = (Vec::new(), Vec::new(), 0);
        for members in lists.filter(|members| !members.is_empty()) {
            let (group, divided) = (assignment[members[0]], demands.load(members));
            let load = divided * u128::from(demands.divisor);
            used += 1;
            if demands.capacity.is_some_and(|capacity| divided > capacity.into()) {
                faults.push(Fault::Overloaded { group, load });
            }
            if demands.max_items.is_some_and(|most| members.len() > most) {
                faults.push(Fault::TooManyItems { group, items: members.len() });
            }
            match problem.place(members) {
                Some(place) => groups.push(Group { members: members.to_vec(), load, place }),
                None => faults.push(Fault::CannotShare { group }),
            }
        }
        Self { groups, faults, used }
    }

    fn and(mut self, other: Self) -> Self {
        self.groups.extend(other.groups);
        self.faults.extend(other.faults);
        Self { used: self.used + other.used, ..self }
    }
}
