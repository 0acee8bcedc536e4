//! The reach search against the table, and both against brute force where that is quick.

#![no_main]

use capcover::algorithms::{reach_cover, table_cover};
use capcover_fuzz::draw::{Draw, FEW};
use capcover_fuzz::oracle::{Limits, Oracle, one_antenna_serves};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let draw = &mut Draw::new(bytes);
    let (most, step) = draw.one_of(&[(FEW, 15), (30, 3), (100, 1)]);
    let n = draw.within(0..=most);
    let bearings = draw.list(n, |draw| draw.bearing(step));
    let (azimuth, width): (Vec<_>, Vec<_>) = bearings.iter().copied().unzip();
    let may_share = |group: &[usize]| one_antenna_serves(group.iter().map(|&i| bearings[i]));

    let table = table_cover(&azimuth, &width).unwrap();
    let reach = reach_cover(&azimuth, &width).unwrap();
    assert_eq!(reach.objective, table.objective);
    for plan in [&table, &reach] {
        assert!(plan.is_optimal() && plan.groups.iter().all(|group| may_share(&group.members)));
    }
    if n <= FEW {
        let optimum = Oracle::new(vec![0; n], may_share).fewest_groups(Limits::default());
        assert_eq!(reach.objective, optimum);
    }
});
