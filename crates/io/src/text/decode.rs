//! From bytes to UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::note::{Notes, Topic, counted};
use crate::setting::Setting;

pub(super) struct Decoder {
    /// Absent while the text is taken to be UTF-8.
    known: Option<encoding_rs::Decoder>,
    guessed: bool,
    /// Whether valid UTF-8 beyond ASCII has been seen.
    proven_utf8: bool,
    stray_bytes: usize,
}

impl Decoder {
    /// Takes the encoding from a byte-order mark, which it removes, or else from the user's label,
    /// the pattern of zeros in UTF-16, or an XML declaration.
    pub(super) fn new(head: &mut Vec<u8>, label: Option<&str>) -> Result<Self> {
        let chosen = label.map(by_label).transpose()?;
        let encoding = match (Encoding::for_bom(head), &head[..]) {
            (Some((encoding, length)), _) => {
                head.drain(..length);
                Some(encoding)
            }
            _ if chosen.is_some() => chosen,
            (_, [1..=127, 0, 1..=127, 0, ..]) => Some(UTF_16LE),
            (_, [0, 1..=127, 0, 1..=127, ..]) => Some(UTF_16BE),
            _ if is_binary(head) => return Err(Error::mismatch("text", "binary data")),
            _ => declared(head),
        };
        Ok(Self::with(encoding))
    }

    pub(super) fn with(encoding: Option<&'static Encoding>) -> Self {
        let known = encoding.map(Encoding::new_decoder_without_bom_handling);
        Self { known, guessed: false, proven_utf8: false, stray_bytes: 0 }
    }

    pub(super) fn restarted(&self) -> Self {
        Self::with(self.known.as_ref().map(encoding_rs::Decoder::encoding))
    }

    pub(super) fn is_ascii_compatible(&self) -> bool {
        self.known.as_ref().is_none_or(|decoder| decoder.encoding().is_ascii_compatible())
    }

    /// Moves text from `raw` to `out`. An unfinished character may stay behind.
    pub(super) fn decode(&mut self, raw: &mut Vec<u8>, last: bool, out: &mut String) -> Result<()> {
        if self.known.is_none() {
            let whole = if last { raw.len() } else { whole_characters(raw) };
            if self.push_utf8(&raw[..whole], out) {
                raw.drain(..whole);
                return Ok(());
            }
            self.guessed = true;
        }
        let decoder =
            self.known.get_or_insert_with(|| guess(raw).new_decoder_without_bom_handling());
        let room = decoder.max_utf8_buffer_length_without_replacement(raw.len());
        // The decoder touches all spare capacity, so it gets a string of its own.
        let mut piece = String::with_capacity(room.unwrap_or(0));
        let (result, _) = decoder.decode_to_string_without_replacement(raw, &mut piece, last);
        out.push_str(&piece);
        raw.clear();
        if result == DecoderResult::InputEmpty {
            return Ok(());
        }
        let expected = format!("text in {}", decoder.encoding().name());
        Err(Error::mismatch(expected, "bytes that are not")
            .advise(&[Setting::Encoding], "names another"))
    }

    /// Appends text that is UTF-8 but for a few stray bytes, or returns false.
    fn push_utf8(&mut self, bytes: &[u8], out: &mut String) -> bool {
        if let Ok(text) = str::from_utf8(bytes) {
            self.proven_utf8 = self.proven_utf8 || !text.is_ascii();
            out.push_str(text);
            return true;
        }
        let (mut good, mut bad) = (0, 0);
        for chunk in bytes.utf8_chunks() {
            good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            bad += chunk.invalid().len();
        }
        self.proven_utf8 |= good >= bad;
        if self.proven_utf8 {
            self.stray_bytes += bad;
            for chunk in bytes.utf8_chunks() {
                out.push_str(chunk.valid());
                out.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            }
        }
        self.proven_utf8
    }

    pub(super) fn notes(&self) -> Notes {
        let mut notes = Notes::default();
        let message = match self.known.as_ref().filter(|_| self.guessed) {
            Some(decoder) => {
                format!("the text is not UTF-8 and was read as {}", decoder.encoding().name())
            }
            None if self.stray_bytes == 0 => return notes,
            None => {
                let bytes = counted(self.stray_bytes, "stray byte");
                format!("read {bytes} in UTF-8 text as windows-1252")
            }
        };
        notes.add(Topic::Encoding, message).advise(&[Setting::Encoding], "changes that");
        notes
    }
}

fn by_label(label: &str) -> Result<&'static Encoding> {
    let known = match label.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "cp874" => "windows-874",
        "latin-1" => "latin1",
        _ => label,
    };
    Encoding::for_label_no_replacement(known.as_bytes()).ok_or_else(|| {
        Error::option(format!("unknown encoding {label:?}; try utf-8, windows-1252 or shift_jis"))
    })
}

/// The encoding in an XML declaration. One that could be read as ASCII is not truly UTF-16.
fn declared(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = by_label(rest.split(['"', '\'']).nth(1)?).ok()?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

fn is_binary(head: &[u8]) -> bool {
    let head = &head[..head.len().min(4096)];
    let controls = head.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count();
    controls > 4 && controls * 20 > head.len()
}

/// The length of the bytes without a last character that may be unfinished.
fn whole_characters(bytes: &[u8]) -> usize {
    let tail = bytes.len().saturating_sub(3);
    bytes[tail..].iter().rposition(|&byte| byte >= 0xc0).map_or(bytes.len(), |lead| tail + lead)
}

/// Names are too short for the detector to tell the Latin code pages apart, so lone accents among
/// ASCII letters mean the commonest of them.
fn guess(bytes: &[u8]) -> &'static Encoding {
    if !bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    detector.guess(None, Utf8Detection::Deny)
}
