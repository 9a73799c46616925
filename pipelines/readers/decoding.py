"""From the bytes of a text file to blocks of whole lines in UTF-8."""

import codecs
import re
from collections.abc import Callable, Iterator

from pipelines.errors import InputError
from pipelines.readers.limits import MAX_LINE_BYTES

BLOCK_BYTES = 16 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western European text has accented letters here and there; other scripts come in runs.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}")


def text_blocks(
    read: Callable[[int], bytes],
    encoding: str | None,
    remarks: dict[str, str],
    longest_line: int = MAX_LINE_BYTES,
) -> Iterator[bytes]:
    """Each block but the last ends with a line end. Anything unusual goes into `remarks`."""
    data = read(BLOCK_BYTES)
    is_utf8 = data.startswith(codecs.BOM_UTF8)
    data = data.removeprefix(codecs.BOM_UTF8)
    encoding = None if is_utf8 else _wide_encoding(data) or encoding
    decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
    rest, is_western, is_first = b"", False, True
    while data:
        following = read(BLOCK_BYTES)
        if decoder:
            try:
                data = decoder.decode(data, final=not following).encode()
            except UnicodeError:
                raise InputError(f"it is not valid {encoding}, or is cut short") from None
        cut = (data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1) if following else len(data)
        if following and not cut:
            block, rest = b"", rest + data
        elif rest or cut < len(data):
            # Through a view, the block is copied once and not twice.
            block, rest = b"".join((rest, memoryview(data)[:cut])), data[cut:]
        else:
            block = data
        data = following
        _check_lines(block, rest, is_first, longest_line)
        if not decoder and not block.isascii():
            try:
                block.decode("ascii" if is_western else "utf-8")
                is_utf8 = True
            except UnicodeDecodeError as error:
                block, is_western = _from_western(block, error.start, is_utf8, is_first), True
                remarks["encoding"] = "not UTF-8, so read as Windows-1252; --encoding names another"
        if _has_bare_returns(block):
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            remarks["line_ends"] = "its lines end in CR alone"
        is_first = False
        yield block if following else block.removesuffix(b"\x1a")


def without_zero_bytes(
    read: Callable[[int], bytes], remarks: dict[str, str]
) -> Callable[[int], bytes]:
    """For logs that are only appended to, in which a power cut leaves a run of zeros for good."""
    is_wide = None

    def read_text(size: int) -> bytes:
        nonlocal is_wide
        while data := read(size):
            if is_wide is None:
                is_wide = _wide_encoding(data) is not None
            if is_wide or 0 not in data:
                return data
            remarks["zeros"] = "zero bytes, as a power cut leaves them, were passed over"
            if text := data.replace(b"\0", b""):
                return text
        return b""

    return read_text


def _has_bare_returns(block: bytes) -> bool:
    """Whether lines end in CR alone. The last line end is passed over: an editor may add one."""
    return block.find(b"\n", 0, -2) < 0 and block.find(b"\r", 0, -2) >= 0


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zero byte beside each Latin letter."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[0:40:2], data[1:40:2]
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 and not odd.count(0) else None


def _check_lines(block: bytes, rest: bytes, is_first: bool, longest: int) -> None:
    def place(offset: int) -> str:
        return _place(block, offset, is_first)

    if (offset := block.find(0)) >= 0:
        raise InputError(f"{place(offset)}a zero byte; the file is not text, or is half written")
    start = 0
    while len(block) - start > longest:
        stop = start + longest
        end = block.rfind(b"\n", start, stop) + 1 or block.rfind(b"\r", start, stop) + 1
        if not end:
            break
        start = end
    if max(len(block) - start, len(rest)) > longest:
        raise InputError(f"{place(start)}a line is longer than the limit of {longest:,} bytes")


def _place(block: bytes, offset: int, is_first: bool) -> str:
    """Lines are not counted across blocks, so only the first block can name one."""
    line = block.count(b"\n", 0, offset) + 1
    return f"line {line}: " if is_first else ""


def _from_western(block: bytes, offset: int, was_utf8: bool, is_first: bool) -> bytes:
    """`offset` is that of the first byte that is not UTF-8."""
    foreign = _OTHER_SCRIPT.search(block)
    if foreign or was_utf8 or _UTF8_LETTER.search(block):
        place = _place(block, foreign.start() if foreign else offset, is_first)
        raise InputError(
            f"{place}the text is neither all UTF-8 nor Western European; "
            "name its code page with --encoding, such as cp1251"
        )
    return block.decode("cp1252").encode()
