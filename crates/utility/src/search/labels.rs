use nashnet_graph::Cover;
use smallvec::SmallVec;

use crate::Action;
use crate::kernel::prefetch;

pub(crate) type Set = SmallVec<[u32; 6]>;

/// Marks a cell that holds a position in the pool, not a label.
const POOLED: u32 = 1 << 31;

/// Each node's labels in ascending order. Most nodes have one, which takes four bytes.
#[derive(Clone, Debug)]
pub struct LabelSets {
    cells: Vec<u32>,
    pool: Vec<Set>,
    free: Vec<u32>,
    count: u32,
}

impl LabelSets {
    /// The cover's communities under their own numbers, and a new label for each node without one.
    /// Panics if the cover has fewer nodes.
    pub fn new(node_count: usize, start: Option<&Cover>) -> Self {
        let count = start.map_or(0, Cover::community_count) as u32;
        let mut sets = Self { cells: vec![0; node_count], pool: vec![], free: vec![], count };
        for node in 0..node_count as u32 {
            match start.map_or(&[][..], |cover| cover.memberships(node)) {
                [] => {
                    sets.set(node, &[sets.count]);
                    sets.count += 1;
                }
                labels => sets.set(node, labels),
            }
        }
        sets
    }

    /// One label for each node, below `count`.
    pub fn single(labels: Vec<u32>, count: usize) -> Self {
        Self { cells: labels, pool: vec![], free: vec![], count: count as u32 }
    }

    /// Gives a node one label, which may be the next new one, in place of its only one.
    #[inline]
    pub(crate) fn put(&mut self, node: u32, label: u32) {
        self.cells[node as usize] = label;
        self.count = self.count.max(label + 1);
    }

    /// Each node's label, if none has several.
    pub(crate) fn into_cells(self) -> Vec<u32> {
        self.cells
    }

    /// Every label is below this. It is also the label that going alone takes.
    pub fn label_count(&self) -> u32 {
        self.count
    }

    /// Whether a node may take one more label. Going alone makes new labels, so without this bound,
    /// one for each node of the graph, a gain that pays for any label would never come to rest.
    #[inline]
    pub(crate) fn has_room(&self, held: usize) -> bool {
        held < self.cells.len()
    }

    /// One number for each node, to [`prefetch()`] before [`get`](Self::get).
    #[inline]
    pub fn cells(&self) -> &[u32] {
        &self.cells
    }

    /// Whether any node has ever held several labels.
    #[inline]
    pub fn has_overlapped(&self) -> bool {
        !self.pool.is_empty()
    }

    /// Starts to load a node's labels if it has several. Its [cell](Self::cells) is read now.
    #[inline(always)]
    pub fn prefetch(&self, node: u32) {
        let place = self.cells[node as usize].saturating_sub(POOLED);
        prefetch(&self.pool, place as usize);
    }

    /// Whether one of the [`cells`](Self::cells) is a node's only label.
    #[inline(always)]
    pub(crate) fn is_label(cell: u32) -> bool {
        cell & POOLED == 0
    }

    /// A node's labels.
    #[inline]
    pub fn get(&self, node: u32) -> &[u32] {
        self.reader()(node)
    }

    /// [`get`](Self::get) for a hot loop, which then keeps the slices in registers.
    #[inline(always)]
    pub fn reader<'a>(&'a self) -> impl Fn(u32) -> &'a [u32] + Copy {
        let (cells, pool) = (&self.cells[..], &self.pool[..]);
        move |node| {
            let cell = &cells[node as usize];
            if Self::is_label(*cell) {
                std::slice::from_ref(cell)
            } else {
                &pool[(cell ^ POOLED) as usize]
            }
        }
    }

    /// The node's labels as they would be after an action.
    pub(crate) fn after(&self, node: u32, action: Action) -> Set {
        let kept = self.get(node).iter().copied().filter(|&label| Some(label) != action.leaves());
        let mut labels: Set = kept.collect();
        if let Some(label) = self.taken(action)
            && let Err(place) = labels.binary_search(&label)
        {
            labels.insert(place, label);
        }
        labels
    }

    /// The label that an action takes, new or not.
    #[inline]
    pub(crate) fn taken(&self, action: Action) -> Option<u32> {
        if let Action::Alone(_) = action { Some(self.count) } else { action.joins() }
    }

    /// Changes a node's labels.
    #[inline]
    pub fn apply(&mut self, node: u32, action: Action) {
        match action {
            Action::Switch { from, to } if self.cells[node as usize] == from => {
                self.cells[node as usize] = to;
            }
            // In place, since a hub may hold thousands of labels.
            Action::Join(_) | Action::Leave(_) | Action::Switch { .. }
                if self.get(node).len() > 2 =>
            {
                let labels = &mut self.pool[(self.cells[node as usize] ^ POOLED) as usize];
                if let Some(Ok(place)) = action.leaves().map(|from| labels.binary_search(&from)) {
                    labels.remove(place);
                }
                if let Some((to, Err(place))) =
                    action.joins().map(|to| (to, labels.binary_search(&to)))
                {
                    labels.insert(place, to);
                }
            }
            _ => {
                self.set(node, &self.after(node, action));
                self.count += u32::from(matches!(action, Action::Alone(_)));
            }
        }
    }

    /// Gives a node these labels, which are in ascending order. The count of labels stays as it is.
    #[inline]
    pub fn set(&mut self, node: u32, labels: &[u32]) {
        let cell = &mut self.cells[node as usize];
        if !Self::is_label(*cell) {
            self.free.push(*cell ^ POOLED);
        }
        if let [only] = *labels
            && Self::is_label(only)
        {
            *cell = only;
            return;
        }
        let place = self.free.pop().unwrap_or_else(|| {
            self.pool.push(Set::new());
            self.pool.len() as u32 - 1
        });
        self.pool[place as usize] = Set::from_slice(labels);
        *cell = place | POOLED;
    }

    /// The communities that have members, in the order of their labels.
    pub fn to_cover(&self) -> Cover {
        Cover::from_memberships((0..self.cells.len() as u32).map(|node| self.get(node)))
    }
}
