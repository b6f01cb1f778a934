//! The pictures that need more than the drawing crate knows.

use nashnet::draw::{DrawError, Matrix};
use nashnet::reassign::{Legitimacy, Reassignments};
use nashnet::{Cover, GameError, Graph, Modularity, Values};

/// The table of each node's legitimacy in each community, or else of the reassignment measure.
pub fn measure_table<'a>(
    graph: &'a Graph,
    cover: &'a Cover,
    legitimacy: bool,
) -> Result<Matrix<'a>, GameError> {
    let problem = "legitimacy and rm need each node in exactly one community, as reassign gives";
    let partition = cover.to_partition().map_err(|_| GameError::Conflict(problem.into()))?;
    // A partition has its own numbers for the communities.
    let labels: Vec<_> = cover.iter().map(|members| partition[members[0] as usize]).collect();
    Ok(if legitimacy {
        let table = Legitimacy::new(graph, &partition)?;
        Matrix::new(graph, cover, "Legitimacy", move |node, to| table.of(node, labels[to as usize]))
    } else {
        let table = Reassignments::new(graph, &partition, &Modularity::default())?;
        let measure = move |node, to| table.measure(node, labels[to as usize]).unwrap_or(f64::NAN);
        Matrix::new(graph, cover, "Reassignment measure", measure)
    })
}

/// Each node's position, from the two attributes that hold its x and its y.
pub fn positions(graph: &Graph, names: [&str; 2]) -> Result<Vec<[f64; 2]>, DrawError> {
    let [x, y] = names.map(|name| match graph.attribute(name)?.values() {
        Values::Numbers(numbers) => Ok(numbers),
        _ => Err(DrawError::Attribute { name: name.into(), expected: "numbers" }),
    });
    Ok(x?.iter().zip(y?).map(|(&x, &y)| [x, y]).collect())
}
