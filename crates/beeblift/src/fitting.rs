//! Which machine a run uses: the flags come first, then what the media need, then what is usual.

use anyhow::{Result, ensure};
use beeblift_machine::{Disc, Model};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum FirmwareChoice {
    /// Acorn's if they are found, else the open ones
    #[default]
    Auto,
    /// The built-in open ROMs
    Open,
    /// Acorn's
    Acorn,
}

#[derive(Args, Clone, Copy, Debug, Default)]
pub struct FittingArgs {
    /// Which machine; all but a and b need Acorn's ROMs [default: b, or master for an ADFS disc]
    #[arg(long, value_parser = model(), ignore_case = true, hide_possible_values = true, value_name = "a|b|b-1770|b-plus|master")]
    pub model: Option<Model>,
    /// Attach the 6502 second processor, which needs Acorn's ROMs
    #[arg(long)]
    pub tube: bool,
    /// Which ROMs to run: auto is Acorn's if they are found, else the built-in open ones [default: auto]
    #[arg(long, value_enum, hide_possible_values = true, value_name = "auto|open|acorn")]
    pub firmware: Option<FirmwareChoice>,
    /// What holds where no flag says otherwise. A window takes it from its settings.
    #[arg(skip)]
    pub usual: Fitting,
}

fn model() -> impl TypedValueParser<Value = Model> {
    let names = Model::ALL.iter().map(|model| PossibleValue::new(model.name()).help(model.to_string()));
    PossibleValuesParser::new(names).try_map(|name| {
        Model::ALL.iter().copied().find(|model| model.name().eq_ignore_ascii_case(&name)).ok_or("no such model")
    })
}

/// A machine, and where its ROMs come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fitting {
    pub model: Model,
    pub tube: bool,
    pub firmware: FirmwareChoice,
}

/// What the media ask of a machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needs {
    /// A tape starts by itself.
    pub tape: bool,
    pub disc: bool,
    pub adfs: bool,
}

impl Needs {
    pub fn of<'a>(tape: bool, discs: impl IntoIterator<Item = &'a Disc>) -> Self {
        let add = |needs: Self, disc: &Disc| Self { disc: true, adfs: needs.adfs || disc.is_adfs(), ..needs };
        discs.into_iter().fold(Self { tape, ..Self::default() }, add)
    }
}

impl FittingArgs {
    pub fn choose(&self, needs: Needs) -> Result<Fitting> {
        let mut usual = self.usual;
        if self.firmware == Some(FirmwareChoice::Open) {
            usual = Fitting { model: if usual.model == Model::A { Model::A } else { Model::B }, ..Fitting::default() };
        }
        let model =
            self.model.unwrap_or(if needs.adfs && !usual.model.has_1770() { Model::Master } else { usual.model });
        ensure!(
            !needs.adfs || model.has_1770(),
            "a {model} cannot read an ADFS disc: leave out --model, or give b-1770, b-plus or master"
        );
        // There is no flag for taking the second processor off, so --model names the whole machine.
        let tube = self.tube || usual.tube && self.model.is_none();
        let fitting = Fitting { model, tube, firmware: FirmwareChoice::Auto };
        let otherwise = if fitting.runs_open_firmware() { usual.firmware } else { FirmwareChoice::Auto };
        Ok(Fitting { firmware: self.firmware.unwrap_or(otherwise), ..fitting })
    }
}

impl Fitting {
    pub fn runs_open_firmware(self) -> bool {
        matches!(self.model, Model::A | Model::B) && !self.tube
    }

    /// Tape software uses the filing system's memory, and a Model A has little to spare. But that ROM also holds the
    /// host's side of the Tube.
    pub fn has_filing_system(self, needs: Needs) -> bool {
        needs.disc || self.tube || !needs.tape && self.model != Model::A
    }

    /// Such as "Model B and its second processor".
    pub fn describe(self) -> String {
        format!("{}{}", self.model, if self.tube { " and its second processor" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::args::Cli;

    const ADFS: Needs = Needs { tape: false, disc: true, adfs: true };

    fn choose(flags: &str, usual: Fitting, needs: Needs) -> Result<(Model, bool, FirmwareChoice)> {
        let args = Cli::parse_from(["beeblift"].into_iter().chain(flags.split_whitespace())).run.setup.fitting;
        FittingArgs { usual, ..args }.choose(needs).map(|fitting| (fitting.model, fitting.tube, fitting.firmware))
    }

    #[test]
    fn flags_come_before_the_media_and_the_media_before_what_is_usual() {
        use FirmwareChoice::{Auto, Open};
        let (plain, none) = (Fitting::default(), Needs::default());
        let (open, plus) = (Fitting { firmware: Open, ..plain }, Fitting { model: Model::BPlus, tube: true, ..plain });
        for (flags, usual, needs, expected) in [
            ("", plain, none, (Model::B, false, Auto)),
            ("", open, ADFS, (Model::Master, false, Auto)),
            ("", plus, ADFS, (Model::BPlus, true, Auto)),
            ("--model b-1770", plain, ADFS, (Model::B1770, false, Auto)),
            ("--model A", open, none, (Model::A, false, Open)),
            ("--model master", plus, none, (Model::Master, false, Auto)),
            ("--tube", open, none, (Model::B, true, Auto)),
            ("--firmware open", plus, none, (Model::B, false, Open)),
        ] {
            assert_eq!(choose(flags, usual, needs).unwrap(), expected, "{flags} {usual:?} {needs:?}");
        }
        assert!(choose("--model b", plain, ADFS).unwrap_err().to_string().contains("cannot read an ADFS disc"));
    }

    #[test]
    fn the_filing_system_is_left_out_only_where_nothing_needs_it() {
        let has = |model, tube, tape, disc| {
            Fitting { model, tube, ..Fitting::default() }.has_filing_system(Needs { tape, disc, adfs: false })
        };
        assert!(has(Model::B, false, false, false) && !has(Model::B, false, true, false));
        assert!(has(Model::A, false, false, true) && !has(Model::A, false, false, false));
        assert!(has(Model::B, true, true, false) && has(Model::B, false, true, true));
    }
}
