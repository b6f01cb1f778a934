//! The pages of one column, decompressed within the limits.
//!
//! The parquet crate allocates whatever a page's header states. So it is told that the pages are
//! not compressed, and sees each only after its size and its counts have been checked.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use super::{damaged, failure};
use crate::error::{Error, Result};
use crate::limits::Limits;

/// The most memory that the decoder takes for one entry of a dictionary.
const ENTRY: u64 = 32;

/// How much a file has expanded to, over all its columns.
#[derive(Clone)]
pub(super) struct Budget {
    spent: Arc<AtomicU64>,
    packed: u64,
    limits: Limits,
}

impl Budget {
    pub(super) fn new(packed: u64, limits: Limits) -> Self {
        Self { spent: Arc::default(), packed, limits }
    }

    fn spend(&self, bytes: u64) -> Result<()> {
        // No sum overflows, since reading stops at the first that is over the limit.
        let bytes = bytes.min(1 << 62);
        let spent = self.spent.fetch_add(bytes, Ordering::Relaxed) + bytes;
        self.limits.check_decompressed(spent, self.packed)
    }
}

pub(super) struct Pages {
    packed: SerializedPageReader<Bytes>,
    compression: Compression,
    /// Whether a page starts by saying which values are missing.
    optional: bool,
    budget: Budget,
}

impl Pages {
    pub(super) fn new(
        file: Arc<Bytes>,
        chunk: &ColumnChunkMetaData,
        budget: Budget,
    ) -> Result<Self> {
        let offsets = [chunk.dictionary_page_offset().unwrap_or(0), chunk.data_page_offset()];
        if offsets.iter().any(|&offset| offset < 0) || chunk.compressed_size() < 0 {
            return Err(damaged("a column is outside the file"));
        }
        let plain = chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build();
        let packed = plain.and_then(|plain| SerializedPageReader::new(file, &plain, 0, None));
        Ok(Self {
            packed: packed.map_err(failure)?,
            compression: chunk.compression(),
            optional: chunk.column_descr().max_def_level() > 0,
            budget,
        })
    }

    fn unpack(&self, mut page: Page) -> Result<Page> {
        let (values, encoding) = match &mut page {
            Page::DictionaryPage { buf, num_values, .. } => {
                self.budget.spend(ENTRY * u64::from(*num_values))?;
                *buf = self.decompress(buf, 0)?;
                return Ok(page);
            }
            Page::DataPage { buf, encoding, .. } => {
                *buf = self.decompress(buf, 0)?;
                let levels = buf.first_chunk().filter(|_| self.optional);
                let start = levels.map_or(0, |&length| 4 + u32::from_le_bytes(length) as usize);
                (buf.get(start..), *encoding)
            }
            Page::DataPageV2 {
                buf,
                encoding,
                def_levels_byte_len,
                rep_levels_byte_len,
                is_compressed,
                ..
            } => {
                let start = *def_levels_byte_len as usize + *rep_levels_byte_len as usize;
                if *is_compressed {
                    *buf = self.decompress(buf, start)?;
                }
                (buf.get(start..), *encoding)
            }
        };
        // These start with lists of lengths, for which room is made at once.
        let lists = match encoding {
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => 0,
        };
        let mut rest = values.unwrap_or_default();
        for _ in 0..lists {
            let count = pass_deltas(&mut rest).ok_or_else(|| damaged("a page is cut"))?;
            self.budget.spend(count.saturating_mul(4))?;
        }
        Ok(page)
    }

    /// The first `plain` bytes are never compressed.
    fn decompress(&self, page: &Bytes, plain: usize) -> Result<Bytes> {
        let (start, packed) =
            page.split_at_checked(plain).ok_or_else(|| damaged("a page is cut"))?;
        let mut out = start.to_vec();
        match self.compression {
            _ if packed.is_empty() => {}
            Compression::UNCOMPRESSED => return Ok(page.clone()),
            Compression::SNAPPY => {
                let size = snap::raw::decompress_len(packed).map_err(damaged)?;
                self.budget.spend(size as u64)?;
                out.resize(plain + size, 0);
                snap::raw::Decoder::new().decompress(packed, &mut out[plain..]).map_err(damaged)?;
            }
            Compression::GZIP(_) => {
                self.drain(flate2::read::MultiGzDecoder::new(packed), &mut out)?
            }
            Compression::ZSTD(_) => {
                let decoder = ruzstd::decoding::StreamingDecoder::new(packed).map_err(damaged)?;
                self.drain(decoder, &mut out)?;
            }
            Compression::LZ4_RAW => self.lz4(packed, &mut out)?,
            other => {
                let name = other.to_string();
                return Err(Error::unsupported(format!(
                    "this Parquet file is compressed with {}; save it with Snappy, gzip, zstd or LZ4_RAW",
                    name.split('(').next().unwrap_or_default()
                )));
            }
        }
        Ok(out.into())
    }

    fn drain(&self, mut decoder: impl Read, out: &mut Vec<u8>) -> Result<()> {
        loop {
            match decoder.by_ref().take(1 << 16).read_to_end(out).map_err(damaged)? {
                0 => return Ok(()),
                count => self.budget.spend(count as u64)?,
            }
        }
    }

    /// A block of LZ4 does not state its size, so the room for it doubles until it fits.
    fn lz4(&self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        loop {
            let more = packed.len().max(out.len() - start);
            self.budget.spend(more as u64)?;
            out.resize(out.len() + more, 0);
            match lz4_flex::block::decompress_into(packed, &mut out[start..]) {
                Ok(size) => {
                    out.truncate(start + size);
                    return Ok(());
                }
                Err(lz4_flex::block::DecompressError::OutputTooSmall { .. }) => {}
                Err(error) => return Err(damaged(error)),
            }
        }
    }
}

/// Moves past a list in the encoding `DELTA_BINARY_PACKED`, and returns its stated length.
fn pass_deltas(bytes: &mut &[u8]) -> Option<u64> {
    let (block, parts, count, _first) =
        (varint(bytes)?, varint(bytes)?, varint(bytes)?, varint(bytes)?);
    let (per_part, mut left) = (block.checked_div(parts)?, count.saturating_sub(1));
    while left > 0 {
        let _least = varint(bytes)?;
        for &width in bytes.split_off(..usize::try_from(parts).ok()?)? {
            if left > 0 {
                bytes
                    .split_off(..usize::try_from(per_part.checked_mul(width.into())? / 8).ok()?)?;
                left = left.saturating_sub(per_part);
            }
        }
    }
    Some(count)
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(10).position(|byte| byte & 0x80 == 0)? + 1;
    let digits = bytes.split_off(..length)?.iter().rev();
    Some(digits.fold(0, |sum, byte| sum << 7 | u64::from(byte & 0x7f)))
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>, ParquetError> {
        let page = self.packed.get_next_page()?.map(|page| self.unpack(page));
        page.transpose().map_err(|error| ParquetError::External(error.into()))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>, ParquetError> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<(), ParquetError> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page, ParquetError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
