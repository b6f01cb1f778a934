//! Each row of the input goes to the owners of its two nodes, a batch at a time.
//!
//! A batch takes three steps. The names go to their owners, who answer with a number for each.
//! Then each owner is told the number at the other end. Three batches are under way at once.

use nashnet_graph::{GraphError, Side};
use nashnet_io::{Records, Setting};

use super::names::{Register, composed};
use crate::error::{Error, Result};
use crate::hash;
use crate::input::Input;
use crate::net::{Mail, Mesh};
use crate::rows::Weights;
use crate::wire::{Wire, fields, put_text, take_text};

/// A batch ends early if its names take this many bytes for each row that it may have.
const BYTES_PER_ROW: usize = 128;

// Each name is sent after a byte of these.
const HEAD: u8 = 1;
const LEFT: u8 = 2;
const RIGHT: u8 = 4;
/// The name is a number in its usual spelling, and is sent in 32 bits.
const NUMBER: u8 = 8;

/// Arcs as the owner of one end keeps them: that end's number here, and the other's ticket.
///
/// A ticket is a node's number at its owner, times the number of processes, plus the owner.
#[derive(Default)]
pub(super) struct Halves {
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) weights: Weights,
}

/// What the top of a file and the options say about direction and sides.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Conventions {
    pub(super) forced: Option<bool>,
    pub(super) stated: bool,
    pub(super) trusted: bool,
    bipartite: bool,
    separate: bool,
}

fields!(Conventions: forced, stated, trusted, bipartite, separate);

impl Conventions {
    fn of(records: &Records<'_>) -> Self {
        Self {
            forced: records.forced_direction(),
            stated: records.directed() == Some(true),
            trusted: records.direction_is_trusted(),
            bipartite: records.bipartite(),
            separate: records.separate_sides(),
        }
    }

    /// A file that was cut into shards has its comments in one of them, and they hold for all.
    fn agree(mesh: &mut Mesh, input: &Input) -> Result<Self> {
        let open = |path: &std::path::PathBuf| Ok(Self::of(&input.open(path, 0, 1)?));
        let own = input.paths().iter().map(open).collect::<Result<Vec<_>>>()?;
        Ok(mesh.gather(&own)?.concat().into_iter().fold(Self::default(), |a, b| Self {
            forced: a.forced.or(b.forced),
            stated: a.stated || b.stated,
            trusted: a.trusted || b.trusted,
            bipartite: a.bipartite || b.bipartite,
            separate: a.separate || b.separate,
        }))
    }
}

#[derive(Default)]
pub(super) struct Routed {
    pub(super) conventions: Conventions,
    pub(super) register: Register,
    /// The arcs that leave this process's nodes, and those that enter them.
    pub(super) halves: [Halves; 2],
    pub(super) loops: Vec<(u32, f64)>,
    /// How many of the rows read here call themselves directed, and how many undirected.
    pub(super) typed: (u64, u64),
    pub(super) notes: Vec<String>,
}

/// An arc that waits for the numbers of its ends.
struct Waiting {
    owners: [u32; 2],
    weight: f64,
}

pub(super) fn route(mesh: &mut Mesh, input: &Input) -> Result<Routed> {
    let mut routed = Routed { conventions: Conventions::agree(mesh, input)?, ..Routed::default() };
    let mut paths = input.paths().iter();
    let (mut open, mut tickets, mut ends) = (None, mesh.mail(), mesh.mail());
    // The arcs whose tickets come next, and this process's nodes in the two batches before.
    let (mut waiting, mut entered) = (Vec::new(), [Vec::new(), Vec::new()]);
    let mut steps_left = 3;
    while steps_left > 0 {
        let (mut names, mut batch) = (mesh.mail(), Vec::new());
        if open.is_none()
            && let Some(path) = paths.next()
        {
            open = Some((path, input.open(path, mesh.process(), mesh.count())?));
        }
        if let Some((path, records)) = &mut open
            && !routed.read(records, mesh.batch(), &mut batch, &mut names)?
        {
            routed.notes.extend(records.notes().iter().map(|note| input.worded(path, note)));
            open = None;
        }
        let more = u64::from(open.is_some() || paths.len() > 0);
        let ([names, answers, others], more) = mesh.swap_all([names, tickets, ends], more)?;
        routed.link(mesh, &entered[0], &others);
        ends = exchange(&std::mem::replace(&mut waiting, batch), &answers);
        entered.swap(0, 1);
        tickets = routed.enter(mesh, &names, &mut entered[1]).map_err(|e| explained(e, input))?;
        steps_left -= usize::from(!more.contains(&1));
    }
    Ok(routed)
}

/// Addresses each end's ticket to the owner of the other end.
fn exchange(batch: &[Waiting], tickets: &Mail) -> Mail {
    let mut tickets: Vec<&[u8]> = tickets.iter().map(Vec::as_slice).collect();
    let weighted = batch.iter().any(|arc| arc.weight != 1.0);
    let mut mail = vec![weighted.to_bytes(); tickets.len()];
    for arc in batch {
        let owners = arc.owners.map(|owner| owner as usize);
        let [tail, head] = owners.map(|owner| u32::take(&mut tickets[owner]).unwrap_or_default());
        for (owner, other) in [(owners[0], head), (owners[1], tail)] {
            other.put(&mut mail[owner]);
            if weighted {
                arc.weight.put(&mut mail[owner]);
            }
        }
    }
    mail
}

/// The value of a name that is a number of up to nine digits, with no leading zero.
#[inline]
fn as_number(name: &str) -> Option<u32> {
    if name.len() > 9 || !matches!(name.as_bytes(), [b'0'] | [b'1'..=b'9', ..]) {
        return None;
    }
    let append = |sum, byte: u8| byte.is_ascii_digit().then(|| 10 * sum + u32::from(byte - b'0'));
    name.bytes().try_fold(0, append)
}

impl Routed {
    /// Fills a batch and addresses its names. Returns whether the file may have more.
    fn read(
        &mut self,
        records: &mut Records<'_>,
        rows: usize,
        batch: &mut Vec<Waiting>,
        mail: &mut Mail,
    ) -> Result<bool> {
        let Conventions { forced, bipartite, separate, .. } = self.conventions;
        let sides = if bipartite { [LEFT, RIGHT] } else { [0; 2] };
        let mut bytes = 0;
        while batch.len() < rows && bytes < rows * BYTES_PER_ROW {
            let Some(record) = records.next_record()? else { return Ok(false) };
            if record.weight < 0.0 {
                return Err(Error::Setting(format!(
                    "edge {:?} - {:?} has weight {}, and a cluster does not play signed graphs",
                    record.source, record.target, record.weight
                )));
            }
            let mut names = [record.source, record.target];
            let prefixed;
            if separate {
                prefixed = [format!("L:{}", names[0]), format!("R:{}", names[1])];
                names = [&prefixed[0], &prefixed[1]];
            }
            bytes += names[0].len() + names[1].len();
            self.typed.0 += u64::from(record.directed == Some(true));
            self.typed.1 += u64::from(record.directed == Some(false));
            let numbers = names.map(as_number);
            let owners = [0, 1].map(|end| {
                let spelled =
                    if numbers[end].is_some() { names[end].into() } else { composed(names[end]) };
                hash::range_of(hash::of_name(&spelled), mail.len())
            });
            let mut send = |tail: usize, head: usize| {
                for (end, flags) in [(tail, sides[tail]), (head, sides[head] | HEAD)] {
                    let out = &mut mail[owners[end]];
                    match numbers[end] {
                        Some(number) => (flags | NUMBER, number).put(out),
                        None => {
                            flags.put(out);
                            put_text(names[end], out);
                        }
                    }
                }
                let owners = [owners[tail] as u32, owners[head] as u32];
                batch.push(Waiting { owners, weight: record.weight });
            };
            send(0, 1);
            let both_ways = forced == Some(true) && record.directed == Some(false);
            if both_ways && composed(names[0]) != composed(names[1]) {
                send(1, 0);
            }
        }
        Ok(true)
    }

    /// Numbers the names, lists each with its end of the arc in `entered`, and answers with tickets.
    fn enter(&mut self, mesh: &Mesh, names: &Mail, entered: &mut Vec<(u32, u8)>) -> Result<Mail> {
        let (process, count, mut mail) = (mesh.process() as u32, mesh.count() as u32, mesh.mail());
        let (mut numbers, mut places) = (Vec::new(), Vec::new());
        entered.clear();
        for (names, out) in names.iter().zip(&mut mail) {
            let (mut names, first) = (&names[..], entered.len());
            while let Some(flags) = u8::take(&mut names) {
                let node = if flags & NUMBER == 0 {
                    self.register.enter(take_text(&mut names).unwrap_or_default())?
                } else {
                    numbers.push(u32::take(&mut names).unwrap_or_default().into());
                    places.push(entered.len());
                    0
                };
                entered.push((node, flags));
            }
            let nodes = self.register.enter_numbers(&numbers)?;
            places.drain(..).zip(nodes).for_each(|(place, node)| entered[place].0 = node);
            numbers.clear();
            for &(node, flags) in &entered[first..] {
                if flags & (LEFT | RIGHT) != 0 {
                    let side = if flags & LEFT == 0 { Side::Right } else { Side::Left };
                    self.register.set_side(node, side)?;
                }
                let ticket = node.checked_mul(count).and_then(|n| n.checked_add(process));
                ticket.ok_or(GraphError::TooManyNodes)?.put(out);
            }
        }
        Ok(mail)
    }

    /// Stores the arcs of the nodes that were `entered`, given the tickets of their other ends.
    fn link(&mut self, mesh: &Mesh, entered: &[(u32, u8)], others: &Mail) {
        let (process, count) = (mesh.process() as u32, mesh.count() as u32);
        let mut entered = entered.iter().map(|&(node, flags)| (node, flags & HEAD));
        for bytes in others {
            let mut bytes = &bytes[..];
            let weighted = bool::take(&mut bytes) == Some(true);
            while let Some(other) = u32::take(&mut bytes)
                && let Some(weight) = if weighted { f64::take(&mut bytes) } else { Some(1.0) }
                && let Some((node, end)) = entered.next()
            {
                if other != node * count + process {
                    let halves = &mut self.halves[usize::from(end)];
                    halves.ends.push([node, other]);
                    halves.weights.push(weight);
                } else if end == HEAD {
                    self.loops.push((node, weight));
                }
            }
        }
    }
}

fn explained(error: Error, input: &Input) -> Error {
    match error {
        Error::Graph(error @ GraphError::BothSides { .. }) => Error::Setting(format!(
            "{error}; if each column numbers its own nodes, use {}",
            (input.setting_names)(Setting::SeparateSides)
        )),
        other => other,
    }
}
