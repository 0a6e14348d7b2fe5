//! The keywords of BASIC II, their tokens, and how each affects the rest of its line.

/// The token that introduces a line number.
pub const LINE_NUMBER: u8 = 0x8D;
/// What is added to the token of `PTR`, `PAGE`, `TIME`, `LOMEM` or `HIMEM` when it is assigned to.
pub const ASSIGNED_TO: u8 = 0x40;

pub const ELSE: u8 = 0x8B;
pub const EVAL: u8 = 0xA0;
pub const TO: u8 = 0xB8;
pub const DATA: u8 = 0xDC;
pub const REM: u8 = 0xF4;
/// This token and all above it are commands or statements.
pub const FIRST_COMMAND: u8 = 0xC6;
/// This token and all above it are statements.
pub const FIRST_STATEMENT: u8 = 0xCF;

/// What a keyword expects after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Then {
    /// Whatever was expected before it: functions and operators change nothing.
    Unchanged,
    /// The rest of a statement.
    Arguments,
    /// The rest of a statement, starting with line numbers.
    LineNumbers,
    /// Line numbers, as well as whatever was expected before it.
    LineRange,
    /// A new statement.
    Statement,
    /// A new statement or a line number.
    StatementOrLineNumber,
    /// A name, then arguments.
    ProcedureName,
    /// A name, then whatever was expected before it.
    FunctionName,
    /// Text that is kept as it is, to the end of the line.
    Text,
    /// As `Arguments`, but the keyword has another token at the start of a statement.
    PseudoVariable,
}

#[derive(Debug)]
pub struct Keyword {
    pub name: &'static str,
    pub token: u8,
    pub then: Then,
    /// The keyword may also start a variable's name, as in `TIMER`.
    pub whole_word_only: bool,
}

const fn any(name: &'static str, token: u8, then: Then) -> Keyword {
    Keyword { name, token, then, whole_word_only: false }
}

const fn word(name: &'static str, token: u8, then: Then) -> Keyword {
    Keyword { name, token, then, whole_word_only: true }
}

/// The keyword that has this token.
pub fn find(token: u8) -> Option<&'static Keyword> {
    let assigned_to = |keyword: &Keyword| keyword.then == PseudoVariable && keyword.token + ASSIGNED_TO == token;
    if token.is_ascii() { None } else { KEYWORDS.iter().find(|keyword| keyword.token == token || assigned_to(keyword)) }
}

use Then::*;

/// The first keyword that fits wins, so each comes before those that its shortest abbreviation would also fit.
pub static KEYWORDS: &[Keyword] = &[
    any("AND", 0x80, Unchanged),
    any("ADVAL", 0x96, Unchanged),
    any("AUTO", 0xC6, LineRange),
    any("ABS", 0x94, Unchanged),
    any("ACS", 0x95, Unchanged),
    any("ASC", 0x97, Unchanged),
    any("ASN", 0x98, Unchanged),
    any("ATN", 0x99, Unchanged),
    word("BGET", 0x9A, Unchanged),
    word("BPUT", 0xD5, Arguments),
    any("COLOUR", 0xFB, Arguments),
    any("CALL", 0xD6, Arguments),
    any("CHAIN", 0xD7, Arguments),
    any("CHR$", 0xBD, Unchanged),
    word("CLEAR", 0xD8, Unchanged),
    word("CLOSE", 0xD9, Arguments),
    word("CLG", 0xDA, Unchanged),
    word("CLS", 0xDB, Unchanged),
    any("COS", 0x9B, Unchanged),
    word("COUNT", 0x9C, Unchanged),
    any("DATA", 0xDC, Text),
    any("DEG", 0x9D, Unchanged),
    any("DEF", 0xDD, Unchanged),
    any("DELETE", 0xC7, LineRange),
    any("DIV", 0x81, Unchanged),
    any("DIM", 0xDE, Arguments),
    any("DRAW", 0xDF, Arguments),
    word("ENDPROC", 0xE1, Unchanged),
    any("ELSE", 0x8B, StatementOrLineNumber),
    word("END", 0xE0, Unchanged),
    any("ENVELOPE", 0xE2, Arguments),
    word("EOF", 0xC5, Unchanged),
    any("EOR", 0x82, Unchanged),
    word("ERL", 0x9E, Unchanged),
    any("ERROR", 0x85, Statement),
    word("ERR", 0x9F, Unchanged),
    any("EVAL", 0xA0, Unchanged),
    any("EXP", 0xA1, Unchanged),
    word("EXT", 0xA2, Unchanged),
    any("FOR", 0xE3, Arguments),
    word("FALSE", 0xA3, Unchanged),
    any("FN", 0xA4, FunctionName),
    any("GOTO", 0xE5, LineNumbers),
    any("GCOL", 0xE6, Arguments),
    any("GET$", 0xBE, Unchanged),
    any("GET", 0xA5, Unchanged),
    any("GOSUB", 0xE4, LineNumbers),
    word("HIMEM", 0x93, PseudoVariable),
    any("INPUT", 0xE8, Arguments),
    any("IF", 0xE7, Arguments),
    any("INKEY$", 0xBF, Unchanged),
    any("INKEY", 0xA6, Unchanged),
    any("INSTR(", 0xA7, Unchanged),
    any("INT", 0xA8, Unchanged),
    any("LIST", 0xC9, LineRange),
    any("LEFT$(", 0xC0, Unchanged),
    any("LEN", 0xA9, Unchanged),
    any("LET", 0xE9, Statement),
    any("LINE", 0x86, Unchanged),
    any("LN", 0xAA, Unchanged),
    any("LOAD", 0xC8, Arguments),
    any("LOCAL", 0xEA, Arguments),
    any("LOG", 0xAB, Unchanged),
    word("LOMEM", 0x92, PseudoVariable),
    any("MID$(", 0xC1, Unchanged),
    any("MODE", 0xEB, Arguments),
    any("MOD", 0x83, Unchanged),
    any("MOVE", 0xEC, Arguments),
    any("NEXT", 0xED, Arguments),
    word("NEW", 0xCA, Unchanged),
    any("NOT", 0xAC, Unchanged),
    word("OLD", 0xCB, Unchanged),
    any("OFF", 0x87, Unchanged),
    any("ON", 0xEE, Arguments),
    any("OPENIN", 0x8E, Unchanged),
    any("OPENOUT", 0xAE, Unchanged),
    any("OPENUP", 0xAD, Unchanged),
    any("OR", 0x84, Unchanged),
    any("OSCLI", 0xFF, Arguments),
    any("PRINT", 0xF1, Arguments),
    word("PAGE", 0x90, PseudoVariable),
    word("PI", 0xAF, Unchanged),
    any("PLOT", 0xF0, Arguments),
    any("POINT(", 0xB0, Unchanged),
    word("POS", 0xB1, Unchanged),
    any("PROC", 0xF2, ProcedureName),
    word("PTR", 0x8F, PseudoVariable),
    word("RETURN", 0xF8, Unchanged),
    any("RAD", 0xB2, Unchanged),
    any("REPEAT", 0xF5, Unchanged),
    any("READ", 0xF3, Arguments),
    any("REM", 0xF4, Text),
    any("RENUMBER", 0xCC, LineRange),
    word("REPORT", 0xF6, Unchanged),
    any("RESTORE", 0xF7, LineNumbers),
    any("RIGHT$(", 0xC2, Unchanged),
    word("RND", 0xB3, Unchanged),
    word("RUN", 0xF9, Unchanged),
    any("STEP", 0x88, Unchanged),
    any("SAVE", 0xCD, Arguments),
    any("SGN", 0xB4, Unchanged),
    any("SIN", 0xB5, Unchanged),
    any("SOUND", 0xD4, Arguments),
    any("SPC", 0x89, Unchanged),
    any("SQR", 0xB6, Unchanged),
    word("STOP", 0xFA, Unchanged),
    any("STR$", 0xC3, Unchanged),
    any("STRING$(", 0xC4, Unchanged),
    any("TAN", 0xB7, Unchanged),
    any("TAB(", 0x8A, Unchanged),
    any("THEN", 0x8C, StatementOrLineNumber),
    word("TIME", 0x91, PseudoVariable),
    any("TO", 0xB8, Unchanged),
    any("TRACE", 0xFC, LineNumbers),
    word("TRUE", 0xB9, Unchanged),
    any("UNTIL", 0xFD, Arguments),
    any("USR", 0xBA, Unchanged),
    any("VDU", 0xEF, Arguments),
    any("VAL", 0xBB, Unchanged),
    word("VPOS", 0xBC, Unchanged),
    any("WIDTH", 0xFE, Arguments),
];
