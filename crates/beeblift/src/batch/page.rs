//! The report as one HTML page, with its pictures inside it and no scripts.

use std::fmt::Write as _;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine as _};
use beeblift_machine::Frame;

use super::tally;
use super::trial::{Report, Rig};
use super::verdict::{ENDED, Verdict};
use crate::{firmware, values};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>beeblift batch report</title>
"#;

pub fn render(reports: &[Report], rig: &Rig) -> String {
    let (mut filters, mut rules, mut hiding) = (String::new(), String::new(), String::new());
    for (verdict, count) in tally(reports) {
        let name = verdict.name();
        let _ = writeln!(
            filters,
            r#"<label class="{name}"><input type="radio" name="show" id="{name}">{count} {name}</label>"#
        );
        let _ = writeln!(rules, r#"<dt class="{name}"><b>{name}</b></dt><dd>{}</dd>"#, verdict.rule());
        let _ = writeln!(hiding, "body:has(#{name}:checked) figure:not(.{name}) {{ display: none }}");
    }
    let roms = if firmware::name(&rig.firmware) == "acorn" { "Acorn's" } else { "the open" };
    format!(
        r#"{HEAD}<style>
{style}{hiding}</style>
<h1>beeblift batch report</h1>
<p>Each image ran for {seconds} emulated seconds, beyond any time spent loading a tape, on a {machine}, using {roms} ROMs.</p>
<nav><label><input type="radio" name="show" checked>All {total}</label>
{filters}</nav>
<details><summary>What the verdicts mean</summary><dl>
{rules}</dl></details>
<main>
{cards}</main>
</html>
"#,
        style = include_str!("page.css"),
        seconds = values::as_seconds(rig.cycles),
        machine = rig.fitting.describe(),
        total = reports.len(),
        cards = reports.iter().map(card).collect::<String>(),
    )
}

fn card(report: &Report) -> String {
    let picture = match report.end.as_ref().and_then(|end| Some((end, end.png.as_ref()?))) {
        Some((end, png)) => format!(
            r#"<img loading="lazy" alt="The screen at {:.0} s. {}" src="data:image/png;base64,{}">"#,
            end.seconds,
            escape(&end.screen_text.split_whitespace().collect::<Vec<_>>().join(" ")),
            BASE64_STANDARD.encode(png)
        ),
        None => "<div>No picture</div>".to_owned(),
    };
    let (place, name) = match &report.member {
        Some(member) => (report.path.as_str(), member.as_str()),
        None => report.path.rsplit_once(std::path::is_separator).unwrap_or(("", &report.path)),
    };
    let [place, name, reason] = [place, name, &report.reason].map(escape);
    let verdict = report.verdict.name();
    format!(
        "<figure class=\"{verdict}\">{picture}<figcaption><h2>{name}</h2><small>{place}</small>\
         <p><b>{verdict}</b> {reason}</p>{}</figcaption></figure>\n",
        screen_text(report)
    )
}

/// It starts unfolded if the program has stopped, since the text often says why.
fn screen_text(report: &Report) -> String {
    let lines = report.end.iter().flat_map(|end| end.screen_text.lines()).filter(|line| !line.is_empty());
    let text = lines.map(escape).collect::<Vec<_>>().join("\n");
    if text.is_empty() {
        return text;
    }
    let open = if report.verdict != Verdict::Booted || report.reason.starts_with(ENDED) { " open" } else { "" };
    format!("<details{open}><summary>Text on the screen</summary><pre>{text}</pre></details>")
}

/// Text that is safe both between tags and in a quoted attribute.
fn escape(text: &str) -> String {
    let escaped = |character: char| match character {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        '\'' => "&#39;".to_owned(),
        _ if character.is_control() => char::REPLACEMENT_CHARACTER.to_string(),
        _ => character.to_string(),
    };
    text.chars().map(escaped).collect()
}

/// A PNG with a palette, which keeps a page of thousands small. A frame has at most four levels of each gun.
pub fn png(frame: &Frame) -> Result<Vec<u8>> {
    let mut palette: Vec<[u8; 3]> = Vec::new();
    let index = |&[red, green, blue, _]: &[u8; 4]| {
        palette.iter().position(|&colour| colour == [red, green, blue]).unwrap_or_else(|| {
            palette.push([red, green, blue]);
            palette.len() - 1
        }) as u8
    };
    let pixels: Vec<u8> = frame.rgba.as_chunks().0.iter().map(index).collect();

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, frame.width.try_into()?, frame.height.try_into()?);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.as_flattened());
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(bytes)
}
