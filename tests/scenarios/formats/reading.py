"""Shared by the tests of the readers."""

import csv
import io
import re

import pytest

from policies import InputError


def wants(scenario):
    return {b.name: [(x.resources, x.value) for x in b.bundles] for b in scenario.bidders}


def held(scenario):
    return [list(bundle.resources) for b in scenario.bidders for bundle in b.bundles]


def table(*bundles):
    """A CSV in which each of these cells is the bundle of a bidder of its own."""
    text = io.StringIO()
    rows = [(f"b{seat}", cell, 5) for seat, cell in enumerate(bundles)]
    csv.writer(text).writerows([("bidder", "bundle", "value"), *rows])
    return text.getvalue()


def refused(message, error=InputError):
    return pytest.raises(error, match=re.escape(message))


def warned(message):
    return pytest.warns(UserWarning, match=re.escape(message))


def account_of(load, content, **options):
    said = []
    load(content, explain=said.append, **options)
    [account] = said
    return account
