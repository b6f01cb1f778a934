//! Parallel work through one call into rayon, whose iterators are compiled anew for each closure.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// What `find` gives for each number below `count`, in their order.
pub(crate) fn par_map<T: Send>(count: usize, find: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let slots: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
    for_each(count, &|index| {
        *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(find(index));
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok().flatten()).collect()
}

fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(work);
}
