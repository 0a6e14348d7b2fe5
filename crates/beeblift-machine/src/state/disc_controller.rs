//! Reads the disc controller, which a file holds with no word of which one it is.

use std::fmt;

use serde::de::{Deserialize, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::reader::BY_MODEL;
use crate::Model;
use crate::board::DiscController;

/// The model decides. Trying each chip in turn would mean holding both discs in a form that is many times their size.
pub(crate) fn read_disc_controller<'de, D: Deserializer<'de>>(deserializer: D) -> Result<DiscController, D::Error> {
    deserializer.deserialize_newtype_struct(BY_MODEL, ByModel)
}

struct ByModel;

impl<'de> Visitor<'de> for ByModel {
    type Value = DiscController;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a disc controller")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Self::Value, A::Error> {
        let (model, chip) = access.variant::<Model>()?;
        match model.has_1770() {
            true => chip.newtype_variant().map(DiscController::Wd1770),
            false => chip.newtype_variant().map(DiscController::I8271),
        }
    }

    /// For a [`Snapshot`](crate::Snapshot) on its own, in any other format.
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        DiscController::deserialize(deserializer)
    }
}
