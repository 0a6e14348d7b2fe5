//! `.inf` sidecars: one line that gives a host file its Acorn name, addresses and lock.
//!
//! Tools differ, so all of this is read, and only the fields in brackets may be absent:
//!
//! ```text
//! [TAPE] [name] [load [exec [length]]] [L | Locked | access letters | access byte] [more hex] [KEY=value...] [NEXT ...]
//! ```

use std::fmt;

use crate::text;

/// The bit of an access byte that locks a file.
const LOCKED: u32 = 0x08;
const ACCESS_FIELD: usize = 3;
const NO_BREAK_SPACE: u8 = 0xA0;

/// What a sidecar says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inf {
    /// The Acorn name, which may be any bytes.
    pub name: Option<Vec<u8>>,
    /// The load address.
    pub load: Option<u32>,
    /// The execution address.
    pub exec: Option<u32>,
    /// The length when the sidecar was written.
    pub length: Option<u32>,
    /// Whether the file is locked.
    pub locked: bool,
    /// The `KEY=value` fields, with their keys in capitals.
    pub extras: Vec<(String, Vec<u8>)>,
}

/// Why a sidecar cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InfError {
    /// There is no line.
    #[error("the sidecar is empty")]
    Empty,
    /// A quotation mark has no partner.
    #[error("a quotation mark is not closed")]
    OpenQuote,
    /// This field, which is made printable, is none of those known.
    #[error("'{0}' is not a hexadecimal number, an access such as L, or KEY=value")]
    Field(String),
}

impl Inf {
    /// Reads a sidecar.
    pub fn parse(file: &[u8]) -> Result<Self, InfError> {
        let line = first_line(file);
        let fields = split(&line)?;
        let mut fields = match &fields[..] {
            [] => return Err(InfError::Empty),
            // TAPE may also be the name, and then a number follows it.
            [b"TAPE", rest @ ..] if rest.first().is_some_and(|next| hex(next).is_none()) => rest,
            all => all,
        };
        let mut inf = Self::default();
        if !lacks_name(fields) {
            inf.name = Some(unquote(fields[0]));
            fields = &fields[1..];
        }
        let mut numbers = Vec::new();
        let is_access_alone = fields.iter().take_while(|field| hex(field).is_some()).count() == 1;
        for &field in fields.iter().take_while(|&&field| field != b"NEXT") {
            // These letters are hexadecimal too, but an access byte has two digits.
            let is_letter =
                matches!(field, b"D" | b"d" | b"E" | b"e") && (numbers.len() == ACCESS_FIELD || is_access_alone);
            if let Some(equals) = field.iter().position(|&byte| byte == b'=') {
                let key = String::from_utf8_lossy(&field[..equals]).to_ascii_uppercase();
                inf.extras.push((key, unquote(&field[equals + 1..])));
            } else if !inf.extras.is_empty() {
                // Old tools put a space after CRC=.
            } else if let Some(number) = hex(field).filter(|_| !is_letter) {
                numbers.push(number);
            } else {
                let shown = || InfError::Field(super::printable(&field[..field.len().min(40)]));
                inf.locked |= access(field).ok_or_else(shown)?;
            }
        }
        [inf.load, inf.exec, inf.length] = [0, 1, 2].map(|index| numbers.get(index).copied());
        inf.locked |= numbers.get(ACCESS_FIELD).is_some_and(|access| access & LOCKED != 0);
        Ok(inf)
    }

    /// The value of a `KEY=value` field.
    pub fn extra(&self, key: &str) -> Option<&[u8]> {
        self.extras.iter().find(|(found, _)| found == key).map(|(_, value)| &value[..])
    }
}

/// The line, in printable ASCII. An absent name is written as `$`, and an absent number as 0.
impl fmt::Display for Inf {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [load, exec, length] = [self.load, self.exec, self.length].map(Option::unwrap_or_default);
        let (name, access) = (quote(self.name.as_deref().unwrap_or(b"$")), if self.locked { LOCKED } else { 0 });
        write!(f, "{name} {load:08X} {exec:08X} {length:08X} {access:02X}")?;
        self.extras.iter().try_for_each(|(key, value)| write!(f, " {key}={}", quote(value)))?;
        writeln!(f)
    }
}

/// Editors add byte-order marks, some save as UTF-16, and web pages have spaces of their own.
fn first_line(file: &[u8]) -> Vec<u8> {
    let plain = |text: &str| text.replace(text::is_odd_space, " ").replace(text::is_invisible, "");
    let text: Vec<u8> = match (text::decode_wide(file), str::from_utf8(file)) {
        (Some(wide), _) => plain(&wide).chars().map(|character| u8::try_from(character).unwrap_or(b'_')).collect(),
        (None, Ok(text)) => plain(text).into(),
        (None, Err(_)) => {
            let bytes = file.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(file);
            bytes.iter().map(|&byte| if byte == NO_BREAK_SPACE { b' ' } else { byte }).collect()
        }
    };
    text.trim_ascii_start().iter().copied().take_while(|byte| !matches!(byte, b'\r' | b'\n' | 0x1A | 0)).collect()
}

/// Splits at spaces, except within quotation marks that start a field or its value.
fn split(line: &[u8]) -> Result<Vec<&[u8]>, InfError> {
    let (mut rest, mut fields) = (line.trim_ascii(), Vec::new());
    while !rest.is_empty() {
        let mut end = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        let opening = rest[..end].iter().position(|&byte| byte == b'"');
        if let Some(at) = opening.filter(|&at| at == 0 || (rest[at - 1] == b'=' && !fields.is_empty())) {
            end = at + 2 + rest[at + 1..].iter().position(|&byte| byte == b'"').ok_or(InfError::OpenQuote)?;
        }
        fields.push(&rest[..end]);
        rest = rest[end..].trim_ascii_start();
    }
    Ok(fields)
}

/// The oldest form may start with the load address. A name such as `FACE` is a number too, so it is taken for an
/// address only if it has a decimal digit and there would otherwise be no two addresses, or it is too long for a name.
fn lacks_name(fields: &[&[u8]]) -> bool {
    let numbers = fields.iter().take_while(|field| hex(field).is_some()).count();
    let first = fields[0];
    numbers >= 2 && (first.len() > super::NAME_BYTES || (numbers == 2 && first.iter().any(u8::is_ascii_digit)))
        || numbers == 3 && first.len() == 6 && first.starts_with(b"FF") && fields[1].len() == 6
}

/// Six digits that start with FF are how DFS prints `&FFFFxxxx`.
fn hex(field: &[u8]) -> Option<u32> {
    let digits = field.strip_prefix(b"&").or(field.strip_prefix(b"0x")).unwrap_or(field);
    let digits = str::from_utf8(digits).ok().filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    let number = u32::from_str_radix(digits, 16).ok()?;
    Some(if digits.len() == 6 && number >> 16 == 0xFF { number | 0xFF00_0000 } else { number })
}

/// Whether an access in letters locks the file. A small `l` is the lock against other users.
fn access(field: &[u8]) -> Option<bool> {
    if field.eq_ignore_ascii_case(b"Locked") {
        return Some(true);
    }
    field.iter().all(|byte| b"RWELDrweld/".contains(byte)).then(|| field.contains(&b'L'))
}

fn unquote(field: &[u8]) -> Vec<u8> {
    let [b'"', inside @ .., b'"'] = field else { return field.to_vec() };
    let (mut rest, mut bytes) = (inside, Vec::new());
    while let [first, after @ ..] = rest {
        let digit = |at: usize| char::from(*after.get(at)?).to_digit(16);
        let (byte, used) = match (first, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => ((high << 4 | low) as u8, 2),
            _ => (*first, 0),
        };
        bytes.push(byte);
        rest = &after[used..];
    }
    bytes
}

fn quote(bytes: &[u8]) -> String {
    let plain = |byte: u8| byte.is_ascii_graphic() && byte != b'"';
    let mistakable = bytes.is_empty() || bytes == b"TAPE" || (bytes.len() > 2 && hex(bytes).is_some());
    if !mistakable && bytes.iter().copied().all(plain) {
        return bytes.iter().copied().map(char::from).collect();
    }
    let encoded = |&byte: &u8| match byte {
        _ if byte == b' ' || (plain(byte) && byte != b'%') => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("\"{}\"", bytes.iter().map(encoded).collect::<String>())
}
