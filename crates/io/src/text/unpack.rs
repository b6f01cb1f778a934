//! Decompression, and a clear refusal of the containers that are not opened.

use std::io::Read;

use crate::error::{Error, Result};
use crate::limits::Limits;

/// How many bytes are read at once.
pub(super) const CHUNK: usize = 1 << 17;

/// The plain stream, its first bytes, which have been read from it, and whether it was packed.
pub(super) fn open<'a>(
    mut input: Box<dyn Read + 'a>,
    limits: Limits,
) -> Result<(Box<dyn Read + 'a>, Vec<u8>, bool)> {
    let mut head = Vec::new();
    if read_chunk(&mut input, &mut head)? < CHUNK {
        // A terminal would wait for a second end of input.
        input = Box::new(std::io::empty());
    }
    let gzipped = head.starts_with(b"\x1f\x8b");
    if gzipped {
        let packed = std::io::Cursor::new(std::mem::take(&mut head)).chain(input);
        input = gzip::open(packed, limits)?;
        read_chunk(&mut input, &mut head)?;
    }
    match container(&head) {
        Some(kind) => Err(Error::unsupported(format!("this is {kind}"))),
        None => Ok((input, head, gzipped)),
    }
}

pub(super) fn read_chunk(input: &mut dyn Read, bytes: &mut Vec<u8>) -> Result<usize> {
    bytes.reserve(CHUNK);
    Ok(input.take(CHUNK as u64).read_to_end(bytes)?)
}

fn container(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] => {
            "an Arrow or Feather file; save it as Parquet"
        }
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => {
            "a NumPy array; load it in Python, or save it as CSV"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "an old or encrypted Excel workbook; save it as .xlsx or CSV"
        }
        [0x1f, 0x8b, ..] => "gzipped twice; decompress it once",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "compressed with xz; decompress it first",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "compressed with zstd; decompress it first",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] if head.contains(&0) => {
            "compressed with bzip2; decompress it first"
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32; save it as UTF-8",
        _ if head.starts_with(b"version https://git-lfs.") => {
            "a Git LFS pointer and not the file itself; `git lfs pull` fetches that"
        }
        _ if head.get(256..262) == Some(b"\0ustar") => "a tar archive; unpack it first",
        _ => return None,
    })
}

#[cfg(feature = "gzip")]
mod gzip {
    use std::io::{self, Read, Take};

    use flate2::read::MultiGzDecoder;

    use crate::error::Result;
    use crate::limits::Limits;

    pub(super) fn open<'a>(packed: impl Read + 'a, limits: Limits) -> Result<Box<dyn Read + 'a>> {
        let decoder = MultiGzDecoder::new(packed.take(u64::MAX));
        Ok(Box::new(Bounded { decoder, produced: 0, limits }))
    }

    struct Bounded<R> {
        /// `Take` counts the compressed bytes.
        decoder: MultiGzDecoder<Take<R>>,
        produced: u64,
        limits: Limits,
    }

    impl<R: Read> Read for Bounded<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let count = self.decoder.read(buffer).map_err(|error| {
                io::Error::new(error.kind(), format!("the gzip data is damaged or cut: {error}"))
            })?;
            self.produced += count as u64;
            let compressed = u64::MAX - self.decoder.get_ref().limit();
            self.limits.check_decompressed(self.produced, compressed).map_err(io::Error::other)?;
            Ok(count)
        }
    }
}

#[cfg(not(feature = "gzip"))]
mod gzip {
    use std::io::Read;

    use crate::error::Error;
    use crate::limits::Limits;

    pub(super) fn open<'a>(_: impl Read, _: Limits) -> Result<Box<dyn Read + 'a>, Error> {
        Err(Error::unsupported("this is gzipped, and nashnet-io was built without `gzip`"))
    }
}
