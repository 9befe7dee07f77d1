from sim.views.text.phrases import number, percent


def test_only_the_optimum_reads_100_percent():
    assert [percent(x) for x in (0.99996, 1.0, None)] == ["99.9%", "100.0%", "–"]
    assert [number(x) for x in (123456.7, 0.00012345, -0.0)] == ["123,457", "0.0001234", "0"]
