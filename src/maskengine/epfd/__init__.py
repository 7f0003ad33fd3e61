"""The aggregate epfd that satellite systems produce at an aircraft.

`load_study` reads and checks a scenario, `run_study` simulates it, and `write_tables` saves each
system's list or table for others to add. `render_tables` gives those files as bytes.
"""

from maskengine.epfd.exchange import render_tables, write_tables
from maskengine.epfd.results import JointCheck, PartResult, StudyResult, SystemResult
from maskengine.epfd.scenario.loading import load_study
from maskengine.epfd.simulation.run import run_study
from maskengine.epfd.simulation.study import Study

__all__ = [
    "JointCheck",
    "PartResult",
    "Study",
    "StudyResult",
    "SystemResult",
    "load_study",
    "render_tables",
    "run_study",
    "write_tables",
]
