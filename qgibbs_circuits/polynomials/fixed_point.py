"""Fixed-point amplitude amplification (Yoder, Low and Chuang, arXiv:1409.3305), as numbers."""

import math

import numpy as np

TARGET_SUCCESS = 0.95

_SHORTFALL = math.sqrt(0.045)  # δ: above its threshold, the success is at least 1 - δ²


def amplification_rounds(success: float) -> tuple[int, float]:
    """The fewest rounds that raise `success` to `TARGET_SUCCESS`, and the success after them."""
    if success >= TARGET_SUCCESS:
        return 1, success
    needed = math.acosh(1 / _SHORTFALL) / math.atanh(math.sqrt(success))
    rounds = 2 * math.ceil((needed - 1) / 2) + 1
    ripple = math.cos(rounds * math.acos(min(math.sqrt(1 - success) / _gamma(rounds), 1.0)))
    return rounds, 1 - (_SHORTFALL * ripple) ** 2


def reflection_phases(rounds: int) -> list[tuple[float, float]]:
    """For each iterate, the phase on the heralded states and then that on the starting state."""
    tangents = np.tan(2 * np.pi * np.arange(1, rounds // 2 + 1) / rounds)
    phases = (-2 * np.arctan2(1, tangents * math.sqrt(1 - _gamma(rounds) ** 2))).tolist()
    return list(zip(phases[::-1], phases, strict=True))


def amplification_factor(success: float, rounds: int) -> complex:
    """What the rounds multiply the heralded amplitudes by, if one use succeeds with `success`."""
    prepared = np.sqrt([success, max(1 - success, 0)]) + 0j
    state = prepared
    for on_herald, on_start in reflection_phases(rounds):
        state = state * np.exp(0.5j * on_herald * np.array([1, -1]))
        state = state + (np.exp(1j * on_start) - 1) * (prepared @ state) * prepared
        state = state * np.exp(-0.5j * on_start)
    return complex(state[0] / prepared[0]) if success else 1


def _gamma(rounds: int) -> float:
    return 1 / math.cosh(math.acosh(1 / _SHORTFALL) / rounds)
