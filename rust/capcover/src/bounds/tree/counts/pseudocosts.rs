//! Reliability branching (Achterberg, Koch and Martin): a counter is tried out until its record
//! can be trusted to say how much a branch on it will raise the LP.

use super::relaxation::{CountNode, Relaxation};
use crate::bounds::simplex::Lp;
use crate::bounds::tree::NOISE;
use crate::bounds::tree::branching::fraction;
use crate::bounds::tree::model::TreeTask;
use crate::work::{SORT, TEST};
use crate::{Budget, Stopped};

const RELIABLE_TRIALS: f64 = 2.0;
/// The choice is made after so many trials in a row that are no better.
const LOOKAHEAD: usize = 4;
/// A counter without a record is expected to gain so many times the mean.
const OPTIMISM: f64 = 2.0;
/// Added to each gain, as a part of a group, so that a side without any does not hide the other.
const LEAST_GAIN: f64 = 1e-3;
const LEAST_STEP: f64 = 0.05;

#[derive(Clone, Copy, Default)]
struct Record {
    /// What a branch down and one up raised the LP by, for each unit, summed over the trials.
    gains: [f64; 2],
    trials: f64,
}

pub(super) struct Pseudocosts {
    records: Vec<Record>,
    all: Record,
}

impl Pseudocosts {
    pub fn new(model: &TreeTask) -> Self {
        Self { records: vec![Record::default(); model.counters.len()], all: Record::default() }
    }

    /// The node's two children, solved. `None` if its counts are whole.
    pub fn branch<L: Lp>(
        &mut self,
        model: &TreeTask,
        node: &CountNode,
        relaxation: &mut Relaxation<L>,
        cutoff: u64,
        budget: &mut Budget,
    ) -> Result<Option<[CountNode; 2]>, Stopped> {
        let mut sums = vec![0.0; model.counters.len()];
        for &(count, amount) in node.basis.iter().filter(|it| it.1 > NOISE) {
            model.counters_of[count as usize].iter().for_each(|&counter| sums[counter] += amount);
        }
        let least = LEAST_GAIN * model.task.guide.usual_cost;
        let score = |gains: [f64; 2]| (gains[0] + least) * (gains[1] + least);
        let steps = |counter: usize| [sums[counter].fract(), 1.0 - sums[counter].fract()];
        let unknown = self.all.gains.map(|it| OPTIMISM * (it + least) / (self.all.trials + 1.0));
        let guess = |counter: usize| {
            let Record { gains, trials } = self.records[counter];
            let each = if trials > 0.0 { gains.map(|it| it / trials) } else { unknown };
            (score([0, 1].map(|side| each[side] * steps(counter)[side])), counter)
        };
        let mut ranked =
            Vec::from_iter((0..sums.len()).filter(|&it| fraction(sums[it]).is_some()).map(guess));
        budget.spend(TEST * sums.len() + SORT * ranked.len())?;
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));

        let (mut best, mut best_score, mut in_vain) = (None, 0.0, 0);
        for (guessed, counter) in ranked {
            if self.records[counter].trials >= RELIABLE_TRIALS && guessed <= best_score {
                continue;
            }
            let mut children = [(); 2].map(|()| CountNode { is_root: false, ..node.clone() });
            children[0].limits.at_most(model, counter, sums[counter] as usize);
            children[1].limits.at_least(model, counter, sums[counter] as usize + 1);
            children
                .iter_mut()
                .try_for_each(|child| relaxation.solve(model, child, cutoff, budget))?;
            let gains = children
                .each_ref()
                .map(|it| (it.value.min(cutoff as f64 + 1.0) - node.value).max(0.0));
            for record in [&mut self.records[counter], &mut self.all] {
                (0..2).for_each(|side| {
                    record.gains[side] += gains[side] / steps(counter)[side].max(LEAST_STEP)
                });
                record.trials += 1.0;
            }
            in_vain += 1;
            if score(gains) > best_score {
                (best, best_score, in_vain) = (Some(children), score(gains), 0);
            } else if in_vain == LOOKAHEAD {
                break;
            }
        }
        Ok(best)
    }
}
