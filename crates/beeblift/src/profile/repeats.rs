//! Accounts for the passes of a waiting loop that the JIT has skipped, by arithmetic.

use beeblift_machine::{CallEvent, Cycle};

use super::calls::{Calls, Frame};

impl Calls {
    /// `earlier` ends with the events of the pass before `from`.
    pub(super) fn repeat(&mut self, earlier: &[CallEvent], from: Cycle, period: Cycle, passes: u64) {
        let is_in_pass =
            |event: &&CallEvent| matches!(event, CallEvent::Transfer { cycle, .. } if cycle + period > from);
        let pass = &earlier[earlier.len() - earlier.iter().rev().take_while(is_in_pass).count()..];
        if pass.is_empty() {
            return;
        }
        // The first passes may unwind the shadow stack. Once one leaves it as it was, the next shows what each adds.
        let mut touched = Vec::with_capacity(self.stack.len() + pass.len());
        let mut is_settled = false;
        for done in 1..=passes {
            let stack = self.stack.clone();
            let before = is_settled.then(|| self.counts(&touched));
            if !is_settled {
                touched.clear();
                touched.extend(stack.iter().map(|frame| frame.row));
            }
            for event in pass {
                self.follow_transfer(event, done * period);
                touched.extend(
                    self.stack.last().map(|frame| frame.row).filter(|row| !is_settled && !touched.contains(row)),
                );
            }
            self.charge_until(from + done * period);
            let same_call = |(old, new): (&Frame, &Frame)| Frame { began: old.began, ..*new } == *old;
            is_settled = stack.len() == self.stack.len() && stack.iter().zip(&self.stack).all(same_call);
            if let Some(before) = before.filter(|_| is_settled) {
                let mut before = before.into_iter();
                return self.for_each_count(&touched, |count| {
                    *count += (*count - before.next().unwrap_or(*count)) * (passes - done);
                });
            }
            touched.sort_unstable();
            touched.dedup();
        }
    }

    fn counts(&mut self, rows: &[usize]) -> Vec<u64> {
        let mut counts = Vec::with_capacity(4 + self.stack.len() + 3 * rows.len());
        self.for_each_count(rows, |count| counts.push(*count));
        counts
    }

    /// Visits every number that grows steadily while a loop uses these rows.
    fn for_each_count(&mut self, rows: &[usize], mut visit: impl FnMut(&mut u64)) {
        let clocks = self.clocks.iter_mut().chain([&mut self.top_level, &mut self.now]);
        clocks.chain(self.stack.iter_mut().map(|frame| &mut frame.began)).for_each(&mut visit);
        for &row in rows {
            let row = &mut self.rows[row];
            [&mut row.own, &mut row.total, &mut row.calls].into_iter().for_each(&mut visit);
        }
    }
}
