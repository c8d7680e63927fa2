"""What the board runs: outputs off first, then the loop."""

from forno_board.pico import Pico

hardware = Pico()

# Imported only now, so that a slow or failing import finds the outputs already off.
from forno_board import heap  # noqa: E402

heap.collect_often()

from forno_board.loop import run  # noqa: E402

run(hardware)
