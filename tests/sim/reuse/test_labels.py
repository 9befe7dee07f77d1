from functools import partial

from scenarios.schema.fields import solver_label
from sim.reuse.labels import told_apart
from tests.helpers import always

ONE, FIVE = (lambda turn: 1), (lambda turn: 5)


def test_labels_change_only_where_they_would_be_shared():
    def labels(*things):
        return told_apart(things, [solver_label(thing) for thing in things])

    name = "always.<locals>.<lambda>"
    assert labels(always(1), max) == [name, "max"]
    assert labels(always(1), always(1)) == [name, name]
    assert labels(always(1), always(5)) == [f"{name}(amount=1)", f"{name}(amount=5)"]
    lambdas = [ONE, FIVE]
    assert labels(*lambdas) == ["<lambda> #1", "<lambda> #2"]
    assert len(set(labels(*map(partial, lambdas)))) == 2
