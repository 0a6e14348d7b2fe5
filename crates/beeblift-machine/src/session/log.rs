//! A value as it was at each moment of the kept past.

use std::collections::VecDeque;

use crate::Cycle;

/// Each value holds from its cycle until the next one's.
pub struct Log<T>(VecDeque<(Cycle, T)>);

impl<T> Log<T> {
    pub fn new() -> Self {
        Self(VecDeque::new())
    }

    pub fn latest(&self) -> Option<&(Cycle, T)> {
        self.0.back()
    }

    /// Of several values at one cycle, only the last is kept.
    pub fn note(&mut self, at: Cycle, value: T) {
        self.0.pop_back_if(|(since, _)| *since == at);
        self.0.push_back((at, value));
    }

    /// Forgets the values that had been replaced by `cycle`.
    pub fn forget_before(&mut self, cycle: Cycle) {
        self.0.drain(..self.count_up_to(cycle).saturating_sub(1));
    }

    /// Forgets what came after `cycle`.
    pub fn truncate(&mut self, cycle: Cycle) {
        self.0.truncate(self.count_up_to(cycle));
    }

    fn count_up_to(&self, cycle: Cycle) -> usize {
        self.0.partition_point(|&(since, _)| since <= cycle)
    }
}
