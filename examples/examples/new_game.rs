//! A whole new game, tested with the public checker. Guests choose among a fixed number of tables.
//! Each likes to sit with friends, and dislikes a crowd.

use nashnet::engine::Engine;
use nashnet::{Game, Graph, Options, Potential, check};
use nashnet_examples::{Result, names};

/// A friend at the table makes up for this many people at it.
const FRIEND: f64 = 4.0;

/// The rules, which never change.
struct Dinner<'a> {
    friends: &'a Graph,
    /// A slip for the checker to find: a guest who weighs another table forgets its crowd.
    careless: bool,
}

/// The state: where each guest sits, and how many sit at each table.
struct Seating {
    tables: Vec<usize>,
    crowds: Vec<usize>,
}

impl Seating {
    fn dealt(guests: usize, count: usize) -> Self {
        let tables: Vec<usize> = (0..guests).map(|guest| guest % count).collect();
        let crowds = (0..count).map(|table| tables.iter().filter(|&&t| t == table).count());
        Self { crowds: crowds.collect(), tables }
    }
}

impl Dinner<'_> {
    /// Whole numbers, so that ties are exact.
    fn pleasure(&self, seating: &Seating, guest: u32, table: usize) -> f64 {
        let there = |other: u32| seating.tables[other as usize] == table;
        let friends = self.friends.neighbors(guest).iter().filter(|&&friend| there(friend)).count();
        let crowd = seating.crowds[table] - usize::from(there(guest));
        FRIEND * friends as f64 - if self.careless && !there(guest) { 0.0 } else { crowd as f64 }
    }
}

impl Game for Dinner<'_> {
    type State = Seating;
    type Move = usize;
    type Scratch = ();

    fn players(&self, seating: &Seating) -> usize {
        seating.tables.len()
    }

    fn utility(&self, seating: &Seating, guest: u32) -> f64 {
        self.pleasure(seating, guest, seating.tables[guest as usize])
    }

    fn moves(&self, seating: &Seating, guest: u32, _: &mut ()) -> Option<Vec<(usize, f64)>> {
        let now = self.utility(seating, guest);
        let tables = 0..seating.crowds.len();
        Some(tables.map(|to| (to, self.pleasure(seating, guest, to) - now)).collect())
    }

    fn best_move(&self, seating: &Seating, guest: u32, _: &mut ()) -> Option<(usize, f64)> {
        let moves = self.moves(seating, guest, &mut ())?.into_iter();
        moves.filter(|&(_, payoff)| payoff > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn apply(&self, seating: &mut Seating, guest: u32, &to: &usize) {
        let from = std::mem::replace(&mut seating.tables[guest as usize], to);
        seating.crowds[from] -= 1;
        seating.crowds[to] += 1;
    }
}

impl Potential for Dinner<'_> {
    /// Two guests feel the same about each other, so a move changes the sum by twice its payoff.
    fn potential(&self, seating: &Seating) -> f64 {
        self.friends.nodes().map(|guest| self.utility(seating, guest)).sum::<f64>() / 2.0
    }
}

fn main() -> Result {
    let friends = nashnet::classics::karate();
    let start = || Seating::dealt(friends.node_count(), 4);

    let slip = check::potential(&Dinner { friends: &friends, careless: true }, &mut start());
    println!("The careless rules fail the check: {}", slip.err().ok_or("the slip was missed")?);

    let dinner = Dinner { friends: &friends, careless: false };
    check::potential(&dinner, &mut start())?;
    let mut seating = start();
    let before = dinner.potential(&seating);
    let stop = Engine::new(&Options::new())?.play(&dinner, &mut seating)?;
    let after = dinner.potential(&seating);
    println!("The right ones pass. The potential rises from {before} to {after}: {stop}.");
    for table in 0..seating.crowds.len() {
        let guests = friends.nodes().filter(|&guest| seating.tables[guest as usize] == table);
        println!("Table {table}: {}", names(&friends, &guests.collect::<Vec<_>>()));
    }
    Ok(())
}
