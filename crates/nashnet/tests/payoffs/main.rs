//! Payoffs that a user might write, through everything that the shared search offers. Each result
//! is checked as an equilibrium by brute force.

mod brute;
mod capabilities;
mod stock;
mod sums;
mod written;

macro_rules! payoffs {
    ($($name:ident: $payoff:ident),*) => {$(
        mod $name {
            payoffs!($payoff => contract, partition, overlap, levels, connectivity, constraints, pins,
                restarts, trace, explanation, gain_and_loss, tracking, presets);
        }
    )*};
    ($payoff:ident => $($case:ident),*) => {$(
        #[test]
        fn $case() {
            crate::capabilities::$case(&crate::written::$payoff);
        }
    )*};
}

payoffs! {
    attribute_similarity: ATTRIBUTES,
    signed_modularity: SIGNED,
    convex_loss: CONVEX,
    crowding_loss: CROWDING,
    closed_triangles: TRIANGLES,
    distance_decay: DISTANCE,
    sum_of_pairwise: PAIRWISE_SUM,
    sum_with_totals_and_keys: SUMMED_SUM,
    sum_with_a_closure: MIXED_SUM
}

#[test]
fn each_form_gives_one_result_on_any_number_of_threads() {
    [written::ATTRIBUTES, written::SIGNED, written::DISTANCE]
        .iter()
        .for_each(capabilities::threads);
}
