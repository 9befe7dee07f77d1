from hypothesis import given
from hypothesis import strategies as st

from scenarios.resolving.streams import Stream, round_stream, stream
from scenarios.schema.limits import MAX_BIDDERS, MAX_ROUNDS


@given(
    st.integers(0, 2**63 - 1),
    st.sampled_from(Stream),
    st.integers(0, MAX_BIDDERS),
    st.integers(0, MAX_ROUNDS),
)
def test_the_quick_stream_is_numpys(seed, use, seat, round):
    quick, plain = (make(seed, use, seat, round) for make in (round_stream, stream))
    assert quick.bit_generator.state == plain.bit_generator.state
