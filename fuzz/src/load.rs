//! Valid load problems: on lines and circles, with a width or with listed intervals.

use capcover::{Coverage, Demands, Error, LoadProblem, Plan, Span};

use crate::draw::{Draw, FEW};
use crate::oracle::{Limits, Oracle};

const PERIOD: u8 = 24;

pub struct Case {
    pub problem: LoadProblem,
    pub optimum: u128,
    oracle: Oracle,
    count: usize,
}

impl Case {
    pub fn draw(draw: &mut Draw) -> Self {
        let n = draw.within(1..=FEW);
        let period = draw.once_in(2).then_some(f64::from(PERIOD));
        let point = |draw: &mut Draw| f64::from(draw.within(0..=PERIOD - 1));
        let wrap = |at: f64| period.map_or(at, |period| at.rem_euclid(period));
        let position = draw.list(n, point);
        // Each stretch worth using, as (start, length). Every item is in one.
        let (stretches, coverage): (Vec<_>, _) = if draw.once_in(2) {
            let width = point(draw);
            (position.iter().map(|&start| (start, width)).collect(), Coverage::Width(width))
        } else {
            let around = |&at: &f64| {
                let length = draw.within(0..=PERIOD - 1);
                (wrap(at - f64::from(draw.within(0..=length))), f64::from(length))
            };
            let stretches: Vec<_> = position.iter().map(around).collect();
            let ends = stretches.iter().map(|&(start, length)| (start, wrap(start + length)));
            (stretches.clone(), Coverage::Intervals(ends.collect()))
        };
        let heaviest = draw.one_of(&[10, 255, 60_000, 1 << 59]);
        let demand = draw.list(n, |draw| draw.any_scale(heaviest));
        let demands = Demands::whole(&demand, None).unwrap();
        let oracle = Oracle::new(demand, |group| {
            stretches.iter().any(|&(start, length)| {
                group.iter().all(|&i| (0.0..=length).contains(&wrap(position[i] - start)))
            })
        });

        let build = |count| LoadProblem::new(&position, period, &coverage, count, demands.clone());
        let fewest = oracle.fewest_groups(Limits::default()) as usize;
        if fewest > 1 {
            let refusal = build(fewest - 1);
            assert!(matches!(refusal, Err(Error::TooFewGroups { needed, .. }) if needed == fewest));
        }
        let count = fewest + draw.within(0..=3);
        let optimum = oracle.least_peak(count);
        Self { problem: build(count).unwrap(), optimum, oracle, count }
    }

    /// Panics unless the plan is valid, and its peak and its bound are true.
    pub fn judge(&self, plan: &Plan<Span>) {
        let (groups, peak) = self.oracle.judge(&plan.assignment, Limits::default());
        assert!(groups as usize <= self.count);
        assert_eq!(peak, plan.objective);
        assert!(plan.lower_bound <= self.optimum, "{} > {}", plan.lower_bound, self.optimum);
    }
}
