"""What Mesa's own tools expect of a model, on Mesa 3.3 and 3.5 alike."""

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

    _own_scenario: ClassVar[Source] = "paper"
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

    def _choose(self, source: Source | None, rng: Any, keys: SeedKey) -> Scenario:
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
        unnamed = source is None or type(source).__module__.startswith("mesa.")
        scenario = load(self._own_scenario if source is None or unnamed else source)
        return scenario if seed is None else scenario.vary(seed=seed)

    def _reset_to(self, scenario: Scenario) -> None:
        """SolaraViz resets by calling the model's class, so the class must know the scenario."""
        plain = _plain_class(self)
        names = {"__module__": plain.__module__, "__doc__": plain.__doc__}
        self.__class__ = type(plain.__name__, (plain,), names | {"_own_scenario": scenario})

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return object.__new__, (_plain_class(self),), (vars(self), self._own_scenario)

    def __setstate__(self, state: tuple[dict[str, Any], Scenario]) -> None:
        self.__dict__.update(state[0])
        self._reset_to(state[1])


def _plain_class(model: MesaModel) -> type:
    kind = type(model)
    return kind.__bases__[0] if "_own_scenario" in vars(kind) else kind
