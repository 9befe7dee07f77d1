"""Writes the Python reference from the docstrings.

The pages in docs/reference/ list names, one a line. Each such line becomes that name's entry.
"""

import inspect
import re
import textwrap
from functools import cache, cached_property
from pathlib import Path
from pkgutil import resolve_name

PAGES = Path(__file__).parents[1] / "reference"
LISTED_NAME = re.compile(r"^- `([\w.]+)`$", re.M)
PACKAGES = ("agents", "policies", "scenarios", "sim")
SIGNATURE_WIDTH = 80

# What the public names return. Nobody imports these, so `seqauction` has no name for them.
RESULTS = {
    "Arrangement": "sim.studies.arrangement.study",
    "AuctionEnv": "sim.environments.gym",
    "BidderSummary": "sim.results.bidders",
    "Comparison": "sim.studies.comparison.study",
    "Designs": "sim.studies.designs",
    "Environment": "sim.environments.environment",
    "Equilibrium": "sim.theory.equilibrium",
    "Explanation": "sim.explanation",
    "Optimum": "sim.theory.optimum",
    "ParallelAuctionEnv": "sim.environments.parallel",
    "Plan": "sim.buying.advice.plan",
    "PrivateEquilibrium": "sim.theory.private_values.equilibrium",
    "Replay": "sim.buying.advice.replay",
    "Reproduction": "sim.studies.reproduction",
    "Study": "sim.studies.machinery.study",
    "Summary": "sim.results.summary",
    "Sweep": "sim.studies.sweep",
    "VCG": "sim.theory.vcg",
}

# As "What is public" in docs/architecture.md lists them, and a few that only Mesa or our
# storage calls; by the class that has them.
INTERNAL_MEMBERS = {
    "Problem": "purse traits floors payoffs noise stage_of",
    "AuctionBelief": "components to_data from_data moments moments_after bids_seen copy",
    "RoundBeliefs": "given packed gaussians forecasts to_data from_data rows_for rows_met copy",
    "Learner": "price_contexts suggestion first_beliefs draw_trial",
    "AuctionRule": "is_built_in",
    "Bidder": "answer forecasts by_winners as_it_stands makes_trials",
    "Market": "take_tables open_round play_round register_agent deregister_agent",
    "Optimum": "as_stored",
    "Plan": "limit_with opening_state outlook banked",
    "PrivateEquilibrium": "strategies kinds pays_own_bid",
    "Run": "origin",
}
INTERNAL_ARGUMENTS = {"self", "logging", "makers", "origin"}


def expanded(page):
    """A page's Markdown, with an entry in place of each listed name."""
    return LISTED_NAME.sub(lambda line: entry(line[1]) + "\n", page)


@cache
def listed():
    """The page of every name in the reference."""
    return {
        name: page.name
        for page in sorted(PAGES.glob("*.md"))
        for name in LISTED_NAME.findall(page.read_text("utf-8"))
    }


def find(name):
    if name in RESULTS:
        return resolve_name(f"{RESULTS[name]}:{name}")
    return resolve_name(name.replace(".", ":", 1))


def entry(name):
    thing = find(name)
    parts = [_heading(2, name, anchor=name, label=name.rpartition(".")[2])]
    if not callable(thing):  # a constant has no docstring, so its page explains it
        return "\n\n".join([*parts, _code(f"{name} = {thing!r}")])
    if _is_made_by_users(thing):
        parts.append(_signature(name, thing))
    parts.append(_docstring(thing))
    if inspect.isclass(thing):
        parent = next(filter(_link_to, thing.__mro__[1:]), None)
        if parent:
            parts.append(f"It also has the members of {_link_to(parent)}.")
        parts += [_member_entry(name, thing, member) for member in members(thing)]
    return "\n\n".join(parts)


def members(kind):
    """The public methods and properties of a class, less those that a parent's entry describes."""
    found = {}
    for owner in kind.__mro__:
        if owner is not kind and _link_to(owner):
            break
        if owner.__module__.startswith(PACKAGES):
            found = vars(owner) | found
    return [
        name
        for name, member in found.items()
        if isinstance(member, property | cached_property | classmethod) or inspect.isroutine(member)
        if not name.startswith(("_", "model_")) and name not in _internal_members(kind)
        if member.__doc__ or not _is_inherited(kind, name)
    ]


def _is_inherited(kind, member):
    return any(_link_to(parent) and hasattr(parent, member) for parent in kind.__mro__[1:])


def _internal_members(kind):
    return " ".join(INTERNAL_MEMBERS.get(owner.__name__, "") for owner in kind.__mro__).split()


def _is_made_by_users(thing):
    """A class that lists no arguments is returned, raised or subclassed, or takes none."""
    return inspect.isfunction(thing) or "Args:" in thing.__doc__


def _member_entry(owner, kind, name):
    member = getattr(kind, name)
    title = f"{kind.__name__}.{name}"
    parts = [_heading(3, title, anchor=f"{owner}.{name}", label=title)]
    if callable(member):
        parts.append(_signature(name, member))
    return "\n\n".join([*parts, _docstring(member)])


def _heading(level, title, anchor, label):
    """The label stands for it in the page's contents and in search results."""
    return f'{"#" * level} `{title}` {{ id="{anchor}" data-toc-label="{label}" }}'


def _code(text, language="python"):
    return f"```{language}\n{text}\n```"


def _arguments(thing):
    if not callable(thing) or (inspect.isclass(thing) and "Args:" not in thing.__doc__):
        return {}
    arguments = inspect.signature(thing).parameters
    return {name: each for name, each in arguments.items() if name not in INTERNAL_ARGUMENTS}


def _signature(name, thing):
    """Without types, which stand beside each argument's description."""
    bare = [each.replace(annotation=each.empty) for each in _arguments(thing).values()]
    call = f"{name}{inspect.Signature(bare)}"
    return _code(textwrap.fill(call, SIGNATURE_WIDTH, subsequent_indent="    "))


def _link_to(kind):
    """A link to the entry of a class, or of a class's name; None if it has no entry."""
    short = getattr(kind, "__name__", kind)
    for name in (f"seqauction.{short}", short):
        if name in listed():
            return f"[`{short}`]({listed()[name]}#{name})"
    return None


def _docstring(thing):
    """A docstring in Google's style, as Markdown."""
    text, *titled = re.split(r"^([A-Z]\w+):\n", inspect.getdoc(thing) or "", flags=re.M)
    sections = dict(zip(titled[::2], map(textwrap.dedent, titled[1::2]), strict=True))
    parts = [text]
    for title in ("Args", "Attributes"):
        if title in sections:
            parts += [_label(title), _definitions(sections[title], thing)]
    returned = _returned(thing)
    if returned or "Returns" in sections:
        parts += [_label("Returns"), f"{returned}{sections.get('Returns', '')}"]
    if "Raises" in sections:
        parts += [_label("Raises"), _definitions(sections["Raises"], thing)]
    if "Example" in sections:
        parts += [_label("Example"), _code(sections["Example"].strip(), "pycon")]
    return "\n\n".join(parts)


def _label(title):
    return f"{'Arguments' if title == 'Args' else title}\n{{ .label }}"


def _returned(thing):
    function = getattr(thing, "fget", None) or getattr(thing, "func", thing)
    if not inspect.isfunction(function):
        return ""
    link = _link_to(function.__annotations__.get("return"))
    return f"{link}. " if link else ""


def _definitions(section, thing):
    types = {name: each.annotation for name, each in _arguments(thing).items()}
    if inspect.isclass(thing):
        types = inspect.get_annotations(thing) | types
    items = []
    for item in re.split(r"\n(?=\S)", section.strip()):
        name, _, meaning = " ".join(item.split()).partition(": ")
        if inspect.isclass(thing) and name in _internal_members(thing):
            continue
        term = _link_to(name) if name.endswith("Error") else f"`{name}`"
        items.append(f"{term} {_type(types.get(name, inspect.Parameter.empty))}\n:   {meaning}")
    return "\n\n".join(items)


def _type(annotation):
    if annotation is inspect.Parameter.empty:
        return ""
    text = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    without_modules = re.sub(r"\b(?:[a-z_]\w*\.)+(?=[A-Za-z])", "", text)
    return f"`{without_modules}`{{ .type }}"
