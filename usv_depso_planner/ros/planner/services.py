"""The planner node's services. Those that plan wait without holding the node up."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from nav_msgs.srv import GetPlan
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.serialization import deserialize_message
from rclpy.task import Future
from std_srvs.srv import Trigger

from ...errors import PlannerError
from ...model import Station
from ...navigation.commands import COMMANDS
from ...navigation.navigator import Navigator
from ...navigation.replanning.job_runner import Job, JobRunner
from ...navigation.replanning.remainder import plan_between
from .. import messages
from ..base import BaseNode
from .publishers import Publishers

log = logging.getLogger(__name__)
MISSION_SOURCES = ("waypoints", "mission_file", "survey_area", "lines", "survey")


class Services:
    def __init__(
        self, node: BaseNode, navigator: Navigator, output: Publishers, cleared: Callable[[], None]
    ) -> None:
        self._node, self._navigator, self._output, self._cleared = node, navigator, output, cleared
        self._worker = ThreadPoolExecutor(1, "usv-depso-get-plan")
        waiting = ReentrantCallbackGroup()
        node.create_service(Trigger, "~/plan", self._plan, callback_group=waiting)
        node.create_service(GetPlan, "~/get_plan", self._get_plan, callback_group=waiting)
        for name in COMMANDS:
            node.create_service(Trigger, f"~/{name}", self._command(name), callback_group=waiting)

    async def _plan(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        refusals, outcome = self._node.refusals, Future()
        if refusal := next(filter(None, map(refusals.get, MISSION_SOURCES)), None):
            return Trigger.Response(success=False, message=refusal)
        self._navigator.plan(lambda *answer: outcome.set_result(answer))
        response.success, response.message = await outcome
        return response

    async def _get_plan(
        self, request: GetPlan.Request, response: GetPlan.Response
    ) -> GetPlan.Response:
        situation, header, outcome = self._navigator.situation(), self._output.header(), Future()

        def work(job: Job) -> Path:
            plan = plan_between(situation, *ends)
            return deserialize_message(self._output.serialised(plan.route), Path)

        def failed(error: PlannerError) -> None:
            log.error("get_plan refused: %s", error)
            outcome.set_result(Path(header=header))

        try:
            ends = self._end("the start", request.start), self._end("the goal", request.goal)
            JobRunner(self._node.post, self._worker.submit).start(work, outcome.set_result, failed)
        except PlannerError as error:
            failed(error)
        response.plan = await outcome
        return response

    def _end(self, name: str, pose: PoseStamped) -> Station:
        frame = self._output.header().frame_id
        transform = self._node.transforms.lookup(pose.header.frame_id, frame, "the planner")
        point = complex(transform.apply(messages.point_of(pose.pose.position, name)))
        point -= self._navigator.status().shift
        return Station(name, point.real, point.imag)

    def _command(self, name: str) -> Callable[..., Any]:
        async def serve(_: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
            if name == "clear":
                self._cleared()
            outcome = Future()
            self._navigator.command(name, lambda *answer: outcome.set_result(answer))
            response.success, response.message = await outcome
            log.info("%s: %s", name, response.message)
            return response

        return serve
