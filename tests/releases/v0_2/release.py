"""Release 0.2, with the figures that it had wrong."""

from tests.releases.frozen import Release
from tests.releases.v0_3 import release as later

CORRECTED = dict(later.CORRECTED)

# Sampled gains. Their intervals were cut at 0, and too narrow for a gain that comes in few draws.
_SAMPLED = ["by-price", "resale*", "events", "redrawn", "scripts", "own-bidder", "own-rule*"]
for _market in [*_SAMPLED, "own-everything"]:
    for _figure in "exploitability/low", "exploitability/high", "summary/intervals/exploitability":
        CORRECTED[f"markets/{_market}/{_figure}"] = "the interval of a sampled gain"
for _method in "rehearsal-*", "one-bundle-at-a-time":
    for _figure in "low", "high":
        CORRECTED[f"exploitability/{_method}/{_figure}"] = "the interval of a sampled gain"
for _figure in "gain", "best_response":
    CORRECTED |= {
        f"markets/resale/exploitability/{_figure}/5": "an estimate below 0 was raised to 0",
        f"exploitability/rehearsal-redrawn/{_figure}/2": "an estimate below 0 was raised to 0",
        f"exploitability/rehearsal-script-draws/{_figure}/2": "an estimate below 0 was raised to 0",
        f"markets/events/exploitability/{_figure}": "events are enumerated",
        f"exploitability/rehearsal-events/{_figure}/0": "events are enumerated",
    }
for _figure in "utility", "best_response", "gain", "low", "high":
    CORRECTED[f"exploitability/staying-out/{_figure}"] = "only staying out was tried"
CORRECTED |= {
    "markets/resale/summary/bidders/2/gain": "an estimate below 0 was raised to 0",
    "markets/resale/summary/exploitability": "an estimate below 0 was raised to 0",
    "exploitability/one-bundle-at-a-time/bids/0": "the bids of a deviation that loses",
    "markets/events/exploitability/utility": "events are enumerated",
    "markets/events/summary/bidders/*/gain": "events are enumerated",
    "markets/events/summary/exploitability": "events are enumerated",
}
for _market in "by-price", "events", "redrawn":
    for _figure in "final_efficiency", "revenue", "stranded":
        CORRECTED[f"markets/{_market}/summary/intervals/{_figure}"] = "too few rounds for one"
    CORRECTED[f"markets/{_market}/summary/price_intervals"] = "too few rounds for one"
CORRECTED["names/commands/serve/argument 1/default"] = "the dashboard opens on a market with names"
CORRECTED["names/commands/sweep/--out/required"] = "a sweep finds a folder of its own"


def undone(old, new):
    """`new` as plain data, with the released figures back wherever a correction explains them."""
    if isinstance(old, list) and isinstance(new, list):
        new = [row for row in new if not (isinstance(row, dict) and _is_added_vcg(row))]
        return [undone(*pair) for pair in zip(old, new, strict=False)] + new[len(old) :]
    if not isinstance(old, dict) or not isinstance(new, dict):
        return new
    if _is_table(old) and _is_table(new):
        rows = undone(_rows(old), _rows(new))
        return new | {column: [row[column] for row in rows] for column in _columns(new)}
    new = new | _released_ends(old, new) | _released_verdict(old, new)
    return {key: undone(old.get(key), value) for key, value in new.items()}


def _released_ends(old, new):
    """An interval of no width is now missing, and one that passed 0 or ±1 is cut there.

    The other end of one that is cut may reach further.
    """
    ends = {}
    for low in (key for key in old if key == "low" or key.endswith("_low")):
        high = f"{low.removesuffix('low')}high"
        if not isinstance(old[low], float):
            continue
        no_width = old[high] - old[low] <= 1e-12 * abs(old[high])
        cut = [
            new.get(end) in (-1, 0, 1) and old[low] < new[end] < old[high] for end in (low, high)
        ]
        for end, is_cut in zip((low, high), cut, strict=True):
            if end not in new:
                continue
            further = new[end] is not None and not old[low] <= new[end] <= old[high]
            if is_cut or (any(cut) and further) or (no_width and new[end] is None):
                ends[end] = old[end]
    return ends


def _released_verdict(old, new):
    """A difference that was the same in every seed had no verdict."""
    if old.get("verdict") != "no verdict" or old["difference"] is None:
        return {}
    direction = "higher" if old["difference"] > 0 else "lower"
    return {"verdict": "no verdict"} if new.get("verdict") == f"{direction} in every seed" else {}


def _is_added_vcg(row):
    """A design with a reserve stood beside a VCG without one. It now has its own as well."""
    return str(row.get("design")).startswith("VCG (")


def _columns(table):
    return {name: column for name, column in table.items() if column != "varies"}


def _is_table(data):
    columns = list(_columns(data).values())
    return bool(columns) and all(isinstance(c, list) and len(c) == len(columns[0]) for c in columns)


def _rows(table):
    columns = _columns(table)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


RELEASE = Release("0.2", CORRECTED, lambda old, new: undone(old, later.undone(old, new)))
