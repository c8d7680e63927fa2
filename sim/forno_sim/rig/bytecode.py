"""Compiles the firmware as it goes on a board."""

import subprocess
from pathlib import Path

import forno_board
from forno_sim.rig.record import RigError


def compile_firmware(folder: Path) -> list[Path]:
    """Write `forno_board` into `folder` as .mpy files, and return them."""
    import mpy_cross

    package = Path(forno_board.__file__).parent
    compiled = []
    for source in sorted(package.rglob("*.py")):
        name = source.relative_to(package.parent)
        target = (folder / name).with_suffix(".mpy")
        target.parent.mkdir(parents=True, exist_ok=True)
        compiler = mpy_cross.run(
            "-s", name.as_posix(), "-o", str(target), str(source), stderr=subprocess.PIPE, text=True
        )
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise RigError(f"mpy-cross could not compile {name}: {' '.join(complaint.split())}")
        compiled.append(target)
    return compiled
