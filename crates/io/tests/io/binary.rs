//! Parquet files that pyarrow wrote, and workbooks that openpyxl wrote.

#![cfg(all(feature = "parquet", feature = "xlsx"))]

use nashnet_io::{ErrorKind, Limits, Reader, Setting};

use crate::{advised, error, gzipped, read};

const PARQUET: [&[u8]; 2] =
    [include_bytes!("files/snappy.parquet"), include_bytes!("files/zstd-delta.parquet")];
const WORKBOOK: &[u8] = include_bytes!("files/sheets.xlsx");

fn times(file: &[u8]) -> Vec<f64> {
    let events = Reader::new().events(file).unwrap().into_value();
    events.as_slice().iter().map(|event| (event.time - 1_704_067_200.0) / 3600.0).collect()
}

#[test]
fn parquet_has_text_gaps_and_dates() {
    for file in PARQUET {
        assert_eq!(read(file), "a-b:2.5 a-NA b-c, d e");
        assert_eq!(read(gzipped(file)), read(file));
        assert_eq!(times(file), [0.0, 24.0, 48.0]);
        let loaded = Reader::new().graph(file).unwrap();
        assert!(loaded.notes()[0].to_string().contains("1 column of lists"));
    }
    assert_eq!(read("PAR1 PAR2\nPAR2 F2\n"), "PAR1-PAR2 PAR2-F2");
}

#[test]
fn a_workbook_gives_its_sheet_of_edges_wherever_the_table_starts() {
    assert_eq!(read(WORKBOOK), "1-2:2.5 1-3:4 2-3");
    assert_eq!(times(WORKBOOK), [0.0, 33.5, 48.0]);
    assert!(advised(WORKBOOK).contains(&Setting::Sheet));
    for (sheet, words) in [("nodes", "table of nodes"), ("1", "table of nodes"), ("3", "\"Edges\"")]
    {
        let error = Reader::new().sheet(sheet).graph(WORKBOOK).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_small_file_that_expands_is_refused() {
    let rows: &[u8] = include_bytes!("files/expands.parquet");
    for file in [rows, include_bytes!("files/expands.xlsx")] {
        assert_eq!(error(file).settings().collect::<Vec<_>>(), [Setting::MaxDecompressed]);
    }
    for limits in [Limits::new().max_decompressed(50), Limits::new().max_line(12)] {
        for file in [PARQUET[0], PARQUET[1], WORKBOOK] {
            let error = Reader::new().limits(limits).graph(file).unwrap_err();
            assert!(matches!(error.kind(), ErrorKind::Limit { .. }), "{error}");
        }
    }
}

#[test]
fn a_cut_file_is_refused_and_a_changed_byte_is_no_panic() {
    for (file, step) in [(PARQUET[0], 1), (PARQUET[1], 1), (WORKBOOK, 17)] {
        let kind = error(&file[..file.len() / 2]).to_string();
        assert!(kind.contains("damaged or cut") || kind.contains("zip archive"), "{kind}");
        let refused = (5..file.len()).step_by(step).filter(|&place| {
            let mut changed = file.to_vec();
            changed[place] ^= 0xff;
            Reader::new().graph(&changed[..]).is_err()
        });
        assert!(refused.count() > file.len() / step / 4);
    }
}
