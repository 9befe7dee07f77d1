"""Without a stored name, a thing counts as internal, and an edited script resumes unchecked."""

import seqauction as sa
from sim.reuse.objects import Identifier
from sim.reuse.stored_names import is_internal
from tests.releases.names import public


def test_every_public_class_and_function_has_a_stored_name():
    assert [name for name, thing in public().items() if is_internal(thing)] == []


def test_so_has_every_learner_solver_and_rule_that_a_script_can_hold():
    kinds = [each for each in public().values() if isinstance(each, type)]
    grids = [sa.Uniform, sa.VG1, sa.VG2, sa.Bends]
    bases = sa.Learner, sa.AuctionRule
    made = [kind() for kind in kinds if issubclass(kind, bases) and kind not in bases]
    made += [sa.Exact(), sa.Quota(["a"], 1), *(kind(4) for kind in grids)]
    assert [thing for thing in made if Identifier().covers_internals([thing])] == []
