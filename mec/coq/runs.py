"""The kind `runs`. No step goes through the states, in Python or in Coq."""

from ..checker import parsing, steps
from . import run_bounds, run_outputs
from .rules import Writers, write_steps
from .run_instance import InRuns, write_runs
from .script import Script

WRITERS: Writers[InRuns] = {
    steps.RunOutput: run_outputs.run_output,
    steps.RunStart: run_outputs.run_start,
    steps.Packing: run_outputs.packing,
    steps.LowerBound: run_bounds.lower_bound,
    steps.MeetsBound: run_bounds.meets_bound,
    steps.Inequality: run_bounds.inequality,
}


def write_about_runs(certificate: parsing.AboutRuns) -> Script:
    instance = write_runs(certificate)
    write_steps(instance, certificate.steps, WRITERS)
    return instance.script
