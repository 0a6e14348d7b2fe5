//! Which members of an archive to use.

use std::fmt::{self, Write as _};

use anyhow::{Result, bail};
use beeblift_media::Kind;
use beeblift_media::archive::Member;

/// More names than this would bury the message.
const MOST_LISTED: usize = 200;

/// An archive holds more than the machine has room for.
#[derive(Debug)]
pub struct TooMany {
    excess: String,
    /// In the order of their numbers.
    pub members: Vec<Member>,
}

impl fmt::Display for TooMany {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}. Choose with --member NAME or NUMBER:{}", self.excess, list(&names(&self.members)))
    }
}

/// The members named by `picks`, or else all those of the most useful kind, if `drives` or the machine have room.
pub fn choose(members: Vec<Member>, picks: &[String], drives: usize) -> Result<Vec<Member>> {
    let chosen: Vec<Member> = if picks.is_empty() {
        let best = [Kind::Disc, Kind::Tape, Kind::Listing].into_iter().find(|&kind| count(&members, kind) > 0);
        members.iter().filter(|member| Some(member.kind) == best).cloned().collect()
    } else {
        picks.iter().map(|pick| Ok(members[find(&names(&members), pick)?].clone())).collect::<Result<_>>()?
    };
    for (kind, room, plural) in
        [(Kind::Disc, drives, "discs"), (Kind::Tape, 1, "tapes"), (Kind::Listing, 1, "listings")]
    {
        let found = count(&chosen, kind);
        if found > room {
            bail!(TooMany { excess: format!("{found} {plural}, and room for {room}"), members });
        }
    }
    Ok(chosen)
}

fn count(members: &[Member], kind: Kind) -> usize {
    members.iter().filter(|member| member.kind == kind).count()
}

fn names(members: &[Member]) -> Vec<&str> {
    members.iter().map(|member| member.name.as_str()).collect()
}

/// The index of a name. By number, by whole name with or without its folder, or by a part that only one name has; in any case.
pub fn find(members: &[&str], pick: &str) -> Result<usize> {
    if let Some(number) = pick.parse::<usize>().ok().filter(|number| (1..=members.len()).contains(number)) {
        return Ok(number - 1);
    }
    let wanted = pick.to_lowercase();
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|name| name == wanted, &|name| base_name(name) == wanted, &|name| name.contains(&wanted)];
    for test in tests {
        if let [index] = Vec::from_iter((0..members.len()).filter(|&index| test(&members[index].to_lowercase())))[..] {
            return Ok(index);
        }
    }
    bail!("--member {pick:?} does not name just one of these:{}", list(members))
}

/// A member's name without its folder.
pub fn base_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// The names with their numbers, each on a new line.
pub fn list(members: &[&str]) -> String {
    let mut text = String::new();
    for (number, member) in (1..).zip(members.iter().take(MOST_LISTED)) {
        let _ = write!(text, "\n{number:4}  {member}");
    }
    if members.len() > MOST_LISTED {
        let _ = write!(text, "\n      and {} more", members.len() - MOST_LISTED);
    }
    text
}
