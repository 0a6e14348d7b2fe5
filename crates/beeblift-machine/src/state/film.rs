//! The input that a replay holds.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Cycle;
use crate::session::Input;

/// Input by cycle, up to an end.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Film {
    pub inputs: Arc<Vec<(Cycle, Input)>>,
    pub end: Cycle,
}

impl Film {
    /// The input for a machine that stands at `start`. Any that is overdue comes at once, in the same order.
    pub fn new(start: Cycle, inputs: &[(Cycle, Input)], end: Cycle) -> Self {
        let mut latest = start;
        let mut inputs = inputs.to_vec();
        for (at, _) in &mut inputs {
            latest = latest.max(*at);
            *at = latest;
        }
        Self { inputs: Arc::new(inputs), end: end.max(latest) }
    }

    pub(super) fn is_sound(&self, start: Cycle) -> bool {
        let times = self.inputs.iter().map(|&(at, _)| at);
        [start].into_iter().chain(times).chain([self.end]).is_sorted()
            && self.inputs.iter().all(|(_, input)| input.is_sound())
    }
}
