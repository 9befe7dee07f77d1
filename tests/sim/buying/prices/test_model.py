"""Asking a model, and keeping it in a file."""

import json

import numpy as np
import pandas as pd
import pytest

from policies import InputError
from sim import PriceModel, fit_prices
from sim.buying.prices.model_file import read_model, write_model
from sim.buying.reading.lots import read_shortlist

LOTS = "invented-shortlist"


@pytest.fixture(scope="module")
def model():
    return fit_prices(["invented-2024", "invented-2025"], ["breed", "flock", "weight"])


@pytest.fixture
def saved(model, tmp_path):
    model.save(tmp_path / "model.json")
    return tmp_path / "model.json"


def test_the_cdf_inverts_the_quantiles(model):
    shares = [0.01, 0.3, 0.99]
    assert np.allclose(model.cdf(LOTS, model.quantile(LOTS, shares)), shares)
    assert (model.cdf(LOTS, [-1, 0, 1e12, np.inf]) == [0, 0, 1, 1]).all()


def test_each_row_gets_its_own_answer_however_the_lots_are_given(model):
    medians, lots = model.quantile(LOTS, 0.5), read_shortlist(LOTS, model.columns)
    shouted = lots.assign(flock=lots["flock"].str.upper()).rename(columns=str.title)
    assert model.quantile(shouted[::-1], 0.5) == pytest.approx(medians[::-1])
    assert model.quantile(lots[:0], 0.5).shape == (0,)
    assert model.sold_chance(lots.reindex([0, 99])).shape == (2,)  # an empty row is a lot too


def test_it_says_what_it_has_not_seen(model):
    lots = pd.DataFrame({"breed": "Fell", "flock": ["Ashbeck", "Ashbek"], "weight": [90, 900]})
    flock, weight, estimate = model.doubts(lots)
    assert "flock 'Ashbek' (is it 'Ashbeck'?)" in flock
    assert "weight '900'" in weight
    assert "missing for 2 of 2 lots" in estimate
    assert model.doubts(LOTS) == []


@pytest.mark.parametrize("q", [0, 1, 50, "half", None, [[0.5]]])
def test_a_quantile_is_a_share(model, q):
    with pytest.raises(InputError, match="q must be"):
        model.quantile(LOTS, q)


def test_a_saved_model_is_the_same_even_when_laid_out_anew(model, saved):
    assert PriceModel.load(saved).fit == model.fit
    saved.write_text(json.dumps(json.loads(saved.read_text()), indent=2), encoding="utf-16")
    assert PriceModel.load(saved).fit == model.fit


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:500], "is damaged or cut short"),
        (lambda text: text.replace('"floor": 0.0', '"floor": 9.0'), "is damaged, or was edited"),
        (lambda text: text.replace('version": 1', 'version": 2'), "format version 2 is newer"),
        (lambda text: '{"format_version": 2}', "is not a model of prices"),
        (lambda text: "lot,price\n1,5", "is not a model of prices"),
        (lambda text: "", "is not a model of prices"),
    ],
)
def test_any_other_file_is_refused_and_never_replaced(model, saved, change, message):
    text = change(saved.read_text())
    saved.write_text(text)
    with pytest.raises(InputError, match=f"model.json: {message}"):
        PriceModel.load(saved)
    with pytest.raises(InputError, match="already exists"):
        model.save(saved)
    assert saved.read_text() == text


def test_contents_that_make_no_model_are_refused(saved):
    write_model(saved, read_model(saved) | {"columns": ["breed"]})
    with pytest.raises(InputError, match=r"is damaged: .*a column that it does not list"):
        PriceModel.load(saved)
