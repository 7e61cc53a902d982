//! A log's bytes, without a byte-order mark and with UTF-16 turned into UTF-8.

use std::io::{self, ErrorKind, Read};

use encoding_rs::{Decoder, UTF_8};

use crate::sniff_encoding;

const CHUNK: usize = 64 << 10;

pub(super) struct Source<R> {
    reader: R,
    decoder: Option<Decoder>,
    chunk: Vec<u8>,
    /// The part of `chunk` that was read to find the encoding, and not yet passed on.
    pending: Option<std::ops::Range<usize>>,
}

impl<R: Read> Source<R> {
    pub(super) fn new(mut reader: R) -> io::Result<Source<R>> {
        let mut chunk = vec![0; CHUNK];
        let mut length = 0;
        // Waiting for more than the longest mark would hold up a log that is still being written.
        while length < 4 {
            match read(&mut reader, &mut chunk[length..])? {
                0 => break,
                count => length += count,
            }
        }
        let (encoding, mark) =
            sniff_encoding(&chunk[..length]).map_err(io::Error::other)?.unwrap_or((UTF_8, 0));
        let decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        Ok(Source { reader, decoder, chunk, pending: (length > 0).then_some(mark..length) })
    }

    /// Appends what has arrived. Returns false at the end, after which it must not be called again.
    pub(super) fn append_to(&mut self, buffer: &mut Vec<u8>) -> io::Result<bool> {
        let range = match self.pending.take() {
            Some(range) => range,
            None => 0..read(&mut self.reader, &mut self.chunk)?,
        };
        let last = range.end == 0;
        let bytes = &self.chunk[range];
        match &mut self.decoder {
            None => buffer.extend_from_slice(bytes),
            Some(decoder) => {
                let start = buffer.len();
                // Two bytes become at most three; the rest is for a unit left over from the last call.
                buffer.resize(start + bytes.len() * 3 / 2 + 16, 0);
                let (_, _, written, _) = decoder.decode_to_utf8(bytes, &mut buffer[start..], last);
                buffer.truncate(start + written);
            }
        }
        Ok(!last)
    }
}

fn read(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
