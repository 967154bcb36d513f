import numpy as np
import pytest
from scripted_boat import ORIGIN, degrees, on_sphere

from usv_depso_planner.control.setpoints import Setpoint
from usv_depso_planner.simulation.boat import Boat, BoatOptions
from usv_depso_planner.simulation.sensors import Faults, Sensors


def messages(steps, start=0j, speed=0.0, seed=0, **faults):
    boat = Boat(BoatOptions(noise=0, seed=seed, battery_life=1000), start, None, np.empty((0, 3)))
    sensors, heard = Sensors(boat, Faults(**faults), ORIGIN), []
    for _ in range(steps):
        boat.command(Setpoint(speed))
        heard.append(sensors.step())
    return heard


def test_the_sphere_bends_the_odometry_and_not_the_fix():
    (first,) = messages(1, 900 + 1500j, spherical_frame=True)
    assert first.odometry.position == pytest.approx(on_sphere(900 + 1500j), abs=1e-3)
    assert first.fix == pytest.approx(degrees(900 + 1500j), abs=1e-9)


def test_a_reboot_moves_the_origin_and_counts_the_battery_from_full():
    heard = messages(2001, speed=1.5, reboot_time=200.1, origin_offset=(0, 40))
    assert heard[-1].odometry.position - heard[-2].odometry.position == pytest.approx(-49.85)
    assert heard[0].odometry.position.imag == -40
    assert [heard[k].batteries[0].level for k in (-6, -1)] == pytest.approx([0.8, 1], abs=0.002)


def test_random_faults_are_seeded_and_as_frequent_as_asked():
    faults = {"outlier_rate": 0.1, "dropout_interval": 20, "battery_noise": 0.02}
    heard = messages(5000, **faults)
    assert heard == messages(5000, **faults) != messages(5000, seed=1, **faults)
    offsets = [round(abs(each.odometry.position)) for each in heard if each.odometry]
    assert (set(offsets), 3500 < len(offsets) < 4900) == ({0, 60}, True)
    assert offsets.count(60) / len(offsets) == pytest.approx(0.1, abs=0.02)


def test_slow_streams_sag_a_pilot_and_a_clock_that_is_set():
    heard = messages(
        401, speed=1.5, position_period=1, battery_sag=0.08, clock_step_time=20, clock_step=-10
    )
    assert sum(each.odometry is not None for each in heard) == 41
    assert (heard[-1].clock, heard[-1].batteries[0].level) == pytest.approx((30.1, 0.88), abs=0.001)
    assert messages(400, push_time=1, push=(0, 40))[-1].odometry.position == pytest.approx(40j)
