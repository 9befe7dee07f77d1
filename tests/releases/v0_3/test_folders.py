"""What release 0.3 left in folders, price models and users' pickles opens, and goes on."""

import gzip
import json
import pickle
import shutil
import sys

import pytest

import seqauction as sa
from tests.releases import frozen
from tests.releases.making import fingerprint_stored_for
from tests.releases.v0_2.figures import STUDIES, tables
from tests.releases.v0_2.folders import holding
from tests.releases.v0_3 import figures, folders
from tests.releases.v0_3.markets import MARKETS
from tests.releases.v0_3.release import RELEASE

# Any change to the source counts as another release. Every other warning is still an error.
pytestmark = pytest.mark.filterwarnings("ignore:.*came from another release")

FINGERPRINTS = RELEASE.read("fingerprints")

same_python = pytest.mark.skipif(
    list(sys.version_info[:2]) != FINGERPRINTS["python"],
    reason="fingerprints cover bytecode, and pickles the libraries, of one version of Python",
)


@pytest.fixture
def copy_of(tmp_path):
    return lambda name: shutil.copytree(RELEASE.folder / "folders" / name, tmp_path / name)


def test_a_stopped_run_opens_reports_and_resumes_to_the_tables_of_an_unbroken_one(
    copy_of, blank_pictures
):
    name = folders.STOPPED_RUN
    folder, rounds = copy_of(name), []
    assert sa.open_run(folder).played == folders.STOPPED_AFTER
    assert f"{folders.STOPPED_AFTER} of 60 rounds" in sa.report(folder).read_text(encoding="utf-8")
    run = sa.run(MARKETS[name], folder, resume=True, progress=lambda done, _: rounds.append(done))
    assert rounds[0] >= folders.STOPPED_AFTER
    for part, result in (tables(run) | {"trials": run.trials}).items():
        RELEASE.assert_kept(f"markets/{name}", result, part)


@pytest.mark.parametrize(
    ("name", "words"), [("arrange", "revenue"), ("own-sweep", "Wary"), ("compare", "bends:4")]
)
def test_a_study_reports(name, words, copy_of, blank_pictures):
    assert words in sa.report(copy_of(name)).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [pytest.param("own-sweep", marks=same_python), "compare"])
def test_a_study_reuses_all_its_jobs(name, copy_of):
    folder = copy_of(name)
    jobs = len(list((folder / "jobs").iterdir()))
    study = STUDIES[name](out=folder)
    assert study.reused == jobs
    RELEASE.assert_kept(f"studies/{name}", frozen.plain(study) | {"reused": 0})


def test_a_search_reuses_all_its_runs(copy_of):
    folder = copy_of("arrange")
    jobs = len(list((folder / "jobs").iterdir()))
    found = frozen.plain(figures.with_advice(figures.arrange(out=folder)))
    assert found["study"]["reused"] == jobs
    found["study"]["reused"] = 0
    RELEASE.assert_kept("studies/arrange", found)


def test_a_price_model_gives_its_released_beliefs_and_advice():
    model = sa.PriceModel.load(RELEASE.folder / "folders" / "prices.json")
    # No correction applies: a better way to fit must not change a model that was saved.
    for name, figure in ("fit", figures.beliefs_of(model)), ("english", figures.advised(model)):
        old = RELEASE.read(f"sales/{name}")
        assert list(frozen.differences(old, frozen.plain(figure), name)) == []


@same_python
@pytest.mark.parametrize("name", folders.USES)
def test_a_pickle_loads_and_works(name):
    pickles = pickle.loads(gzip.decompress((RELEASE.folder / "pickles.gz").read_bytes()))
    RELEASE.assert_kept("pickles", folders.USES[name](pickle.loads(pickles[name])), name)


@same_python
def test_what_a_script_can_hold_has_its_released_fingerprint():
    held = folders.held()
    found = {name: fingerprint_stored_for(held[name]) for name in FINGERPRINTS["held"]}
    assert found == FINGERPRINTS["held"]


@same_python
@pytest.mark.parametrize("name", ["ByHistoryLearner()", "Quota()", "PriceModel", "advise"])
def test_a_run_is_refused_if_its_script_was_edited(name, copy_of):
    folder, thing = copy_of("holding"), folders.held()[name]
    manifest = json.loads((folder / "run.json").read_text())
    manifest["python_objects"] = FINGERPRINTS["held"][name]
    (folder / "run.json").write_text(json.dumps(manifest))
    with pytest.raises(sa.InputError, match="different Python objects"):
        sa.run(holding((thing, "edited")), folder, resume=True)
