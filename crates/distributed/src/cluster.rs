use std::fmt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use nashnet_engine::internal::Finished;
use nashnet_utility::forms::Shape;
use sha2::{Digest, Sha256};

use crate::checkpoint::Checkpoints;
use crate::error::{Error, Result};
use crate::hash::hex;
use crate::hosts::Hosts;
use crate::input::Input;
use crate::load::{Shard, load};
use crate::net::{Meeting, Mesh, Terms};
use crate::output::Output;
use crate::payoff::{PairwisePayoff, Payoff, SummedPayoff, Tabulator};
use crate::play::{Game, Plan};
use crate::rules::Rules;
use crate::session::{Halt, History, Played, Session};
use crate::staged;
use crate::summary::{Event, Summary};

/// Changes whenever processes of one release could not understand each other's messages.
const PROTOCOL: u32 = 3;

type Observer<'a> = Box<dyn Fn(&Event<'_>) + 'a>;

/// One process's place in a run. See the [crate's example](crate).
pub struct Cluster<'a> {
    hosts: Hosts,
    process: usize,
    key: Vec<u8>,
    listen: Option<String>,
    seed: u64,
    timeout: Duration,
    max_rounds: Option<u64>,
    checkpoints: Option<PathBuf>,
    interval: Option<Duration>,
    observer: Observer<'a>,
}

impl<'a> Cluster<'a> {
    /// Takes the addresses of all processes, the number of this one from 0, and the secret that
    /// they share. The key keeps strangers from joining. It does not encrypt the traffic.
    pub fn new(hosts: Hosts, process: usize, key: impl AsRef<[u8]>) -> Self {
        Self {
            hosts,
            process,
            key: key.as_ref().into(),
            listen: None,
            seed: 0,
            timeout: Duration::from_secs(30),
            max_rounds: None,
            checkpoints: None,
            interval: None,
            observer: Box::new(|_| {}),
        }
    }

    /// Listens on this `host:port` in place of this process's line of the hosts, where a tunnel or a
    /// proxy forwards from that line.
    #[must_use]
    pub fn listen(self, address: impl Into<String>) -> Self {
        Self { listen: Some(address.into()), ..self }
    }

    /// Fixes the order of play. One seed gives one result for any number of processes. The default
    /// is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How long to wait for the others to arrive, and how long one may then be silent: from a
    /// second to a day, and 30 seconds by default. A process that is only busy is not silent.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Stops after this many rounds, and writes the communities marked as no equilibrium.
    #[must_use]
    pub fn max_rounds(self, rounds: u64) -> Self {
        Self { max_rounds: Some(rounds), ..self }
    }

    /// Saves the state in `folder` between rounds, and at the round limit. A run that finds its
    /// checkpoints there goes on from them to the same result, and one that reaches an equilibrium
    /// removes them. The processes may share the folder.
    #[must_use]
    pub fn checkpoints(self, folder: impl Into<PathBuf>) -> Self {
        Self { checkpoints: Some(folder.into()), ..self }
    }

    /// The least time between checkpoints. By default it is twenty times what the last one took.
    #[must_use]
    pub fn checkpoint_every(self, interval: Duration) -> Self {
        Self { interval: Some(interval), ..self }
    }

    /// Is told of each [`Event`], on the thread that plays.
    #[must_use]
    pub fn observer(self, observer: impl Fn(&Event<'_>) + 'a) -> Self {
        Self { observer: Box::new(observer), ..self }
    }

    /// Meets the other processes, reads this one's share of the graph, plays and writes.
    ///
    /// With an error on any process all return one, and no output is written.
    pub fn play(&self, rules: &Rules<'_>, input: &Input, output: &Output) -> Result<Summary> {
        self.check()?;
        let (addresses, process) = (self.hosts.addresses(), self.process);
        let mut game = rules.terms()?;
        game.push(("seed".into(), self.seed.to_string()));
        game.push(("number of processes".into(), addresses.len().to_string()));
        let limit = self.max_rounds.map_or("none".into(), |rounds| rounds.to_string());
        let saving = if self.checkpoints.is_some() { "on" } else { "off" };
        let version = format!("{} (protocol {PROTOCOL})", env!("CARGO_PKG_VERSION"));
        let hosts = format!("the digest {}", hex(&Sha256::digest(addresses.join("\n"))));
        let run = [("hosts", hosts), ("round limit", limit), ("checkpoints", saving.into())];
        let mut terms = vec![("version".into(), version)];
        terms.extend(game.iter().cloned().chain(run.map(|(what, value)| (what.into(), value))));
        terms.extend(input.terms()?.into_iter().chain([output.term()]));

        output.check(process)?;
        let open = |folder| Checkpoints::new(folder, process, self.interval);
        let checkpoints = self.checkpoints.as_deref().map(open).transpose()?;
        let own = self.listen.as_ref().unwrap_or(&addresses[process]);
        let meeting =
            Meeting { addresses, own, process, key: &self.key, terms, timeout: self.timeout };
        Mesh::run(&meeting, |mesh| self.work(mesh, (rules, input, output), game, checkpoints))
    }

    fn check(&self) -> Result<()> {
        let count = self.hosts.addresses().len();
        Err(Error::Setting(if self.process >= count {
            format!("there is no process {}: the hosts are 0 to {}", self.process, count - 1)
        } else if self.key.is_empty() {
            "the key is empty".into()
        } else if !(Duration::from_secs(1)..=Duration::from_secs(86_400)).contains(&self.timeout) {
            format!("the timeout is {:?}; expected a second to a day", self.timeout)
        } else {
            return Ok(());
        }))
    }

    fn work(
        &self,
        mesh: &mut Mesh,
        (rules, input, output): (&Rules<'_>, &Input, &Output),
        mut game: Terms,
        checkpoints: Option<Checkpoints>,
    ) -> Result<Summary> {
        let (observer, start) = (&*self.observer, Instant::now());
        observer(&Event::Connected);
        let (mut shard, notes) = load(mesh, input)?;
        notes.iter().for_each(|note| observer(&Event::Note(note)));
        let (nodes, edges) = (shard.graph.node_count as u64, shard.graph.edge_count as u64);
        if checkpoints.is_some() {
            game.push(("process".into(), self.process.to_string()));
            game.push(("graph".into(), format!("{:016x}", shard.fingerprint(mesh)?)));
        }
        observer(&Event::Loaded { nodes, edges, own_nodes: shard.rows.slots.rows().len() as u64 });
        let (read, read_bytes) = (start.elapsed(), mesh.bytes_sent());

        let Self { seed, max_rounds, .. } = *self;
        let history = History::default();
        let mut session = Session { mesh, seed, max_rounds, checkpoints, observer, history };
        let end = |Played { labels, potential, in_pieces }, equilibrium| {
            let parameters = rules.parameters().into_iter().map(|(name, x)| (name, x.into()));
            let (labels, parameters) = (labels.sets, parameters.collect());
            let note = "some communities are not connected: the gain keeps their pieces together";
            let notes = in_pieces.then(|| note.into()).into_iter().collect();
            Finished { labels, potential, equilibrium, parameters, notes }
        };
        let finished = match &rules.method {
            Some(method) => {
                session.resume(game)?;
                staged::play(&mut session, &shard, &**method)
            }
            None => play(&mut session, rules, &mut shard, game).map(|played| end(played, true)),
        };
        let Finished { labels, potential, equilibrium, parameters, notes } = match finished {
            Ok(finished) => finished,
            Err(Halt::Limit(played)) => end(played, false),
            Err(Halt::Failed(error)) => return Err(error),
        };
        let (Session { checkpoints, history, .. }, solve) = (session, start.elapsed() - read);

        let (names, remark) = (shard.into_names(), (!equilibrium).then_some("round limit"));
        let written = output.prepare(mesh, (&names, &labels), remark)?;
        let [read_bytes, bytes] = mesh.sums([read_bytes, mesh.bytes_sent()])?;
        let communities = written.commit(mesh)?;
        checkpoints.filter(|_| equilibrium).into_iter().for_each(Checkpoints::remove);
        let (rounds, moves, steps) = (history.rounds, history.moves, mesh.steps());
        Ok(Summary {
            nodes,
            edges,
            communities,
            equilibrium,
            potential,
            parameters,
            notes,
            rounds,
            moves,
            steps,
            bytes,
            read_bytes,
            read,
            solve,
        })
    }
}

/// Plays one gain from singletons, or from a checkpoint of the run with these terms.
fn play(
    session: &mut Session,
    rules: &Rules,
    shard: &mut Shard,
    mut terms: Terms,
) -> Result<Played, Halt> {
    let tabulator = Tabulator::new(session.mesh, shard, rules.numbering.as_deref())?;
    let loss = rules.loss.as_deref();
    let plan = if loss.is_some() { Plan::Settle { connected: false } } else { Plan::Full };
    let mut play = |session: &mut Session, game: Game, fingerprint: u64| {
        terms.push(("gain".into(), format!("{fingerprint:016x}")));
        session.resume(std::mem::take(&mut terms))?;
        session.play(game, plan, &game.level.singletons())
    };
    match rules.gain.shape() {
        Shape::Pairwise(gain) => {
            let (level, scale, fingerprint) = tabulator.pairwise(session.mesh, gain)?;
            shard.weights = Default::default();
            let payoff: &dyn Payoff = &PairwisePayoff::new(scale, loss);
            play(session, Game { level: &level, payoff }, fingerprint)
        }
        Shape::Summed(gain) => {
            let (level, units, fingerprint) = tabulator.summed(session.mesh, gain)?;
            shard.weights = Default::default();
            SummedPayoff::with(&units, gain, loss, |payoff| {
                play(session, Game { level: &level, payoff }, fingerprint)
            })?
        }
    }
}

/// Leaves the key out.
impl fmt::Debug for Cluster<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cluster = f.debug_struct("Cluster");
        cluster.field("hosts", &self.hosts).field("process", &self.process);
        cluster.field("seed", &self.seed).finish_non_exhaustive()
    }
}
