"""What a user is told about a settings file that cannot be used."""

import pytest

from eedi_fleet.errors import ConfigError
from eedi_fleet.registers.options import InputSettings
from eedi_fleet.settings import parse_settings, read_toml


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("header_row\u00a0= 3", r"line 2, .*no-break space \(U\+00A0\)"),
        ("header_row =\u202f3", "narrow no-break space"),
        ("\u200bheader_row = 3", "zero width space"),
        ("header_row = 3\u00a0", "no-break space"),
        ("header_row = \u22123", "minus sign"),
        ("sheet = “Fleet”", "straight quotes"),
        ("header_row = 0", "'header_row': write a number above 0, not 0"),
        ('header_row = "third"', "write a whole number, not 'third'"),
    ],
)
def test_the_remedy_fits_the_fault(tmp_path, text, words):
    (tmp_path / "study.toml").write_text(f'encoding = "utf-8" # a\u00a0comment\n{text}\n', encoding="utf-8")
    with pytest.raises(ConfigError, match=words):
        parse_settings(InputSettings, read_toml(tmp_path / "study.toml"), "study.toml")
