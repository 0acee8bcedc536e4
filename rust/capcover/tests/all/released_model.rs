//! A program written against version 0.2: every public name, signature, field and trait that it
//! added. It must go on compiling and passing as it stands.

use std::fmt::Debug;

use capcover::{
    Amount, Beam, Bottleneck, Choice, Coverage, Departure, Error, Group, GroupType, Items,
    MAX_RESOURCES, MAX_TYPES, Model, Options, Place, Placement, Plan, Prefer, Progress, Sharing,
    Sight, UNSERVED, Units, Violation,
};

fn solved(model: Result<Model, Error>) -> Plan<Placement> {
    let (model, options) = (model.unwrap(), Options::default().prefer(Prefer::Even));
    let plan = model.solve_watched(&options, |_: Progress| false).unwrap();
    assert!(plan.is_optimal() && model.solve(&options) == Ok(plan.clone()));
    let groups: Result<Vec<Group<Placement>>, Vec<Violation>> =
        model.groups(&plan.assignment, None);
    assert_eq!(model.objective(&plan.assignment, &groups.unwrap()), plan.objective);
    let bounds: Vec<(&'static str, Option<u128>)> = model.lower_bounds().unwrap();
    assert!(bounds.iter().all(|bound| bound.1.is_some_and(|bound| bound <= plan.objective)));
    assert!(model.len() == plan.assignment.len() && !model.is_empty());
    plan
}

#[test]
fn orders_and_a_fleet() {
    let orders = Items::new(4_usize)
        .whole([900_u64, 200, 100, 5000])
        .real(vec![0.2, 0.4, 0.1, 0.1])
        .quantity([1_usize, 1, 2, 1])
        .together([None, Some(7_usize), Some(7), None])
        .categories([Some(0_usize), Some(1), None, None], [(0_usize, 1_usize)])
        .allowed([Some(vec![1_usize]), None, None, None])
        .penalty([f64::INFINITY, f64::INFINITY, f64::INFINITY, 2.5]);
    let van = GroupType::default().capacity(0_usize, 1000_u64).capacity(1, 0.6).cost(190.0);
    let truck = van.clone().capacity(0, Amount::Whole(2000)).capacity(1, Amount::Real(9.0));
    let types = [van, truck.cost(430.0).max_items(5_usize).available(1_usize)];
    let times = Sharing::windows([1_i64; 4], [4_i64; 4]).departures([(2_i64, 3_i64)]);
    let model = Model::cheapest(orders, &types, times).unwrap();
    let plan = solved(Ok(model.clone()));

    let Units { exponent, lossless, .. } = model.cost_units();
    assert_eq!((plan.objective, exponent, lossless), (6225_u128, -1_i32, true));
    assert_eq!((model.unservable(), plan.assignment[4]), (&[3_usize][..], UNSERVED));
    let Placement { at, group_type, cost, .. } = plan.groups[plan.assignment[0]].place;
    assert!(matches!(at, Place::Departure(Departure { earliest: 2, latest: 3, .. })));
    assert_eq!((group_type, cost), (1_usize, 4300_u128));
    let units: Vec<Units> = model.resource_units();
    assert_eq!((units.len(), model.loads(&[1, 2]).next()), (2, Some(300_u128)));

    let choices = [Choice::new(1_usize, None::<usize>); 2];
    let violations = model.groups(&plan.assignment, Some(&choices)).unwrap_err();
    assert_eq!(violations, [Violation::OutOfStock { group_type: 1_usize, used: 2_usize }]);
}

#[test]
fn the_other_ways_to_share() {
    let (items, plain) = (|| Items::new(3).whole([6, 6, 4]), [GroupType::default()]);
    let bins = Model::cheapest(items(), &[plain[0].clone().capacity(0, 10)], Sharing::any());
    assert_eq!(bins.clone().unwrap().bottleneck(2_u128), Some(Bottleneck::Resource(0_usize)));
    assert_eq!(solved(bins).groups[0].place.at, Place::Anywhere);

    let sets = Sharing::sets([vec![0_usize], vec![0, 1, 2]]).set_costs([1.0, 2.0]).cover([1_usize]);
    assert_eq!(solved(Model::cheapest(items(), &plain, sets)).groups[0].place.at, Place::Set(1));

    let beams = || [Beam::new([60.0; 3]).widths([30.0, 60.0])];
    let tower = Sharing::tower([0.0, 20.0, 180.0], beams());
    assert_eq!(solved(Model::cheapest(items(), &plain, tower)).objective, 2);

    let sights = [0_usize, 1, 2].map(|row| Sight::new(row, 1_usize, 10.0, 2.5));
    let network = Sharing::network(2_usize, sights, beams()).max_per_site(1_usize);
    let aimed = [GroupType::default().beam(0_usize).azimuth(5.0).site(1_usize)];
    let at = solved(Model::cheapest(items(), &aimed, network)).groups[0].place.at;
    assert!(matches!(at, Place::Sector(sector) if (sector.site, sector.azimuth) == (1, 5.0)));

    let line = Sharing::line([0.0, 5.0, 6.0], None::<f64>, Coverage::Width(2.0));
    let plan = solved(Model::balanced(items(), 2_usize, line));
    assert!(plan.objective == 10 && matches!(plan.groups[0].place.at, Place::Span(_)));
}

#[test]
fn names_and_errors() {
    let preferences = ["even", "early", "tight"].map(|name| name.parse::<Prefer>().unwrap());
    assert_eq!(preferences, [Prefer::Even, Prefer::Early, Prefer::Tight]);
    let errors = [
        Error::InvalidType { index: 0_usize, field: "cost", reason: String::new() },
        Error::Unbundled(vec![0_usize]),
        Error::Infeasible { types: vec![0_usize], items: vec![0_usize] },
        Error::NoPlan { types: vec![0_usize], items: vec![0_usize] },
    ];
    assert!(errors.iter().all(|error| !error.to_string().is_empty()));
}

/// Checked by the compiler.
#[allow(dead_code)]
fn variants(n: usize, load: u128) -> ([Violation; 12], [Bottleneck; 3]) {
    let violations = [
        Violation::WrongLength { given: n, expected: n },
        Violation::Unassigned { piece: n },
        Violation::Overloaded { group: n, resource: n, load },
        Violation::TooManyItems { group: n, items: n },
        Violation::NotAllowed { group: n, row: n },
        Violation::CannotShare { group: n },
        Violation::Clash { group: n, rows: (n, n) },
        Violation::Parted { rows: vec![n] },
        Violation::NoType { group: n },
        Violation::OutOfStock { group_type: n, used: n },
        Violation::SiteFull { site: n, used: n },
        Violation::TooManyGroups { used: n, allowed: n },
    ];
    (violations, [Bottleneck::ItemCount, Bottleneck::Apart(vec![n]), Bottleneck::Largest(n)])
}

/// Likewise.
const _: () = {
    const fn plain<T: Clone + Debug + Send + Sync + Unpin + std::panic::UnwindSafe>() {}
    const fn compared<T: Clone + Debug + Send + Sync + PartialEq>() {}
    const fn equal<T: Clone + Debug + Send + Sync + Eq>() {}
    const fn copied<T: Copy>() {}
    const fn ordered<T: PartialOrd>() {}
    plain::<(Model, Items, GroupType, Sharing, Beam, Sight)>();
    compared::<(Amount, Place, Placement)>();
    equal::<(Choice, Violation, Units, Prefer, Bottleneck)>();
    copied::<(Amount, Place, Placement, Choice, Units, Prefer, Sight)>();
    ordered::<(Place, Placement)>();
    assert!(MAX_RESOURCES >= 16 && MAX_TYPES >= 10_000);
};
