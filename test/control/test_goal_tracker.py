import pytest

from usv_depso_planner.control.goal_tracker import Cancel, GoalTracker, Send


def due(goals, now):
    return goals.due(now, has_server=True)


@pytest.fixture
def goals():
    """With one goal running."""
    goals = GoalTracker()
    assert due(goals, 0) is None
    goals.take_leg("first")
    assert goals.due(0, has_server=False) is None
    assert goals.trouble(0, has_server=False) == "there is no follow_path server"
    assert due(goals, 0) == Send(1)
    goals.accepted(1)
    return goals


def test_a_running_goal_is_left_alone_and_a_new_leg_pre_empts_it(goals):
    assert due(goals, 1000) is None
    goals.take_leg("second")
    assert due(goals, 1000) == Send(2)
    goals.accepted(2)
    goals.ended(1, 1000, "aborted")
    assert (due(goals, 2000), goals.trouble(1001, has_server=True)) == (None, "")


def test_no_leg_cancels_until_the_goal_has_ended(goals):
    goals.take_leg(None)
    assert [due(goals, now) for now in (1, 1.5, 2)] == [Cancel(), None, Cancel()]
    goals.ended(1, 2, "cancelled")
    assert (due(goals, 9), goals.trouble(3, has_server=True)) == (None, "")


def test_a_goal_that_is_accepted_after_the_stop_is_cancelled_at_once(goals):
    goals.take_leg("second")
    due(goals, 1)
    goals.take_leg(None)
    due(goals, 1)
    goals.accepted(2)
    assert due(goals, 1.1) == Cancel()


@pytest.mark.parametrize(("failure", "pause"), [("", 0.5), ("aborted", 1.0)])
def test_a_goal_that_ends_is_sent_again_and_a_failure_is_reported(goals, failure, pause):
    goals.ended(1, 5, failure)
    assert [due(goals, 5 + pause + lag) for lag in (-0.1, 0)] == [None, Send(2)]
    assert goals.trouble(7, has_server=True) == ("aborted; trying again" if failure else "")


@pytest.mark.parametrize("sign", ["another server", "feedback ceases", "no answer"])
def test_a_goal_that_the_server_has_lost_is_sent_again(goals, sign):
    if sign == "another server":
        goals.server_changed()
    elif sign == "feedback ceases":
        goals.feedback(1, 1)
    else:
        goals.take_leg("second")
        due(goals, 1)
    assert isinstance(due(goals, 4), Send)
