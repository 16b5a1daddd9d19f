import gzip
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moarchive.formats import _text
from moarchive.formats._text import Text, read_text
from tests.formats import samples
from tests.formats.samples import read_cities

SAMPLES = ["MATRIX", "BARE_MATRIX", "TABLE", "TSPLIB_COORDINATES", "TSPLIB_MATRIX"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "input.txt: the file is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"1 2\n3 4\n5 \0 6\n", "line 3: this is binary"),
        ("é\n".encode() + b"\xe9", "line 2: the file is utf-8 elsewhere"),
        (b"PK\x03\x04....", "save the data as CSV"),
        (b"\xef\xbb\xbfa\nb\xe9c\n", "line 2: the file is utf-8"),
        ("a\nb".encode("utf-16")[:-1], "line 2: the file is utf-16"),
        (gzip.compress(b"1 2 3" * 9, mtime=0)[:-9], "damaged or cut short"),
        (lzma.compress(b"1 2 3" * 9)[:-9], "damaged or cut short"),
    ],
    ids=range(9),
)
def test_what_is_not_text_is_refused(write, content, message):
    with pytest.raises(ValueError, match=message):
        read_text(write(content))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_before_and_after_decompression(write, monkeypatch, pack):
    monkeypatch.setattr(_text, "MAX_FILE_BYTES", 100)
    assert len(read_text(write(pack(b"1" * 100))).content) == 100
    with pytest.raises(ValueError, match="limit of 100 bytes"):
        read_text(write(pack(b"1" * 101)))


def test_a_number_is_not_taken_for_a_file_descriptor():
    with pytest.raises(TypeError, match="not int"):
        read_text(0)


@pytest.mark.parametrize("name", SAMPLES)
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused_by_name(name, data):
    """What is left of it may be read with a warning, which names the file too."""
    sample = getattr(samples, name)
    for _ in range(data.draw(st.integers(1, 3))):
        start, stop = sorted(data.draw(st.tuples(*[st.integers(0, len(sample))] * 2)))
        sample = sample[:start] + data.draw(st.text('01,;. \t\n"x-:#', max_size=4)) + sample[stop:]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("moarchive.formats._city_files.read_text", lambda name, _: Text(name, sample))
        try:
            outcome = read_cities("damaged")
        except (ValueError, UserWarning) as error:
            outcome = str(error)
    assert outcome.startswith("damaged") if isinstance(outcome, str) else len(outcome.values) >= 2
