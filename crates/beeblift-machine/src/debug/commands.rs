//! The command language.

use beeblift_6502::{Instruction, Variant};

use beeblift_6502::Use;

use super::expression::{Expression, FLAGS};
use super::probe::{Goal, Point};
use super::views::rows;
use super::{CommandError, Debugger, chips};
use crate::Machine;
use crate::session::Session;

const HELP: &str = "\
c, continue                          Run until something stops the machine
s, step [COUNT]                      Run instructions, into subroutines and interrupts
n, next [COUNT]                      The same, but over subroutines and interrupts
o, out, finish                       Run until this subroutine or interrupt returns
u, until ADDRESS                     Run until this address is next
advance COUNT                        Run for so many cycles
bs, back [COUNT]                     Step backwards
rc, reverse                          Go back to the last breakpoint or watchpoint that was met
who ADDRESS                          Find the instruction that last wrote to an address
b, break ADDRESS [if CONDITION]      Stop before the instruction at an address
w, watch ADDRESS [COUNT] [if ...]    Stop after a write; rwatch after a read; awatch after either
bl, breakpoints                      List the breakpoints and watchpoints
del, delete NUMBER|all               Remove one, or all
r, registers                         Show the registers and the next instruction
set REGISTER VALUE                   Set a, x, y, s, p, pc or a flag
d, disassemble [ADDRESS [COUNT]]     Show instructions
m, memory [ADDRESS [COUNT]]          Show bytes
poke ADDRESS BYTE...                 Write to RAM
p, print EXPRESSION                  Show a value
chips [NAME]                         Show sysvia, uservia, latch, crtc, beam, ula, sound, fdc, serial, adc,
                                     or, where they are fitted, paging, rtc or tube
tube [m|d ADDRESS [COUNT]]           Show the second processor's next instruction, or its bytes or instructions
beam                                 Show where the beam is
screen                               Show the text on the screen
symbols [TEXT]                       List the labels, or those that contain TEXT
type TEXT                            Type a line when the machine next asks for input
h, help                              Show this

A COUNT is decimal. Other numbers are hexadecimal: 1900, &1900, $1900 or 0x1900; 0n25 is decimal and %101 binary.
Expressions have labels; a x y s p pc bank cycles; the flags carry zero interrupt decimal overflow negative;
the beam's row raster column; value, the byte that a watchpoint saw; ?ADDRESS and word(ADDRESS) for memory;
and ( ) ! * + - << >> & ^ | == != < <= > >= && ||. Only a condition and print may have spaces in one.
";

const LISTED_INSTRUCTIONS: u64 = 16;
const LISTED_BYTES: u64 = 128;
const ADDRESSES: u64 = 0x1_0000;

type Outcome<T = String> = Result<T, CommandError>;

impl Debugger {
    /// Carries out one command, and gives its answer as whole lines; `help` lists the commands. One that sets the
    /// machine going, or searches its past, answers nothing: call [`Self::run_until`] while [`Self::is_running`].
    pub fn command(&mut self, session: &mut Session, line: &str) -> Outcome {
        let (name, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let (name, rest) = (name.to_ascii_lowercase(), rest.trim_start());
        let words: Vec<&str> = rest.split_whitespace().collect();
        let machine = session.machine();
        match (name.as_str(), &words[..]) {
            ("", _) => {}
            _ if name.starts_with('#') => {}
            ("h" | "help" | "?", _) => return Ok(HELP.to_owned()),
            ("c" | "continue", []) => _ = self.start(machine, None),
            ("s" | "step", [] | [_]) => _ = self.start(machine, Some(Goal::Steps(count(words.first(), 1)?))),
            ("n" | "next", [] | [_]) => _ = self.start(machine, Some(Goal::Over(count(words.first(), 1)?))),
            ("o" | "out" | "finish", []) => _ = self.start(machine, Some(Goal::Out(machine.registers().s))),
            ("u" | "until", [address]) => {
                let address = self.address(machine, address)?;
                self.start(machine, None).address = Some(address);
            }
            ("advance", [cycles]) => {
                let end = machine.cycles().saturating_add(count(Some(cycles), 1)?);
                self.start(machine, None).end = end;
            }
            ("bs" | "back", [] | [_]) => return self.step_back(session, count(words.first(), 1)?),
            ("rc" | "reverse", []) => self.reverse(session)?,
            ("who", [address]) => self.who_wrote(session, self.address(machine, address)?),
            ("b" | "break", [_] | [_, "if", ..]) => return self.add_point(machine, &[Use::Execute], &words),
            ("w" | "watch", [_, ..]) => return self.add_point(machine, &[Use::Write], &words),
            ("rwatch", [_, ..]) => return self.add_point(machine, &[Use::Read], &words),
            ("awatch", [_, ..]) => return self.add_point(machine, &[Use::Read, Use::Write], &words),
            ("b" | "break" | "bl" | "breakpoints", []) => return Ok(self.list_points()),
            ("del" | "delete", [which]) => self.delete(which)?,
            ("r" | "regs" | "registers", []) => return Ok(self.position(machine)),
            ("set", [_, ..]) => return self.set(session, rest),
            ("d" | "dis" | "disassemble", [] | [_] | [_, _]) => return self.disassemble(machine, &words),
            ("m" | "mem" | "memory", [] | [_] | [_, _]) => return self.dump(machine, &words),
            ("poke", [address, bytes @ ..]) if !bytes.is_empty() => self.poke(session, address, bytes)?,
            ("p" | "print", [_, ..]) => {
                return self.value(machine, rest).map(|value| format!("&{value:X} ({value})\n"));
            }
            ("chip" | "chips", [] | [_]) => return chips::describe(machine, rest),
            ("tube", [] | ["m" | "d", _] | ["m" | "d", _, _]) => return self.second_processor(machine, &words),
            ("beam", []) => return chips::describe(machine, "beam"),
            ("screen", []) => return Ok(format!("{}\n", machine.screen_text().trim_end())),
            ("symbols", [] | [_]) => return Ok(self.list_symbols(rest)),
            ("type", _) if session.has_console() => session.type_text(&format!("{rest}\n")),
            ("type", _) => return Err(CommandError("this program has no operating system to type at".into())),
            _ => return Err(usage(&name)),
        }
        Ok(String::new())
    }

    /// The value of an expression that stands for an address.
    pub fn address(&self, machine: &Machine, text: &str) -> Outcome<u16> {
        let value = self.value(machine, text)?;
        value.try_into().map_err(|_| CommandError(format!("`{text}` is not an address from 0 to FFFF")))
    }

    /// Removes the breakpoints at an address, or sets one if there is none.
    pub fn toggle_breakpoint(&mut self, address: u16) {
        if self.points.extract_if(.., |point| point.covers(Use::Execute, address)).count() == 0 {
            self.points_made += 1;
            let (number, addresses) = (self.points_made, address..=address);
            self.points.push(Point { number, uses: &[Use::Execute], addresses, condition: None });
        }
    }

    fn value(&self, machine: &Machine, text: &str) -> Outcome<i64> {
        Ok(Expression::parse(text, &self.symbols)?.evaluate(machine, 0))
    }

    fn byte(&self, machine: &Machine, text: &str) -> Outcome<u8> {
        self.value(machine, text)?.try_into().map_err(|_| CommandError(format!("`{text}` is not a byte from 0 to FF")))
    }

    fn add_point(&mut self, machine: &Machine, uses: &'static [Use], words: &[&str]) -> Outcome {
        let (range, condition) = words.split_at(words.iter().position(|&word| word == "if").unwrap_or(words.len()));
        let ([address] | [address, _]) = range else { return Err(usage("watch")) };
        let first = self.address(machine, address)?;
        let last = u16::try_from(u64::from(first).saturating_add(count(range.get(1), 1)? - 1));
        let last = last.map_err(|_| CommandError("the range goes beyond FFFF".into()))?;
        let condition = match condition.get(1..).map(|words| words.join(" ")) {
            Some(text) => Some((Expression::parse(&text, &self.symbols)?, text)),
            None => None,
        };
        self.points_made += 1;
        let point = Point { number: self.points_made, uses, addresses: first..=last, condition };
        let answer = self.describe_point(&point);
        self.points.push(point);
        self.run.iter_mut().for_each(|run| run.watch(&self.points));
        Ok(answer)
    }

    fn delete(&mut self, which: &str) -> Outcome<()> {
        let deleted = self.points.extract_if(.., |point| which == "all" || which.parse() == Ok(point.number)).count();
        if deleted == 0 && which != "all" {
            return Err(CommandError(format!("there is no breakpoint or watchpoint number {which}")));
        }
        self.run.iter_mut().for_each(|run| run.watch(&self.points));
        Ok(())
    }

    fn list_points(&self) -> String {
        if self.points.is_empty() {
            return "No breakpoints or watchpoints\n".to_owned();
        }
        self.points.iter().map(|point| self.describe_point(point)).collect()
    }

    fn list_symbols(&self, part: &str) -> String {
        let labels = self.symbols.iter().filter(|(name, _)| name.contains(part.trim_start_matches('.')));
        let text: String = labels.map(|(name, address)| format!("{address:04X}  {name}\n")).collect();
        if text.is_empty() { "No labels\n".to_owned() } else { text }
    }

    fn set(&mut self, session: &mut Session, assignment: &str) -> Outcome {
        let (name, text) = assignment.split_once([' ', '\t', '=']).ok_or_else(|| usage("set"))?;
        let (name, text) = (name.to_ascii_lowercase(), text.trim_start_matches([' ', '=']));
        let machine = session.machine();
        let mut registers = machine.registers();
        match (name.as_str(), FLAGS.iter().find(|(flag, _)| *flag == name)) {
            ("pc", _) => registers.pc = self.address(machine, text)?,
            ("a", _) => registers.a = self.byte(machine, text)?,
            ("x", _) => registers.x = self.byte(machine, text)?,
            ("y", _) => registers.y = self.byte(machine, text)?,
            ("s", _) => registers.s = self.byte(machine, text)?,
            ("p", _) => registers.p = self.byte(machine, text)?,
            (_, Some((_, bit))) if self.value(machine, text)? == 0 => registers.p &= !bit,
            (_, Some((_, bit))) => registers.p |= bit,
            _ => return Err(CommandError(format!("`{name}` is not a register or a flag"))),
        }
        session.set_registers(registers);
        self.next_code = None;
        Ok(self.position(session.machine()))
    }

    fn poke(&self, session: &mut Session, address: &str, bytes: &[&str]) -> Outcome<()> {
        let machine = session.machine();
        let start = self.address(machine, address)?;
        let check = |(offset, text): (usize, &&str)| match start.wrapping_add(offset as u16) {
            address if machine.is_ram(address) => Ok((address, self.byte(machine, text)?)),
            address => Err(CommandError(format!("&{address:04X} is not RAM"))),
        };
        let pokes: Vec<(u16, u8)> = bytes.iter().enumerate().map(check).collect::<Outcome<_>>()?;
        pokes.into_iter().for_each(|(address, value)| session.poke(address, value));
        Ok(())
    }

    fn disassemble(&mut self, machine: &Machine, words: &[&str]) -> Outcome {
        let usual = self.next_code.unwrap_or(machine.registers().pc);
        let start = words.first().map_or(Ok(usual), |text| self.address(machine, text))?;
        let lines = self.disassembly(machine, start, count(words.get(1), LISTED_INSTRUCTIONS)?.min(ADDRESSES) as usize);
        self.next_code = lines.last().map(|line| line.next);
        Ok(Self::listing(machine, &lines))
    }

    fn second_processor(&self, machine: &Machine, words: &[&str]) -> Outcome {
        let (registers, ram) = (machine.second_processor_registers().zip(machine.second_processor_ram()))
            .ok_or_else(|| CommandError("this machine has no second processor".into()))?;
        let peek = |address: u16| ram[usize::from(address)];
        let code = |start: u16, count: u64| -> String {
            let decode = |address| Instruction::decode(Variant::Cmos, address, peek);
            let instructions = std::iter::successors(Some(decode(start)), |last| Some(decode(last.next())));
            instructions.take(count as usize).map(|it| format!("   {}\n", self.line_text(it, peek))).collect()
        };
        let [view, address, ..] = words else { return Ok(format!("{registers}\n{}", code(registers.pc, 1))) };
        let start = self.address(machine, address)?;
        Ok(match *view {
            "d" => code(start, count(words.get(2), LISTED_INSTRUCTIONS)?.min(ADDRESSES)),
            _ => rows(start, count(words.get(2), LISTED_BYTES)?.min(ADDRESSES) as usize, peek),
        })
    }

    fn dump(&mut self, machine: &Machine, words: &[&str]) -> Outcome {
        let start = words.first().map_or(Ok(self.next_memory), |text| self.address(machine, text))?;
        let length = count(words.get(1), LISTED_BYTES)?.min(ADDRESSES);
        self.next_memory = start.wrapping_add(length as u16);
        Ok(self.memory(machine, start, length as usize))
    }
}

/// Decimal, unless it is marked as hexadecimal.
fn count(word: Option<&&str>, default: u64) -> Outcome<u64> {
    let Some(word) = word else { return Ok(default) };
    let digits = ["&", "$", "0x"].iter().find_map(|prefix| word.strip_prefix(prefix));
    let count = digits.map_or_else(|| word.parse(), |digits| u64::from_str_radix(digits, 16));
    count.ok().filter(|&count| count > 0).ok_or_else(|| CommandError(format!("`{word}` is not a decimal count from 1")))
}

/// The form of a command, from the help.
fn usage(name: &str) -> CommandError {
    let listed = if name.ends_with("watch") { "watch" } else { name };
    let mut forms = HELP.lines().map_while(|line| Some(line.split_once("  ")?.0));
    CommandError(match forms.find(|form| form.split([' ', ',']).any(|word| word == listed)) {
        Some(form) => format!("usage: {form}"),
        None => format!("there is no command `{name}`; `help` lists them"),
    })
}
