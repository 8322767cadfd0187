import codecs
import gzip
import io

import pytest

from sfcplan.common.decoding import MIB, DecodingError, TextBlocks, decode

TEXT = "provider: Télécom Zürich\ncores: 64\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_names_the_encoding_and_is_dropped(encoding):
    assert decode(("\ufeff" + TEXT).encode(encoding)) == TEXT


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_is_recognised_without_a_mark(encoding):
    assert decode(TEXT.encode(encoding)) == TEXT


@pytest.mark.parametrize("ending", ["\r\n", "\r", "\r\r\n"])
def test_every_line_ending_becomes_a_newline(ending):
    assert decode(TEXT.replace("\n", ending).encode()) == TEXT


def test_files_joined_with_cat_lose_every_mark():
    assert decode(TEXT.encode("utf-8-sig") * 2) == TEXT * 2


def test_gzip_is_unpacked_before_the_encoding_is_chosen():
    assert decode(gzip.compress(TEXT.encode("utf-16"))) == TEXT


def test_a_legacy_code_page_is_read_as_western_and_marked_as_assumed():
    blocks = TextBlocks(io.BytesIO(TEXT.encode("cp1252")), limit=MIB)
    assert ("".join(blocks), blocks.assumed_code_page) == (TEXT, True)


def test_one_stray_byte_leaves_the_rest_of_a_utf8_file_alone():
    assert decode(TEXT.encode() + b"# caf\xe9\n") == TEXT + "# café\n"


def test_a_named_code_page_is_not_assumed():
    blocks = TextBlocks(io.BytesIO("Москва".encode("cp1251")), limit=MIB, encoding="cp1251")
    assert ("".join(blocks), blocks.assumed_code_page) == ("Москва", False)


@pytest.mark.parametrize(("saved", "read"), [("\r\n", "\n"), ("é", "é")])
def test_a_block_may_end_inside_a_character_or_a_line_end(saved, read):
    padding = "x" * (MIB - 1)
    assert decode((padding + saved + "y").encode()) == padding + read + "y"


def test_the_limit_applies_to_the_unpacked_size():
    assert len(decode(gzip.compress(b" " * MIB), limit=MIB)) == MIB
    with pytest.raises(DecodingError, match="more than 1 MiB"):
        decode(gzip.compress(b" " * (MIB + 1)), limit=MIB)


def test_a_file_past_the_limit_gives_no_text_at_all():
    bomb = io.BytesIO(gzip.compress(b"a\n" * 2 * MIB))
    with pytest.raises(DecodingError, match="more than 3 MiB"):
        next(iter(TextBlocks(bomb, limit=3 * MIB)))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(TEXT.encode())[:-12], "cut short"),
        (gzip.compress(TEXT.encode())[:-8] + bytes(8), "damaged"),
        (gzip.compress(gzip.compress(TEXT.encode())), "gzipped twice"),
        (b"PK\x03\x04 and so on", "a zip archive or a workbook"),
        (b"a: 1\nb: 2\0\n", "line 2 holds a NUL byte"),
        (codecs.BOM_UTF8 + TEXT.encode("cp1252"), "line 1 is not valid UTF-8"),
        (TEXT.encode("utf-16")[:-1], "line 2 is not valid UTF-16"),
    ],
    # Gzipped bytes hold the time, and parallel workers must agree on each test's name.
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_refused_with_the_cause(data, cause):
    with pytest.raises(DecodingError, match=cause):
        decode(data)


def test_an_unknown_encoding_is_refused_by_name():
    with pytest.raises(DecodingError, match='no text encoding named "klingon"'):
        list(TextBlocks(io.BytesIO(b"a"), limit=MIB, encoding="klingon"))
