"""One view for each kind of result: all its wording, its listings, its figures and its page.

A result names its view in `_view` (see `policies.display`). The view is a module with functions
that take the result:

    line, card         its `repr`, and what a notebook shows
    finding, listings  what its command prints; listings that are `detail` wait for the report
    page               its report, if it is a run or a study
    data, files        of a study: its command's JSON, and the contents of `stored.files`
"""
