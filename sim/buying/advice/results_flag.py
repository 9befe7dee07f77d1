"""`--columns` is for the shortlist, so what is said of a table of results names another flag."""

from collections.abc import Iterator
from contextlib import contextmanager

from policies import InputError


def about_results(message: str) -> str:
    return message.replace("--columns", "--results-columns")


@contextmanager
def reading_results() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(about_results(str(error))) from None
