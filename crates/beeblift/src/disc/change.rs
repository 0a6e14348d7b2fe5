//! `beeblift disc create` and `add`. Each builds the whole image in memory, then writes it once or not at all.

use anyhow::{Context, Result, anyhow, bail, ensure};
use beeblift_media::dfs::{Boot, DfsError, File, Image, Name, Side};
use beeblift_media::{archive, basic};

use super::args::{AddArgs, CreateArgs, Start, Writing};
use super::gather::{Gathered, HostFile, gather, is_text};
use super::shown;
use crate::media::{file_name, parse};
use crate::sink::Sinks;
use crate::writes::replace::{self, ImageFile};
use crate::{tell, usage_error};

const USUAL_TRACKS: u8 = 80;

pub fn create(CreateArgs { writing: args, tracks, force }: &CreateArgs) -> Result<()> {
    let path = shown(&args.image);
    let mut sides = gather(args)?;
    let inputs = sides.iter().flatten().flat_map(|gathered| &gathered.files).map(|host| host.path.as_path());
    Sinks::sparing(inputs).spare(&args.image).with_context(|| format!("cannot write {path}"))?;
    let stated = sides.iter().flatten().filter_map(|gathered| gathered.format.tracks).max();
    let tracks = tracks.or(stated).unwrap_or(USUAL_TRACKS);
    let mut image = Image::blank(&file_name(&args.image), tracks)
        .with_context(|| format!("{path}: the name of a new disc must end in .ssd, .dsd or .img"))?;
    ensure!(*force || !args.image.exists(), "{path} already exists; --force replaces it");
    if image.is_double_sided() {
        sides[1].get_or_insert_default();
    }
    sides[0].get_or_insert_default();
    for (number, gathered) in (0..).zip(sides) {
        let Some(Gathered { format, files, .. }) = gathered else { continue };
        let mut side = Side::blank(tracks);
        side.catalogue.title = format.title.unwrap_or_default();
        if format.watford {
            side.grow_catalogue()?;
        }
        let usual_boot = files.iter().find(|host| host.file.name.is(&Name::BOOT)).map(|host| usual_boot(&host.file));
        side.catalogue.boot = format.boot.or(usual_boot).unwrap_or_default();
        fill(&mut side, number, &files, args, true).with_context(|| path.clone())?;
        image.store(number, side)?;
    }
    replace::create(&args.image, image.bytes()?, *force)
}

pub fn add(AddArgs { writing: args, force }: &AddArgs) -> Result<()> {
    if args.files.is_empty() && args.title.is_none() && args.boot.is_none() && !args.watford {
        usage_error("disc add needs files, --title, --boot or --watford");
    }
    let sides = gather(args)?;
    let (mut file, bytes) = ImageFile::read(&args.image)?;
    let changed = || {
        let name = file_name(&args.image);
        ensure!(!archive::is_packed(&bytes), "a zipped or gzipped disc cannot be changed: unpack it first");
        ensure!(Image::blank(&name, 0).is_some(), DfsError::NotSectors);
        parse::check_disc(&name, &bytes)?;
        let mut image = Image::new(&name, &bytes)?;
        for (number, gathered) in (0..).zip(sides) {
            let Some(gathered) = gathered else { continue };
            let mut side = image.side(number)?.unwrap_or_else(|| new_side_1(&image));
            fill(&mut side, number, &gathered.files, args, *force)?;
            image.store(number, side)?;
        }
        anyhow::Ok(image)
    };
    file.replace(changed().with_context(|| shown(&args.image))?.bytes()?)
}

/// A second side has as many tracks as the first.
fn new_side_1(image: &Image) -> Side {
    let small = Side::blank(40);
    match image.side(0) {
        Ok(Some(first)) if first.catalogue.sectors == small.catalogue.sectors => small,
        _ => Side::blank(USUAL_TRACKS),
    }
}

fn usual_boot(file: &File) -> Boot {
    if is_text(&file.data) { Boot::Exec } else { Boot::Run }
}

/// Puts the files on a side, and obeys the flags if it is the side that they mean.
fn fill(side: &mut Side, number: u8, files: &[HostFile], args: &Writing, replace: bool) -> Result<()> {
    let is_meant = number == args.side.unwrap_or(0);
    if args.watford && (is_meant || !files.is_empty()) {
        for name in side.grow_catalogue()? {
            tell(format_args!("moved {name} to make room for the second catalogue"));
        }
    }
    for (index, host) in files.iter().enumerate() {
        let name = host.file.name;
        if let Some(other) = files[..index].iter().find(|other| other.file.name.is(&name)) {
            // Real catalogues repeat names, and such a disc can be put together again.
            let clash = format!("{} and {} have the same name, {name}", shown(&other.path), shown(&host.path));
            ensure!(host.named_by_sidecar && other.named_by_sidecar, clash);
            tell(clash);
        }
        make_way(side, &name, replace)?;
    }
    if let Some(title) = args.title.as_ref().filter(|_| is_meant) {
        side.catalogue.title = title.clone().into_bytes();
    }
    match args.boot.filter(|_| is_meant) {
        Some(Start::Option(boot)) => side.catalogue.boot = boot,
        Some(Start::Program(name)) => {
            let boot = boot_file(side, files, &name)?;
            make_way(side, &Name::BOOT, replace)?;
            store(side, &boot)?;
            side.catalogue.boot = Boot::Exec;
        }
        None => {}
    }
    // What the disc starts with must be among the 31 files that Acorn's DFS sees.
    let starts = |host: &&HostFile| matches!(args.boot, Some(Start::Program(name)) if name.is(&host.file.name));
    let (first, rest): (Vec<_>, Vec<_>) = files.iter().partition(starts);
    first.into_iter().chain(rest).try_for_each(|host| store(side, &host.file))
}

fn make_way(side: &mut Side, name: &Name, replace: bool) -> Result<()> {
    if let Some(old) = side.catalogue.find(name).filter(|_| !replace) {
        bail!("{} is already there{}; --force replaces it", old.name, if old.locked { " and locked" } else { "" });
    }
    side.remove(name);
    Ok(())
}

fn store(side: &mut Side, file: &File) -> Result<()> {
    side.add(file).map_err(|error| match error {
        DfsError::CatalogueFull(_) if !side.catalogue.is_watford() => anyhow!("{error}; --watford makes room for 62"),
        _ => error.into(),
    })
}

/// A `!BOOT` for `*EXEC` that starts a program, which is among the new files or already on the side.
fn boot_file(side: &Side, files: &[HostFile], name: &Name) -> Result<File> {
    let find = |name| files.iter().map(|host| &host.file).find(|file| file.name.is(name));
    ensure!(find(&Name::BOOT).is_none() && !name.is(&Name::BOOT), "there is a !BOOT; use --boot exec, run or load");
    let data = find(name).map(|file| &file.data[..]).or(side.catalogue.find(name).map(|entry| side.data(entry)));
    let data = data.with_context(|| format!("--boot: there is no file {name}"))?;
    let command =
        if basic::is_tokenised(data) { format!("*BASIC\rCHAIN \"{name}\"\r") } else { format!("*RUN {name}\r") };
    Ok(File { name: Name::BOOT, locked: false, load: 0, exec: 0, data: command.into() })
}
