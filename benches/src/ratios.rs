//! The figures that carry over to other machines: ratios within one run.

use crate::results::{Measured, Row};

/// Each game with the peer that it competes with.
const RIVALS: [(&str, &str); 9] = [
    ("auto", "plm"),
    ("reassign", "plm"),
    ("auto", "libreville"),
    ("reassign", "libreville"),
    ("reassign", "igraph-leiden"),
    ("cfg-noncoop", "plm"),
    ("auto", "igraph-leiden"),
    ("coalition", "igraph-leiden"),
    ("shapley-diffusion", "igraph-leiden"),
];

/// What is compared, the ratio and a remark, for each comparison whose two sides were measured.
pub(crate) fn all(measured: &Measured) -> Vec<[String; 3]> {
    let rivals = RIVALS.iter().filter_map(|(game, peer)| against(measured, game, peer));
    let scaling = measured.finished().filter_map(|row| scaling(measured, row));
    let probes = measured.probes.iter().flat_map(|probes| probes.ratios());
    rivals.chain(reading(measured)).chain(scaling).chain(memory(measured)).chain(probes).collect()
}

fn speedup(fast: &Row, slow: &Row) -> Option<f64> {
    Some(slow.median(|run| run.solve)? / fast.median(|run| run.solve)?)
}

fn against(measured: &Measured, game: &str, peer: &str) -> Option<[String; 3]> {
    let (ours, theirs) = (measured.row(game)?, measured.row(peer)?);
    let gap = ours.median(|run| run.modularity)? - theirs.median(|run| run.modularity)?;
    let mut remark = format!("modularity {gap:+.4}");
    if let Some((ours, theirs)) = ours.median(|run| run.onmi).zip(theirs.median(|run| run.onmi)) {
        remark += &format!(", ONMI {:+.3}", ours - theirs);
    }
    Some([format!("{game} against {peer}"), format!("{:.2}x", speedup(ours, theirs)?), remark])
}

fn reading(measured: &Measured) -> Option<[String; 3]> {
    let read = |methods: &[&str]| {
        methods.iter().find_map(|method| measured.row(method))?.median(|run| run.read)
    };
    let ratio = read(&["plm", "parallel-leiden"])? / read(&RIVALS.map(|(game, _)| game))?;
    Some(["reading against NetworKit".into(), format!("{ratio:.2}x"), String::new()])
}

fn scaling(measured: &Measured, many: &Row) -> Option<[String; 3]> {
    let is_single = |row: &&Row| row.method == many.method && row.threads == 1 && many.threads > 1;
    let speedup = speedup(many, measured.finished().find(is_single)?)?;
    Some([
        format!("{}, {} threads against 1", many.method, many.threads),
        format!("{speedup:.2}x"),
        String::new(),
    ])
}

fn memory(measured: &Measured) -> Option<[String; 3]> {
    let bytes = measured.row("auto")?.median(|run| run.peak_bytes)? / measured.edges as f64;
    Some(["peak memory of auto".into(), format!("{bytes:.1}"), "bytes an edge".into()])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Run;

    fn row(method: &'static str, threads: usize, times: &[f64]) -> Row {
        let run = |&solve| Run { read: solve / 2.0, solve, ..Run::default() };
        Row { method, threads, runs: times.iter().map(run).collect(), problem: None }
    }

    #[test]
    fn ratios_are_of_medians_and_need_both_sides() {
        let rows = vec![
            row("reassign", 2, &[1.0, 9.0, 1.0]),
            row("reassign", 1, &[1.5, 1.7]),
            row("plm", 2, &[5.0]),
            row("igraph-leiden", 1, &[]),
        ];
        let measured =
            Measured { graph: "any".into(), nodes: 1, edges: 1, threads: 2, rows, probes: None };
        let expected = [
            ["reassign against plm", "5.00x", "modularity +0.0000"],
            ["reading against NetworKit", "5.00x", ""],
            ["reassign, 2 threads against 1", "1.60x", ""],
        ];
        assert_eq!(all(&measured), expected);
    }
}
