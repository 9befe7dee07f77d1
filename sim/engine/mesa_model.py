"""What Mesa's own tools expect of a model, on Mesa 3.3 and 3.5 alike.

Each market has a class of its own, for the sake of Reset in Mesa's `SolaraViz`. That button makes a
new model by calling the old one's class, with only the arguments that have a control on the page.
A scenario has no control, so `Market()` would come back with the default one. So a market becomes
an instance of a small subclass, of the same name, whose default is its own scenario.

Pickle finds a class by its name, and would find the plain one. A market is therefore pickled as the
plain class with its scenario, and gets a subclass again as it is loaded.
"""

from numbers import Integral
from typing import Any, ClassVar, TypedDict

import mesa
import numpy as np

from policies import InputError
from scenarios import Scenario
from scenarios.loading import Source, load


class SeedKey(TypedDict, total=False):
    """Kept out of the signature, or Mesa 3.5's `batch_run` would overwrite a listed `seed`."""

    seed: int | None


class MesaModel(mesa.Model):  # type: ignore[misc]
    """Numbers its agents, notes that they changed, and resets to its own scenario."""

    _default_scenario: ClassVar[Source] = "paper"
    _agents_made = 0
    _agents_changed = False

    def register_agent(self, agent: mesa.Agent) -> None:
        super().register_agent(agent)
        # Mesa 3.3 counts in a table on the class, which no copy shares and no model leaves.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
        agent.unique_id = self._agents_made = self._agents_made + 1
        self._agents_changed = True

    def deregister_agent(self, agent: mesa.Agent) -> None:
        super().deregister_agent(agent)
        self._agents_changed = True

    def _load(self, scenario: Source | None, rng: Any, keys: SeedKey) -> Scenario:
        """The scenario that these arguments of the constructor stand for."""
        for key in keys.keys() - {"seed"}:
            raise TypeError(f"Market() got an unexpected keyword argument {key!r}")
        seed = keys.get("seed")
        if seed is not None and rng is not None:
            raise InputError("give one of seed and rng")
        if rng is not None:
            whole = isinstance(rng, Integral)
            seed = int(rng if whole else np.random.default_rng(rng).integers(2**63))
        # On Reset, Mesa 3.5 passes an empty scenario of its own kind.
        if scenario is None or type(scenario).__module__.startswith("mesa."):
            scenario = self._default_scenario
        scenario = load(scenario)
        return scenario if seed is None else scenario.vary(seed=seed)

    def _make_default(self, scenario: Scenario) -> None:
        """Become an instance of a subclass that plays this scenario when it is given none."""
        plain = _plain_class(self)
        names = {"__module__": plain.__module__, "__doc__": plain.__doc__}
        self.__class__ = type(plain.__name__, (plain,), names | {"_default_scenario": scenario})

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return object.__new__, (_plain_class(self),), (vars(self), self._default_scenario)

    def __setstate__(self, state: tuple[dict[str, Any], Scenario]) -> None:
        attributes, scenario = state
        self.__dict__.update(attributes)
        self._make_default(scenario)


def _plain_class(model: MesaModel) -> type:
    kind = type(model)
    return kind.__bases__[0] if "_default_scenario" in vars(kind) else kind
