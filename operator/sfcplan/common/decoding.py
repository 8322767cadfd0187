"""Bytes to text, however the file was packed and whichever program saved it."""

import codecs
import gzip
import io
import itertools
import re
import zlib
from collections.abc import Iterator
from typing import IO

from sfcplan.common.reading import InputError

MIB = 1 << 20
# Twenty times the manifests of a continent with 15,000 chains.
MAX_MANIFEST_BYTES = 64 * MIB

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_OTHER_CONTAINERS = {
    _GZIP: "gzipped twice; unpack it once",
    ZIP: "a zip archive or a workbook, not text",
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password; save it as plain .xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it, or pack it with gzip",
    b"\xfd7zXZ\x00": "packed with xz; unpack it, or pack it with gzip",
    b"BZh91AY&SY": "packed with bzip2; unpack it, or pack it with gzip",
    b"RRD\x00": "an RRD database; export its data as CSV",
    b"%PDF-": "a PDF document, not text",
}
_SNIFFED_BYTES = 4096
# Unpacking up to a higher limit takes longer than a reader needs to meet one of its own.
_MOST_UNPACKED_TWICE = 2048 * MIB
# Python's "surrogateescape" keeps each byte that is not UTF-8 as one of these code points.
_STRAY_BYTES = re.compile("[\udc80-\udcff]")
_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


class DecodingError(InputError):
    """The bytes are not text that can be read."""


class TooLargeError(DecodingError):
    """The file is past the limit once it is unpacked."""

    def __init__(self, limit: int) -> None:
        super().__init__(f"the file holds more than {limit / MIB:g} MiB, the limit")


def decode(data: bytes, *, limit: int = MAX_MANIFEST_BYTES) -> str:
    """The text of a file, with no byte-order mark and with `\\n` ending every line."""
    return "".join(TextBlocks(io.BytesIO(data), limit=limit))


def peeked(file: IO[bytes], size: int) -> tuple[bytes, IO[bytes]]:
    """A file's first bytes, and the file with those still to be read. It may be a pipe."""
    start = file.read(size)
    if not file.seekable():
        return start, _Rewound(start, file)
    file.seek(-len(start), io.SEEK_CUR)
    return start, file


class TextBlocks:
    """A file's text in blocks of about 1 MiB, so that a large file is never held whole.

    A byte-order mark beats `encoding`. With neither, bytes that are not UTF-8 are read as
    Windows-1252 and `assumed_code_page` becomes true: ASCII is then right, and with it every field
    name, number and separator, but other letters may not be.
    """

    def __init__(self, file: IO[bytes], *, limit: int, encoding: str | None = None) -> None:
        self._file = file
        self._limit = limit
        self._line = 1
        self.encoding = encoding
        self.assumed_code_page = False

    def __iter__(self) -> Iterator[str]:
        held = ""
        for text in self._decoded():
            # A block may end between the two halves of a Windows line end.
            text = held + text
            held = text[len(text.rstrip("\r")) :][-2:]
            yield self._normalised(text.removesuffix(held))
        yield self._normalised(held)

    def _decoded(self) -> Iterator[str]:
        _refuse_early(self._file, self._limit)
        blocks = _unpacked(self._file, self._limit)
        first = next(blocks, b"")
        _refuse_containers(first)
        self.encoding = _marked_encoding(first) or self.encoding or _unmarked_utf16(first)
        decoder = _decoder(self.encoding)
        for block in itertools.chain([first], blocks, [b""]):
            try:
                text = decoder.decode(block, final=not block)
            except UnicodeError as error:
                raise DecodingError(self._not_in_encoding(block, error)) from None
            if not text.isascii() and _STRAY_BYTES.search(text):
                text, self.assumed_code_page = text.translate(_AS_WESTERN), True
            yield text

    def _normalised(self, text: str) -> str:
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            line = self._line + text.count("\n", 0, text.index("\0"))
            raise DecodingError(f"this is not a text file: line {line} holds a NUL byte")
        self._line += text.count("\n")
        # Joining files with `cat` leaves a mark at the start of each; DOS `copy` appends Ctrl-Z.
        return text.replace("\ufeff", "").removesuffix("\x1a")

    def _not_in_encoding(self, block: bytes, error: UnicodeError) -> str:
        encoding = self.encoding or "utf-8"
        readable = block[: getattr(error, "start", 0)].decode(encoding, "replace")
        line = self._line + readable.count("\n")
        return f"line {line} is not valid {encoding.upper()}; save the file again as UTF-8"


def _refuse_early(file: IO[bytes], limit: int) -> None:
    """Spares the caller from parsing its way up to the limit, where the file can be read twice."""
    if not file.seekable():
        return
    start = file.tell()
    size = file.seek(0, io.SEEK_END) - start
    file.seek(start)
    if size > limit:
        raise TooLargeError(limit)
    # A small file is quickly unpacked twice, and a large one cannot be much of a bomb.
    if size < limit // 64 and limit <= _MOST_UNPACKED_TWICE:
        for _ in _unpacked(file, limit):
            pass
        file.seek(start)


def _unpacked(file: IO[bytes], limit: int) -> Iterator[bytes]:
    """Stopping at the limit is what makes a gzip bomb harmless."""
    block = file.read(MIB)
    read = file.read
    size = 0
    try:
        if block.startswith(_GZIP):
            read = gzip.GzipFile(fileobj=_Rewound(block, file), mode="rb").read
            block = read(MIB)
        while block:
            size += len(block)
            if size > limit:
                raise TooLargeError(limit)
            yield block
            block = read(MIB)
    except EOFError:
        raise DecodingError("the gzip data is cut short; copy the file again") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise DecodingError(f"the gzip data is damaged: {error}") from None


class _Rewound(io.BytesIO):
    """A pipe with its first bytes put back."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        super().__init__(start)
        self._rest = rest

    def seekable(self) -> bool:
        return False

    def read(self, size: int | None = -1, /) -> bytes:
        start = super().read(size)
        return start + self._rest.read(-1 if size is None or size < 0 else size - len(start))


def _refuse_containers(start: bytes) -> None:
    for signature, description in _OTHER_CONTAINERS.items():
        if start.startswith(signature):
            raise DecodingError(f"this is {description}")
    if start[257:263] in (b"ustar\0", b"ustar "):
        raise DecodingError("this is a tar archive; unpack it")


def _decoder(encoding: str | None) -> codecs.IncrementalDecoder:
    if encoding is None:
        return codecs.getincrementaldecoder("utf-8")("surrogateescape")
    try:
        "".encode(encoding)  # unlike a look-up, this also refuses codecs such as base64
    except (LookupError, UnicodeError):
        raise DecodingError(f'there is no text encoding named "{encoding}"') from None
    return codecs.getincrementaldecoder(encoding)()


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly ASCII text in UTF-16 has a zero in every other byte, and on one side only."""
    start = data[:_SNIFFED_BYTES]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) * 4 < len(start) or min(even, odd) * 10 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
