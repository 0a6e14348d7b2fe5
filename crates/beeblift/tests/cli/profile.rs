//! `--profile`, on programs whose cycles can be counted from the data sheet.

use crate::support::Home;

/// The self cycles, total cycles and calls on the first line that ends with `name`.
fn counts(table: &str, name: &str) -> [u64; 3] {
    let words: Vec<&str> = table.lines().find(|line| line.ends_with(name)).expect(table).split_whitespace().collect();
    [0, 2, 4].map(|column| words[column].parse().unwrap())
}

/// BASIC that puts routines in memory.
fn pokes(routines: &[(u16, &str)]) -> String {
    let bytes =
        routines.iter().flat_map(|&(start, source)| (start..).zip(beeblift_6502::assemble(start, source).unwrap()));
    bytes.map(|(address, byte)| format!("?{address}={byte}\n")).collect()
}

#[test]
fn a_jump_to_a_global_label_is_a_tail_call() {
    let home = Home::new();
    let routines = [
        (0x1FF0, "jsr $2000\njsr $2030\nrts"),
        (0x2000, "ldx #10\njmp $2010"),
        (0x2010, "dex\nbeq done\njmp $2020\ndone: jmp $2030"),
        (0x2020, "nop\njmp $2010"),
        (0x2030, "jmp $2033\nrts"),
    ];
    home.write("p.bas", pokes(&routines) + "CALL &1FF0");
    home.write("labels", "[{'.first':8192L,'.ping':8208L,'.pong':8224L,'.last':8240L,'.last.exit':8243L}]");
    let table = home.run("p.bas --headless --firmware open --until-prompt --symbols labels --profile").quiet();
    let (ping, pong) = (9 * 7 + 8, 9 * 5);
    assert_eq!(counts(&table, " first"), [5, 5 + ping + pong + 9, 1]);
    assert_eq!(counts(&table, " ping"), [ping, ping + pong + 9, 1]);
    assert_eq!([" pong", " last"].map(|name| counts(&table, name)), [[pong, pong, 9], [18, 18, 2]]);
    assert!(!table.contains("exit"), "{table}");
}

#[test]
fn cycles_are_exact_and_interrupts_and_banks_are_kept_apart() {
    let home = Home::new();
    let routines = [
        (0x1FF0, "jsr $2000\nrts"),
        (0x2000, "ldy #100\nagain: jsr $2020\ndey\nbne again\nldx #3\njsr $2040\njsr $2060\nrts"),
        (0x2020, "ldx #0\ndelay: dex\nbne delay\nrts"),
        (0x2040, "dex\nbeq done\njsr $2040\ndone: rts"),
        (0x2060, "jsr $2080\nbrk"),
        (0x2080, "pla\npla\nrts"),
        (0x20A0, "lda #4\njsr $20C0\nlda #5\njsr $20C0\njsr $8100\nlda #15\nsta $F4\nsta $FE30\nrts"),
        (0x20C0, "sta $F4\nsta $FE30\nlda #$60\nsta $8100\njsr $8100\nrts"),
    ];
    home.write("p.bas", pokes(&routines) + "CALL &1FF0:CALL &20A0");
    home.write("labels", "al 2000 .outer\nal 2020 .delay\nal 2040 .recurse\nal 2060 .left\nal 2080 .leaver\n");

    let flags = "p.bas --headless --firmware open --until-prompt --json -";
    let profiled = home.run(&format!("{flags} --symbols labels --profile out")).json();
    assert_eq!(profiled["state_hash"], home.run(flags).json()["state_hash"]);

    let table = String::from_utf8(home.read("out")).unwrap();
    let after_reset = profiled["cycles"].as_u64().unwrap() - 7;
    assert!(table.starts_with(&format!("Profile of {after_reset} cycles\n")), "{table}");
    let (delay, outer) = (100 * (2 + 256 * 5 - 1 + 6), 2 + 100 * 11 - 1 + 2 + 6 + 6 + 6);
    assert_eq!(counts(&table, " delay"), [delay, delay, 100]);
    assert_eq!(counts(&table, " recurse"), [43, 43, 3]);
    assert_eq!([" left", " leaver"].map(|name| counts(&table, name)), [[6, 20, 1], [14, 14, 1]]);
    assert_eq!(counts(&table, " outer"), [outer, outer + delay + 43 + 20, 1]);
    assert_eq!([" 4:8100", " 5:8100"].map(|name| counts(&table, name)), [[6, 6, 1], [12, 12, 2]]);
    assert!(counts(table.split("Interrupts").nth(1).unwrap(), "(IRQ)")[2] > 10, "{table}");
}

#[test]
fn it_can_start_late_and_needs_an_end() {
    let home = Home::new();
    let table = home.run("demo --headless --seconds 1.1 --profile-from 1 --profile").quiet();
    let cycles: u64 = table.split_whitespace().nth(2).unwrap().parse().unwrap();
    assert!(cycles.abs_diff(200_000) < 20, "{table}");
    home.run("demo --headless --profile").assert_refused(2, "stop flag");
    home.run("verify demo --headless --seconds 1 --profile").assert_refused(2, "--profile");
}

#[test]
fn calls_in_a_loop_that_is_skipped_are_all_counted() {
    let home = Home::new();
    let routines = [(0x2000, "again: jsr $2010\njmp again"), (0x2010, "jsr $2020\nnop\nrts"), (0x2020, "lda $70\nrts")];
    home.write("p.bas", pokes(&routines) + "CALL &2000");
    home.write("labels", "al 2010 .outer\nal 2020 .inner\n");
    let flags = "p.bas --headless --firmware open --seconds 5 --symbols labels --json - --profile";
    let report = home.run(&format!("{flags} compiled")).json();
    home.run(&format!("{flags} interpreted --interpreter")).json();
    assert!(report["jit"]["skipped_cycles"].as_u64().unwrap() > 5_000_000, "{report}");

    let table = String::from_utf8(home.read("compiled")).unwrap();
    assert_eq!(table.as_bytes(), home.read("interpreted"));
    let [own, _, calls] = counts(&table, " inner");
    assert!(calls > 200_000 && own.abs_diff(9 * calls) <= 9, "{table}");
}
