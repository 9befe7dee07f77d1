"""Worked examples. Run each from a checkout, as in `python -m examples.q_learner`."""
