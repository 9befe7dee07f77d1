from hypothesis import given
from hypothesis import strategies as st

from scenarios.resolving.streams import RoundStream, Stream, stream
from scenarios.schema.limits import MAX_BIDDERS, MAX_ROUNDS


@given(
    st.integers(0, 2**63 - 1),
    st.sampled_from(Stream),
    st.integers(0, MAX_BIDDERS),
    st.integers(0, MAX_ROUNDS),
)
def test_the_quick_stream_is_numpys(seed, use, seat, round):
    key = seed, use, seat, round
    assert RoundStream(*key).random(20).tolist() == stream(*key).random(20).tolist()
    assert RoundStream(*key).normal(1, 2, 3).tolist() == stream(*key).normal(1, 2, 3).tolist()
