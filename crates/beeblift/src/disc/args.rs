//! The flags of `beeblift disc`.

use std::path::PathBuf;

use beeblift_media::dfs::{Boot, Name, TITLE_BYTES, stored_address};
use clap::{Args, Subcommand};

#[derive(Subcommand)]
pub enum DiscCommand {
    /// Show the catalogue, or list BASIC programs as text
    #[command(visible_alias = "cat")]
    List(ListArgs),
    /// Copy files into a folder, each with a .inf sidecar
    Extract(ExtractArgs),
    /// Make a disc image, empty or from files and folders
    Create(CreateArgs),
    /// Put files on a disc image, or change its title or boot option
    Add(AddArgs),
}

#[derive(Args)]
pub struct Reading {
    /// A .ssd, .dsd, .img or .hfe, which may be zipped or gzipped
    pub image: PathBuf,
    /// Which disc, if an archive holds several: its number, its name or a part of its name
    #[arg(long, value_name = "NAME|NUMBER")]
    pub member: Option<String>,
    /// Only this side; 2, its drive number, also means side 1 [default: both]
    #[arg(long, value_name = "0|1", value_parser = side)]
    pub side: Option<u8>,
}

#[derive(Args)]
pub struct ListArgs {
    #[command(flatten)]
    pub reading: Reading,
    /// Files to show as text; * and # are wildcards
    pub names: Vec<String>,
    /// List every BASIC program as text
    #[arg(long, visible_alias = "text", conflicts_with = "json")]
    pub basic: bool,
    /// Give the catalogue as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct ExtractArgs {
    #[command(flatten)]
    pub reading: Reading,
    /// Where the files go [default: a folder named after the image]
    pub folder: Option<PathBuf>,
    /// Only these files; * and # are wildcards
    pub names: Vec<String>,
    /// Also write each BASIC program as text, in NAME.bas
    #[arg(long, visible_alias = "text")]
    pub basic: bool,
    /// Replace files that are already in the folder
    #[arg(long, short)]
    pub force: bool,
}

#[derive(Args)]
pub struct CreateArgs {
    #[command(flatten)]
    pub writing: Writing,
    /// The size of each side [default: 80]
    #[arg(long, value_name = "40|80", value_parser = tracks)]
    pub tracks: Option<u8>,
    /// Replace the image if it exists
    #[arg(long, short)]
    pub force: bool,
}

#[derive(Args)]
pub struct AddArgs {
    #[command(flatten)]
    pub writing: Writing,
    /// Replace files of the same name, even locked ones
    #[arg(long, short, visible_alias = "replace")]
    pub force: bool,
}

#[derive(Args)]
pub struct Writing {
    /// A .ssd, .dsd or .img
    pub image: PathBuf,
    /// Files or folders, or - for standard input. A FILE.inf gives the name, addresses and lock, and a listing is tokenised
    pub files: Vec<PathBuf>,
    /// The disc's title, of up to 12 characters
    #[arg(long, value_parser = title)]
    pub title: Option<String>,
    /// What SHIFT-BREAK does with !BOOT; or a program, for which a !BOOT is written
    #[arg(long, value_name = "none|load|run|exec|NAME", value_parser = start)]
    pub boot: Option<Start>,
    /// The side to write; 2, its drive number, also means side 1 [default: 0]
    #[arg(long, value_name = "0|1", value_parser = side)]
    pub side: Option<u8>,
    /// Use Watford's catalogue of 62 files, of which Acorn's DFS sees 31
    #[arg(long, visible_alias = "62")]
    pub watford: bool,
    /// The name on the disc, if there is one file
    #[arg(long, value_parser = name, requires = "files")]
    pub name: Option<Name>,
    /// The load address, such as 1900 or FF1900
    #[arg(long, value_name = "ADDRESS", value_parser = address, requires = "files")]
    pub load: Option<u32>,
    /// The execution address [default: the load address]
    #[arg(long, value_name = "ADDRESS", value_parser = address, requires = "files")]
    pub exec: Option<u32>,
    /// Lock the files
    #[arg(long, visible_alias = "lock", requires = "files")]
    pub locked: bool,
    /// Store a listing or a !BOOT exactly as it is
    #[arg(long)]
    pub raw: bool,
}

/// How a disc is to start.
#[derive(Clone, Copy)]
pub enum Start {
    Option(Boot),
    Program(Name),
}

fn start(text: &str) -> Result<Start, String> {
    match Boot::parse(text) {
        Some(boot) => Ok(Start::Option(boot)),
        None => name(super::gather::without_extension(text)).map(Start::Program),
    }
}

fn side(text: &str) -> Result<u8, &'static str> {
    match text {
        "0" => Ok(0),
        "1" | "2" => Ok(1),
        _ => Err("expected 0 or 1"),
    }
}

pub fn tracks(text: &str) -> Result<u8, &'static str> {
    text.parse().ok().filter(|tracks| matches!(tracks, 40 | 80)).ok_or("expected 40 or 80")
}

fn title(text: &str) -> Result<String, String> {
    let text = text.replace('£', "`");
    let fits = text.len() <= TITLE_BYTES && text.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    fits.then_some(text).ok_or(format!("expected up to {TITLE_BYTES} printable ASCII characters"))
}

fn name(text: &str) -> Result<Name, String> {
    let text = text.replace('£', "`");
    let name = Name::parse(text.as_bytes()).map_err(|error| error.to_string())?;
    (text.is_ascii() && name.is_typable())
        .then_some(name)
        .ok_or("a DFS name is ASCII, with no space and none of : \" # *".to_owned())
}

fn address(text: &str) -> Result<u32, &'static str> {
    let digits = ["&", "$", "0x", "0X"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
    let address = u32::from_str_radix(digits, 16).ok().filter(|address| matches!(address >> 16, 0..=3 | 0xFF | 0xFFFF));
    address.map(stored_address).ok_or("expected a hexadecimal address from 0 to 3FFFF, or FFxxxx or FFFFxxxx")
}
