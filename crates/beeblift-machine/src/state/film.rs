//! The input that a replay holds.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, de};

use crate::Cycle;
use crate::session::Input;

/// A disc takes far more memory than the few bytes that can describe one, so they are counted as they are read.
const MOST_DISCS: usize = 1000;

/// Input by cycle, up to an end.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Film {
    #[serde(deserialize_with = "inputs")]
    pub inputs: Arc<Vec<(Cycle, Input)>>,
    pub end: Cycle,
}

impl Film {
    pub(super) fn is_sound(&self, start: Cycle) -> bool {
        let times = self.inputs.iter().map(|&(at, _)| at);
        [start].into_iter().chain(times).chain([self.end]).is_sorted()
            && self.inputs.iter().all(|(_, input)| input.is_sound())
    }
}

fn inputs<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<Vec<(Cycle, Input)>>, D::Error> {
    struct Inputs;

    impl<'de> de::Visitor<'de> for Inputs {
        type Value = Vec<(Cycle, Input)>;

        fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
            formatter.write_str("a list of inputs")
        }

        fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
            let (mut inputs, mut discs) = (Vec::new(), 0);
            while let Some((at, input)) = list.next_element()? {
                discs += usize::from(matches!(input, Input::Disc(_, Some(_))));
                if discs > MOST_DISCS {
                    return Err(de::Error::custom(format_args!("it inserts more than {MOST_DISCS} discs")));
                }
                inputs.push((at, input));
            }
            Ok(inputs)
        }
    }

    deserializer.deserialize_seq(Inputs).map(Arc::new)
}
