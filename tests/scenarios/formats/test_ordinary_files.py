"""Files as people have them, whatever the format: telling it, decoding it, and pasted text."""

import json
import subprocess
import sys
import tomllib
import tracemalloc

import pytest

import scenarios
import sim
from policies import TooLargeError
from scenarios.loading import bundled
from tests.helpers import FIXTURES, ROOT
from tests.scenarios.formats.reading import refused, table, wants, warned

INPUTS = FIXTURES / "inputs"
TOML = """[[resources]]
name = "a"
[[bidders]]
name = "x"
endowment = 30
bundles = [{ resources = ["a"], value = 15 }]
"""


@pytest.mark.parametrize(
    ("name", "bidders", "welfare"),
    [
        ("braces.csv", 3, 15),
        ("ampersand.csv", 3, 15),
        ("python-list.csv", 2, 15),
        ("header-with-unit.csv", 2, 15),
        ("header-synonyms.csv", 2, 15),
        ("column-per-resource.csv", 2, 15),
        ("names-with-spaces.csv", 2, 21),
        ("bundle-twice.csv", 2, 15),
        ("negative-dummies.txt", 2, 8),
        ("two-dummies.txt", 1, 6),
        ("xor-bids.json", 2, 8),
    ],
)
def test_the_optimum_of_an_ordinary_file(name, bidders, welfare):
    scenario = scenarios.load(INPUTS / name)
    assert (len(scenario.bidders), sim.optimum(scenario).welfare) == (bidders, welfare)


def test_a_bundle_listed_twice_moves_nothing_that_is_derived(load):
    resolved = scenarios.load(INPUTS / "bundle-twice.csv").resolve()
    assert (resolved.tick, resolved.bidders[0].prior.mean) == pytest.approx((0.25, 4.125))
    assert wants(load("bidder,bundle,value\nx,a,3\nx,b,1\nx,a,4\nx,a,4\n")) == {
        "x": [(("b",), 1), (("a",), 4)]
    }
    once = load("goods 1\nbids 1\ndummy 1\n0 5 0 1 #\n", "bids.txt")
    assert load("goods 1\nbids 2\ndummy 1\n0 3 0 1 #\n1 5 0 1 #\n", "bids.txt") == once
    bids = [{"licenses": [0], "value": value} for value in (5, 3)]
    assert load(json.dumps(bids), "bids.json") == once


def test_toml_keeps_every_bundle_as_python_does(load):
    twice = TOML.replace("15 }", '15 }, { resources = ["a"], value = 3 }')
    assert load(twice, "m.toml") == scenarios.Scenario(**tomllib.loads(twice))
    assert len(load(twice, "m.toml").bidders[0].bundles) == 2


@pytest.mark.parametrize("name", ["bids.txt", "bids", "bids.toml", "bids.csv"])
@pytest.mark.parametrize(
    "content", [(INPUTS / "unknown-format.txt").read_bytes(), b"", b"<bids/>", b"\x01\0\0\x02" * 9]
)
def test_an_unknown_format_is_told_the_formats(load, content, name):
    with pytest.raises(ValueError, match=r"TOML scenario.*CSV or \.xlsx.*CATS.*SATS") as caught:
        load(content, name)
    assert "not valid TOML" not in str(caught.value)


@pytest.mark.parametrize("name", ["market", "market.txt"])
def test_toml_is_told_by_its_content(load, name):
    text = "# name, buyer, items, price\n" + bundled()["transport"]
    assert load(text, name) == scenarios.load("transport")


@pytest.mark.parametrize("name", ["braces.csv", "two-dummies.txt", "xor-bids.json", "m.toml"])
def test_a_markdown_fence_is_named(load, name):
    text = TOML if name == "m.toml" else (INPUTS / name).read_text()
    with refused("line 2: ``` is a Markdown fence"):
        load(f"Here it is:\n```text\n{text}```\n", name)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (TOML.replace("= 30", "=\xa030"), "m.toml", "line 5 has a no-break space"),
        (TOML.replace(" ", "\xa0"), "m.txt", "line 2 has a no-break space"),
        (TOML.replace('"x"', "“x”"), "m.toml", "line 4 has a left double quotation mark"),
        ('[\n\xa0{"licenses": [0], "value": 1}]', "m.json", "line 2 has a no-break space"),
    ],
)
def test_a_character_that_looks_plain_is_named(load, text, name, message):
    with refused(message):
        load(text, name)


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize(
    ("stray", "read"), [(b"\xe9", "é"), (b"\xe9t\xe9\xe9\xe9", "étééé"), (b"\x81", "\ufffd")]
)
def test_a_stray_byte_leaves_the_rest_of_utf8_alone(load, mark, stray, read):
    content = mark + table("Łódź", "caf?").encode().replace(b"?", stray)
    with warned("line 3 is not UTF-8, so its stray bytes"):
        assert [each.name for each in load(content).resources] == ["Łódź", f"caf{read}"]


@pytest.mark.parametrize("part", ["a", '"a"', "'a.b' ", " 1"])
@pytest.mark.parametrize(
    "form", ["{} = 1", "[{}]", "[[{}]]", "tick = {{ {} = 1 }}", "tick = [{{ b = 1, {} = 1 }}]"]
)
def test_a_deeply_dotted_key_is_refused_before_memory_is_taken(load, form, part):
    text = "seed = 1\n" + form.format(".".join([part] * 40_000))
    tracemalloc.start()
    try:
        with refused("line 2: nested too deeply"):
            load(text, "m.toml")
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**20
    finally:
        tracemalloc.stop()


def test_depth_cannot_be_built_up_in_steps(load):
    with refused("nested too deeply"):
        load("tick = " + "{ a.a.a.a.a.a.a.a = " * 200 + "1" + "}" * 200, "m.toml")
    with refused("dots in keys", TooLargeError):
        load("".join(f"[a{i}.b.c.d.e.f.g.h.i.j.k]\n" for i in range(30_000)), "m.toml")


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_dots_and_brackets_in_strings_and_comments_are_not_depth(load, quote):
    words = "a." * 50 + "[{" * 50
    scenario = load(f"description = {quote}{words}{quote}  # it's {words}\n{TOML}", "m.toml")
    assert scenario.description == words


def test_start_up_does_not_import_the_workbook_library():
    code = "import sys, scenarios; scenarios.load('paper'); "
    code += "assert not {'python_calamine', 'xlrd'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
