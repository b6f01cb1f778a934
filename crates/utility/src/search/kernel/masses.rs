use super::{Mass, prefetch};

/// A [`Mass`] for each node or label, in as few bytes as fit, since these are read at random.
#[derive(Clone, Debug)]
pub(super) enum Masses {
    /// The two halves are always equal, and any sum fits.
    Narrow(Vec<u32>),
    /// The two halves are always equal.
    Single(Vec<i64>),
    Double(Vec<Mass>),
}

impl Masses {
    /// This many zeros, stored as these masses are.
    pub(super) fn zeros(&self, len: usize) -> Self {
        match self {
            Self::Narrow(_) => Self::Narrow(vec![0; len]),
            Self::Single(_) => Self::Single(vec![0; len]),
            Self::Double(_) => Self::Double(vec![[0; 2]; len]),
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Narrow(all) => all.len(),
            Self::Single(all) => all.len(),
            Self::Double(all) => all.len(),
        }
    }

    #[cold]
    fn push_zero(&mut self) {
        match self {
            Self::Narrow(all) => all.push(0),
            Self::Single(all) => all.push(0),
            Self::Double(all) => all.push([0; 2]),
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, index: u32) -> Mass {
        match self {
            Self::Narrow(all) => [all[index as usize].into(); 2],
            Self::Single(all) => [all[index as usize]; 2],
            Self::Double(all) => all[index as usize],
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, index: u32) {
        match self {
            Self::Narrow(all) => prefetch(all, index as usize),
            Self::Single(all) => prefetch(all, index as usize),
            Self::Double(all) => prefetch(all, index as usize),
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, index: u32, mass: Mass) {
        let index = index as usize;
        match self {
            Self::Narrow(all) => all[index] = (i64::from(all[index]) + mass[0]) as u32,
            Self::Single(all) => all[index] += mass[0],
            Self::Double(all) => all[index] = [all[index][0] + mass[0], all[index][1] + mass[1]],
        }
    }

    /// Moves a mass out of one entry, into another, or both. The entry after the last is made.
    #[inline(always)]
    pub(super) fn transfer(&mut self, from: Option<u32>, to: Option<u32>, mass: Mass) {
        if let Some(from) = from {
            self.add(from, [-mass[0], -mass[1]]);
        }
        if let Some(to) = to {
            if to as usize == self.len() {
                self.push_zero();
            }
            self.add(to, mass);
        }
    }
}
