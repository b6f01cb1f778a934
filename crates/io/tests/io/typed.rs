//! Tables in memory.

use nashnet_io::{Column, Reader, Table};
use proptest::prelude::*;

use crate::{config, spelled};

const HEADERS: [[&str; 3]; 6] = [
    ["source", "target", "weight"],
    ["userId", "movieId", "rating"],
    ["weight", "from", "to"],
    ["Unnamed: 0", "src", "dst"],
    ["gene1", "gene2", "calls"],
    ["", "0", "1"],
];

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_table_is_read_as_its_file_is(
        names in prop::sample::select(&HEADERS[..]),
        rows in prop::collection::vec((0..9_i64, -1..40_i64, -1..30_i64), 0..30),
        (floats, bipartite, signed) in any::<(bool, bool, bool)>(),
    ) {
        let first: Vec<_> = rows.iter().map(|row| row.0).collect();
        let second: Vec<_> = rows.iter().map(|row| row.1).collect();
        let whole: Vec<_> = rows.iter().map(|row| row.2).collect();
        let halves: Vec<_> = whole.iter().map(|&number| number as f64 / 2.0).collect();
        let third = if floats { Column::Floats(&halves) } else { Column::Integers(&whole) };
        let table = Table::new()
            .column(names[0], Column::Integers(&first))
            .column(names[1], Column::Integers(&second))
            .column(names[2], third);
        let mut file = names.join(",") + "\n";
        for (&(a, b, c), half) in rows.iter().zip(&halves) {
            file += &if floats { format!("{a},{b},{half:?}\n") } else { format!("{a},{b},{c}\n") };
        }
        let reader = Reader::new().bipartite(bipartite).signed(signed);
        let both = [reader.table(&table), reader.header(true).graph(file.as_bytes())].map(|read| {
            let loaded = read.map_err(|error| error.to_string())?;
            Ok::<_, String>((spelled(loaded.value()), loaded.notes().to_vec(), loaded.layout().cloned()))
        });
        prop_assert_eq!(&both[0], &both[1]);
    }
}

#[test]
fn text_in_memory_is_only_text() {
    let table = Table::new()
        .column("a", Column::Texts(&["a", "#x", "NA", "1.0"]))
        .column("b", Column::Texts(&["b", " y", "p,\"q\"\nr", "a"]));
    let loaded = Reader::new().table(&table).unwrap();
    assert_eq!(spelled(loaded.value()), "a-b a-1.0 #x- y NA-p,\"q\"\nr");
    assert_eq!(loaded.notes(), []);
}

#[test]
fn times_keep_their_microseconds() {
    let times =
        [-86_400_000_000, 951_782_400_000_000, 1_704_067_199_250_000, 1_704_067_200_000_000];
    let table = Table::new()
        .column("source", Column::Integers(&[1, 2, 3, 4]))
        .column("target", Column::Integers(&[2, 3, 4, 5]))
        .column("at", Column::Times(&times));
    let events = Reader::new().events_table(&table).unwrap().into_value();
    let found: Vec<_> = events.as_slice().iter().map(|event| (event.time * 1e6) as i64).collect();
    assert_eq!((events.is_dated(), found), (true, times.to_vec()));
}

#[test]
fn a_crosstab_of_an_edge_list_has_one_kind_of_node() {
    let table = Table::new()
        .column("source", Column::Integers(&[1, 2]))
        .column("2", Column::Integers(&[1, 0]))
        .column("3", Column::Integers(&[2, 1]))
        .column("4", Column::Integers(&[0, 1]));
    let graph = Reader::new().table(&table.matrix(true)).unwrap().into_value();
    assert_eq!(spelled(&graph), "1>2 1>3:2 2>3 2>4");
}

#[test]
fn columns_of_two_lengths_are_refused() {
    let table =
        Table::new().column("a", Column::Integers(&[1, 2])).column("b", Column::Floats(&[1.0]));
    let error = Reader::new().table(&table).unwrap_err();
    assert_eq!(error.to_string(), "expected 2 rows in every column, found 1");
}
