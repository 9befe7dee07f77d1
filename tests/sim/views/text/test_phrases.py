from sim.views.text.phrases import number, percent, with_interval


def test_only_the_optimum_reads_100_percent():
    assert [percent(x) for x in (0.99996, 1.0, None)] == ["99.9%", "100.0%", "–"]
    assert [number(x) for x in (123456.7, 0.00012345, -0.0)] == ["123,457", "0.0001234", "0"]


def test_a_lopsided_interval_shows_both_ends():
    assert with_interval(10, 8, 12) == "10 ± 2"
    assert with_interval(0.01, 0, 0.09) == "0.01 (0 to 0.09)"
    assert with_interval(0.998, 0.9, 1) == "0.998 (0.9 to 1)"
