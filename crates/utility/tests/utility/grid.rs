use std::cell::RefCell;

use nashnet_utility::kernel::Grid;
use proptest::prelude::*;

use crate::config;

fn integers(values: &[f64]) -> Vec<i64> {
    let grid = Grid::new(values.iter().copied());
    values.iter().map(|&value| grid.round(value)).collect()
}

#[test]
fn counts_and_decimals_lose_nothing() {
    assert_eq!(integers(&[6.0, 10.0, 15.0, 0.0]), [6, 10, 15, 0]);
    assert_eq!(integers(&[0.1, 0.1 + 0.2, -0.7]), [1, 3, -7]);
    assert_eq!(integers(&[0.37, 12.05]), [37, 1205]);
    assert_eq!(integers(&[0.0, 0.0]), [0, 0]);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn scaling_changes_no_integer(counts in prop::collection::vec(0..500u32, 1..20), factor in 1e-9..1e9f64) {
        let scaled = |factor: f64| counts.iter().map(|&c| f64::from(c) * factor).collect::<Vec<_>>();
        prop_assert_eq!(integers(&scaled(factor)), integers(&scaled(1.0)));
    }

    #[test]
    fn any_reals_keep_their_shares(values in prop::collection::vec(0.0..1e6f64, 2..20)) {
        let (rounded, total) = (integers(&values), values.iter().sum::<f64>());
        let sum = rounded.iter().sum::<i64>() as f64;
        for (value, integer) in values.iter().zip(rounded) {
            prop_assert!((value / total - integer as f64 / sum).abs() < 1e-12);
        }
    }

    #[test]
    fn the_order_of_fractions_does_not_matter(fractions in prop::collection::vec((1..200_000u32, prop::sample::select(&[1, 3, 7, 100, 65_536, 100_000][..])), 1..40)) {
        let values = fractions.iter().map(|&(above, below)| f64::from(above) / f64::from(below));
        prop_assert_eq!(Grid::new(values.clone()), Grid::new(values.rev()));
    }

    #[test]
    fn two_processes_find_the_grid_of_one(counts in prop::collection::vec(1..90u32, 0..20), cut in 0..20usize, power in 1..3) {
        let values: Vec<f64> = counts.iter().map(|&c| f64::from(c).sqrt().powi(power)).collect();
        let (left, right) = values.split_at(cut.min(values.len()));
        // Each pass lets the two sides hear what the other said in the last.
        let said = RefCell::new([[[0; 3]; 2]; 2]);
        let mut grids = Vec::new();
        for (side, own) in [left, right].into_iter().enumerate().cycle().take(6) {
            let mut call = 0;
            grids.push(Grid::shared(own.iter().copied(), |summary| {
                let mut said = said.borrow_mut();
                said[call][side] = summary;
                call += 1;
                said[call - 1].to_vec()
            }));
        }
        prop_assert_eq!(&grids[4..], [Grid::new(values.iter().copied()); 2]);
    }
}
