"""The largest markets that are accepted. One bidder's limits are in `policies`."""

MAX_FILE_BYTES = 8 * 2**20
MAX_RESOURCES = 2_048
MAX_BIDDERS = 10_000
MAX_BUNDLES_EACH = 2_000
MAX_BUNDLES = 50_000
MAX_TOTAL_BUNDLE_SIZE = 2_000_000  # resources, counted once for each bundle that they are in
MAX_MARKET_STATES = 3_000_000
MAX_MARKET_BYTES = 16 * 2**30
MAX_ROUNDS = 100_000_000
MAX_MONEY = 1e15
MIN_TICK = 1e-15
MAX_NAME_LENGTH = 200
