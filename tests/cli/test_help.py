import re

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from eedi_fleet.cli.app import app

PROGRAM = get_command(app)
DESIGN = PROGRAM.commands["design"]


def help_of(*words):
    result = CliRunner().invoke(app, [*words, "-h"])
    assert result.exit_code == 0
    return result.output


@pytest.mark.parametrize("words", [*([name] for name in PROGRAM.commands), *(["design", n] for n in DESIGN.commands)])
def test_help_shows_no_python_type(words):
    assert not re.search(r"<\w+.*>|[{}]|\bNone\b", help_of(*words))


@pytest.mark.parametrize(("words", "group"), [([], PROGRAM), (["design"], DESIGN)])
def test_each_command_is_listed_with_its_whole_description(words, group):
    listing = " ".join(help_of(*words).split())
    for name, command in group.commands.items():
        assert " ".join([name, *command.help.split("\n\n")[0].split()]) in listing


def test_an_option_with_choices_names_them():
    assert "--layout register|imo-eedi" in help_of("sample")


def test_commands_are_grouped_by_what_they_are_for():
    assert re.search(r"Study a fleet:\n  run .*Look at the results:.*Run unattended:\n  inbox ", help_of(), re.DOTALL)
