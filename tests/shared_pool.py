"""Worker processes that outlive the study that asked for them."""

import os
from pathlib import Path

import loky


class SharedPool:
    """Stands in for loky's executor. Jobs still travel to other processes, and back."""

    def __init__(self, size, **options):
        self._pool = loky.get_reusable_executor(max(size, 2), timeout=None, **options)

    def submit(self, function, *arguments):
        folder = Path.cwd()

        def in_the_tests_folder():  # as a new process would be
            os.chdir(folder)
            return function(*arguments)

        return self._pool.submit(in_the_tests_folder)

    def shutdown(self, kill_workers):
        if kill_workers:
            self._pool.shutdown(kill_workers=True)
