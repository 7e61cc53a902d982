//! The one place that reads and saves model files, for the command line and the language server.
//!
//! Callers see UTF-8 text with `\n` line ends. Saving puts back what the file had.

mod atomic;
mod encoding;
mod identity;
mod line_ends;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding::Encoded;
pub(crate) use identity::{identity, resolved, tidied};
use irta_analysis::Host;

/// The largest model file that is read.
pub(crate) const MAX_FILE_BYTES: u64 = 64 << 20;

/// A file's text, with what it takes to save it the way it was.
pub(crate) struct TextFile {
    /// Without a byte-order mark, and with `\n` for every line end.
    pub(crate) text: String,
    encoded: Encoded,
    /// The text with its own line ends, if any of them is not `\n`.
    original: Option<String>,
}

impl TextFile {
    /// The error is a clause that can follow "cannot read FILE: ".
    pub(crate) fn read(path: &Path) -> io::Result<TextFile> {
        let file = open(path)?;
        if file.metadata()?.len() > MAX_FILE_BYTES {
            return Err(too_large());
        }
        TextFile::from_reader(file)
    }

    pub(crate) fn from_reader(reader: impl Read) -> io::Result<TextFile> {
        let mut bytes = Vec::new();
        if reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
            return Err(too_large());
        }
        let (decoded, encoded) = encoding::decode(bytes).map_err(io::Error::other)?;
        Ok(match line_ends::normalize(&decoded) {
            Some(text) => TextFile { text, encoded, original: Some(decoded) },
            None => TextFile { text: decoded, encoded, original: None },
        })
    }

    /// Whether some bytes were taken for Windows-1252, and may be from another code page.
    pub(crate) fn is_guessed(&self) -> bool {
        self.encoded.is_guessed()
    }

    /// `text` in this file's encoding and line ends. Fails if the encoding lacks one of its characters.
    pub(crate) fn encode(&self, text: &str) -> io::Result<Vec<u8>> {
        let restored = self.original.as_deref().map(|original| line_ends::restore(text, original));
        self.encoded.encode(restored.as_deref().unwrap_or(text)).map_err(io::Error::other)
    }

    /// Replaces the file by `text`, entirely or not at all, unless it has changed since it was read.
    pub(crate) fn save(&self, path: &Path, text: &str) -> io::Result<()> {
        let bytes = self.encode(text)?;
        let excess = match bytes.len() as u64 > MAX_FILE_BYTES {
            true => Some(too_large().to_string()),
            false => irta_analysis::size_error(text).map(|error| error.message),
        };
        if let Some(excess) = excess {
            return Err(io::Error::other(format!("the result could not be read again: {excess}")));
        }
        if TextFile::read(path)?.text != self.text {
            return Err(io::Error::other("another program has changed it in the meantime"));
        }
        atomic::replace(path, &bytes)
    }
}

/// Reads from disk whatever the host's files import and it does not hold yet.
pub(crate) fn load_imports(host: &mut Host) {
    host.load_imports_through(identity, read_regular);
}

/// The text of a regular file: reading a pipe or a device could wait for ever.
pub(crate) fn read_regular(path: &Path) -> Result<String, String> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err("it is not a regular file".to_owned());
    }
    TextFile::read(path).map(|file| file.text).map_err(|error| error.to_string())
}

/// Whether two texts are the same but for their line ends.
pub(crate) fn same_lines(first: &str, second: &str) -> bool {
    line_ends::normalize(first).as_deref().unwrap_or(first)
        == line_ends::normalize(second).as_deref().unwrap_or(second)
}

/// Opens a file for reading. The error is a clause that can follow "cannot read FILE: ".
pub(crate) fn open(path: &Path) -> io::Result<File> {
    if path.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::new(error.kind(), "there is no such file"),
        io::ErrorKind::PermissionDenied => error.kind().into(),
        _ => error,
    })
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20))
}
