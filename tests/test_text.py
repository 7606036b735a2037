import pytest

from taudelta._text import decode, printable

TEXT = "T [°C];ρ\r\n25;1\r\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_reads_with_or_without_a_mark(codec, mark):
    assert decode((mark + TEXT).encode(codec)) == TEXT


@pytest.mark.parametrize("text", ["Müller – 25 °C, €", "café"])
def test_what_is_not_utf_8_is_windows_1252(text):
    assert decode(text.encode("cp1252")) == text


def test_a_stray_byte_does_not_garble_utf_8():
    assert decode("Größe ".encode() + b"25 \xb0C") == "Größe 25 °C"


def test_meaningless_bytes_are_replaced():
    assert decode(b"a\x81b") == "a\ufffdb"
    assert decode("abcd".encode("utf-16")[:-1]) == "abc\ufffd"
    assert decode(b"") == ""


def test_printable_text_cannot_steer_a_terminal():
    assert printable("m³\x1b[2J\nx") == "m³ [2J x"
