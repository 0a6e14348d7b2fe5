//! Compiles warm code for the baseline tier.

use beeblift_6502::{Core, Devices};

use super::Translator;
use crate::discover::{Decoder, find_block};
use crate::host::Code;
use crate::profile::{Location, Marks};
use crate::registry::Tier;
use crate::{JitError, Optimisations};

/// Making memory executable costs more than compiling a block, so its warm successors come with it.
const MAX_BATCH: usize = 24;
/// They need only this fraction of the usual heat.
const SUCCESSOR_SHARE: u32 = 4;

impl<D: Devices> Translator<D> {
    pub(super) fn compile_blocks(&mut self, core: &mut Core, devices: &D, first: Location) -> Result<(), JitError> {
        let counts = self.policy.allows(Optimisations::REGIONS);
        let mut ahead = vec![first];
        let mut blocks = Vec::new();
        while let Some(entry) = ahead.pop().filter(|_| blocks.len() < MAX_BATCH) {
            let profile = &mut self.registry.profile;
            if profile.has(entry.place, Marks::BASELINE) {
                continue;
            }
            let decoder = Decoder::new(core, devices, entry);
            let Some(mut block) = find_block(&decoder, profile, entry, counts) else {
                profile.back_off(entry.place);
                continue;
            };
            let compiled = self.assembler.compile(&block, &decoder, &self.layout)?;
            for item in &block.items {
                profile.mark(item.at.place, Marks::BASELINE);
                let Some((pc, place)) = item.target().and_then(|pc| Some((pc, decoder.place(pc)?))) else { continue };
                profile.mark(place, Marks::TARGET);
                let site = &profile.sites[place];
                if site.heat >> site.lost_blocks > self.policy.warm / SUCCESSOR_SHARE {
                    ahead.push(Location { pc, place });
                }
            }
            self.tiers.baseline_blocks += 1;
            self.tiers.baseline_instructions += block.items.len() as u64;
            self.registry.add(&mut core.memory, Tier::Baseline, entry, std::mem::take(&mut block.sources));
            blocks.push((block.items, compiled));
        }

        let batch: Vec<Code<'_>> = blocks
            .iter()
            .map(|(items, compiled)| Code { kind: "block", pc: items[0].at.pc, bytes: &compiled.bytes })
            .collect();
        let starts = self.place_code(&mut core.memory, &batch)?.unwrap_or_default();
        for ((items, compiled), start) in blocks.iter().zip(starts) {
            let mut last = None;
            // Of the items for a patched opcode, the first is the way in.
            for (item, &[counter, code]) in items.iter().zip(&compiled.offsets) {
                if last.replace(item.at) != Some(item.at) {
                    self.registry.profile.sites[item.at.place].budget = self.policy.heat_step;
                    self.registry.install_instruction(
                        item.at.place,
                        start.plus(code),
                        item.counts.then(|| start.plus(counter)),
                    );
                }
            }
        }
        Ok(())
    }
}
