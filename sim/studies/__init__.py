"""Studies of many markets. Each module here is one kind of study; `machinery` is what they share.

A kind has a subclass of `Study` for its results, and a function that conducts it:

    with conducting(Kind, scenario, out=out, workers=workers, ...) as batches:
        results = batches.run(jobs)  # as often as it needs
        study = Kind(table=..., failures=..., origin=batches.origin(...))
        batches.save(study)
"""
