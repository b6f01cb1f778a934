//! The envelope of a saved tracker, and the numbers and strings inside it.

use crate::SavedError;

type Magic = &'static [u8; 8];

pub(crate) const MAGIC: Magic = b"NASHTRAK";
pub(crate) const TREE_MAGIC: Magic = b"NASHTREE";

/// Whether some bytes start as a tracker of either kind does.
pub(crate) fn is_tracker(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) || bytes.starts_with(TREE_MAGIC)
}

/// The magic bytes, the version and the length of the body.
const HEADER: usize = 20;

const CHECKSUM: usize = 8;

/// 64-bit FNV-1a.
fn checksum(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}

pub(crate) struct Encoder(Vec<u8>);

impl Encoder {
    pub(crate) fn new(magic: Magic, version: u32) -> Self {
        Self([&magic[..], &version.to_le_bytes(), &[0; 8]].concat())
    }

    /// Unsigned LEB128.
    pub(crate) fn integer(&mut self, value: impl Into<u64>) {
        let mut value = value.into();
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    pub(crate) fn count(&mut self, count: usize) {
        self.integer(count as u64);
    }

    /// The bytes are reversed so that a round number, whose low bits are zero, is short.
    pub(crate) fn real(&mut self, value: f64) {
        self.integer(value.to_bits().swap_bytes());
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        let length = (self.0.len() - HEADER) as u64;
        self.0[HEADER - 8..HEADER].copy_from_slice(&length.to_le_bytes());
        let sum = checksum(&self.0);
        self.0.extend(sum.to_le_bytes());
        self.0
    }
}

/// Each method takes what it is about to read, for the error.
pub(crate) struct Decoder<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Decoder<'a> {
    /// Checks the envelope. The version comes first, since a newer one may change the rest.
    pub(crate) fn new(bytes: &'a [u8], magic: Magic, supported: u32) -> Result<Self, SavedError> {
        if !magic.starts_with(&bytes[..bytes.len().min(magic.len())]) {
            return Err(if is_tracker(bytes) {
                SavedError::OtherKind
            } else {
                SavedError::NotATracker
            });
        }
        let truncated = |expected| SavedError::Truncated { found: bytes.len() as u64, expected };
        let least = (HEADER + CHECKSUM) as u64;
        let field = |start: usize| bytes.get(start..).unwrap_or_default();
        let version = u32::from_le_bytes(*field(8).first_chunk().ok_or(truncated(least))?);
        if version > supported {
            return Err(SavedError::Newer { version, supported });
        }
        let length = u64::from_le_bytes(*field(12).first_chunk().ok_or(truncated(least))?);
        let expected = length.saturating_add(least);
        if (bytes.len() as u64) < expected {
            return Err(truncated(expected));
        }
        let (covered, sum) = bytes.split_at(expected as usize - CHECKSUM);
        if version == 0 {
            Err(SavedError::Damaged { offset: 8, expected: "a version of 1 or more" })
        } else if sum != checksum(covered).to_le_bytes() {
            let expected = "a checksum that matches the contents, and nothing after it";
            Err(SavedError::Damaged { offset: covered.len(), expected })
        } else {
            Ok(Self { bytes: covered, offset: HEADER })
        }
    }

    pub(crate) fn damaged(&self, expected: &'static str) -> SavedError {
        SavedError::Damaged { offset: self.offset, expected }
    }

    pub(crate) fn require(&self, holds: bool, what: &'static str) -> Result<(), SavedError> {
        if holds { Ok(()) } else { Err(self.damaged(what)) }
    }

    pub(crate) fn integer(&mut self, what: &'static str) -> Result<u64, SavedError> {
        let mut value = 0;
        for (index, &byte) in self.bytes[self.offset..].iter().take(10).enumerate() {
            value |= u64::from(byte & 0x7f) << (7 * index);
            if byte < if index == 9 { 2 } else { 0x80 } {
                self.offset += index + 1;
                return Ok(value);
            }
        }
        Err(self.damaged(what))
    }

    pub(crate) fn below(&mut self, bound: u64, what: &'static str) -> Result<u64, SavedError> {
        let value = self.integer(what)?;
        self.require(value < bound, what).map(|()| value)
    }

    pub(crate) fn index(&mut self, bound: usize, what: &'static str) -> Result<u32, SavedError> {
        Ok(self.below(bound.min(u32::MAX as usize) as u64, what)? as u32)
    }

    pub(crate) fn flag(&mut self, what: &'static str) -> Result<bool, SavedError> {
        Ok(self.below(2, what)? == 1)
    }

    /// A number of items, each of which takes at least a byte of what is left.
    pub(crate) fn count(&mut self, what: &'static str) -> Result<usize, SavedError> {
        let count = self.integer(what)?;
        self.require(count <= (self.bytes.len() - self.offset) as u64, what)?;
        Ok(count as usize)
    }

    /// A finite number.
    pub(crate) fn signed(&mut self, what: &'static str) -> Result<f64, SavedError> {
        let value = f64::from_bits(self.integer(what)?.swap_bytes());
        self.require(value.is_finite(), what).map(|()| value)
    }

    /// A finite number, zero or more.
    pub(crate) fn real(&mut self, what: &'static str) -> Result<f64, SavedError> {
        let value = self.signed(what)?;
        self.require(value >= 0.0, what).map(|()| value)
    }

    pub(crate) fn bytes(&mut self, what: &'static str) -> Result<&'a [u8], SavedError> {
        let count = self.count(what)?;
        self.offset += count;
        Ok(&self.bytes[self.offset - count..self.offset])
    }

    pub(crate) fn finish(&self) -> Result<(), SavedError> {
        self.require(self.offset == self.bytes.len(), "the end of the tracker")
    }
}
