//! The profile as text.

use std::cmp::Reverse;
use std::fmt::Write as _;

use beeblift_machine::Cycle;
use beeblift_machine::debug::Symbols;

use super::calls::{Entry, Routine, Row};

/// The operating system's documented entry points.
const OS_CALLS: [(u16, &str); 14] = [
    (0xFFCE, "OSFIND"),
    (0xFFD1, "OSGBPB"),
    (0xFFD4, "OSBPUT"),
    (0xFFD7, "OSBGET"),
    (0xFFDA, "OSARGS"),
    (0xFFDD, "OSFILE"),
    (0xFFE0, "OSRDCH"),
    (0xFFE3, "OSASCI"),
    (0xFFE7, "OSNEWL"),
    (0xFFEE, "OSWRCH"),
    (0xFFF1, "OSWORD"),
    (0xFFF4, "OSBYTE"),
    (0xFFF7, "OSCLI"),
    (0xFFB9, "OSRDRM"),
];

pub fn os_call(address: u16) -> Option<&'static str> {
    OS_CALLS.iter().find(|&&(at, _)| at == address).map(|&(_, name)| name)
}

pub fn render(mut rows: Vec<Row>, symbols: &Symbols) -> String {
    rows.sort_by_key(|row| (Reverse(row.own), row.routine));
    let all: Cycle = rows.iter().map(|row| row.own).sum();
    let share = |cycles: Cycle| format!("{:.1}%", 100.0 * cycles as f64 / all.max(1) as f64);

    let mut text = format!("Profile of {all} cycles\n");
    for (title, in_interrupt) in [("Main program", false), ("Interrupts", true)] {
        let part = || rows.iter().filter(|row| row.in_interrupt == in_interrupt && row.total > 0);
        let cycles = part().map(|row| row.own).sum();
        let _ = writeln!(text, "\n{title}: {cycles} cycles, {}", share(cycles));
        if cycles > 0 {
            let _ = writeln!(text, "{:>12} {:>19} {:>17}  address  routine", "self", "total", "calls");
        }
        for &Row { routine, own, total, calls, .. } in part() {
            let (own_share, total_share, (address, name)) = (share(own), share(total), describe(routine, symbols));
            let line = format!("{own:12} {own_share:>6} {total:12} {total_share:>6} {calls:10}  {address:>7}  {name}");
            let _ = writeln!(text, "{}", line.trim_end());
        }
    }
    text
}

/// Its address, after its bank if it is in one, and its name.
fn describe(routine: Routine, symbols: &Symbols) -> (String, String) {
    let (address, bank, entry) = match routine {
        Routine::TopLevel => return ("-".to_owned(), "(top level)".to_owned()),
        Routine::Halted => return ("-".to_owned(), "(halted)".to_owned()),
        Routine::At { address, bank, entry } => (address, bank, entry),
    };
    let cause = match entry {
        Entry::Call => None,
        Entry::Brk => Some("(BRK)"),
        Entry::Irq => Some("(IRQ)"),
        Entry::Nmi => Some("(NMI)"),
    };
    let words: Vec<&str> = symbols.name_at(address).or(os_call(address)).into_iter().chain(cause).collect();
    (bank.map_or_else(|| format!("{address:04X}"), |bank| format!("{bank}:{address:04X}")), words.join(" "))
}
