//! Models with large quantities, which are solved by counts, against a table over all counts.

use capcover::{Coverage, GroupType, Items, Model, Options, Prefer, Sharing, UNSERVED};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

struct Bin {
    capacity: u64,
    max_items: usize,
    cost: u64,
}

/// Three rows with windows. Only the second bin has a stock.
struct Case {
    demand: [u64; 3],
    quantity: [usize; 3],
    ready: [i64; 3],
    penalty: [Option<u64>; 3],
    bins: [Bin; 2],
    stock: usize,
}

const WAIT: i64 = 2;

impl Case {
    fn draw(rng: &mut Pcg64Mcg) -> Self {
        let mut bin = |least: u64| Bin {
            capacity: rng.random_range(least..30),
            max_items: rng.random_range(2..9),
            cost: rng.random_range(1..9),
        };
        Self {
            bins: [bin(12), bin(5)],
            demand: [(); 3].map(|()| rng.random_range(3..=12)),
            quantity: [
                rng.random_range(4000..4020),
                rng.random_range(0..6),
                rng.random_range(1..4),
            ],
            ready: [(); 3].map(|()| rng.random_range(0..4)),
            penalty: [(); 3].map(|()| rng.random_bool(0.3).then(|| rng.random_range(1..6))),
            stock: rng.random_range(0..3),
        }
    }

    fn model(&self) -> Model {
        let penalty = self.penalty.map(|it| it.map_or(f64::INFINITY, |it| it as f64));
        let items = Items::new(3).whole(self.demand).quantity(self.quantity).penalty(penalty);
        let [hired, own] = self.bins.each_ref().map(|bin| {
            GroupType::default()
                .capacity(0, bin.capacity)
                .max_items(bin.max_items)
                .cost(bin.cost as f64)
        });
        let sharing = Sharing::windows(self.ready, self.ready.map(|ready| ready + WAIT));
        Model::cheapest(items, &[hired, own.available(self.stock)], sharing).unwrap()
    }

    /// Each way to use up pieces and stock, with its cost.
    fn steps(&self) -> Vec<([usize; 4], u64)> {
        let mut steps = Vec::new();
        for row in 0..3 {
            steps.extend(
                self.penalty[row].map(|it| ([0, 1, 2, 3].map(|at| usize::from(at == row)), it)),
            );
        }
        for pieces in (1..9 * 6 * 4).map(|code: usize| [code % 9, code / 9 % 6, code / 54]) {
            let ready = || (0..3).filter(|&row| pieces[row] > 0).map(|row| self.ready[row]);
            let load: u64 = (0..3).map(|row| pieces[row] as u64 * self.demand[row]).sum();
            for (stock, bin) in self.bins.iter().enumerate() {
                let fits = load <= bin.capacity && pieces.iter().sum::<usize>() <= bin.max_items;
                if fits && ready().max().unwrap() <= ready().min().unwrap() + WAIT {
                    steps.push(([pieces[0], pieces[1], pieces[2], stock], bin.cost));
                }
            }
        }
        steps
    }

    fn optimum(&self) -> u64 {
        let sizes =
            [self.quantity[0], self.quantity[1], self.quantity[2], self.stock].map(|it| it + 1);
        let index = |at: [usize; 4]| (0..4).fold(0, |index, axis| index * sizes[axis] + at[axis]);
        let (steps, mut least) = (self.steps(), vec![0; sizes.iter().product()]);
        for state in sizes[3]..least.len() {
            let left = [0, 1, 2, 3]
                .map(|axis| state / sizes[axis + 1..].iter().product::<usize>() % sizes[axis]);
            let possible =
                steps.iter().filter(|(used, _)| (0..4).all(|axis| used[axis] <= left[axis]));
            least[state] =
                possible.map(|&(used, cost)| cost + least[state - index(used)]).min().unwrap();
        }
        least[least.len() - 1]
    }
}

#[test]
fn large_quantities_get_the_optimum_and_its_proof() {
    for seed in 0..40 {
        let case = Case::draw(&mut Pcg64Mcg::seed_from_u64(seed));
        let (model, optimum) = (case.model(), case.optimum().into());
        let plan = model.solve(&Options::default()).unwrap();
        assert_eq!((plan.objective, plan.lower_bound), (optimum, optimum), "seed {seed}");

        let counted = model.solve(&Options::default().merge_equal_groups()).unwrap();
        assert_eq!((counted.objective, &counted.assignment), (optimum, &plan.assignment));
        assert!(counted.groups.len() < 30, "seed {seed}");
        let mut first = 0;
        for group in &counted.groups {
            assert_eq!(
                (&group.members, group.place),
                (&plan.groups[first].members, plan.groups[first].place)
            );
            first += group.times;
        }
        assert_eq!(first, plan.groups.len());
    }
}

#[test]
fn a_stock_above_the_listed_items_still_binds() {
    let items = Items::new(1).whole([5]).quantity([10_000]).penalty([9.0]);
    let bars = GroupType::default().capacity(0, 10).available(3000);
    let model = Model::cheapest(items, &[bars], Sharing::any()).unwrap();
    let plan = model.solve(&Options::default().merge_equal_groups()).unwrap();
    assert_eq!((plan.objective, plan.is_optimal()), (3000 + 4000 * 9, true));
    assert_eq!(plan.assignment.iter().filter(|&&group| group == UNSERVED).count(), 4000);
    assert_eq!(Vec::from_iter(plan.groups.iter().map(|group| group.times)), [3000]);
}

#[test]
fn a_part_that_is_switched_off_finds_nothing() {
    let items = Items::new(3).whole([34, 34, 33]).quantity([5, 5, 1]);
    let model = Model::cheapest(items, &[GroupType::default().capacity(0, 100)], Sharing::any());
    let (model, mut options, mut seen) = (model.unwrap(), Options::default(), Vec::new());
    while let [_, source] = model.solve(&options).unwrap().sources
        && source != "counting"
    {
        assert!(!seen.contains(&source));
        seen.push(source);
        options = options.without(source).unwrap();
    }
    assert!(seen.contains(&"tree") && seen.contains(&"first_order_lp"), "{seen:?}");
    assert!(options.without("nothing").is_err());
}

#[test]
fn equal_groups_are_listed_once_and_keep_to_a_stock_that_the_solver_never_sees() {
    let (items, bin) = (Items::new(1).whole([5]).quantity([100_000]), GroupType::default());
    let types = [bin.clone().capacity(0, 10).available(1), bin.capacity(0, 10)];
    let model = Model::cheapest(items, &types, Sharing::any()).unwrap();
    for threads in [1, 2] {
        let plan = model.solve(&Options::default().threads(threads).merge_equal_groups()).unwrap();
        let listed = Vec::from_iter(plan.groups.iter().map(|it| (it.place.group_type, it.times)));
        assert_eq!(listed, [(1, 50_000)]);
    }
}

#[test]
fn very_many_pieces_are_balanced_to_the_optimum() {
    for seed in 0..20 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let demand = [rng.random_range(5..40), rng.random_range(1..40)];
        let quantity = [rng.random_range(250_001..260_000), rng.random_range(1..9)];
        let total = demand[0] * quantity[0] + demand[1] * quantity[1];
        let peak = |others: u64| {
            let most = (total / 2 - others * demand[1]) / demand[0];
            let loads = [most, most + 1].map(|it| it * demand[0] + others * demand[1]);
            loads.map(|load| load.max(total - load))
        };
        let optimum = u128::from((0..=quantity[1]).flat_map(peak).min().unwrap());
        let items = Items::new(2).whole(demand).quantity(quantity.map(|it| it as usize));
        let line = Sharing::line([0.0, 1.0], None, Coverage::Width(1.0));
        let model = Model::balanced(items, 2, if seed % 2 == 0 { Sharing::any() } else { line });
        let plan = model.unwrap().solve(&Options::default()).unwrap();
        assert!(plan.lower_bound <= optimum && plan.objective == optimum, "seed {seed}");
    }
}

#[test]
fn a_preference_works_on_counts() {
    // First fit fills 50,000 bins, and leaves 50,000 with one piece.
    let items = Items::new(2).whole([6, 1]).quantity([100_000, 100_000]);
    let model = Model::cheapest(items, &[GroupType::default().capacity(0, 8)], Sharing::any());
    let (model, options) = (model.unwrap(), Options::default().merge_equal_groups());
    let loads = |prefer| {
        let plan = model.solve(&options.clone().prefer(prefer)).unwrap();
        Vec::from_iter(plan.groups.iter().map(|group| (group.load, group.times)))
    };
    assert_eq!(loads(Prefer::Even), [(7, 100_000)]);
    assert_eq!(loads(Prefer::Patterns), [(7, 100_000)]);
}

#[test]
fn the_bound_on_a_peak_sees_the_single_pieces_of_a_block() {
    let items = Items::new(2).whole([10, 1]).quantity([299_999, 1]);
    let plan = Model::balanced(items, 2, Sharing::any()).unwrap().solve(&Options::default());
    assert_eq!(plan.map(|plan| (plan.objective, plan.lower_bound)), Ok((1_500_000, 1_500_000)));
}
