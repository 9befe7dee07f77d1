"""Worked examples. Run each from a checkout, as in `python -m docs.examples.q_learner`."""
