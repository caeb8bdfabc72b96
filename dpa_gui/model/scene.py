"""Record + moment → shapes. The window, presentation mode and every export draw this."""

from dataclasses import dataclass
from functools import cached_property
from math import dist, log10

from dpa_gui.model import camera
from dpa_gui.model.action import Staging, action_shapes, current_point
from dpa_gui.model.camera import Box
from dpa_gui.model.look import Look
from dpa_gui.model.markup import Spans, fill, literal, parse
from dpa_gui.model.overlays import overlay_shapes
from dpa_gui.model.paths import path_shapes, rival_shapes
from dpa_gui.model.result import Result
from dpa_gui.model.shapes import Dot, Shape
from dpa_gui.model.story import Moment, Story
from solver.geometry.plane import Plane
from solver.vectors import norm


@dataclass(frozen=True)
class Scene:
    result: Result
    moment: Moment
    look: Look
    plane: Plane
    shapes: tuple[Shape, ...]  # from back to front
    caption: Spans
    stale: bool = False

    @cached_property
    def view(self) -> Box:
        """Where the camera belongs."""
        if self.look.view:
            return self.look.view
        broken = self.look.checking and any(
            isinstance(shape, Dot) and shape.key == "w" for shape in self.shapes
        )
        choose = camera.whole_view if self.look.rivals or self.look.map or broken else camera.target
        return choose(self.result.story, self.moment, self.plane.axes, self.result.reference)


def build_scene(result: Result, moment: Moment, look: Look, *, stale: bool = False) -> Scene:
    story = result.story
    plane = Plane(current_point(story, moment), look.axes_for(story.problem.dimension))
    staging = Staging(story, plane)
    behind, in_front = overlay_shapes(result, moment, look, staging)
    if look.rivals:
        shapes, caption = rival_shapes(look.rivals, story.time_of(moment), staging), _legend(look, moment)
    else:
        shapes = path_shapes(story, moment, look, staging)
        shapes += action_shapes(moment, staging, ahead="ahead" in look.layers)
        caption = _caption(story, moment)
    return Scene(result, moment, look, plane, (*behind, *shapes, *in_front), caption, stale)


def _caption(story: Story, moment: Moment) -> Spans:
    phase, run = story.phases(moment.k)[moment.phase], story.run_of(moment)
    line = story.method.lines[phase.line]
    count = (
        f" {moment.phase - run.start + 1:,}/{len(run):,}"
        if len(run) > 1 and moment.k <= story.recorded
        else ""
    )
    heading = literal(f"k = {moment.k:,}   ", "bold", "muted") + literal(
        f"{line.name}{count}   ", "bold", line.role
    )
    return heading + parse(fill(phase.caption, phase.values))


def _legend(look: Look, moment: Moment) -> Spans:
    names = (span for rival in look.rivals for span in literal(f"● {rival.name}    ", "bold", rival.colour))
    return (*literal(f"k = {moment.k:,}    ", "bold", "muted"), *names)


def formula_of(story: Story, moment: Moment) -> Spans:
    """The phase's formula, with enough digits to tell the points of this iteration apart."""
    phase, points = story.phases(moment.k)[moment.phase], story.waypoints(moment.k)
    step = dist(points[-1], points[-2]) + dist(points[-1], points[0])
    digits = 3 + round(log10(1 + norm(points[-1]) / step)) if step else 4
    return parse(fill(phase.formula, phase.values, min(max(digits, 4), 10)))
