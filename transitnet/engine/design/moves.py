"""The small changes that a search tries: to one route, or between two."""

from __future__ import annotations

from transitnet.engine.design.plans import (
    NO_ROUTE,
    SAVED,
    SAVED_TOO,
    TRIAL,
    Marks,
    Plan,
    Rules,
    allowance,
    copy_route,
    draw,
    gaps_closed,
    set_frequency,
    survey,
    time_route,
)
from transitnet.engine.kernel import inlined, inner, kernel
from transitnet.model.arrays import Indices


@inlined
def _few(marks: Marks) -> int:
    """0 half the time, 1 a quarter of the time, and so on."""
    coins, count = draw(marks, 1 << 8), 0
    while coins >> count & 1:
        count += 1
    return count


@inlined
def _step(rules: Rules, marks: Marks, here: int, shunned: int) -> int:
    """A neighbour that the route does not have yet, or -1."""
    first, count = rules.starts[here], rules.starts[here + 1] - rules.starts[here]
    at = draw(marks, count)
    for _ in range(count):
        stop = rules.far[first + at]
        if not marks.used[stop] and stop != shunned:
            return stop
        at = at + 1 if at + 1 < count else 0
    return -1


@inlined
def _is_junction(rules: Rules, stop: int) -> bool:
    return rules.starts[stop + 1] - rules.starts[stop] > 2


@inlined
def _reverse(stops: Indices, count: int) -> None:
    for at in range(count // 2):
        stops[at], stops[count - 1 - at] = stops[count - 1 - at], stops[at]


@inner
def vary(rules: Rules, plan: Plan, route: int, target: int, longest: bool, marks: Marks) -> bool:
    """Make a variant of a route in the row ``TRIAL``, and say whether it is new and allowed.

    It keeps the route as far as some stop, and wanders on, or heads for ``target`` if that is not
    -1. Where it meets the old route it mostly follows that, forwards or back. So one rule adds,
    drops, replaces and reverses stretches, and lays new ends. ``longest`` then adds stops for as
    long as it may, which never harms where nobody waits.
    """
    old, new, size = plan.stops[route], plan.stops[TRIAL], plan.size[route]
    place, used = marks.place, marks.used
    first, sense = (0, 1) if draw(marks, 2) else (size - 1, -1)
    turns = _few(marks) + (draw(marks, 6) > 0)
    count = 1 + draw(marks, size) if draw(marks, 3) else max(size - _few(marks), 1)
    while turns and count < size and not _is_junction(rules, old[first + sense * (count - 1)]):
        count += 1
    for at in range(size):
        place[old[at]] = at + 1
    for at in range(count):
        new[at] = old[first + sense * at]
        used[new[at]] = True
    shunned = old[first + sense * count] if count < size else -1
    while turns and count < rules.most + size // 2:
        here = new[count - 1]
        stop = rules.towards[target, here] if target >= 0 else _step(rules, marks, here, shunned)
        if stop < 0 or used[stop]:
            break
        turns -= target < 0 and _is_junction(rules, stop)
        at, onward = place[stop] - 1, sense if draw(marks, 4) else -sense
        if at < 0 or stop == shunned or not draw(marks, 8):
            new[count], used[stop], count = stop, True, count + 1
        else:
            while 0 <= at < size and not used[old[at]]:
                new[count], used[old[at]], count = old[at], True, count + 1
                at += onward
            turns, target = int(onward != sense), -1
        shunned = -1
    for at in range(size):
        place[old[at]] = 0
    plan.size[TRIAL] = count = _fit(rules, new, count, size, longest, marks)
    plan.vehicles[TRIAL], plan.frequency[TRIAL] = plan.vehicles[route], plan.frequency[route]
    same = back = count == size
    for at in range(size * same):
        same &= new[at] == old[at]
        back &= new[at] == old[size - 1 - at]
    return (
        not (same or back) and count >= min(size, rules.fewest) and time_route(rules, plan, TRIAL)
    )


@inlined
def _fit(rules: Rules, stops: Indices, count: int, size: int, longest: bool, marks: Marks) -> int:
    """Cut or lengthen the ends of a route that had ``size`` stops, and clear its marks."""
    goal = rules.most if longest else count if draw(marks, 3) else size
    goal = min(max(goal, rules.fewest), rules.most)
    for second in range(2):
        if count != goal and (second or draw(marks, 2)):
            _reverse(stops, count)
        while count > goal:
            count -= 1
            marks.used[stops[count]] = False
        while count < goal:
            stop = _step(rules, marks, stops[count - 1], -1)
            if stop < 0:
                break
            stops[count], marks.used[stop], count = stop, True, count + 1
    for at in range(count):
        marks.used[stops[at]] = False
    return count


@inner
def vary_two(rules: Rules, plan: Plan, route: int, other: int, marks: Marks) -> bool:
    """Move vehicles between two routes, or swap their ends at a stop that they share.

    They are first copied to the rows ``SAVED`` and ``SAVED_TOO``, for :func:`undo`.
    """
    copy_route(plan, route, plan, SAVED)
    copy_route(plan, other, plan, SAVED_TOO)
    if route == other:
        return False
    if max(route, other) >= rules.free or rules.sharing and draw(marks, 2):
        giver, taker = (route, other) if draw(marks, 2) else (other, route)
        moved = 1 + draw(marks, 1 + plan.vehicles[giver] // 4)
        if plan.vehicles[giver] <= moved:
            return False
        plan.vehicles[giver] -= moved
        plan.vehicles[taker] += moved
        set_frequency(rules, plan, giver)
        set_frequency(rules, plan, taker)
        return True
    if draw(marks, 2):
        _reverse(plan.stops[other], plan.size[other])
    for at in range(plan.size[other]):
        marks.place[plan.stops[other, at]] = at + 1
    here = there = shared = 0
    for at in range(plan.size[route]):
        if marks.place[plan.stops[route, at]]:
            shared += 1
            if not draw(marks, shared):
                here, there = at, marks.place[plan.stops[route, at]] - 1
    for at in range(plan.size[other]):
        marks.place[plan.stops[other, at]] = 0
    copy_route(plan, other, plan, TRIAL)
    for each, count, source, start in (route, here, TRIAL, there), (other, there, SAVED, here):
        if not (shared and _splice(rules, plan, each, count, source, start, marks)):
            undo(plan, route, other)
            return False
    return True


@inner
def _splice(
    rules: Rules, plan: Plan, route: int, count: int, source: int, start: int, marks: Marks
) -> bool:
    """Give a route's first stops the end of another, as far as that repeats none."""
    stops = plan.stops[route]
    for at in range(count):
        marks.used[stops[at]] = True
    for stop in plan.stops[source, start : plan.size[source]]:
        if marks.used[stop]:
            break
        stops[count], marks.used[stop], count = stop, True, count + 1
    plan.size[route] = _fit(rules, stops, count, count, not rules.sharing, marks)
    return plan.size[route] >= rules.fewest and time_route(rules, plan, route)


@inner
def undo(plan: Plan, route: int, other: int) -> None:
    """Take back :func:`vary_two`."""
    copy_route(plan, SAVED, plan, route)
    copy_route(plan, SAVED_TOO, plan, other)


@kernel
def connect(rules: Rules, plan: Plan, marks: Marks, visits: int, temperature: float) -> int:
    """Vary the routes until they serve and join all stops, and give 0 once they do."""
    faults = 0
    for _ in range(visits):
        faults = before = survey(rules, plan, NO_ROUTE, marks)
        for each in range(rules.free):
            faults += max(rules.fewest - plan.size[each], 0)
        if not faults:
            break
        route, other = draw(marks, rules.free), draw(marks, rules.free)
        if (
            vary_two(rules, plan, route, other, marks)
            and survey(rules, plan, NO_ROUTE, marks) > before
        ):
            undo(plan, route, other)
        survey(rules, plan, route, marks)
        closed = gaps_closed(plan, route, marks) + min(plan.size[route], rules.fewest)
        for _ in range(rules.most):
            stop = draw(marks, len(marks.served))
            target = -1 if draw(marks, 2) or marks.served[stop] else stop
            if vary(rules, plan, route, target, rules.sharing == 0, marks):
                tried = gaps_closed(plan, TRIAL, marks) + min(plan.size[TRIAL], rules.fewest)
                if closed - tried <= allowance(marks, temperature):
                    closed = tried
                    copy_route(plan, TRIAL, plan, route)
    return faults
