//! Checks an assignment against the problem as it was given, apart from the solver's own rules.

use crate::lists::Lists;
use crate::problems::Problem;
use crate::solve::Group;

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
    let demands = problem.demands();
    if assignment.len() != demands.len() {
        return Err(vec![Fault::WrongLength { given: assignment.len(), expected: demands.len() }]);
    }
    let (mut groups, mut faults, mut used) = (Vec::new(), Vec::new(), 0);
    for members in by_label(assignment).iter().filter(|members| !members.is_empty()) {
        let (group, load) = (assignment[members[0]], demands.load(members));
        used += 1;
        if demands.capacity.is_some_and(|capacity| load > capacity.into()) {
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
    if let Some(allowed) = problem.group_limit().filter(|&allowed| used > allowed) {
        faults.push(Fault::TooManyGroups { used, allowed });
    }
    if faults.is_empty() { Ok(groups) } else { Err(faults) }
}

/// Labels may be far apart, and then a list for each possible one would not fit in memory.
fn by_label(assignment: &[usize]) -> Lists {
    if assignment.iter().all(|&label| label < assignment.len()) {
        return Lists::by_label(assignment);
    }
    let mut items: Vec<usize> = (0..assignment.len()).collect();
    items.sort_by_key(|&item| assignment[item]);
    items
        .chunk_by(|&a, &b| assignment[a] == assignment[b])
        .map(|group| group.iter().copied())
        .collect()
}
