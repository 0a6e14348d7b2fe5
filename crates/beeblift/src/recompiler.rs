//! The flags that tune the JIT, and its cache in the user's folder.

use beeblift_machine::{CodeCache, JitTuning, Optimisations};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::folders;

#[derive(Args)]
pub struct RecompilerArgs {
    /// Neither read nor write compiled code in the user's cache folder; results are identical
    #[arg(long)]
    no_cache: bool,
    /// Turn off some of the JIT's optimisations, to find the cause of a divergence
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = optimisation(), hide_short_help = true)]
    jit_without: Vec<Optimisations>,
}

fn optimisation() -> impl TypedValueParser<Value = Optimisations> {
    let single = Optimisations::all().iter_names().map(|(name, _)| &*name.to_lowercase().replace('_', "-").leak());
    PossibleValuesParser::new(single)
        .map(|name| Optimisations::from_name(&name.to_uppercase().replace('-', "_")).unwrap_or_default())
}

impl RecompilerArgs {
    /// With no cache.
    pub fn cold(&self) -> JitTuning {
        let mut tuning = JitTuning::default();
        for &optimisation in &self.jit_without {
            tuning.optimisations -= optimisation;
        }
        tuning
    }

    /// The machines that are given this share their code, and keep it on disk unless that is turned off.
    pub fn tuning(&self) -> JitTuning {
        let mut tuning = self.cold();
        let folder = folders::cache().filter(|_| !self.no_cache);
        tuning.cache = Some(folder.map_or_else(CodeCache::in_memory, CodeCache::in_folder));
        tuning
    }
}
