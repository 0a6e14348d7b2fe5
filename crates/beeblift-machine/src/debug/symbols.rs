//! Names for addresses, from an assembler's list of labels.

use std::collections::{BTreeMap, BTreeSet};

/// Why a text is not a list of labels.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SymbolsError {
    /// It has no labels in either format.
    #[error("it holds no labels: expected the output of BeebAsm's -d, or VICE lines such as `al C:1900 .start`")]
    NoLabels,
    /// A label is malformed.
    #[error("line {line}: cannot read the label `{text}`")]
    Malformed {
        /// Counted from 1.
        line: usize,
        /// The start of the label's entry.
        text: String,
    },
}

/// Labels and their addresses. Where an address has several, a global one is shown before a local one, and then the
/// first one read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Symbols {
    /// ld65 writes no scopes, so one name can have several addresses.
    addresses: BTreeMap<String, BTreeSet<u16>>,
    names: BTreeMap<u16, String>,
}

impl Symbols {
    /// Reads the output of BeebAsm's `-d` or `-dd`, or a VICE label file, as ld65's `-Ln` writes. Other lines, such as
    /// an assembler's messages and other VICE commands, are passed over. A name loses its leading dot.
    pub fn parse(text: &str) -> Result<Self, SymbolsError> {
        let mut symbols = Self::default();
        let text = beeblift_media::text::with_line_feeds(text);
        for (index, line) in text.trim_start_matches('\u{FEFF}').lines().map(str::trim).enumerate() {
            let mut add = |entry: &str, label: Option<(&str, u32)>| {
                let label = label.map(|(name, value)| (name.trim_start_matches('.'), value));
                let malformed = || SymbolsError::Malformed { line: index + 1, text: entry.chars().take(40).collect() };
                let (name, value) = label.filter(|(name, _)| is_name(name)).ok_or_else(malformed)?;
                // The upper half of a BBC address only tells the I/O processor from a second one.
                symbols.insert(name, value as u16);
                Ok(())
            };
            if let Some((_, list)) = line.split_once("[{'") {
                // Given both -d and -dd, BeebAsm puts no comma between the two lists.
                let list = format!("'{}", list.strip_suffix("}]").unwrap_or(list)).replace("L'.", "L,'.");
                let mut entries = list.split(',').map(str::trim).filter(|entry| !entry.is_empty());
                entries.try_for_each(|entry| add(entry, beebasm_label(entry)))?;
            } else if let Some(("al" | "add_label", entry)) = line.split_once(char::is_whitespace) {
                add(line, vice_label(entry))?;
            }
        }
        if symbols.is_empty() { Err(SymbolsError::NoLabels) } else { Ok(symbols) }
    }

    /// Adds a label. A name that is already known keeps its other addresses too.
    pub fn insert(&mut self, name: &str, address: u16) {
        self.addresses.entry(name.to_owned()).or_default().insert(address);
        self.offer_name(name, address);
    }

    /// Adds the labels of another file.
    pub fn extend(&mut self, other: Self) {
        for (name, addresses) in other.addresses {
            self.addresses.entry(name).or_default().extend(addresses);
        }
        other.names.iter().for_each(|(&address, name)| self.offer_name(name, address));
    }

    fn offer_name(&mut self, name: &str, address: u16) {
        if self.name_at(address).is_none_or(|shown| Kind::of(name) < Kind::of(shown)) {
            self.names.insert(address, name.to_owned());
        }
    }

    /// Whether there are no labels.
    pub fn is_empty(&self) -> bool {
        self.addresses.is_empty()
    }

    /// The address of a label, if [`Self::addresses_of`] finds just one.
    pub fn address_of(&self, name: &str) -> Option<u16> {
        <[u16; 1]>::try_from(self.addresses_of(name)).ok().map(|[address]| address)
    }

    /// The addresses of a label, given with or without its dot, lowest first. Case matters. If no label has the whole
    /// name, outer scopes may be missing from it: `loop` finds `plot.loop`.
    pub fn addresses_of(&self, name: &str) -> Vec<u16> {
        let name = name.trim_start_matches('.');
        let is_inner = |label: &str| label.strip_suffix(name).is_some_and(|scope| scope.ends_with('.'));
        let inner = || self.iter().filter(|(label, _)| is_inner(label)).map(|(_, address)| address).collect();
        self.addresses.get(name).cloned().unwrap_or_else(inner).into_iter().collect()
    }

    /// The label at exactly this address, unless it is local to a scope or was made up by a tool.
    pub fn global_at(&self, address: u16) -> Option<&str> {
        self.name_at(address).filter(|name| Kind::of(name) == Kind::Global)
    }

    /// The label at exactly this address.
    pub fn name_at(&self, address: u16) -> Option<&str> {
        self.names.get(&address).map(String::as_str)
    }

    /// The nearest label at or below an address, and that label's own address.
    pub fn name_at_or_before(&self, address: u16) -> Option<(&str, u16)> {
        self.names.range(..=address).next_back().map(|(&start, name)| (name.as_str(), start))
    }

    /// Every label and its address, in order of name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, u16)> {
        self.addresses.iter().flat_map(|(name, addresses)| addresses.iter().map(|&address| (name.as_str(), address)))
    }
}

/// What the form of a name tells, the most useful first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Global,
    /// BeebAsm's `plot.loop` and ca65's `@loop`.
    Local,
    /// ld65's `__BSS_RUN__`, ca65's `LOCAL-MACRO_SYMBOL-0001` and cc65's `L001A`.
    Generated,
}

impl Kind {
    fn of(name: &str) -> Self {
        let is_serial =
            |digits: &str| digits.len() == 4 && digits.starts_with('0') && u16::from_str_radix(digits, 16).is_ok();
        if name.starts_with("__") && name.ends_with("__")
            || name.starts_with("LOCAL-MACRO")
            || name.strip_prefix('L').is_some_and(is_serial)
        {
            Self::Generated
        } else if name.contains(['.', '@']) {
            Self::Local
        } else {
            Self::Global
        }
    }
}

fn is_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|character| character.is_ascii_graphic())
}

/// `'name':6400L`
fn beebasm_label(entry: &str) -> Option<(&str, u32)> {
    let (name, value) = entry.strip_prefix('\'')?.split_once("':")?;
    Some((name, value.trim().trim_end_matches('L').parse().ok()?))
}

/// `C:1900 .name`, or `001900 .name`
fn vice_label(entry: &str) -> Option<(&str, u32)> {
    let mut words = entry.split_whitespace();
    let digits = words.next()?.rsplit(':').next()?.trim_start_matches('$');
    Some((words.next()?, u32::from_str_radix(digits, 16).ok()?))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    #[test]
    fn both_formats_are_read_among_other_lines() {
        let mut symbols = Symbols::parse("Saving file 'Code'\r\n[{'start':6400L,'.start.loop':6402L}]\r\n").unwrap();
        symbols.extend(Symbols::parse("al C:1900 .main\nbreak 1900\nal 00FFEE .oswrch\n").unwrap());
        assert_eq!(symbols.address_of("main"), Some(0x1900));
        assert_eq!(symbols.address_of(".oswrch"), Some(0xFFEE));
        assert_eq!(symbols.name_at(0x1900), Some("start"));
        assert_eq!(symbols.name_at_or_before(0x1910), Some(("start.loop", 0x1902)));
        assert_eq!(symbols.name_at_or_before(0x18FF), None);
    }

    #[test]
    fn beebasm_may_join_two_lists_and_print_brackets() {
        let text = "table [{ 1\n[{'draw':6400L,'URL':6410L'.draw':6400L,'.draw.row':6402L,'._i_-0.5.dot':6404L}]\n";
        let symbols = Symbols::parse(text).unwrap();
        let found = ["draw", "URL", "draw.row", "row", "dot", "ow"].map(|name| symbols.address_of(name));
        assert_eq!(found, [Some(6400), Some(6410), Some(6402), Some(6402), Some(6404), None]);
        assert_eq!([6400, 6402].map(|address| symbols.global_at(address)), [Some("draw"), None]);
    }

    #[test]
    fn ld65_repeats_names_and_lists_the_least_useful_first() {
        let text = "al 000080 .__ZP_START__\nal 001908 .L0002\nal 001908 .@next\nal 001908 .fill\nal 001902 .@next\n\
                    al 001902 .LOCAL-MACRO_SYMBOL-0000\nal 000080 .source\nal 001908 .fill\n";
        let symbols = Symbols::parse(text).unwrap();
        assert_eq!([0x80, 0x1902, 0x1908].map(|at| symbols.name_at(at).unwrap()), ["source", "@next", "fill"]);
        assert_eq!((symbols.address_of("fill"), symbols.address_of("@next")), (Some(0x1908), None));
        assert_eq!(symbols.addresses_of("@next"), [0x1902, 0x1908]);
    }

    #[test]
    fn lines_may_end_in_any_way() {
        for end in ["\r", "\r\n", "\n\r"] {
            let symbols = Symbols::parse(&["al 1900 .a", "al 1903 .b", "[{'c':7L}]", ""].join(end)).unwrap();
            assert!(symbols.iter().eq([("a", 0x1900), ("b", 0x1903), ("c", 7)]));
            assert!(matches!(
                Symbols::parse(&["al 0 .a", "al z .b"].join(end)),
                Err(SymbolsError::Malformed { line: 2, .. })
            ));
        }
    }

    #[test]
    fn errors_give_the_line() {
        let error = Symbols::parse("al 1900 .a\nal zz .b").unwrap_err();
        assert_eq!(error.to_string(), "line 2: cannot read the label `al zz .b`");
        assert_eq!(Symbols::parse("10 PRINT"), Err(SymbolsError::NoLabels));
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn labels_come_back_and_damage_gives_only_printable_names(
            labels in prop::collection::btree_map("[a-z_][a-z0-9_]{0,8}", any::<u16>(), 1..8),
            at in any::<prop::sample::Index>(),
            damage in any::<char>(),
        ) {
            let entries: Vec<_> = labels.iter().map(|(name, address)| format!("'{name}':{address}L")).collect();
            let lines: Vec<_> = labels.iter().map(|(name, address)| format!("al C:{address:04x} .{name}")).collect();
            for mut text in [format!("[{{{}}}]", entries.join(",")), lines.join("\n")] {
                let symbols = Symbols::parse(&text).unwrap();
                prop_assert!(symbols.iter().eq(labels.iter().map(|(name, &address)| (name.as_str(), address))));
                text.insert(at.index(text.len()), damage);
                prop_assert!(Symbols::parse(&text).unwrap_or_default().iter().all(|(name, _)| is_name(name)));
            }
        }
    }
}
