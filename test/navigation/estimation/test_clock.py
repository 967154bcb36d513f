import pytest

from usv_depso_planner.navigation.estimation.clock import SteadyClock


@pytest.mark.parametrize("step", [-3600, -2, 2, 1e9])
def test_a_system_clock_that_is_set_changes_neither_the_time_nor_a_messages_age(step):
    clock = SteadyClock()
    before = clock.read(5000, 1.0, is_simulated=False)
    now = clock.read(5000.1 + step, 1.1, is_simulated=False)
    assert now == pytest.approx(before + 0.1, abs=1e-6)
    assert now - clock.time_of(4999.9 + step, now) == pytest.approx(0.2, abs=1e-6)
    assert now - clock.time_of(4999.9, now) == pytest.approx(0.2, abs=1e-6)  # Its sender's is not.
    assert now - clock.time_of(4900.1 + step, now) == pytest.approx(100, abs=1e-6)


def test_simulated_time_runs_at_any_pace_but_never_back():
    clock = SteadyClock()
    times = [clock.read(time, 0, is_simulated=True) for time in (100, 150, 20, 21)]
    assert times == [100, 150, 150, 151]
    assert clock.time_of(20.5, 151) == 150.5


def test_a_message_without_a_stamp_or_from_the_future_is_of_the_present():
    assert [SteadyClock().time_of(stamp, 50) for stamp in (0, 900)] == [50, 50]
