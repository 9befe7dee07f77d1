"""Playing a session without a browser, and reading its frames."""

import sim
from sim.dashboard.served import Served
from sim.dashboard.session import Session


def opened(query="", served="transport"):
    return Session(Served(str(served)), query)


def played(query, steps=1, served="transport"):
    session = opened(query, served)
    for _ in range(steps):
        session.step()
    return session.frame()


def panel(frame, name):
    return next(each for each in frame["panels"] if each["id"] == name)


def series(frame, name, chart=0):
    return {each["name"]: each for each in panel(frame, name)["charts"][chart]["series"]}


def rows(frame, name, table=0):
    """Each as a dict, by heading."""
    found = panel(frame, name)["tables"][table]
    return [dict(zip(found["headings"], row, strict=True)) for row in found["rows"]]


def listed(column):
    return column.astype(object).where(column.notna(), None).tolist()


def stepped(scenario, rounds):
    market = sim.Market(scenario)
    for _ in range(rounds):
        market.step()
    return market


def written(folder, text):
    (path := folder / "market.toml").write_text(text)
    return path


def control(frame, label):
    return next(each for each in frame["controls"] if each["label"] == label)
