"""Lumped thermal nodes joined by conductances and radiation, stepped implicitly."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from forno_sim.physics.constants import ZERO_C_K
from forno_sim.physics.radiation import STEFAN_BOLTZMANN_W_M2K4

ROOM = -1
"""The last node of every network, whose temperature stays as it is set."""


class Network:
    """Backward Euler, with radiation linearised afresh at the start of each step.

    Every link is symmetric, so energy is conserved to rounding. Without sources no node can leave
    the range of its neighbours, however stiff the links. All arrays have an entry for the room.
    """

    def __init__(self, capacity_j_k: Sequence[float], room_c: float) -> None:
        size = len(capacity_j_k) + 1
        self.capacity_j_k = np.array([*capacity_j_k, 0.0])
        self.t_c = np.full(size, float(room_c))
        self.exchange_m2 = np.zeros((size, size))
        """Total radiative exchange areas between the nodes."""
        self._conductance_w_k = np.zeros((size, size))
        self._matrix = np.zeros((size, size))
        self._ones = np.ones(size)

    def link(self, node: int, other: int, conductance_w_k: float) -> None:
        """Set the conductance between two nodes."""
        self._conductance_w_k[node, other] = self._conductance_w_k[other, node] = conductance_w_k

    def emissive_w_m2(self) -> NDArray[np.float64]:
        """σ T⁴ of every node."""
        t_k: NDArray[np.float64] = self.t_c + ZERO_C_K
        return STEFAN_BOLTZMANN_W_M2K4 * t_k**4

    def step(self, dt_s: float, heat_j: NDArray[np.float64]) -> float:
        """Advance with `heat_j` added to each node. Returns the joules that reached the room."""
        room_c = self.t_c[ROOM]
        t_k = self.t_c + ZERO_C_K
        squares = t_k * t_k * STEFAN_BOLTZMANN_W_M2K4
        links_w_k = (squares[:, None] + squares) * (t_k[:, None] + t_k)
        links_w_k *= self.exchange_m2
        links_w_k += self._conductance_w_k

        matrix = np.multiply(links_w_k, -dt_s, out=self._matrix)
        matrix.ravel()[:: len(matrix) + 1] += self.capacity_j_k - matrix.dot(self._ones)
        # Counting from the room's temperature takes the room out of the right-hand side.
        held_j = self.capacity_j_k * (self.t_c - room_c) + heat_j
        rise_k = np.linalg.solve(matrix[:ROOM, :ROOM], held_j[:ROOM])
        self.t_c[:ROOM] = rise_k + room_c
        return float(heat_j[ROOM] - matrix[ROOM, :ROOM].dot(rise_k))
