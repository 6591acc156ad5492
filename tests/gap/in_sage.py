"""The package inside Sage's libgap. `make test-sage` runs this, and names the binary."""

import importlib
import os
import subprocess
import time
import unittest
from pathlib import Path
from typing import Any

# Without the rest of Sage, this import must come before those of its parts.
importlib.import_module("passagemath_gap")
libgap: Any = importlib.import_module("sage.libs.gap.libgap").libgap
PermutationGroup: Any = importlib.import_module(
    "sage.groups.perm_gps.permgroup"
).PermutationGroup


def signal_handling() -> list[str]:
    lines = Path("/proc/self/status").read_text().splitlines()
    return [line for line in lines if line.startswith(("SigBlk", "SigIgn", "SigCgt"))]


def psl2(p: int) -> Any:
    shift = [*range(2, p + 1), 1, p + 1]
    flip = [*(-pow(x, -1, p) % p for x in range(1, p)), p + 1, p]
    return PermutationGroup([shift, flip])


def forwarded() -> int:
    return int(libgap.SchreierStatus()["forwarded"])


class InSage(unittest.TestCase):
    handling: list[str]

    @classmethod
    def setUpClass(cls) -> None:
        libgap.SetPackagePath(
            "Schreier", str(Path(__file__).resolve().parents[2] / "gap")
        )
        cls.handling = signal_handling()
        assert libgap.LoadPackage("Schreier", False)

    def test_sages_own_calls_are_forwarded(self) -> None:
        p, before = 5003, forwarded()
        group = psl2(p)
        self.assertEqual(group.order(), p * (p * p - 1) // 2)
        self.assertEqual(forwarded(), before + 1)
        self.assertTrue(group.is_primitive())
        self.assertEqual(group.stabilizer(1).order(), p * (p - 1) // 2)
        self.assertGreaterEqual(forwarded(), before + 3)

    def test_python_keeps_its_signals_and_its_children(self) -> None:
        before = forwarded()
        psl2(1009).order()
        self.assertEqual(forwarded(), before + 1)
        self.assertEqual(signal_handling(), self.handling)
        child = subprocess.Popen(["sh", "-c", "exit 3"])
        # Waits without reaping, and leaves a stray handler the time to do so.
        os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
        time.sleep(0.1)
        self.assertEqual(child.wait(), 3)


if __name__ == "__main__":
    unittest.main()
