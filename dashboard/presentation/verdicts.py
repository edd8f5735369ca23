"""A backtest's verdict in a page's own words."""

from collections.abc import Mapping

from engine.backtest.judgement import faults_in


def worded(verdict: str, words: Mapping[str, str]) -> str:
    """`words` has the page's phrase for each fault that it says differently."""
    return "; ".join(words.get(each, each) for each in faults_in(verdict) or [verdict])
