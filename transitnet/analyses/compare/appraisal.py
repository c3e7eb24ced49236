"""What a plan is worth to those who travel, by the rule of a half, and what it earns."""

from __future__ import annotations

import math
from collections.abc import Mapping

from transitnet.assignment.equilibrium import Equilibrium

_MANY = 0.01
"""Of all the trips."""
_TOLERABLE, _FINEST_GAP = 0.1, 1e-10
"""The share of the benefit that its noise may be, and the least gap that is tried for that."""


def appraisal(totals: Mapping[str, float], value_of_time: float | None) -> dict[str, float]:
    """From ``Comparison.totals``. The value of time is money an hour, and the benefit minutes."""
    found = {"benefit": totals["benefit"]}
    if value_of_time is not None:
        found["benefit_money"] = totals["benefit"] / 60 * value_of_time
    found |= {name: totals[name] for name in ("trips_base", "trips_other")}
    found["trips_change"] = totals["trips_other"] - totals["trips_base"]
    found |= {name: totals[name] for name in ("trips_gained", "trips_lost", "trips_unpriced")}
    found |= {name: totals[name] for name in ("revenue_base", "revenue_other")}
    return found | {"revenue_change": found["revenue_other"] - found["revenue_base"]}


def gap_noise(totals: Mapping[str, float], equilibria: Mapping[str, Equilibrium]) -> float:
    """About the most that the two sides' gaps could add to the benefit, or take from it.

    Say that travellers could still save G in all, and that link a has the volume x and the slope s.
    Then Σ s·(x − x*)² ≤ G, where x* is the true volume. The cost of all trips is out by
    Σ s·x·(x − x*), give or take G, and by Cauchy and Schwarz that is at most √(G · Σ s·x²).
    """
    noise = 0.0
    for side, each in equilibria.items():
        unsettled = max(each.convergence.gap, 0) * totals[f"spent_{side}"]
        noise += unsettled + math.sqrt(unsettled * each.stiffness)
    return noise


def finer_gap(gap: float, benefit: float, noise: float) -> float | None:
    """A power of 10 under which the noise is tolerable. It falls with the gap's square root."""
    if gap <= _FINEST_GAP or not 0 < _TOLERABLE * abs(benefit) < noise:
        return None
    return max(
        10.0 ** math.floor(math.log10(gap * (_TOLERABLE * benefit / noise) ** 2)), _FINEST_GAP
    )


def cautions(totals: Mapping[str, float], noise: float) -> tuple[list[str], list[str]]:
    """Notes of what the appraisal leaves out, and a warning if it could be noise."""
    notes, warnings, benefit = list[str](), list[str](), abs(totals["benefit"])
    if apart := totals["trips_gained"] + totals["trips_lost"]:
        (warnings if apart > _MANY * totals["total"] else notes).append(
            "The benefit leaves out the trips that only one side can make: "
            f"{totals['trips_gained']:,.0f} gained and {totals['trips_lost']:,.0f} lost. To them "
            "the plan may be worth more, or cost more, than to all the rest."
        )
    if unpriced := totals["trips_unpriced"]:
        notes.append(
            f"The revenue leaves out, on both sides, {unpriced:,.0f} trips that no rule prices on "
            "one of them. Give each new route a fare or a fare_like, or --set unpriced_fare=2."
        )
    if 0 < benefit < noise:
        warnings.append(
            f"The benefit of {totals['benefit']:,.4g} minutes could be noise: the gap could move "
            f"it by {noise:,.3g}. A hundredth of the --gap makes that 10 times smaller."
        )
    return notes, warnings
