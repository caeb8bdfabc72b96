"""Paths of iterates. Their size is bounded, so a frame costs the same at any iteration."""

from collections.abc import Sequence

import numpy as np

from dpa_gui.model.action import Staging
from dpa_gui.model.look import Look, Rival
from dpa_gui.model.shapes import Dot, Shape, Stroke, Trail
from dpa_gui.model.story import Moment, Story

_RECENT = 8


def trail(
    story: Story,
    staging: Staging,
    first: int,
    last: int,
    colour: str,
    strength: float,
    *,
    dotted: bool = False,
) -> Trail:
    """From x^first to x^last: every iterate of a short stretch, or else those of the story's skeleton."""
    last = min(last, len(story.iterates))
    ks, strays = np.arange(first, last + 1), None
    if last - first > 3 * _RECENT:
        known, strays = story.skeleton
        begin, end = np.searchsorted(known, first, "right"), np.searchsorted(known, last)
        ks, strays = np.concatenate([[first], known[begin:end], [last]]), strays[begin - 1 : end]
    return Trail(
        staging.place_all(story.iterates[ks - 1], ks - 1.0), colour, strength, strays, ks if dotted else None
    )


def path_shapes(story: Story, moment: Moment, look: Look, staging: Staging) -> list[Shape]:
    k, shapes = moment.k, list[Shape]()
    if look.ghost and look.ghost.problem.dimension == story.problem.dimension:
        ghost = trail(look.ghost, staging, 1, len(look.ghost.iterates), "ghost", 0.8, dotted=True)
        here = min(k + 1, len(look.ghost.iterates))
        at = staging.place(look.ghost.iterates[here - 1].tolist(), here - 1)
        shapes += [ghost, Dot(at, "ghost", "", "ghost", "ring")]
    if "ahead" in look.layers:
        shapes.append(
            trail(story, staging, k + 1, len(story.iterates) if k < 3 * _RECENT else k + _RECENT, "ink", 0.16)
        )
    if "path" in look.layers and k > 1:
        recent = max(1, k - _RECENT)
        shapes.append(trail(story, staging, 1, recent, "ink", 0.22, dotted=True))
        shapes.append(trail(story, staging, recent, k, "ink", 0.5, dotted=True))
    shapes += _lit_iteration(look.lit, staging)
    return [*shapes, Dot(staging.place(story.problem.start, 0), "ink", "start", "", "grip")]


def _lit_iteration(lit: str, staging: Staging) -> list[Shape]:
    kind, *numbers = lit.split(":")
    if kind != "k" or (k := int(numbers[0])) > staging.story.length:
        return []
    outline = staging.outline(k)
    if numbers[1:] and (phase := int(numbers[1])) < len(outline) - 1:
        start, end = (tuple(point) for point in outline[phase : phase + 2].tolist())
        return [Stroke(start, end, "reflect", lit)]
    return [
        Trail(outline[-200:], "lit", width=2.0),
        Dot(tuple(outline[0].tolist()), "ink", lit, f"x^{{{k}}}", "ring"),
    ]


def rival_shapes(rivals: Sequence[Rival], time: float, staging: Staging) -> list[Shape]:
    """Each path up to this time, counted in iterations."""
    trails, heads = list[Shape](), list[Shape]()
    for _, colour, story in rivals:
        now = min(time, story.recorded)
        k = int(now) + 1
        here, following = story.iterates[k - 1], story.iterates[min(k, story.recorded)]
        start = staging.place(here.tolist(), k - 1)
        head = staging.place((here + now % 1 * (following - here)).tolist(), now)
        trails.append(trail(story, staging, k, story.recorded + 1, colour, 0.35))
        trails.append(
            trail(story, staging, 1, k, colour, 0.9, dotted=True)._replace(width=1.8 if k < 100 else 1.0)
        )
        heads += [Stroke(start, head, colour, form="bar"), Dot(head, colour)]
    return [*trails, Dot(staging.place(staging.story.problem.start, 0), "ink", "start", "", "grip"), *heads]
