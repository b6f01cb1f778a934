//! Values as little-endian bytes, for messages and checkpoints.

use nashnet_graph::Side;

/// A value that reads back the same on any platform.
pub(crate) trait Wire: Sized {
    fn put(&self, out: &mut Vec<u8>);

    /// Takes one value off the front, or returns `None` if the bytes run out.
    fn take(input: &mut &[u8]) -> Option<Self>;

    fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.put(&mut out);
        out
    }
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Wire for $number {
            #[inline]
            fn put(&self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }

            #[inline]
            fn take(input: &mut &[u8]) -> Option<Self> {
                let (bytes, rest) = input.split_first_chunk()?;
                *input = rest;
                Some(Self::from_le_bytes(*bytes))
            }
        }
    )*};
}
numbers!(u8 u32 u64 i64 i128 f64);

macro_rules! tuples {
    ($(($($part:ident $index:tt),*))*) => {$(
        impl<$($part: Wire),*> Wire for ($($part,)*) {
            #[inline]
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$index.put(out);)*
            }

            #[inline]
            fn take(input: &mut &[u8]) -> Option<Self> {
                Some(($($part::take(input)?,)*))
            }
        }
    )*};
}
tuples!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3));

/// Writes these fields of a struct in this order. Any others are read as their defaults.
macro_rules! fields {
    ($name:ty: $($field:ident),*) => {
        impl Wire for $name {
            #[inline]
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            #[inline]
            fn take(input: &mut &[u8]) -> Option<Self> {
                let mut value = Self::default();
                $(value.$field = Wire::take(input)?;)*
                Some(value)
            }
        }
    };
}
pub(crate) use fields;

/// Writes one of some values as its place among them.
macro_rules! one_of {
    ($name:ty: $($value:expr),*) => {
        impl Wire for $name {
            fn put(&self, out: &mut Vec<u8>) {
                out.extend([$($value),*].iter().position(|own| own == self).map(|at| at as u8));
            }

            fn take(input: &mut &[u8]) -> Option<Self> {
                [$($value),*].get(usize::from(u8::take(input)?)).copied()
            }
        }
    };
}
pub(crate) use one_of;

one_of!(bool: false, true);
one_of!(Option<bool>: None, Some(false), Some(true));
one_of!(Option<Side>: None, Some(Side::Left), Some(Side::Right));

/// An integer that is usually small: seven bits a byte, with the sign in the lowest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Small(pub(crate) i64);

impl Wire for Small {
    #[inline]
    fn put(&self, out: &mut Vec<u8>) {
        let mut bits = ((self.0 << 1) ^ (self.0 >> 63)) as u64;
        while bits >= 0x80 {
            out.push(bits as u8 | 0x80);
            bits >>= 7;
        }
        out.push(bits as u8);
    }

    #[inline]
    fn take(input: &mut &[u8]) -> Option<Self> {
        let mut bits = 0_u64;
        for shift in (0..64).step_by(7) {
            let byte = u8::take(input)?;
            bits |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(Self((bits >> 1) as i64 ^ -((bits & 1) as i64)));
            }
        }
        None
    }
}

/// Writes integers without their number.
#[inline]
pub(crate) fn put_cell(cell: impl Iterator<Item = i64>, out: &mut Vec<u8>) {
    cell.for_each(|sum| Small(sum).put(out));
}

/// Fills a cell.
#[inline]
pub(crate) fn take_cell(input: &mut &[u8], cell: &mut [i64]) {
    cell.iter_mut().for_each(|sum| *sum = Small::take(input).map_or(0, |small| small.0));
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        Small(self.len() as i64).put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        (0..Small::take(input)?.0).map(|_| T::take(input)).collect()
    }
}

impl Wire for String {
    fn put(&self, out: &mut Vec<u8>) {
        put_text(self, out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        take_text(input).map(Into::into)
    }
}

#[inline]
pub(crate) fn put_text(text: &str, out: &mut Vec<u8>) {
    put_bytes(text.as_bytes(), out);
}

#[inline]
pub(crate) fn take_text<'a>(input: &mut &'a [u8]) -> Option<&'a str> {
    str::from_utf8(take_bytes(input)?).ok()
}

/// Writes bytes after their number.
#[inline]
pub(crate) fn put_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    Small(bytes.len() as i64).put(out);
    out.extend_from_slice(bytes);
}

#[inline]
pub(crate) fn take_bytes<'a>(input: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = usize::try_from(Small::take(input)?.0).ok()?;
    input.split_off(..length)
}

/// All the values in some bytes.
#[inline]
pub(crate) fn items<T: Wire>(mut bytes: &[u8]) -> impl Iterator<Item = T> {
    std::iter::from_fn(move || T::take(&mut bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_read_back_and_a_cut_is_noticed() {
        let smalls = [0, 1, -1, 63, 64, -65, i64::MAX, i64::MIN].map(Small).to_vec();
        let value = (smalls, "né".to_owned(), (7_u32, -2_i128, true));
        let bytes = value.to_bytes();
        assert_eq!(Wire::take(&mut &bytes[..]).as_ref(), Some(&value));
        for cut in 0..bytes.len() {
            assert_eq!(<(Vec<Small>, String, (u32, i128, bool))>::take(&mut &bytes[..cut]), None);
        }
    }
}
