//! Emits a [`Hammock`]: every side runs, stores are made conditional, and the registers are selected where sides meet.

use super::Emitter;
use super::ir::Val::Known;
use super::ir::{Pointer, Test, Val, Width};
use super::state::{Carry, Nz, State};
use crate::analyse::{Hammock, live};
use crate::region::{NodeId, Target};

/// A way into a node.
struct Way {
    to: NodeId,
    /// 1 if control comes this way, otherwise 0.
    followed: Val,
    state: State,
}

impl Emitter<'_> {
    pub(super) fn if_convert(&mut self, hammock: &Hammock) {
        let start = self.id;
        let mut ways = vec![Way { to: start, followed: Known(1), state: self.state.clone() }];
        for &id in &hammock.members {
            self.id = id;
            self.followed = self.meet(&mut ways, id, self.facts[id].live_in);
            let node = self.region.nodes[id];
            let sides = match self.branch_sides() {
                Some((taken, states)) => {
                    let taken = self.ir.truth(taken);
                    let not_taken = self.ir.xor(taken, 1);
                    [not_taken, taken].map(|side| self.both(self.followed, side)).into_iter().zip(states).collect()
                }
                None => {
                    self.single_node();
                    vec![(self.followed, self.state.clone())]
                }
            };
            for (target, (followed, state)) in node.targets().into_iter().zip(sides) {
                if let Some(Target::Node(to)) = target {
                    ways.push(Way { to, followed, state });
                }
            }
        }
        let live = if self.facts[start].checked[0] { live::ALL } else { self.facts[hammock.end].live_in };
        self.meet(&mut ways, hammock.end, live);
        (self.id, self.followed) = (start, Known(1));
    }

    fn both(&mut self, first: Val, second: Val) -> Val {
        if first == Known(1) { second } else { self.ir.and(first, second) }
    }

    /// Makes the state at a node from the ways into it, and returns whether any was followed.
    fn meet(&mut self, ways: &mut Vec<Way>, id: NodeId, live: u8) -> Val {
        let arriving: Vec<Way> = ways.extract_if(.., |way| way.to == id).collect();
        let Some(way) = arriving.into_iter().reduce(|first, second| self.merge(first, second, live)) else {
            return Known(0);
        };
        self.state = way.state;
        way.followed
    }

    fn merge(&mut self, first: Way, second: Way, live: u8) -> Way {
        let test = Test::Bits(second.followed, 1, true);
        let [others, chosen] = [&first, &second].map(|way| {
            self.state = way.state.clone();
            let nz = if live & live::NZ != 0 { way.state.nz.value(&mut self.ir) } else { Known(0) };
            let carry = if live & live::C != 0 { self.carry() } else { Known(0) };
            [way.state.count, way.state.a, way.state.x, way.state.y, nz, carry]
        });
        let [count, a, x, y, nz, carry]: [Val; 6] =
            std::array::from_fn(|index| self.ir.select(test, chosen[index], others[index]));
        let extra = self.ir.mul(second.followed, second.state.spent - first.state.spent);
        let count = self.ir.sub(count, extra);
        let mut state = State::new([count, a, x, y], first.state.spent, Nz::Of(nz), Carry::Of(carry));
        state.bytes = first.state.bytes.iter().filter(|byte| second.state.bytes.contains(byte)).copied().collect();
        Way { to: first.to, followed: self.ir.or(first.followed, second.followed), state }
    }

    /// A store that, inside a hammock, puts back the old value unless the instruction really runs.
    pub(super) fn store_if_followed(&mut self, width: Width, pointer: Pointer, mut value: Val) {
        if self.followed != Known(1) {
            let old = self.ir.load(width, pointer);
            value = self.ir.select(Test::Bits(self.followed, 1, true), value, old);
        }
        self.ir.store(width, pointer, value);
    }
}
