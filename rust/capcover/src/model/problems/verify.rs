//! Checks an assignment against the problem as it was given, apart from the solver's own rules.

use std::ops::Range;
use std::panic::resume_unwind;

use crate::Group;
use crate::lists::Lists;
use crate::model::problems::Problem;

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
    let (mut groups, mut faults, mut used) = (Vec::new(), Vec::new(), 0);
    let check = |members: &[usize]| checked(problem, assignment[members[0]], members);
    for group in each_label(assignment, None, threads, check) {
        used += 1;
        match group {
            Ok(group) => groups.push(group),
            Err(found) => faults.extend(found),
        }
    }
    if let Some(allowed) = problem.group_limit().filter(|&allowed| used > allowed) {
        faults.push(Fault::TooManyGroups { used, allowed });
    }
    if faults.is_empty() { Ok(groups) } else { Err(faults) }
}

fn checked<P: Problem>(
    problem: &P,
    group: usize,
    members: &[usize],
) -> Result<Group<P::Place>, Vec<Fault>> {
    let (demands, mut faults) = (problem.demands(), Vec::new());
    let divided = demands.load(members);
    let load = divided * u128::from(demands.divisor);
    if demands.capacity.is_some_and(|capacity| divided > capacity.into()) {
        faults.push(Fault::Overloaded { group, load });
    }
    if demands.max_items.is_some_and(|most| members.len() > most) {
        faults.push(Fault::TooManyItems { group, items: members.len() });
    }
    match problem.place(members) {
        Some(place) if faults.is_empty() => {
            return Ok(Group { members: members.to_vec(), load, place });
        }
        Some(_) => {}
        None => faults.push(Fault::CannotShare { group }),
    }
    Err(faults)
}

/// Maps the items of each label that is used, but for the `skipped` one, by ascending label.
pub(crate) fn each_label<T: Send>(
    assignment: &[usize],
    skipped: Option<usize>,
    threads: usize,
    map: impl Fn(&[usize]) -> T + Sync,
) -> impl Iterator<Item = T> {
    let labelled = assignment.iter().copied().zip(0..).filter(|entry| Some(entry.0) != skipped);
    let end = labelled.clone().map(|entry| entry.0.saturating_add(1)).max().unwrap_or(0);
    let with_labels = |labels: Range<usize>| {
        let wanted = labelled.clone().filter(|(label, _)| labels.contains(label));
        let lists =
            Lists::bucketed(labels.len(), wanted.map(|(label, item)| (label - labels.start, item)));
        lists.iter().filter(|members| !members.is_empty()).map(&map).collect::<Vec<T>>()
    };
    let (lower, upper) = if end > assignment.len() {
        // A list for each label up to the last might not fit in memory.
        let mut sorted: Vec<usize> = labelled.clone().map(|entry| entry.1).collect();
        sorted.sort_by_key(|&item| assignment[item]);
        (sorted.chunk_by(|&a, &b| assignment[a] == assignment[b]).map(&map).collect(), Vec::new())
    } else if threads > 1 && assignment.len() >= ITEMS_WORTH_A_THREAD {
        std::thread::scope(|scope| {
            let upper = scope.spawn(|| with_labels(end / 2..end));
            (with_labels(0..end / 2), upper.join().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    } else {
        (with_labels(0..end), Vec::new())
    };
    lower.into_iter().chain(upper)
}
