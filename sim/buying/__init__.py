"""A real buyer's tool, which plans with `policies` and plays no market.

    reading    turns an auction house's tables into lots and results
    prices     learns from past results what the lots of the next sale will fetch
    advice     plans one buyer's limits against those beliefs

`bundled` holds an invented sale to try them on.
"""
