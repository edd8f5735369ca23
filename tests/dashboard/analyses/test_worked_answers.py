"""Each model's page in the docs opens with a command and its answer."""

import re
import shlex
from pathlib import Path

import pytest

from dashboard.analyses.catalog import MODELS
from dashboard.cli import main
from tests.dashboard.presenting import analysis_of, assert_short

DOCS = Path(__file__).resolve().parents[3] / "docs"


@pytest.mark.parametrize(
    "command", ["price-outlook", "cvar", "garch-trend", "har", "structural", "curve"]
)
def test_the_worked_answer_is_the_commands(command, capsys):
    text = (DOCS / f"{MODELS[command].address}.md").read_text(encoding="utf-8")
    assert main(shlex.split(re.search(r"`commodity-risk (run .*?)`", text)[1])) == 0
    quoted = " ".join(re.findall(r"^> (.*)", text, re.MULTILINE))
    assert quoted == " ".join(capsys.readouterr().out.split())[: len(quoted)]
    assert quoted


@pytest.mark.parametrize("command", MODELS)
def test_each_page_opens_on_a_short_answer(command):
    assert_short(analysis_of(MODELS[command]).answer)
