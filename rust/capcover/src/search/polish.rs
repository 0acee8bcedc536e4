//! A plan that people would choose, among those that cost no more: anneals moves and swaps between
//! neighbouring groups, under a measure of the caller's.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand_pcg::Pcg64Mcg;

use super::solution::{OpenGroup, Solution};
use crate::task::{Hull, Partition, Rule, Setup, Task};
use crate::work::{ALLOCATE, FIT};
use crate::{Budget, Stopped};

const WORK_PER_ITEM: u64 = 1_500_000;
const MOST_WORK: u64 = 400_000_000;
/// A change for the worse that is this part of a usual one is often taken at first.
const FIRST_TEMPERATURE: f64 = 0.3;
/// With less work than this for each item, there is no time to climb.
const WORK_TO_ANNEAL: u64 = 300_000;

/// A plan with a fraction of so many items is cooled as many times, and from hotter, as it freezes early.
const FEW_ITEMS: u64 = 100;
/// The chance that one more member leaves a group, each time.
const ONE_MORE: f64 = 0.3;
/// Where items have homes, how often a move starts away from one, and how often it leads to one.
const HOMEWARD: f64 = 0.7;

/// Two things that count against a group. Neither total may end higher than it began, and each
/// counts by the part of that which it saves.
pub(crate) type Score = [f64; 2];

pub(crate) fn polish_work(task: &Task) -> u64 {
    MOST_WORK.min(WORK_PER_ITEM * task.len() as u64)
}

/// With `count`, there may be that many groups whatever they cost.
pub(crate) fn polish(
    task: &Task,
    plan: &Partition,
    count: Option<usize>,
    score: impl Fn(&[usize], Setup) -> Score,
    work: u64,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Partition {
    let score = |_, items: &[usize], setup| score(items, setup);
    Polish { count, homes: &[], work }.run(task, plan, score, rng, budget)
}

pub(super) struct Polish<'a> {
    pub count: Option<usize>,
    /// If not empty, the group where each item had best be, if any. Most moves then start from an
    /// item that is elsewhere, and take it there.
    pub homes: &'a [usize],
    pub work: u64,
}

impl Polish<'_> {
    /// Here the score is told which of the plan's groups it is for.
    pub fn run(
        self,
        task: &Task,
        plan: &Partition,
        score: impl Fn(usize, &[usize], Setup) -> Score,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget,
    ) -> Partition {
        let Self { count, homes, work } = self;
        let mut solution = Solution::new(task, plan);
        solution.widen(count.unwrap_or(0));
        let of = |g: usize| {
            solution.setup(g).map_or([0.0; 2], |setup| score(g, &solution.groups[g].items, setup))
        };
        let scores: Vec<Score> = (0..solution.groups.len()).map(of).collect();
        let start = [0, 1].map(|which| scores.iter().map(|score| score[which]).sum());
        let is_away =
            |&item: &usize| homes[item] < plan.count && homes[item] != plan.group_of[item];
        let (strays, is_free) = ((0..homes.len()).filter(is_away).collect(), count.is_some());
        let mut polisher =
            Polisher { solution, score, scores, start, total: start, is_free, homes, strays, rng };
        if plan.count > 0 {
            // Being stopped leaves the best plan so far.
            let _ = polisher.anneal(work, budget);
        }
        polisher.solution.revert();
        polisher.solution.partition()
    }
}

struct Polisher<'a, F> {
    solution: Solution<'a>,
    score: F,
    /// Each group's, and their totals at the start and now.
    scores: Vec<Score>,
    start: Score,
    total: Score,
    is_free: bool,
    homes: &'a [usize],
    /// The items that began away from their homes.
    strays: Vec<usize>,
    rng: &'a mut Pcg64Mcg,
}

impl<F: Fn(usize, &[usize], Setup) -> Score> Polisher<'_, F> {
    fn weigh(&self, score: Score) -> f64 {
        (0..2).map(|which| score[which] / self.start[which].max(1e-100)).sum()
    }

    fn anneal(&mut self, work: u64, budget: &mut Budget) -> Result<(), Stopped> {
        let (items, end) = (self.solution.task.len() as u64, budget.spent() + work);
        let coolings = (FEW_ITEMS / items).max(1);
        let heat = if work / items < WORK_TO_ANNEAL {
            0.0
        } else {
            FIRST_TEMPERATURE * (coolings as f64).sqrt()
        };
        let cooling = work / coolings + 1;
        let (mut best, mut usual_rise, mut step) = (self.weigh(self.start), 0.0, 0);
        while budget.spent() < end {
            let left =
                (1.25 * ((end - budget.spent()) % cooling) as f64 / cooling as f64 - 0.25).max(0.0);
            let temperature = heat * usual_rise * left * left;
            // Each group first gets a chance at a better setup.
            let (groups, members) = match self.solution.groups.get(step) {
                Some(group) => (vec![step], vec![group.items.clone()]),
                None => self.propose(),
            };
            step += 1;
            let threshold = -temperature * self.rng.random::<f64>().ln();
            let rise = self.change(&groups, members, threshold, budget)?;
            if let Some(rise) = rise.filter(|&rise| rise > 0.0) {
                usual_rise += 0.02 * (rise.min(1.0) - usual_rise);
            }
            let is_no_worse =
                (0..2).all(|which| self.total[which] <= self.start[which] * (1.0 + 1e-12));
            if is_no_worse && self.weigh(self.total) < best - 1e-13 {
                best = self.weigh(self.total);
                self.solution.commit();
            }
        }
        Ok(())
    }

    /// Two or three groups, and their members once each has passed a few on to the next.
    fn propose(&mut self) -> (Vec<usize>, Vec<Vec<usize>>) {
        let (solution, rng) = (&self.solution, &mut *self.rng);
        let rule = solution.task.rule;
        let stray = self.strays.choose(rng).copied().filter(|_| rng.random_bool(HOMEWARD));
        let mut item = stray.unwrap_or_else(|| rng.random_range(0..solution.task.len()));
        let (mut groups, mut leaving) = (Vec::new(), Vec::new());
        for _ in 0..if rng.random_bool(0.25) { 3 } else { 2 } {
            let spare =
                solution.spare.choose(rng).filter(|_| !groups.is_empty() && rng.random_bool(0.1));
            let index = spare.copied().unwrap_or(solution.group_of[item]);
            if let Some(group) = solution.groups.get(index).filter(|_| !groups.contains(&index)) {
                let goes =
                    solution.group_of[item] == index && (groups.is_empty() || rng.random_bool(0.6));
                let mut parcel = Vec::from_iter(goes.then_some(item));
                while rng.random_bool(ONE_MORE)
                    && let Some(&other) = group.items.choose(rng)
                {
                    parcel.extend(Some(other).filter(|other| !parcel.contains(other)));
                }
                leaving.push(parcel);
                groups.push(index);
            }
            let home =
                self.homes.get(item).filter(|&&home| home != index && rng.random_bool(HOMEWARD));
            if let Some(member) =
                home.and_then(|&home| likeliest_to_leave(solution, home, self.homes, rng))
            {
                item = member;
                continue;
            }
            let neighbours = rule.neighbours(item, rng.random_range(0..rule.location_count(item)));
            item = rule.item_at(neighbours.random_neighbour(rng));
        }
        if groups.len() < 2 {
            return Default::default();
        }
        let members = |(at, &group): (usize, &usize)| {
            let staying =
                solution.groups[group].items.iter().filter(|item| !leaving[at].contains(item));
            staying.chain(&leaving[(at + groups.len() - 1) % groups.len()]).copied().collect()
        };
        let members = groups.iter().enumerate().map(members).collect();
        (groups, members)
    }

    /// Gives the groups these members, each at its best setup, if that costs no more and the score
    /// rises by no more than `threshold`. Returns that rise, if the change is within the rules.
    fn change(
        &mut self,
        groups: &[usize],
        members: Vec<Vec<usize>>,
        threshold: f64,
        budget: &mut Budget,
    ) -> Result<Option<f64>, Stopped> {
        let (task, mut evaluator) = (&self.solution.task, self.solution.evaluator.clone());
        groups
            .iter()
            .filter_map(|&it| self.solution.setup(it))
            .for_each(|setup| evaluator.close(setup));
        budget.spend(3 * ALLOCATE + task.fleet.facilities.len())?;
        let (mut changed, mut rise) = (Vec::new(), [0.0; 2]);
        for (&group, items) in groups.iter().zip(members) {
            let mut best: Option<(u64, f64, Score, Setup, Hull)> = None;
            let mut work = ALLOCATE
                + FIT
                    * items.len()
                    * items.first().map_or(0, |&item| task.rule.location_count(item));
            task.each_setup(&items, |setup, hull| {
                if let Some(cost) = evaluator.cost_to_open(setup)
                    && best.is_none_or(|best| cost <= best.0)
                {
                    let score = (self.score)(group, &items, setup);
                    let rank = (cost, self.weigh(score));
                    work += ALLOCATE + FIT * items.len();
                    if best.is_none_or(|best| rank < (best.0, best.1)) {
                        best = Some((rank.0, rank.1, score, setup, hull));
                    }
                }
            });
            budget.spend(work)?;
            let (score, new) = match best {
                None if items.is_empty() => ([0.0; 2], OpenGroup::EMPTY),
                Some((_, _, score, setup, hull)) => {
                    evaluator.open(setup, 1);
                    (score, OpenGroup { items, hull: Some(hull), group_type: setup.group_type })
                }
                None => return Ok(None),
            };
            if evaluator.cost() > self.solution.cost() && !self.is_free {
                return Ok(None);
            }
            rise = [0, 1].map(|which| rise[which] + score[which] - self.scores[group][which]);
            changed.push((group, score, new));
        }
        if self.weigh(rise) <= threshold {
            for (group, score, new) in changed {
                self.solution.set(group, new);
                self.scores[group] = score;
            }
            self.total = [0, 1].map(|which| self.total[which] + rise[which]);
        }
        Ok(Some(self.weigh(rise)))
    }
}

/// A member of the group that is not at home there, or else any.
fn likeliest_to_leave(
    solution: &Solution,
    group: usize,
    homes: &[usize],
    rng: &mut Pcg64Mcg,
) -> Option<usize> {
    let items = &solution.groups.get(group)?.items;
    items.iter().filter(|&&item| homes[item] != group).choose(rng).or(items.choose(rng)).copied()
}
