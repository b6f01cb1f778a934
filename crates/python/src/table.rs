//! A table from NumPy's arrays, which are borrowed and not copied.

use nashnet::io::{Column, Table};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::error::Result;

#[derive(FromPyObject)]
enum Values<'py> {
    Integers(PyReadonlyArray1<'py, i64>),
    Floats(PyReadonlyArray1<'py, f64>),
    Times((PyReadonlyArray1<'py, i64>,)),
    Categories(PyReadonlyArray1<'py, i64>, Vec<String>),
}

/// The attributes of a `_tables.Table`.
#[derive(FromPyObject)]
pub(crate) struct Columns<'py> {
    names: Vec<String>,
    arrays: Vec<Values<'py>>,
    matrix: bool,
}

impl Columns<'_> {
    pub(crate) fn table(&self) -> Result<Table<'_>> {
        let mut table = Table::new().matrix(self.matrix);
        for (name, values) in self.names.iter().zip(&self.arrays) {
            let column = match values {
                Values::Integers(all) => Column::Integers(all.as_slice()?),
                Values::Floats(all) => Column::Floats(all.as_slice()?),
                Values::Times((all,)) => Column::Times(all.as_slice()?),
                Values::Categories(codes, labels) => {
                    Column::Categories { codes: codes.as_slice()?, labels }
                }
            };
            table = table.column(name, column);
        }
        Ok(table)
    }
}
