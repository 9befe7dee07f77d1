import math
import re
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from sim.views.text import numbers
from sim.views.text.numbers import estimate, in_full, number, percent, with_interval


def read(text):
    return Decimal(text.replace(",", "").removesuffix("%"))


@pytest.mark.parametrize(
    ("shown", "wanted"),
    [
        (number(123456.7), "123,457"),
        (number(0.00012346), "0.0001235"),
        (number(999.96), "1,000"),
        (number(3.2e17), "320,000,000,000,000,000"),
        (number(2.5e-15), "2.5e-15"),  # a few of the smallest ticks
        (number(-0.0), "0"),
        (number(3.6e-15, beside=40), "0"),
        (number(0.002, beside=1e13), "0"),
        (number(3e-17, beside=4e-14), "3e-17"),
        (number(pd.NA), "–"),
        (percent(0.99996), "99.9%"),
        (percent(1.0), "100.0%"),
        (percent(-1e-17), "0.0%"),
        (percent(None), "–"),
        (numbers.chance(0.999), "over 99%"),
        (numbers.rounded_up(0.12301), "0.124"),
        (numbers.rounded_up(0.1 + 0.2), "0.3"),
        (numbers.told_apart(46.72974321, 46.73011111), ("46.7297", "46.7301")),
        (in_full(1234567890123.25), "1,234,567,890,123.25"),
        (in_full(1250.5, commas=False), "1250.5"),
        (with_interval(-3e-16, -0.86, 0.86), "0.0 ± 0.9"),
        (with_interval(0.9996, 0.999504, 0.999696), "0.99960 ± 0.00010"),
        (with_interval(123456.7, 120456, 126457), "123,500 ± 3,000"),
        (with_interval(0.998, 0.9, 1, share=True), "99.8% (90.0% to 100%)"),
        (with_interval(0.44, 0.02, 0.86), "0.44 ± 0.42"),
        (with_interval(0.5, 0.0001, 0.9999), "0.5 (0.0001 to 1.0)"),
        (with_interval(2e-15, -1e-15, 5e-15, beside=40), "0"),
        (with_interval(5.12345, math.nan, math.nan), "5.12"),
    ],
)
def test_a_figure_is_written_to_what_is_known(shown, wanted):
    assert shown == wanted


def test_an_interval_as_shown_says_what_the_true_one_does_at_any_scale():
    rng = np.random.default_rng(0)
    for _ in range(2_000):
        width = 10 ** rng.uniform(-12, 14)
        low = width * rng.choice([-1, 1]) * 10 ** rng.uniform(-5, 3)
        high, mean = low + width, low + width * rng.choice([0.5, 0.48, rng.uniform()])
        text = with_interval(mean, low, high, beside=width)
        value, *others = map(read, re.findall(r"-?[\d,.]+", text))
        first, last = others if len(others) == 2 else (value - others[0], value + others[0])
        assert "e" not in text
        assert (first > 0, last < 0) == (low > 0, high < 0), text
        errors = np.array([value, first, last], dtype=float) - [mean, low, high]
        assert np.abs(errors).max() < 0.2 * width, text


def test_no_share_below_1_reads_100_percent():
    rng = np.random.default_rng(0)
    for gap, reach in 10 ** rng.uniform(-8, -1, (500, 2)):
        found = estimate(1 - gap, 1 - gap - reach, min(1 - gap + reach, 1), share=True)
        assert read(found.value) < 100
        assert (read(found.ends.split()[-1]) < 100) == (reach < gap)
