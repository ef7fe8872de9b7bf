"""Tables as other programs write them, and refusals whose remedy works."""

import lzma

import pytest

from eedi_fleet.errors import InputError
from tests.registers.invented import rows


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        '"name" "ship_type" "dwt_t"\n"1" "Alder Bay" "Bulk Carrier" 81200\n"7" "Birch" "Tanker" NA\n',
        '"name" "ship_type" "dwt_t"\n"Alder Bay" "Bulk Carrier" 81200\n"Birch" "Tanker" NA\n',
        '"name" "ship_type" "dwt_t"\n"1" "Alder Bay" "Bulk Carrier" 81200\n"2" "Birch" "Tanker" NA\n'.replace(
            '" ', '",'
        ),
        "name\tship_type\tdwt_t\n1\tAlder Bay\tBulk Carrier\t8.12e+04\n2\tBirch\tTanker\tNA\n",
        ",name,ship_type,dwt_t\n0,Alder Bay,Bulk Carrier,81200.0\n1,Birch,Tanker,\n",
        "| Name | Type | DWT |\n|---|---|--:|\n| Alder Bay | Bulker | 81200 |\n| Birch | Tanker | |\n",
    ],
)
def test_r_pandas_and_markdown(read_text, text):
    ships = rows(read_text(text), "name", "ship_type", "dwt_t")
    assert ships == [("Alder Bay", "bulk_carrier", 81200), ("Birch", "tanker", None)]


def test_spaces_within_names_are_not_taken_for_separators(read_text):
    with pytest.raises(InputError, match="split the text into columns"):
        read_text("Name Type DWT\nAlder Bay Bulker 81200\nBirch Tanker 157400\n")


@pytest.mark.parametrize(("encoding", "name", "size"), [("cp1251", "Название", "Дедвейт"), ("gbk", "船名", "载重吨")])
def test_a_header_in_another_script_asks_for_the_encoding(read_text, encoding, name, size):
    content, columns = f"{name};{size}\nAlder;81200\n".encode(encoding), {"name": name, "dwt_t": size}
    with pytest.raises(InputError, match=f'`encoding`.*"{encoding}"'):
        read_text(content, columns=columns)
    assert rows(read_text(content, columns=columns, encoding=encoding), "dwt_t") == [(81200,)]


@pytest.mark.parametrize(
    ("content", "words"), [(lzma.compress(b"Name,DWT"), "Unpack it"), (b"SQLite format 3\0", "as CSV")]
)
def test_another_kind_of_file_is_named(read_text, content, words):
    with pytest.raises(InputError, match=words):
        read_text(content)
