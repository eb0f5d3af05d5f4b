"""The content of gzip, bzip2 and xz files, which may hold several streams one after another."""

import bz2
import gzip
import lzma
from collections.abc import Callable
from functools import partial
from io import BufferedReader

Decompressor = bz2.BZ2Decompressor | lzma.LZMADecompressor

_CHUNK = 2**16
_BZIP2_MARKS = tuple(b"BZh%d" % level for level in range(1, 10))


def read_unpacked(file: BufferedReader, size: int) -> bytes:
    """Up to `size` bytes of a file's content, unpacked if the file begins as a compressed one.

    The name does not decide, as a browser may have unpacked the file and kept its name.
    """
    start = file.peek(8)
    if start.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=file).read(size)
    if start.startswith(b"\xfd7zXZ"):
        return _read_streams(file, size, partial(lzma.LZMADecompressor, lzma.FORMAT_XZ))
    if start.startswith(_BZIP2_MARKS):
        return _read_streams(file, size, bz2.BZ2Decompressor)
    return file.read(size)


def _read_streams(
    file: BufferedReader, size: int, new_decompressor: Callable[[], Decompressor]
) -> bytes:
    """The streams' content. `bz2.open` and `lzma.open` stop without a word at padding or damage."""
    content = bytearray()
    packed = _after_padding(b"", file)
    while packed and len(content) < size:
        stream = new_decompressor()
        content += stream.decompress(packed, size - len(content))
        while not stream.eof and len(content) < size:
            packed = file.read(_CHUNK)
            if not packed:
                raise EOFError("it ends in the middle of a stream")
            content += stream.decompress(packed, size - len(content))
        packed = _after_padding(stream.unused_data, file) if stream.eof else b""
    return bytes(content)


def _after_padding(unused: bytes, file: BufferedReader) -> bytes:
    """The start of the next stream, past any zero bytes. Nothing at the end of the file."""
    start = unused.lstrip(b"\0")
    while not start and (chunk := file.read(_CHUNK)):
        start = chunk.lstrip(b"\0")
    return start
