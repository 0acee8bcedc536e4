//! The hot kernels, through the public interface: `make bench-kernels`.

use capcover::algorithms::{
    knapsack_fptas, ptas, reach_cover, reduce_ffd, reduce_pairs, table_cover,
};
use capcover::{
    AntennaProblem, Coverage, Demands, LoadProblem, Options, Problem, SetCoverProblem,
    ShipmentProblem, solve,
};
use criterion::{Criterion, criterion_group, criterion_main};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const CAPACITY: u64 = 1000;

/// Draws columns of `n` values from a fixed seed.
struct Columns {
    rng: Pcg64,
    n: usize,
}

impl Columns {
    fn new(n: usize) -> Self {
        Self { rng: Pcg64::seed_from_u64(1), n }
    }

    /// `shape` of numbers spread evenly over (0, 1].
    fn of<T>(&mut self, shape: impl Fn(f64) -> T) -> Vec<T> {
        (0..self.n).map(|_| shape(1.0 - self.rng.random::<f64>())).collect()
    }

    fn demands(&mut self, capacity: Option<u64>) -> Demands {
        Demands::whole(&self.of(|u| (600.0 * u).ceil() as u64), capacity).unwrap()
    }

    fn tower(mut self) -> AntennaProblem {
        let (azimuth, width) = (self.of(|u| 360.0 * u), self.of(|u| 10.0 / u));
        AntennaProblem::new(&azimuth, &width, self.demands(Some(CAPACITY))).unwrap()
    }

    fn orders(mut self) -> ShipmentProblem {
        let (ready, patience) = (self.of(|u| (365.0 * u) as i64), self.of(|u| (8.0 * u) as i64));
        let deadline: Vec<_> = ready.iter().zip(patience).map(|(day, wait)| day + wait).collect();
        ShipmentProblem::new(&ready, &deadline, self.demands(Some(CAPACITY))).unwrap()
    }

    fn sets(mut self) -> SetCoverProblem {
        let (mut items, mut sets): (Vec<_>, Vec<_>) = ((0..self.n).collect(), Vec::new());
        for _ in 0..10 {
            items.shuffle(&mut self.rng);
            sets.extend(items.chunks(100).map(<[usize]>::to_vec));
        }
        SetCoverProblem::new(sets, self.demands(Some(CAPACITY))).unwrap()
    }

    fn sectors(mut self) -> LoadProblem {
        let (position, count) = (self.of(|u| 360.0 * u), self.n / 10);
        let width = Coverage::Width(3.0 * 360.0 / count as f64);
        LoadProblem::new(&position, Some(360.0), &width, count, self.demands(None)).unwrap()
    }
}

fn exact_covers(criterion: &mut Criterion) {
    let mut many = Columns::new(100_000);
    let azimuth = many.of(|u| 360.0 * u);
    let (disc, narrow) = (many.of(|u| 10.0 / u), many.of(|u| 0.0036 * (1.0 + 19.0 * u)));
    let nested = many.of(|u| 360.0 * u);
    for (name, width) in [("disc", &disc), ("narrow", &narrow), ("nested", &nested)] {
        criterion.bench_function(&format!("reach/{name}"), |bencher| {
            bencher.iter(|| reach_cover(&azimuth, width).unwrap());
        });
    }
    criterion.bench_function("table/nested", |bencher| {
        bencher.iter(|| table_cover(&azimuth[..150], &nested[..150]).unwrap());
    });
}

fn knapsack(criterion: &mut Criterion) {
    for n in [100, 100_000] {
        // Values close to the weights make the bounds weak.
        let weights = Columns::new(n).of(|u| (2e10 + 4e11 * u) as u64);
        let values: Vec<f64> = weights.iter().map(|&weight| weight as f64 + 1e11).collect();
        let weights = Demands::whole(&weights, Some(1_000_000_000_000)).unwrap();
        criterion.bench_function(&format!("fptas/{n}"), |bencher| {
            bencher.iter(|| knapsack_fptas(&weights, &values, 0.01, || false).unwrap());
        });
    }
}

fn reductions(criterion: &mut Criterion) {
    fn both(criterion: &mut Criterion, name: &str, problem: &impl Problem) {
        let mut group = criterion.benchmark_group(name);
        group.bench_function("ffd", |bencher| bencher.iter(|| reduce_ffd(problem).unwrap()));
        group.bench_function("pairs", |bencher| bencher.iter(|| reduce_pairs(problem).unwrap()));
    }
    both(criterion, "antennas", &Columns::new(3000).tower());
    both(criterion, "shipments", &Columns::new(30_000).orders());
    both(criterion, "sets", &Columns::new(3000).sets());
}

fn least_peak(criterion: &mut Criterion) {
    let problem = Columns::new(1000).sectors();
    criterion.bench_function("ptas", |bencher| bencher.iter(|| ptas(&problem, 0.1).unwrap()));
}

fn bounds_and_search(criterion: &mut Criterion) {
    let problem = Columns::new(200).tower();
    criterion.bench_function("bounds", |bencher| bencher.iter(|| problem.lower_bounds()));
    // With no time limit the work is fixed, so the time measures the speed of the search.
    let options = Options::default().threads(1);
    criterion.bench_function("auto", |bencher| bencher.iter(|| solve(&problem, &options).unwrap()));
}

criterion_group! {
    name = kernels;
    config = Criterion::default().sample_size(10);
    targets = exact_covers, knapsack, reductions, least_peak, bounds_and_search
}
criterion_main!(kernels);
