"""The planner node's services. Those that plan wait without holding the node up."""

from __future__ import annotations

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from nav_msgs.msg import Path
from nav_msgs.srv import GetPlan
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.serialization import deserialize_message
from rclpy.task import Future
from std_srvs.srv import Trigger

from ...errors import PlannerError
from ...model import Station
from ...navigation import commands
from ...navigation.jobs import Desk, Job
from ...navigation.navigator import Navigator
from ...navigation.replanning import plan_between
from .. import messages

if TYPE_CHECKING:
    from .node import PlannerNode

log = logging.getLogger(__name__)


class Services:
    def __init__(self, node: PlannerNode) -> None:
        self._node, self._navigator = node, node.navigator
        self._enquiries = ThreadPoolExecutor(1, "usv-depso-get-plan")
        waiting = ReentrantCallbackGroup()
        node.create_service(Trigger, "~/plan", self._plan, callback_group=waiting)
        node.create_service(GetPlan, "~/get_plan", self._get_plan, callback_group=waiting)
        for command in commands.COMMANDS:
            node.create_service(
                Trigger, f"~/{command.__name__}", self._obeying(command), callback_group=waiting
            )

    async def _plan(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        refusals = self._node.refusals
        if refusal := refusals.get("waypoints") or refusals.get("mission_file"):
            return Trigger.Response(success=False, message=refusal)
        outcome = self._outcome()
        self._navigator.replan(retry=True)
        response.success, response.message = await outcome
        return response

    async def _get_plan(
        self, request: GetPlan.Request, response: GetPlan.Response
    ) -> GetPlan.Response:
        situation, publishers, outcome = self._navigator.situation(), self._node.outputs, Future()

        def work(job: Job) -> Path:
            ends = []
            for name, pose in (("the start", request.start), ("the goal", request.goal)):
                messages.check_frame(pose.header, self._node.wiring.frame_id)
                ends.append(Station(name, *messages.xy_of(pose.pose.position, name)))
            plan = plan_between(situation, *ends)
            return deserialize_message(publishers.serialised(plan.route), Path)

        def failed(error: PlannerError) -> None:
            log.error("get_plan refused: %s", error)
            outcome.set_result(Path(header=publishers.header()))

        Desk(self._node.post, self._enquiries.submit).start(work, outcome.set_result, failed)
        response.plan = await outcome
        return response

    def _obeying(self, command: Callable[[Navigator], str]) -> Callable[..., Any]:
        async def obey(*_: object) -> Trigger.Response:
            if command is commands.clear:
                self._node.forget_mission()
            try:
                success, message = True, command(self._navigator)
            except PlannerError as error:
                success, message = False, str(error)
            if success and not self._navigator.helm and self._navigator.desk.busy:
                planned, outcome = await self._outcome()  # Nothing moves unless that goes well.
                success, message = planned, message if planned else f"{message}, but {outcome}"
            log.info("%s: %s", command.__name__, message)
            return Trigger.Response(success=success, message=message)

        return obey

    def _outcome(self) -> Future:
        """Of planning: whether it succeeds, and its summary or the cause."""
        outcome = Future()
        self._navigator.answers.append(lambda *answer: outcome.set_result(answer))
        return outcome
