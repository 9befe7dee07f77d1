import subprocess
import sys
from importlib import import_module

import pytest

import seqauction as sa


def test_an_old_path_gives_the_same_class_in_a_new_process():
    program = (
        "import pickle, seqauction\n"
        "assert pickle.loads(b'csim.sales.model\\nPriceModel\\n.') is seqauction.PriceModel\n"
        "from sim.outside.making import gym_env\n"
        "assert gym_env is seqauction.gym_env"
    )
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)


def test_what_is_written_now_names_the_new_path():
    assert import_module("sim.sales.model").PriceModel.__module__ == "sim.buying.prices.model"
    assert sa.gym_env("transport", "haulier").spec.entry_point == "sim.environments.making:gym_env"


def test_a_module_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError, match=r"sim\.sales\.nothing"):
        import_module("sim.sales.nothing")
